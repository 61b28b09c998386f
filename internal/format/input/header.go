package input

import (
	"regexp"
	"slices"
	"strings"
)

// headRows is how far down a table may begin.
const headRows = 2000

// head returns the rows at the top of a text, as far as they can show where its table begins.
func head(text string, delimiter byte) []Row {
	const enoughData, enoughCells = 200, 200_000
	s := scanner{text: text[:min(len(text), 4<<20)], delimiter: delimiter}
	var rows []Row
	for data, cells := 0, 0; len(rows) < headRows && data < enoughData && cells < enoughCells; {
		row, ok := s.next(nil)
		if !ok {
			break
		}
		if rows, cells = append(rows, row), cells+len(row.Cells); !row.comment && shaped(row.Cells[0], "0") {
			data++
		}
	}
	return rows
}

// findHeader takes a header in a comment, as NumPy writes it, only as a last resort.
func (t *Table) findHeader(text string, choices []byte, isHeader func(Row) bool) bool {
	heads := make([][]Row, len(choices))
	for _, commented := range []bool{false, true} {
		for k, delimiter := range choices {
			if heads[k] == nil {
				heads[k] = head(text, delimiter)
			}
			for i, row := range heads[k] {
				below := heads[k][i+1:]
				if row.comment != commented || commented && !endsComments(row, below, delimiter) {
					continue
				}
				row = asHeader(row, delimiter)
				if len(row.Cells) < 2 || !slices.ContainsFunc(row.Cells, isWord) || delimiter == Blanks && hasOtherDelimiter(row, text) {
					continue
				}
				if row = row.indexed(); isHeader(row) && !slices.ContainsFunc(row.Cells, notHeading) && leadsData(below, isHeader) && (!commented || fits(row, below)) {
					t.Delimiter, t.Header = delimiter, row
					return true
				}
			}
		}
	}
	return false
}

// hasOtherDelimiter reports whether a row has the mark that sets the table's numbers apart, if that is no blank.
func hasOtherDelimiter(row Row, text string) bool {
	if !strings.ContainsAny(row.text, ",;|") || !HasTime(row) {
		return false
	}
	likeliest := likeliestDelimiter(text[:min(len(text), 1<<16)], []byte{';', ',', '|', Blanks})
	return likeliest != Blanks && strings.IndexByte(row.text, likeliest) >= 0
}

// endsComments reports whether a comment is the last above the data, but for a row of units.
func endsComments(row Row, below []Row, delimiter byte) bool {
	if len(below) > 0 && below[0].comment {
		t := Table{Header: asHeader(row, delimiter)}
		return t.isUnitsRow(asHeader(below[0], delimiter), false) && (len(below) == 1 || !below[1].comment)
	}
	return true
}

// fits tells a header in a comment from a sentence that has the word "time" in it.
func fits(header Row, below []Row) bool {
	i := slices.IndexFunc(below, func(row Row) bool { return !row.comment })
	return i < 0 || len(below[i].Cells) > 1 && !slices.ContainsFunc(header.Cells, func(cell string) bool {
		return strings.HasSuffix(cell, ":") || slices.Contains([]string{"in", "is", "are", "="}, cell)
	})
}

// guessHeader takes the row of words above the first dates, or else above the
// first numbers, if it has a cell for each column.
func (t *Table) guessHeader(text string) {
	rows := head(text, t.Delimiter)
	first := slices.IndexFunc(rows, func(row Row) bool { return !row.comment && startsData(row) })
	for i := range rows {
		if isDated(rows[i]) && (i+1 == len(rows) || isDated(rows[i+1])) {
			first = i
			break
		}
	}
	if first < 1 {
		return
	}
	full := rows[first:]
	widths := []int{len(rows[first].Cells), len(glueClock(slices.Clone(rows[first].Cells)))}
	date := slices.IndexFunc(rows[first].Cells, IsDate)
	for first > 0 && !rows[first-1].comment && (IsDate(rows[first-1].Cell(date)) || isValue(rows[first-1].Cells[0])) && len(rows[first-1].Cells) <= widths[0] {
		first-- // its value is missing
	}
	for i := first - 1; i >= max(first-3, 0); i-- {
		row := asHeader(rows[i], t.Delimiter)
		if t.Delimiter == Blanks && !slices.Contains(widths, len(row.Cells)) {
			row.Cells = wideGap.Split(strings.Trim(row.text, "# \t\n"), -1)
		}
		even := slices.Contains(widths, len(row.Cells)) || t.Delimiter != Blanks && !row.comment && len(row.Cells) > widths[0]
		if !even || hasNumber(row) || !fits(row, full) {
			return
		}
		if above := (Table{Header: row}); t.Header.Line > 0 && !above.isUnitsRow(t.Header, false) {
			return
		}
		t.Header, t.Guessed = row, true
	}
}

// isDated reports whether a row has a date and a number.
func isDated(row Row) bool {
	return !row.comment && slices.ContainsFunc(row.Cells, IsDate) && slices.ContainsFunc(row.Cells, IsNumber)
}

func isWord(cell string) bool { return cell != "" && (cell[0] < '+' || cell[0] > '9') }

// notHeading recognises a value, and a quoted cell that was cut at the wrong delimiter.
func notHeading(cell string) bool { return IsDate(cell) || strings.Contains(cell, `,"`) }

