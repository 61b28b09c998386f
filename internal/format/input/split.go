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
	tooWide   int // the first line with more than MaxColumns cells
}

// next returns the next row that has anything in it, less its empty last cells.
// The row's cells take the place of those in buffer.
func (s *scanner) next(buffer []string) (Row, bool) {
	for s.text != "" {
		s.line++
		start := s.text
		row := Row{Line: s.line, Cells: buffer[:0], comment: startsComment(strings.TrimLeft(s.text, " "))}
		for more := true; more; {
			var cell string
			if cell, more = s.cell(!row.comment); len(row.Cells) < MaxColumns {
				row.Cells = append(row.Cells, cell)
			} else if cell != "" && s.tooWide == 0 {
				s.tooWide = row.Line
			}
		}
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		if len(row.Cells) > 0 && !strings.HasPrefix(row.Cells[0], "```") {
			row.text = start[:len(start)-len(s.text)]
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
	for s.text != "" && (s.text[0] == ' ' || s.text[0] == '\t' && s.delimiter != '\t') {
		s.text = s.text[1:]
	}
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

var wideGap = regexp.MustCompile(`\s*\t\s*|\s{2,}`)

// isClock reports whether a cell starts with a time of day, such as 6:30.
func isClock(cell string) bool { return shaped(cell, "0:00") || shaped(cell, "00:00") }

// shaped reports whether s starts like shape, in which 0 stands for any digit.
func shaped(s, shape string) bool {
	for i := range len(shape) {
		if i >= len(s) || s[i] != shape[i] && (shape[i] != '0' || s[i] < '0' || s[i] > '9') {
			return false
		}
	}
	return true
}

// glueUnits rejoins "level" and "(m)" in a header that was cut at blanks.
func glueUnits(cells []string) []string {
	var glued []string
	open := false // a bracket is not yet closed
	for _, cell := range cells {
		if len(glued) > 0 && (open || strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[")) && len(glued[len(glued)-1]) < longestHeading {
			glued[len(glued)-1] += " " + cell
		} else {
			glued = append(glued, cell)
		}
		last := glued[len(glued)-1]
		open = strings.LastIndexAny(last, "([") > strings.LastIndexAny(last, ")]")
	}
	return glued
}

// glueClock rejoins a date and its time of day in a row that was cut at blanks.
func glueClock(cells []string) []string {
	for i := 1; i < len(cells); i++ {
		if isClock(cells[i]) {
			cells[i-1] += " " + cells[i]
			return append(cells[:i], cells[i+1:]...)
		}
	}
	return cells
}
