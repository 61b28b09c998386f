// Package terminal prints results, sweeps and tests of derivatives for a reader.
package terminal

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
)

// Print writes the verdict, the scores, what was estimated, and how the assimilation went.
// It needs only what summary.json holds.
func Print(w io.Writer, r *results.Results) error {
	var b strings.Builder
	fmt.Fprintln(&b, r.Title)
	if verdict := report.Verdict(r); len(verdict) > 0 {
		b.WriteString("\n")
		for _, paragraph := range verdict {
			b.WriteString(wrap(paragraph))
		}
	}
	if r.Model == results.CoastModel {
		printCoast(&b, r)
	} else {
		printLorenz(&b, r)
	}
	notes := windowNotes(r)
	for _, run := range r.Runs {
		notes = append(notes, diagnosticNotes(run)...)
	}
	if notes = append(notes, rejectionNotes(r.Rejected)...); len(notes) > 0 {
		b.WriteString("\n")
	}
	for _, note := range notes {
		b.WriteString(wrap(note))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// align writes rows of cells in columns that lie gap spaces apart.
func align(w io.Writer, gap int, rows [][]string) {
	var b strings.Builder
	columns := tabwriter.NewWriter(&b, 0, 0, gap, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush() // it writes to memory
	for line := range strings.Lines(b.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// wrap breaks a paragraph into lines for a terminal.
func wrap(text string) string {
	const width = 100
	var b strings.Builder
	column := 0
	for i, word := range strings.Fields(text) {
		n := utf8.RuneCountInString(word)
		switch {
		case i > 0 && column+1+n > width:
			b.WriteString("\n  ")
			column = 2
		case i > 0:
			b.WriteString(" ")
			column++
		}
		b.WriteString(word)
		column += n
	}
	return b.String() + "\n"
}
