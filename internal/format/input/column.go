package input

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

var wideBrackets = strings.NewReplacer("（", "(", "）", ")")

// Heading splits "Level (ft)", "level [ft]" or "level_ft" into a name and a
// unit. The unit is "" if there is none.
func Heading(cell string) (name, unit string) {
	cell = wideBrackets.Replace(cell)
	if strings.HasSuffix(cell, ")") || strings.HasSuffix(cell, "]") {
		if i := strings.LastIndexAny(cell, "(["); i > 0 {
			return strings.TrimSpace(cell[:i]), strings.TrimSpace(cell[i+1 : len(cell)-1])
		}
	}
	if i := strings.LastIndexAny(cell, "_ "); i > 0 && isUnit(cell[i+1:]) {
		return cell[:i], cell[i+1:]
	}
	return cell, ""
}

// Column returns the index of the first of names that is a heading of r, or -1.
// Letter case, punctuation and units do not count.
func (r Row) Column(names ...string) int {
	for _, want := range names {
		want = Fold(want)
		for i, cell := range r.Cells {
			if name, _ := Heading(cell); Fold(name) == want || Fold(cell) == want {
				return i
			}
		}
	}
	return -1
}

// Column is [Row.Column] of the header.
func (t *Table) Column(names ...string) int { return t.Header.Column(names...) }

// Unique refuses a header in which one of these columns comes twice. It skips -1.
func (t *Table) Unique(columns ...int) error {
	for _, c := range columns {
		for i, cell := range t.Header.Cells {
			if c >= 0 && i != c && strings.EqualFold(cell, t.Header.Cells[c]) {
				return t.Errorf(t.Header, "rename or remove one", "columns %d and %d are both called %s", min(c, i)+1, max(c, i)+1, Quote(cell))
			}
		}
	}
	return nil
}

// Name tidies a name so that those which look the same are the same: accents
// are composed, and each run of white space becomes one space.
func Name(s string) string {
	return norm.NFC.String(strings.Join(strings.Fields(s), " "))
}

// Missing reports whether a cell is empty or holds a word for "no value".
func Missing(cell string) bool {
	if cell != "" && cell[len(cell)-1] >= '0' && cell[len(cell)-1] <= '9' {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "--", "---", "–", "—", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "missing":
		return true
	}
	return false
}

// decimalMarks notes which marks a table's numbers show to be decimal.
type decimalMarks struct{ point, comma bool }

var (
	eitherMark    = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedCommas = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})$`)
	groupedPoints = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$`)
	groupedSpaces = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d*)?$`)
	dropSpaces    = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "", ",", ".")
)

// plainNumber reads a number with either decimal mark and any grouping of
// thousands, taking a lone mark as decimal. It returns the decimal mark too.
func plainNumber(cell string) (v float64, mark byte, ok bool) {
	if v, ok := Number(cell); ok {
		if strings.Contains(cell, ".") {
			mark = '.'
		}
		return v, mark, true
	}
	cell = width.Narrow.String(cell)
	if i := strings.LastIndexAny(cell, ".,"); i >= 0 {
		mark = cell[i]
	}
	switch {
	case groupedCommas.MatchString(cell):
		cell, mark = strings.ReplaceAll(cell, ",", ""), '.'
	case groupedPoints.MatchString(cell):
		cell, mark = strings.ReplaceAll(strings.ReplaceAll(cell, ".", ""), ",", "."), ','
	case groupedSpaces.MatchString(cell):
		cell = dropSpaces.Replace(cell)
	default:
		cell = strings.Replace(cell, ",", ".", 1)
	}
	v, ok = Number(cell)
	return v, mark, ok
}

func (t *Table) decimalMarks() *decimalMarks {
	if t.marks != nil {
		return t.marks
	}
	t.marks = &decimalMarks{}
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			if !strings.Contains(cell, ",") && (t.marks.point || !strings.Contains(cell, ".")) || eitherMark.MatchString(cell) {
				continue
			}
			if _, mark, ok := plainNumber(cell); ok {
				t.marks.point = t.marks.point || mark == '.'
				t.marks.comma = t.marks.comma || mark == ','
			}
		}
	}
	return t.marks
}

// Number reads a cell as a finite number, with a decimal point or comma. It
// refuses "1,234" where the rest of the table does not show what that means.
func (t *Table) Number(row Row, column int) (float64, error) {
	cell := row.Cell(column)
	v, mark, ok := plainNumber(cell)
	if !ok {
		if cell == "" {
			return 0, t.Errorf(row, "fill it in, or remove the row", "%s is empty", t.describe(column))
		}
		return 0, t.Errorf(row, "write a plain number such as -1.25", "%s is %s, which is no number", t.describe(column), Quote(cell))
	}
	seen := t.decimalMarks()
	doubtful := mark == '.' && seen.comma && !seen.point || mark == ',' && !seen.comma && (seen.point || t.Delimiter != ';')
	if doubtful && eitherMark.MatchString(cell) {
		return 0, t.Errorf(row, "write every number with a decimal point and no mark for thousands",
			"%s is %s, in which %q may be a decimal mark or stand for thousands", t.describe(column), Quote(cell), string(mark))
	}
	return v, nil
}

func (t *Table) describe(column int) string {
	if heading := t.Header.Cell(column); heading != "" {
		return Quote(heading)
	}
	return fmt.Sprintf("column %d", column+1)
}
