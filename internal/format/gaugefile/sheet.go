package gaugefile

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// sheet is a table, and the plan by which its rows become records.
type sheet struct {
	*input.Table
	*source
	axis    *input.Axis
	format  string
	columns []*column

	// Columns that describe a row, or -1. Rows with another station or variable are another series.
	station, variable, id, lon, lat, unit, datum int
}

// column is a column of values.
type column struct {
	index    int
	station  string // "" unless the heading is a station's name
	quantity stations.Quantity
	stated   input.Statement
	unitRule

	// read replaces the plain reading of the cell, where a format has more to say.
	read  func(input.Row) (float64, input.Verdict, error)
	flags []*input.Flags
	// optional says that the column may turn out to hold no numbers. Then text is its first fault.
	optional, numeric bool
	text              error
}

// newSheet finds the times of a table. The zone is that of the format, or nil.
func (s *source) newSheet(t *input.Table, format string, zone *time.Location) (*sheet, error) {
	if len(t.Rows) == 0 {
		return nil, s.noRows()
	}
	axis, err := t.AxisIn(s.Clock, zone)
	return &sheet{Table: t, source: s, axis: axis, format: format, station: -1, variable: -1, id: -1, lon: -1, lat: -1, unit: -1, datum: -1}, err
}

// addColumn reads a column as that quantity, in the unit that the table states for it.
func (t *sheet) addColumn(index int, q stations.Quantity) *column {
	c := &column{index: index, quantity: q, stated: t.Stated(index, dimension(q))}
	t.columns = append(t.columns, c)
	return c
}

// group is the rows of one station and variable. It has a record for each column.
type group struct {
	*timeline
	variable string
	unit     input.Written // its first cell in the column of units
	records  []*record
}

// collect reads the rows. Each group has its records in the order of the columns.
func (t *sheet) collect() ([]*group, error) {
	var groups []*group
	index := map[[2]string]*group{}
	err := t.Each(func(row input.Row) error {
		key := [2]string{row.Cell(t.station), row.Cell(t.variable)}
		g := index[key]
		if g == nil {
			if t.station >= 0 && key[0] == "" {
				return t.Errorf(row, "fill it in, or remove the row", "the row names no station")
			}
			tidy := [2]string{input.Name(key[0]), key[1]}
			if g = index[tidy]; g == nil {
				g = t.newGroup(row)
				groups = append(groups, g)
			}
			index[key], index[tidy] = g, g
		}
		return t.addRow(g, row)
	})
	t.warn(t.axis.Warnings...)
	for _, c := range t.columns {
		if c.quantity == Discharge || strings.EqualFold(cmp.Or(c.stated.Unit, t.Units), "mm") { // these run into thousands
			t.warn(t.PointWarning())
		}
		for _, f := range c.flags {
			t.warn(f.Warning())
		}
	}
	return groups, err
}

func (t *sheet) newGroup(first input.Row) *group {
	g, rows := &group{timeline: &timeline{}, variable: first.Cell(t.variable)}, 0
	if t.oneGroup() {
		rows = t.Lines
	}
	g.Times, g.Lines, g.shared = make([]float64, 0, rows), make([]int32, 0, rows), len(t.columns) > 1
	for _, c := range t.columns {
		r := newRecord(t.format, input.Unescape(cmp.Or(c.station, first.Cell(t.station))), c.quantity, c.stated)
		r.timeline, r.values, r.unitRule = g.timeline, make([]float64, 0, rows), c.unitRule
		r.ID, r.Datum = first.Cell(t.id), first.Cell(t.datum)
		r.place(first.Cell(t.lon), first.Cell(t.lat))
		g.records = append(g.records, r)
	}
	return g
}

// oneGroup reports whether all rows belong together.
func (t *sheet) oneGroup() bool { return t.station < 0 && t.variable < 0 }

func (t *sheet) addRow(g *group, row input.Row) error {
	if err := t.axis.Add(&g.Timeline, row); err != nil {
		return err
	}
	if unit := row.Cell(t.unit); g.unit.Text == "" {
		g.unit = input.Written{Line: row.Line, Text: unit}
	} else if unit != "" && !strings.EqualFold(unit, g.unit.Text) {
		return t.Errorf(row, "give each series one unit", "the unit of %s changes from %s to %s", g.records[0].label(), input.Quote(g.unit.Text), input.Quote(unit))
	}
	for k, c := range t.columns {
		v, verdict, err := t.cell(c, row)
		if err != nil {
			return err
		}
		g.records[k].add(v, verdict)
	}
	return nil
}

func (t *sheet) cell(c *column, row input.Row) (v float64, verdict input.Verdict, err error) {
	if c.read != nil {
		return c.read(row)
	}
	for _, f := range c.flags {
		verdict = max(verdict, f.Judge(row))
	}
	cell := row.Cell(c.index)
	if c.text != nil && !input.IsNumber(cell) {
		return math.NaN(), verdict, nil
	}
	v, err = t.Value(row, c.index)
	if err != nil && c.optional && !c.numeric && c.text == nil && (cell[0] < '0' || cell[0] > '9' || t.Header.Cell(c.index) == "") {
		c.text = err
		return math.NaN(), verdict, nil
	}
	c.numeric = c.numeric || !math.IsNaN(v)
	return v, verdict, cmp.Or(c.textAmongNumbers(), err)
}

func (c *column) textAmongNumbers() error {
	if c.numeric {
		return c.text
	}
	return nil
}

// one reads a sheet that has one column and one group.
func (t *sheet) one() (*record, error) {
	groups, err := t.collect()
	if err != nil {
		return nil, err
	}
	return groups[0].records[0], nil
}

// errSkip is how the cutter of a line says that it is no row.
var errSkip = errors.New("the line is no row")

// lineSheet makes a sheet of text whose first line has that number. Its cells
// are set apart by spaces, and isRow tells a row from any other line.
func (s *source) lineSheet(format, text string, line int, headings []string, zone *time.Location, isRow func(row input.Row, line string) error) (*sheet, error) {
	t, err := input.NewTable(s.file, input.Row{Line: line, Cells: headings}, func(visit func(input.Row) error) error {
		var row input.Row
		for n, text := range input.Lines(text) {
			row.Line, row.Cells = line+n-1, row.Cells[:0]
			for cell := range strings.FieldsSeq(text) {
				if len(row.Cells) < input.MaxColumns {
					row.Cells = append(row.Cells, cell)
				}
			}
			if len(row.Cells) == 0 {
				continue
			}
			err := isRow(row, text)
			if err == nil {
				err = visit(row)
			}
			if err != nil && !errors.Is(err, errSkip) {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	t.Lines = min(strings.Count(text, "\n"), len(text)/8) + 1
	return s.newSheet(t, format, zone)
}

func (s *source) cutShort(row input.Row, wanted string) error {
	return s.errorf(row.Line, "if the file was cut short, download it again or remove the row", "the row should have %s", wanted)
}

// flag reads a numbered flag, which a spreadsheet may have turned into "1.0". Anything else is 0.
func flag(cell string) int {
	if cell == "" {
		return 0
	}
	n, _ := input.Integer(strings.Replace(strings.TrimSpace(cell), ",", ".", 1))
	return n
}
