package input

import (
	"fmt"
	"slices"
)

// Columns holds the case's choice of a table's columns, each by its heading or
// by its number from 1. Those that are "" are left to the headings.
type Columns struct {
	Time      string
	Date      string
	Station   string
	Value     string
	U         string
	V         string
	Speed     string
	Direction string
}

// Heads reports whether a row has every heading that the case names, and the case names one.
func (k Columns) Heads(row Row) bool {
	found := false
	for _, name := range []string{k.Time, k.Date, k.Station, k.Value, k.U, k.V, k.Speed, k.Direction} {
		if _, isNumber := Integer(name); name != "" && !isNumber {
			if found = row.Column(name) >= 0; !found {
				return false
			}
		}
	}
	return found
}

// Find returns the column that the case names with columns.key, or -1 if name is "".
func (t *Table) Find(c Clock, key, name string) (int, error) {
	if name == "" {
		return -1, nil
	}
	found := t.AllColumns(name)
	if i := slices.Index(t.Header.Cells, name); i >= 0 {
		found = slices.DeleteFunc(found, func(k int) bool { return t.Header.Cells[k] != name })
	}
	width := len(t.Header.Cells)
	for _, row := range t.Rows {
		width = max(width, len(row.Cells))
	}
	at, key := Row{Line: t.HeaderGuess()}, c.Key("columns."+key)
	switch n, isNumber := Integer(name); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return -1, t.Errorf(at, "give the whole heading, or the column's number", "%s is %s, which fits columns %d and %d", key, Quote(name), found[0]+1, found[1]+1)
	case isNumber && n >= 1 && n <= width:
		return n - 1, nil
	case isNumber || t.Header.Line == 0:
		return -1, t.Errorf(at, fmt.Sprintf("give a column's number, from 1 to %d", width), "%s is %s, and the file has no such column", key, Quote(name))
	}
	return -1, t.Errorf(at, Suggest(name, t.Header.Cells), "%s is %s, and the file has no such column", key, Quote(name))
}
