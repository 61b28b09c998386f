package input

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Column returns the index of the first of names that is a heading of r, or -1.
// Letter case, punctuation, units and remarks do not count.
func (r Row) Column(names ...string) int {
	keys := r.keys
	if keys == nil {
		keys = keysOf(r.Cells)
	}
	for _, want := range names {
		if found := keys[Fold(want)]; len(found) > 0 {
			return found[0]
		}
	}
	return -1
}

// keysOf lists the columns that go by each folded name.
func keysOf(cells []string) map[string][]int {
	keys := map[string][]int{}
	for i, cell := range cells {
		whole, name := Fold(cell), Fold(readLabel(cell).name)
		if keys[whole] = append(keys[whole], i); name != whole {
			keys[name] = append(keys[name], i)
		}
	}
	return keys
}

// indexed returns the row as a header, in which a name is found at once.
func (r Row) indexed() Row {
	r.keys = keysOf(r.Cells)
	return r
}

// Column is [Row.Column] of the header.
func (t *Table) Column(names ...string) int { return t.Header.Column(names...) }

// AllColumns returns every column that has one of names, in the order of names.
func (t *Table) AllColumns(names ...string) []int {
	if t.Header.keys == nil {
		t.Header = t.Header.indexed()
	}
	var all []int
	seen := map[int]bool{}
	for _, name := range names {
		for _, i := range t.Header.keys[Fold(name)] {
			if !seen[i] {
				all, seen[i] = append(all, i), true
			}
		}
	}
	return all
}

// Unique refuses a header in which one of these columns comes twice. It skips -1.
func (t *Table) Unique(columns ...int) error {
	wanted := map[string]int{}
	for _, c := range slices.Backward(columns) {
		if c >= 0 && c < len(t.Header.Cells) {
			wanted[strings.ToLower(t.Header.Cells[c])] = c
		}
	}
	for i, cell := range t.Header.Cells {
		if c, ok := wanted[strings.ToLower(cell)]; ok && i != c {
			return t.Errorf(t.Header, "rename or remove one", "columns %d and %d are both called %s", min(c, i)+1, max(c, i)+1, Quote(cell))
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
	case "", "-", "--", "---", "–", "—", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "missing", "mm":
		return true
	}
	return false
}

// decimalMarks notes which marks a table's numbers show to be decimal.
type decimalMarks struct{ point, comma, complete bool }

var (
	groupedCommas = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})$`)
	groupedPoints = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$`)
	groupedSpaces = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d*)?$`)
	dropSpaces    = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "", ",", ".")
)

// eitherMark reports whether a cell is like 1,234 or 12.345, whose mark may stand for thousands.
func eitherMark(cell string) bool {
	cell = strings.TrimLeft(cell, "-+−")
	mark := len(cell) - 4
	return mark >= 1 && mark <= 3 && cell[0] != '0' && shaped(cell, "000"[:mark]) && (shaped(cell[mark:], ".000") || shaped(cell[mark:], ",000"))
}

// plainNumber reads a number with either decimal mark and any grouping of
// thousands, taking a lone mark as decimal. It returns the decimal mark too.
func plainNumber(cell string) (v float64, mark byte, ok bool) {
	if before, after, found := strings.Cut(cell, ","); found && shaped(after, "0") && !strings.Contains(cell, ".") && !strings.Contains(after, ",") {
		if v, ok := Number(before + "." + after); ok {
			return v, ',', true
		}
	}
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

var errEnough = errors.New("no more rows are needed")

// decimalMarks looks through the table until it has seen that mark as decimal.
func (t *Table) decimalMarks(wanted byte) decimalMarks {
	seen := &t.marks
	found := func() bool { return wanted == '.' && seen.point || wanted == ',' && seen.comma }
	if seen.complete || found() {
		return *seen
	}
	err := t.Each(func(row Row) error {
		for _, cell := range row.Cells {
			if !strings.Contains(cell, ",") && (seen.point || !strings.Contains(cell, ".")) || eitherMark(cell) {
				continue
			}
			if _, mark, ok := plainNumber(cell); ok {
				seen.point, seen.comma = seen.point || mark == '.', seen.comma || mark == ','
			}
		}
		if found() {
			return errEnough
		}
		return nil
	})
	seen.complete = !errors.Is(err, errEnough) // the reader of the rows reports any other fault
	return *seen
}

// Value is [Table.Number], but gives NaN for a cell that is [Missing].
func (t *Table) Value(row Row, column int) (float64, error) {
	if Missing(row.Cell(column)) {
		return math.NaN(), nil
	}
	return t.Number(row, column)
}

// IsNumber reports whether a cell holds a number, with either decimal mark.
func IsNumber(cell string) bool {
	_, _, ok := plainNumber(cell)
	return ok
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
	if !eitherMark(cell) {
		return v, nil
	}
	seen := t.decimalMarks(mark)
	if mark == '.' && !seen.point && t.Delimiter == ';' && t.unproven.Line == 0 {
		t.unproven = Written{row.Line, cell}
	}
	if mark == '.' && seen.comma && !seen.point || mark == ',' && !seen.comma && (seen.point || t.Delimiter != ';') {
		return 0, t.Errorf(row, "write every number with a decimal point and no mark for thousands",
			"%s is %s, in which %q may be a decimal mark or stand for thousands", t.describe(column), Quote(cell), string(mark))
	}
	return v, nil
}

// PointWarning follows the last row. It is nil unless the table has semicolons,
// and every point in it could stand for thousands as well as for a decimal mark.
func (t *Table) PointWarning() *Error {
	if t.unproven.Line == 0 {
		return nil
	}
	return t.Errorf(Row{Line: t.unproven.Line}, "if it stands for thousands, save the numbers without it", "the point in %s is read as a decimal mark", Quote(t.unproven.Text))
}

func (t *Table) describe(column int) string {
	if heading := t.Header.Cell(column); heading != "" {
		return Quote(heading)
	}
	return fmt.Sprintf("column %d", column+1)
}
