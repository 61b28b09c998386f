package input

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Table is rows of cells. That of delimited text has neither the blank rows nor the comments, which start with #.
type Table struct {
	File      string
	Delimiter byte
	Preamble  []Row // titles, comments and notes above the table
	Header    Row   // with no cells if the table has no header
	// Rows holds all the rows of a table from [ParseTable], and only the first
	// few of one from [OpenTable] or [NewTable]. [Table.Each] visits them all.
	Rows []Row
	// Guessed says that the header is known only by its place above the numbers.
	Guessed bool
	// Named is the case's choice of columns.
	Named Columns
	// Lines is at least the number of rows, or 0 if that is not known.
	Lines int

	each     func(visit func(Row) error) error // nil if Rows is complete
	notes    []Written
	mentions []mention   // of units in the notes; found when first needed
	scale    *unusedNote // likewise
	marks    decimalMarks
	unproven Written // the first number whose point was taken as decimal on no evidence
}

// Row is one row of a table. Its cells are trimmed, and empty ones at its end are left off.
type Row struct {
	Line  int
	Cells []string

	text    string // as it stands in the file
	comment bool
	keys    map[string][]int // of a header
}

// Cell returns cell i, or "" where the row has none.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

var (
	delimiters = []byte{'\t', ';', ',', '|', Blanks}
	sepLine    = regexp.MustCompile(`^(?i)"?sep=([,;|\t])"?\n`)
)

// ReadTable reads a file with [ParseTable].
func ReadTable(path string, isHeader func(Row) bool) (*Table, error) {
	if err := CheckCells(path, MaxTable, isHeader); err != nil {
		return nil, err
	}
	text, err := ReadText(path, MaxTable)
	if err != nil {
		return nil, err
	}
	return ParseTable(path, text, isHeader)
}

// ParseTable finds the delimiter and the header of decoded text, and holds all
// its rows. The header is the first row that isHeader accepts. If there is none,
// the table starts at the first row that holds a number, and Header has no cells.
func ParseTable(file, text string, isHeader func(Row) bool) (*Table, error) {
	t, err := openText(file, text, isHeader, false)
	if err != nil {
		return nil, err
	}
	var rows []Row
	err = t.Each(func(row Row) error {
		row.Cells = slices.Clone(row.Cells)
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		return nil, err
	}
	t.Rows, t.each = rows, nil
	return t, nil
}

// OpenTable is [ParseTable] for a file that may be large: it holds only the
// first rows. Where isHeader accepts no row, the row of words above the numbers
// is the header. The text may also be JSON with a list of objects.
func OpenTable(file, text string, isHeader func(Row) bool) (*Table, error) {
	if isJSON(text) {
		return openJSON(file, text)
	}
	return openText(file, text, isHeader, true)
}

// NewTable makes a table of the rows that each visits, for a format that cuts its own lines.
func NewTable(file string, header Row, each func(visit func(Row) error) error) (*Table, error) {
	t := &Table{File: file, Header: header.indexed(), each: each}
	return t, t.readFirstRows()
}

// Each visits every row, and stops at the first error. A row's Cells last only for its visit.
func (t *Table) Each(visit func(Row) error) error {
	if t.each != nil {
		return t.each(visit)
	}
	for _, row := range t.Rows {
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) readFirstRows() error {
	const mostRows, mostCells = 200, 100_000
	cells := 0
	err := t.Each(func(row Row) error {
		row.Cells = slices.Clone(row.Cells)
		t.Rows = append(t.Rows, row)
		if cells += len(row.Cells); len(t.Rows) == mostRows || cells > mostCells {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func openText(file, text string, isHeader func(Row) bool, guess bool) (*Table, error) {
	if strings.TrimSpace(text) == "" {
		return nil, &Error{File: file, Problem: "the file is empty", Fix: "save or download it again"}
	}
	choices := delimiters
	if m := sepLine.FindStringSubmatch(text[:min(len(text), 16)]); m != nil {
		choices, text = []byte(m[1]), text[len(m[0])-1:]
	}
	t := &Table{File: file}
	if !t.findHeader(text, choices, isHeader) {
		if t.Delimiter = likeliestDelimiter(text, choices); guess {
			t.guessHeader(text)
		}
	}
	written := slices.Clone(t.Header.Cells)
	body := t.readTop(scanner{text: text, delimiter: t.Delimiter})
	t.Header = t.Header.indexed()
	if err := t.checkSize(body); err != nil {
		return nil, err
	}
	t.noteComments(body)
	t.each = func(visit func(Row) error) error { return t.scan(body, written, visit) }
	return t, t.readFirstRows()
}

// readTop reads the preamble, the header and the rows of units under it, and returns the scanner of the rest.
func (t *Table) readTop(s scanner) scanner {
	var units []Row
	for {
		before := s
		row, ok := s.next(nil)
		switch {
		case !ok:
			return before
		case row.Line == t.Header.Line:
		case row.Line < t.Header.Line, t.Header.Line == 0 && (row.comment || !startsData(row)):
			t.addPreamble(row)
			s.unclosed, s.tooWide = 0, 0
		case t.Header.Line > 0 && len(units) < 3 && t.isUnitsRow(asHeader(row, t.Delimiter), len(units) > 0):
			units = append(units, row)
		case row.comment && !t.isNumberedName(row):
			t.addNote(row.Line, row.text)
		default:
			t.alignBlanks(row)
			t.takeUnits(units)
			return before
		}
	}
}

// addPreamble keeps the first rows and the last, so that a file with no numbers takes no more memory.
func (t *Table) addPreamble(row Row) {
	t.Preamble = append(t.Preamble[:min(len(t.Preamble), headRows)], row)
	t.addNote(row.Line, row.text)
}

// scan visits the rows under the header. A header that is repeated, as in joined files, is skipped.
func (t *Table) scan(s scanner, header []string, visit func(Row) error) error {
	for row, ok := s.next(nil); ok; row, ok = s.next(row.Cells) {
		switch {
		case row.comment && !t.isNumberedName(row), slices.Equal(row.Cells, header):
			continue
		case s.unclosed > 0:
			return t.Errorf(row, "close the quote, or remove it", "a cell starts with a quote that never ends")
		case s.tooWide == row.Line:
			return t.tooWide(row.Line)
		}
		if t.Delimiter == Blanks && len(row.Cells) > len(t.Header.Cells) {
			row.Cells = glueClock(row.Cells)
		}
		if t.Header.Line > 0 && len(row.Cells) > len(t.Header.Cells) {
			return t.Errorf(row, "name every column, and put quotes round a cell that holds the separator, as a decimal comma may",
				"the row has %d cells, but the header on line %d has %d", len(row.Cells), t.Header.Line, len(t.Header.Cells))
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// isNumberedName tells a station called "#3" from a comment.
func (t *Table) isNumberedName(row Row) bool {
	return len(row.Cells) > 2 && shaped(row.Cells[0], "#0") && t.Column("name", "station", "id") == 0
}

// Errorf describes a fault in a row.
func (t *Table) Errorf(row Row, fix, format string, args ...any) *Error {
	return &Error{File: t.File, Line: row.Line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

// HeaderGuess returns the line at which to report a header that was not
// recognised: the last above the data, or else the first of the data.
func (t *Table) HeaderGuess() int {
	switch n := len(t.Preamble); {
	case t.Header.Line > 0:
		return t.Header.Line
	case n > 0:
		return t.Preamble[n-1].Line
	case len(t.Rows) > 0:
		return t.Rows[0].Line
	}
	return 0
}
