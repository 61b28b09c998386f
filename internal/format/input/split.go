package input

import (
	"regexp"
	"strings"
)

// Blanks is the delimiter of a table whose columns are set apart by spaces.
const Blanks = ' '

// scanner cuts text into rows. Unlike encoding/csv it allows spaces round a
// quoted cell and runs of blanks as the delimiter.
type scanner struct {
	text      string
	line      int // lines read so far
	delimiter byte
	unclosed  int // the first line with a quote that never ends
}

// next returns the next row that has anything in it, less its empty last cells.
func (s *scanner) next() (Row, bool) {
	for s.text != "" {
		s.line++
		row := Row{Line: s.line}
		row.comment = startsComment(strings.TrimLeft(s.text, " "))
		for more := true; more; {
			var cell string
			cell, more = s.cell(!row.comment)
			row.Cells = append(row.Cells, cell)
		}
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		if len(row.Cells) > 0 && !strings.HasPrefix(row.Cells[0], "```") {
			return row, true
		}
	}
	return Row{}, false
}

var sheetError = regexp.MustCompile(`^#((N/A|NV|[A-Z]{3,6}(/0)?[!?]) *([,;|\t]| [-\d])|#{3,}[,;\t]+[^,;\t\n])`)

// startsComment tells a comment from a row whose first cell is a spreadsheet's error, such as #REF!.
func startsComment(text string) bool {
	return strings.HasPrefix(text, "#") && !sheetError.MatchString(text[:min(len(text), 40)])
}

// cell reads one cell, and reports whether its row goes on.
func (s *scanner) cell(quotes bool) (cell string, more bool) {
	padding := " \t"
	if s.delimiter == '\t' {
		padding = " "
	}
	s.text = strings.TrimLeft(s.text, padding)
	if quotes && strings.HasPrefix(s.text, `"`) {
		cell = s.quoted()
	}
	end := 0
	for end < len(s.text) && !s.ends(s.text[end]) {
		end++
	}
	cell += s.text[:end]
	more = end < len(s.text) && s.text[end] != '\n'
	s.text = s.text[min(end+1, len(s.text)):]
	return strings.TrimSpace(cell), more
}

func (s *scanner) ends(c byte) bool {
	return c == s.delimiter || c == '\n' || s.delimiter == Blanks && c == '\t'
}

// quoted reads a quoted string, in which "" stands for a quote.
func (s *scanner) quoted() string {
	const longest = 4096
	for i := 1; i < min(len(s.text), longest); i++ {
		if s.text[i] != '"' {
			continue
		}
		if strings.HasPrefix(s.text[i+1:], `"`) {
			i++
			continue
		}
		inner, rest := s.text[1:i], strings.TrimLeft(s.text[i+1:], " ")
		breaks := strings.Count(inner, "\n")
		if breaks > 0 && rest != "" && !s.ends(rest[0]) {
			break // this quote opens a cell of a later row
		}
		s.line += breaks
		s.text = s.text[i+1:]
		return strings.ReplaceAll(inner, `""`, `"`)
	}
	if s.unclosed == 0 {
		s.unclosed = s.line
	}
	return ""
}

var (
	wideGap   = regexp.MustCompile(`\s*\t\s*|\s{2,}`)
	clockCell = regexp.MustCompile(`^\d{1,2}:\d\d`)
)

// glueUnits rejoins "level" and "(m)" in a header that was cut at blanks.
func glueUnits(cells []string) []string {
	var glued []string
	for _, cell := range cells {
		if len(glued) > 0 && (strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")) {
			glued[len(glued)-1] += " " + cell
		} else {
			glued = append(glued, cell)
		}
	}
	return glued
}

// glueClock rejoins a date and its time of day in a row that was cut at blanks.
func glueClock(cells []string) []string {
	for i := 1; i < len(cells); i++ {
		if clockCell.MatchString(cells[i]) {
			cells[i-1] += " " + cells[i]
			return append(cells[:i], cells[i+1:]...)
		}
	}
	return cells
}