func asHeader(row Row, delimiter byte) Row {
	if row.comment {
		row.Cells = slices.Clone(row.Cells)
		if strings.Contains(row.text, `"`) { // quotes count in a header, as they do not in a comment
			s := scanner{text: "_" + strings.TrimLeft(row.text, "# "), delimiter: delimiter}
			if strings.HasPrefix(s.text, `_"`) {
				s.text = s.text[1:]
			}
			if cut, ok := s.next(nil); ok && s.unclosed == 0 {
				row.Cells = cut.Cells
				row.Cells[0] = strings.TrimPrefix(row.Cells[0], "_")
			}
		}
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
		case isHeader(row) && slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && !startsRemark(words(cell), 0) }):
			return false
		}
	}
	return true
}

func hasNumber(row Row) bool { return slices.ContainsFunc(row.Cells, isValue) }

func isValue(cell string) bool {
	_, ok := Number(strings.Replace(cell, ",", ".", 1))
	return ok || IsDate(cell)
}

// startsData tells the first row of a table with no header from a title with a number in it.
func startsData(row Row) bool {
	return len(row.Cells) > 1 && (isValue(row.Cells[0]) || isValue(row.Cell(1)) && isValue(row.Cell(2)) || IsDate(row.Cell(2)) && isValue(row.Cell(3)))
}

// likeliestDelimiter is the first that cuts most rows with numbers in them.
func likeliestDelimiter(text string, choices []byte) byte {
	counts := make([]int, len(choices))
	for i, delimiter := range choices {
		for _, row := range head(text, delimiter) {
			if !row.comment && startsData(row) || isDated(row) {
				counts[i]++
			}
		}
	}
	most := slices.Max(counts)
	return choices[slices.IndexFunc(counts, func(n int) bool { return 2*n > most || n == most })]
}

// rule is a cell of a line under the header, or a width in a file of USGS.
var rule = regexp.MustCompile(`^([-= ]*|\d+[sdnSDN])$`)

func bare(cell string) string {
	if len(cell) > 1 && strings.ContainsAny(cell[:1], "([") && strings.ContainsAny(cell[len(cell)-1:], ")]") {
		return strings.TrimSpace(cell[1 : len(cell)-1])
	}
	return cell
}

// isUnitsRow recognises a row of units or a rule under the header. After one of
// those, a logger may say how each column was sampled.
func (t *Table) isUnitsRow(row Row, second bool) bool {
	switch {
	case len(row.Cells) == 0 || len(row.Cells) > len(t.Header.Cells) || hasNumber(row):
		return false
	case row.comment && (len(row.Cells) < len(t.Header.Cells) || !fits(row, []Row{row, t.Header}) || slices.ContainsFunc(row.Cells, unitKey.MatchString)):
		return false
	case second && row.Cells[0] == "":
		return true
	}
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return !rule.MatchString(bare(cell)) }) ||
		slices.ContainsFunc(row.Cells, func(cell string) bool { return startsRemark(words(cell), 0) || sinceWord.MatchString(cell) })
}

// takeUnits moves the rows of units into the header.
func (t *Table) takeUnits(rows []Row) {
	for _, row := range rows {
		for i, cell := range asHeader(row, t.Delimiter).Cells {
			if cell = bare(cell); i < len(t.Header.Cells) && !rule.MatchString(cell) {
				t.Header.Cells[i] += " (" + cell + ")"
			}
		}
	}
}

// alignBlanks mends cuts made at a space within a heading.
func (t *Table) alignBlanks(first Row) {
	if t.Delimiter != Blanks || len(t.Header.Cells) <= len(first.Cells) {
		return
	}
	if cells := wideGap.Split(strings.Trim(t.Header.text, "# \t\n"), -1); len(cells) == len(first.Cells) {
		t.Header.Cells = cells
		return
	}
	for _, continues := range []func(before, cell string) bool{
		func(before, cell string) bool {
			return firstWords[strings.ToLower(before)] || startsRemark(words(cell), 0)
		},
		func(before, _ string) bool { // where the headings end in units, each runs to its own
			return HasRemark(t.Header.Cells[len(t.Header.Cells)-1]) && !HasRemark(before) && Fold(before) != "date" && Fold(before) != "time"
		},
	} {
		var cells []string
		for i, cell := range t.Header.Cells {
			if i > 0 && len(cells[len(cells)-1]) < longestHeading && continues(t.Header.Cells[i-1], cell) {
				cells[len(cells)-1] += " " + cell
			} else {
				cells = append(cells, cell)
			}
		}
		if len(cells) == len(first.Cells) {
			t.Header.Cells = cells
			return
		}
	}
}

// firstWords begin a heading of two words.
var firstWords = set("water sea wind air gage gauge tidal surface elapsed")

// misfit warns of a header, cut at spaces, that has more headings than any of the first rows has cells.
func (t *Table) misfit() *Error {
	if t.Delimiter != Blanks || slices.ContainsFunc(t.Rows, func(row Row) bool { return len(row.Cells) >= len(t.Header.Cells) }) {
		return nil
	}
	return t.Errorf(t.Header, "if a heading has a space in it, put it in quotes, or set the columns apart with commas",
		"the header is cut at spaces into %s, but the rows have only %d cells", List(t.Header.Cells), len(t.Rows[0].Cells))
}
