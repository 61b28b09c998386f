package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Table is delimited text, less its blank rows and its comments, which start with #.
type Table struct {
	File      string
	Delimiter byte
	Preamble  []Row // titles, comments and notes above the table
	Header    Row   // with no cells if the table has no header
	Rows      []Row

	marks *decimalMarks // found when first needed
}

// Row is one row of a table. Its cells are trimmed, and empty ones at its end are left off.
type Row struct {
	Line  int
	Cells []string

	comment bool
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
	text, err := ReadText(path, MaxTable)
	if err != nil {
		return nil, err
	}
	return ParseTable(path, text, isHeader)
}

// ParseTable finds the delimiter and the header of decoded text. The header is
// the first row that isHeader accepts. If there is none, the table starts at
// the first row that holds a number, and Header has no cells.
func ParseTable(file, text string, isHeader func(Row) bool) (*Table, error) {
	if strings.TrimSpace(text) == "" {
		return nil, &Error{File: file, Problem: "the file is empty", Fix: "save or download it again"}
	}
	choices := delimiters
	if m := sepLine.FindStringSubmatch(text); m != nil {
		choices, text = []byte(m[1]), text[len(m[0])-1:]
	}
	t := &Table{File: file}
	if !t.findHeader(text, choices, isHeader) {
		t.Delimiter = likeliestDelimiter(text, choices)
	}
	if err := t.fill(text); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) fill(text string) error {
	s := scanner{text: text, delimiter: t.Delimiter}
	for row, ok := s.next(); ok; row, ok = s.next() {
		switch {
		case row.Line == t.Header.Line:
		case row.Line < t.Header.Line, t.Header.Line == 0 && len(t.Rows) == 0 && (row.comment || !startsData(row)):
			t.Preamble = append(t.Preamble, row)
			s.unclosed = 0
		case row.comment && !t.isNumberedName(row), slices.Equal(row.Cells, t.Header.Cells):
		case s.unclosed > 0:
			return t.Errorf(row, "close the quote, or remove it", "a cell starts with a quote that never ends")
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	t.takeUnitsRow()
	if t.Delimiter == Blanks {
		t.alignBlanks(text)
	}
	if t.Header.Line == 0 {
		return nil
	}
	for _, row := range t.Rows {
		if len(row.Cells) > len(t.Header.Cells) {
			return t.Errorf(row, "name every column, and put quotes round a cell that holds the separator, as a decimal comma may",
				"the row has %d cells, but the header on line %d has %d", len(row.Cells), t.Header.Line, len(t.Header.Cells))
		}
	}
	return nil
}

// startsData tells the first row of a table with no header from a title with a number in it.
func startsData(row Row) bool {
	return len(row.Cells) > 1 && (isValue(row.Cells[0]) || isValue(row.Cell(1)) && isValue(row.Cell(2)))
}

var numberedName = regexp.MustCompile(`^#\d`)

// isNumberedName tells a station called "#3" from a comment.
func (t *Table) isNumberedName(row Row) bool {
	return t.Column("name", "station", "id") == 0 && len(row.Cells) > 2 && numberedName.MatchString(row.Cells[0])
}

// takeUnitsRow moves a row of units under the header into the header.
func (t *Table) takeUnitsRow() {
	if len(t.Rows) == 0 || hasNumber(t.Rows[0]) || len(t.Rows[0].Cells) > len(t.Header.Cells) {
		return
	}
	units := t.Rows[0].Cells
	bare := func(cell string) string { return strings.Trim(cell, "()[] ") }
	blank := !slices.ContainsFunc(units, func(cell string) bool { return strings.Trim(bare(cell), "-=") != "" })
	if !blank && !slices.ContainsFunc(units, func(cell string) bool { return isUnit(bare(cell)) }) {
		return
	}
	for i, cell := range units {
		if _, unit := Heading(t.Header.Cells[i]); unit == "" && strings.Trim(bare(cell), "-=") != "" {
			t.Header.Cells[i] += " (" + bare(cell) + ")"
		}
	}
	t.Rows = t.Rows[1:]
}

// alignBlanks mends cuts made at a space within a heading or a time.
func (t *Table) alignBlanks(text string) {
	if len(t.Rows) > 0 && len(t.Header.Cells) > len(t.Rows[0].Cells) {
		line := strings.SplitN(text, "\n", t.Header.Line+1)[t.Header.Line-1]
		if cells := wideGap.Split(strings.Trim(line, "# \t"), -1); len(cells) == len(t.Rows[0].Cells) {
			t.Header.Cells = cells
		}
	}
	for i, row := range t.Rows {
		if len(row.Cells) > len(t.Header.Cells) {
			t.Rows[i].Cells = glueClock(row.Cells)
		}
	}
}

// Errorf describes a fault in a row.
func (t *Table) Errorf(row Row, fix, format string, args ...any) *Error {
	return &Error{File: t.File, Line: row.Line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

// HeaderGuess returns the line at which to report a header that was not
// recognised: the last above the data, or else the first of the data.
func (t *Table) HeaderGuess() int {
	if n := len(t.Preamble); n > 0 {
		return t.Preamble[n-1].Line
	}
	if len(t.Rows) > 0 {
		return t.Rows[0].Line
	}
	return 0
}
