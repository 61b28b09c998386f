package gaugefile

import (
	"cmp"
	"fmt"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// quantityHeadings lists the names of each quantity's column, our own first.
var quantityHeadings = []struct {
	quantity stations.Quantity
	names    []string
}{
	{stations.Level, []string{"level", "water level", "sea level", "water surface", "surface elevation", "elevation", "eta", "zeta", "wl", "slev", "stage", "height"}},
	{stations.Depth, []string{"depth", "water depth"}},
	{stations.U, []string{"u", "velocity x", "east velocity", "eastward velocity"}},
	{stations.V, []string{"v", "velocity y", "north velocity", "northward velocity"}},
	{Discharge, []string{"discharge", "flow", "streamflow"}},
}

// column is a column of values.
type column struct {
	index    int
	station  string // "" unless the heading is a station's name
	quantity stations.Quantity
	unit     string
	ours     bool // headed as in our own layout
}

func (s *source) quantityColumns(t sheet) []column {
	var columns []column
	for _, h := range quantityHeadings {
		if i := t.Column(h.names...); i >= 0 {
			_, unit := input.Heading(t.Header.Cells[i])
			columns = append(columns, column{index: i, quantity: h.quantity, unit: unit, ours: t.Column(h.names[0]) == i && t.hasOurTimes()})
		}
	}
	if len(columns) > 1 && s.Quantity != Discharge {
		columns = slices.DeleteFunc(columns, func(c column) bool { return c.quantity == Discharge })
	}
	if i := t.Column("value"); len(columns) == 0 && i >= 0 {
		_, unit := input.Heading(t.Header.Cells[i])
		columns = append(columns, column{index: i, quantity: s.Quantity, unit: unit})
	}
	return columns
}

// stationColumns takes each column that holds numbers for a station.
func (s *source) stationColumns(t sheet) ([]column, error) {
	if t.Header.Line == 0 {
		return s.unheadedColumn(t)
	}
	var columns []column
	ours := t.hasOurTimes()
	for i, heading := range t.Header.Cells {
		if slices.Contains(t.axis.Columns, i) || i == t.unit || heading == "" && !t.holdsNumbers(i) {
			continue
		}
		if heading == "" {
			return nil, s.errorf(t.Header.Line, "name its station", "column %d has no heading", i+1)
		}
		if t.holdsText(i) {
			s.warnings = append(s.warnings, s.errorf(t.Header.Line, "it is not read", "column %s holds text and no numbers", input.Quote(heading)))
			continue
		}
		name, unit := input.Heading(heading)
		if _, err := input.Unit(unit, dimension(s.Quantity)); err != nil || heading == name+" "+unit || heading == name+"_"+unit && unit != input.Fold(unit) {
			name, unit = heading, "" // "Dover (east)" and "Pier M" are names
		}
		columns = append(columns, column{index: i, station: name, quantity: s.Quantity, unit: unit, ours: ours})
	}
	if len(columns) == 0 {
		return nil, s.errorf(t.Header.Line, "add a column named level, or one for each station", "no column holds values among %s", input.List(t.Header.Cells))
	}
	return columns, nil
}

func (s *source) unheadedColumn(t sheet) ([]column, error) {
	width := 0
	for _, row := range t.Rows {
		if width = cmp.Or(width, len(row.Cells)); len(row.Cells) > width {
			return nil, t.Errorf(row, "put quotes round a number with a decimal comma", "the row has %d cells, but the first has %d", len(row.Cells), width)
		}
	}
	if width > 2 {
		s.warnings = append(s.warnings, t.Errorf(t.Rows[0], fmt.Sprintf("to choose others, add a header with time_s and %s", s.Quantity),
			"the file has %d columns and no header, so the first two are read as time and %s", width, s.Quantity))
	}
	return []column{{index: 1, quantity: s.Quantity, ours: s.signal}}, nil
}

// hasOurTimes reports whether the times are headed as in our own layout.
func (t sheet) hasOurTimes() bool { return t.Column("time_s", "time") >= 0 && t.Column("date") < 0 }

func (t sheet) holdsNumbers(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row input.Row) bool {
		_, err := t.Number(row, column)
		return err == nil
	})
}

func (t sheet) holdsText(column int) bool {
	return !t.holdsNumbers(column) && slices.ContainsFunc(t.Rows, func(row input.Row) bool {
		cell := row.Cell(column)
		return !input.Missing(cell) && (cell[0] < '0' || cell[0] > '9')
	})
}
