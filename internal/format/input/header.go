package input

import (
	"slices"
	"strings"
)

// headRows is how far down a table may begin.
const headRows = 2000

func head(text string, delimiter byte) []Row {
	s := scanner{text: text[:min(len(text), 4<<20)], delimiter: delimiter}
	var rows []Row
	for row, ok := s.next(); ok && len(rows) < headRows; row, ok = s.next() {
		rows = append(rows, row)
	}
	return rows
}

// findHeader takes a header in a comment, as NumPy writes it, only as a last resort.
func (t *Table) findHeader(text string, choices []byte, isHeader func(Row) bool) bool {
	for _, commented := range []bool{false, true} {
		for _, delimiter := range choices {
			rows := head(text, delimiter)
			for i, row := range rows {
				if row.comment != commented || commented && i+1 < len(rows) && rows[i+1].comment {
					continue
				}
				row = asHeader(row, delimiter)
				if len(row.Cells) > 1 && isHeader(row) && !slices.ContainsFunc(row.Cells, notHeading) && leadsData(rows[i+1:], isHeader) {
					t.Delimiter, t.Header = delimiter, row
					return true
				}
			}
		}
	}
	return false
}

// notHeading recognises a value, and a quoted cell that was cut at the wrong delimiter.
func notHeading(cell string) bool { return isDate(cell) || strings.Contains(cell, `,"`) }

func asHeader(row Row, delimiter byte) Row {
	if row.comment {
		row.Cells = slices.Clone(row.Cells)
		if row.Cells[0] = strings.TrimLeft(row.Cells[0], "# "); row.Cells[0] == "" && delimiter == Blanks {
			row.Cells = row.Cells[1:]
		}
	}
	if delimiter == Blanks {
		row.Cells = glueUnits(row.Cells)
	}
	return row
}

// leadsData tells a header from a title that resembles one: no second header
// comes between it and the first numbers.
func leadsData(rows []Row, isHeader func(Row) bool) bool {
	for _, row := range rows {
		switch {
		case row.comment:
		case hasNumber(row):
			return true
		case isHeader(row):
			return false
		}
	}
	return true
}

func hasNumber(row Row) bool { return slices.ContainsFunc(row.Cells, isValue) }

func isValue(cell string) bool {
	_, ok := Number(strings.Replace(cell, ",", ".", 1))
	return ok || isDate(cell)
}

// likeliestDelimiter is the first that cuts most rows with numbers in them.
func likeliestDelimiter(text string, choices []byte) byte {
	counts := make([]int, len(choices))
	for i, delimiter := range choices {
		for _, row := range head(text, delimiter) {
			if !row.comment && startsData(row) {
				counts[i]++
			}
		}
	}
	most := slices.Max(counts)
	return choices[slices.IndexFunc(counts, func(n int) bool { return 2*n > most || n == most })]
}
