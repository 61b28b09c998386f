package gaugefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// findColumns finds the columns of values: those that the case names, those
// that are headed by a quantity, or else one for each station.
func (t *sheet) findColumns() error {
	if err := t.namedColumns(); err != nil || len(t.columns) > 0 {
		return err
	}
	if t.Header.Line == 0 {
		return t.unheadedColumn()
	}
	if t.quantityColumns(); len(t.columns) > 0 {
		return nil
	}
	if t.station >= 0 && (t.Columns.Station != "" || t.Column(stationHeadings...) == t.station || !input.IsNumber(t.Rows[0].Cell(t.station))) {
		return t.errorf(t.Header.Line, "name the column of values in "+t.Key("columns.value")+", or head it level, depth, u or v",
			"no column is named for a quantity among %s", input.List(t.Header.Cells))
	}
	t.station = -1
	if t.stationColumns(); len(t.columns) == 0 {
		return t.noValues()
	}
	return nil
}

func (t *sheet) noValues() error {
	return t.errorf(t.Header.Line, "add a column named level, or one for each station", "no column holds values of a %s among %s", t.Quantity, input.List(t.Header.Cells))
}

func (t *sheet) namedColumns() error {
	for _, named := range []struct {
		key, name string
		quantity  stations.Quantity
	}{{"value", t.Columns.Value, t.Quantity}, {"u", t.Columns.U, stations.U}, {"v", t.Columns.V, stations.V}} {
		i, err := t.Find(t.Clock, named.key, named.name)
		if err != nil {
			return err
		}
		if i < 0 {
			continue
		}
		if slices.Contains(t.axis.Columns, i) {
			return t.errorf(t.HeaderGuess(), "name another", "%s is %s, which holds the times", t.Key("columns."+named.key), input.Quote(named.name))
		}
		c := t.addColumn(i, named.quantity)
		c.named = true
		if c.siByDefault = t.hasOurTimes() && t.Column("level", "depth", "u", "v", "discharge") == i; !c.siByDefault {
			t.defaultWithWarning(c)
		}
	}
	if t.Columns.Value != "" && t.columns[0].index == t.Column(valueHeadings...) {
		t.variable = t.Column(variableHeadings...)
	}
	return nil
}

// hasOurTimes reports whether the times are headed as in our own layout.
func (t *sheet) hasOurTimes() bool { return t.Column("time_s", "time") >= 0 && t.Column("date") < 0 }

// quantityColumns takes the first column of each quantity, or else a column of values.
func (t *sheet) quantityColumns() {
	isData := func(i int) bool { return !t.IsFlag(i) && !slices.Contains(t.axis.Columns, i) }
	value := slices.DeleteFunc(t.AllColumns(valueHeadings...), func(i int) bool { return !isData(i) })
	for _, h := range quantityHeadings {
		names := slices.Concat(h.names, h.others)
		if h.quantity == Discharge && t.Quantity == Discharge {
			names = append(names, "q")
		}
		found := slices.DeleteFunc(t.AllColumns(names...), func(i int) bool { return !isData(i) || !t.means(i, h.quantity, len(value) > 0) })
		if len(found) == 0 || h.quantity == Discharge && t.Quantity != Discharge && len(t.columns) > 0 {
			continue
		}
		// A prediction or a pressure may have the name of the measured level.
		rank := func(i int) int {
			return len(notMeasured.FindString(t.Header.Cells[i])) + map[bool]int{true: 100}[t.Stated(i, dimension(h.quantity)).IsOther()]
		}
		slices.SortStableFunc(found, func(i, j int) int { return rank(i) - rank(j) })
		c := t.addColumn(found[0], h.quantity)
		c.siByDefault = t.Column(h.names[0]) == c.index && t.hasOurTimes()
		if !slices.Contains(t.AllColumns(h.names...), c.index) {
			t.defaultWithWarning(c)
			found = append(found, t.stationLike(c.index)...)
		}
		t.warnOfOthers(found)
	}
	if len(t.columns) == 0 && len(value) > 0 {
		if c := t.addColumn(value[0], t.Quantity); value[0] != t.Column("value") {
			t.defaultWithWarning(c)
		}
		t.variable = t.Column(variableHeadings...)
		t.warnOfOthers(value)
	}
	if v := t.Column("v"); len(t.columns) == 0 && v >= 0 {
		t.addColumn(v, t.Quantity) // short for value
	}
}

// means reports whether a column that has a quantity's name holds that quantity. Beside a
// column of values, a bare depth or height is that of the sensor. A bare v may be a value or a voltage.
func (t *sheet) means(column int, q stations.Quantity, besideValue bool) bool {
	heading := t.Header.Cells[column]
	name, _ := input.Heading(heading)
	wanted := dimension(t.Quantity) == input.Speed
	switch name = input.Fold(name); {
	case isOurs(t.source):
		return true
	case besideValue && slices.Contains([]string{"depth", "height", "elevation", "u", "v"}, name):
		return false
	case q == stations.Depth:
		return !t.Stated(column, input.Length).Below && !t.Stated(column, input.Length).IsOther()
	case name != "u" && name != "v":
		return true
	case !wanted && input.StateHeading(heading, 0, dimension(t.Quantity)).Unit != "" && t.Column("u") < 0:
		return false
	case t.Stated(column, input.Speed).Unit != "" || wanted || min(t.Column("u"), t.Column("v")) >= 0:
		return true
	case name == "u":
		return input.StateHeading(heading, 0, input.Speed).Unknown == ""
	}
	if len(t.columns) == 0 && t.hasOurTimes() {
		t.warn(t.errorf(t.Header.Line, fmt.Sprintf("if it is a %s, set %s = %q", t.Quantity, t.Key("columns.value"), heading), "%s is read as the velocity to the north", input.Quote(heading)))
		return true
	}
	return false
}

// defaultWithWarning lets a column with no unit be in SI units, as a station's in our own layout is, but says so.
func (t *sheet) defaultWithWarning(c *column) {
	if t.hasOurTimes() && t.station < 0 || t.signal && t.Guessed && len(t.Header.Cells) == 2 {
		c.siByDefault, c.unitless = true, t.Header.Cell(c.index)
	}
}

// stationLike returns the other columns that would be stations in our own wide layout.
func (t *sheet) stationLike(column int) []int {
	var others []int
	for i, heading := range t.Header.Cells {
		if i != column && t.hasOurTimes() && t.station < 0 && !t.describes(i) && input.IsNumber(t.Rows[0].Cell(i)) && !input.StateHeading(heading, 0, input.Length).IsOther() {
			others = append(others, i)
		}
	}
	return others
}

// warnOfOthers names the columns that were passed over for the first.
func (t *sheet) warnOfOthers(found []int) {
	if len(found) > 1 {
		t.warn(t.errorf(t.Header.Line, "to read another, name it in "+t.Key("columns.value"),
			"%s is read, and not %s", input.Quote(t.Header.Cells[found[0]]), input.List(input.Pick(t.Header.Cells, found[1:]))))
	}
}

// describes reports whether a column says something of a row, and holds no values.
func (t *sheet) describes(i int) bool {
	return slices.Contains(t.axis.Columns, i) || i == t.unit || i == t.datum || i == t.lon || i == t.lat || t.IsFlag(i)
}

// stationColumns takes each column for a station's, unless it turns out to hold text.
func (t *sheet) stationColumns() {
	ours, d := t.hasOurTimes(), dimension(t.Quantity)
	for i, heading := range t.Header.Cells {
		if t.describes(i) {
			continue
		}
		name, hasUnit := input.Subject(heading, d)
		stated := t.Noted(i, d)
		if own := input.StateHeading(heading, t.Header.Line, d); hasUnit {
			stated = own
		} else if own.IsOther() && input.HasRemark(heading) && len(own.Unknown) > 1 {
			t.warn(t.errorf(t.Header.Line, "it is not read", "the unit of %s is not that of a %s", input.Quote(heading), t.Quantity))
			continue
		} else if stated.Line == 0 {
			stated.Line = t.Header.Line
		}
		c := &column{index: i, station: name, quantity: t.Quantity, stated: stated, optional: true}
		t.columns = append(t.columns, c)
		if c.siByDefault = ours; !ours {
			t.defaultWithWarning(c)
		}
	}
	if len(t.columns) == 1 && (t.signal || t.Station != "") {
		t.doubtLoneHeading(t.columns[0])
	}
}

// doubtLoneHeading deals with a heading that need not be a station's name, and so may hold a unit that is not known.
func (t *sheet) doubtLoneHeading(c *column) {
	heading := t.Header.Cell(c.index)
	switch {
	case c.stated.Unit != "" || looseName(heading) == looseName(t.Station):
	case len(heading) > 1 && input.StateUnit(heading, 0, dimension(c.quantity)).Unit == heading:
		c.stated = input.StateUnit(heading, t.Header.Line, dimension(c.quantity))
	case input.HasRemark(heading):
		c.stated = t.Stated(c.index, dimension(c.quantity))
	case c.siByDefault && strings.ContainsAny(heading, " _,/"):
		c.unitless = heading
	}
}

// unheadedColumn takes the first column after the times. Only a boundary series may have more.
func (t *sheet) unheadedColumn() error {
	width := len(t.Rows[0].Cells)
	for _, row := range t.Rows {
		width = cmp.Or(map[bool]int{true: len(row.Cells)}[width == len(t.axis.Columns)], width) // the first values may be missing
	}
	index := slices.Max(t.axis.Columns) + 1
	if width > index+1 && !t.signal || slices.Min(t.axis.Columns) > 0 {
		return t.unknownTable(t.Table)
	}
	if width > index+1 || index > 4 {
		t.warn(t.Errorf(t.Rows[0], "to choose others, set "+t.Key("columns")+" to their numbers, or add a header",
			"the file has %d columns and no header, so column %d is read as the %s, and what comes before it as the time", width, index+1, t.Quantity))
	}
	c := t.addColumn(index, t.Quantity)
	switch c.siByDefault = t.signal && index <= 2; {
	case t.format == "UHSLC CSV":
		c.stated = input.StateUnit("mm", 0, input.Length)
	case strings.HasPrefix(strings.ToLower(t.Note("unit")), "waterlevel"):
		t.format, c.quantity, c.siByDefault = "NOOS", stations.Level, true
	case len(t.Notes()) > 0 && t.Notes()[0].Line < t.Rows[0].Line: // a title may be a header that was not recognised
		above := slices.DeleteFunc(slices.Clone(t.Notes()), func(note input.Written) bool { return note.Line > t.Rows[0].Line })
		c.unitless = above[len(above)-1].Text
	}
	c.stated.Line = cmp.Or(c.stated.Line, t.HeaderGuess())
	c.read = func(row input.Row) (float64, input.Verdict, error) {
		if len(row.Cells) > width {
			return 0, 0, t.Errorf(row, "put quotes round a number with a decimal comma", "the row has %d cells, but the first has %d", len(row.Cells), width)
		}
		v, err := t.Value(row, index)
		return v, input.Good, err
	}
	return nil
}
