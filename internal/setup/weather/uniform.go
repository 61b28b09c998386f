package weather

import (
	"cmp"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/input"
)

// uniform is a wind that is the same everywhere, and linear between its times.
// A uniform pressure moves no water, so it has none of its own.
type uniform struct {
	times []float64
	air   []dg.Air
}

func (u uniform) At(dst []dg.Air, t float64) {
	i, j, w := bracket(u.times, t)
	Constant(blend(u.air[i], u.air[j], w)).At(dst, t)
}

// ReadUniform reads a table of times and winds: components u and v, or a speed
// and the direction that it blows from, in degrees clockwise from north.
func ReadUniform(path string, o Options) (dg.Weather, []*input.Error, error) {
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	return parseUniform(path, text, o)
}

// windColumns is the pair of columns that hold a wind.
type windColumns struct {
	index   [2]int
	polar   bool
	factors [2]float64
}

func findWind(header input.Row) (windColumns, bool) {
	c := windColumns{index: [2]int{header.Column("u", "u10", "wind u", "wind x", "u wind", "wx"), header.Column("v", "v10", "wind v", "wind y", "v wind", "wy")}}
	if min(c.index[0], c.index[1]) < 0 {
		c = windColumns{index: [2]int{header.Column("speed", "wind speed", "wspd"), header.Column("direction", "wind direction", "wdir", "dir")}, polar: true}
	}
	return c, min(c.index[0], c.index[1]) >= 0
}

func parseUniform(path, text string, o Options) (dg.Weather, []*input.Error, error) {
	t, err := input.ParseTable(path, text, func(row input.Row) bool {
		_, ok := findWind(row)
		return ok && input.HasTime(row)
	})
	if err != nil {
		return nil, nil, err
	}
	columns, ok := findWind(t.Header)
	if !ok {
		return nil, nil, &input.Error{File: path, Line: t.HeaderGuess(), Problem: "no header names a time and a wind", Fix: "head the columns time,u,v or time,speed,direction"}
	}
	if err := columns.findUnits(t, o); err != nil {
		return nil, nil, err
	}
	rows, air, err := columns.read(t)
	if err != nil {
		return nil, nil, err
	}
	axis, err := t.Axis(o.Clock)
	if err != nil {
		return nil, nil, err
	}
	times, err := axis.Seconds(rows)
	if err != nil {
		return nil, nil, err
	}
	lines := make([]int, len(rows))
	for i, row := range rows {
		lines[i] = row.Line
	}
	keep, warnings, err := o.Sequence(path, "the wind", times, lines, func(i, j int) bool { return air[i] == air[j] })
	if err != nil {
		return nil, nil, err
	}
	u := uniform{input.Pick(times, keep), input.Pick(air, keep)}
	if err := o.Cover(path, u.times[0], u.times[len(keep)-1], o.Duration); err != nil {
		return nil, nil, err
	}
	warnings = slices.Concat(axis.Warnings, warnings, o.Gaps(path, u.times, input.Pick(lines, keep), o.Duration))
	if columns.polar {
		return o.onMap(u), warnings, nil
	}
	return u, warnings, nil
}

// findUnits takes our own layout, whose times are headed time or time_s, to be in m/s unless told otherwise.
func (c *windColumns) findUnits(t *input.Table, o Options) (err error) {
	if t.Column("time_s", "time") >= 0 {
		o.Units = cmp.Or(o.Units, "m/s")
	}
	for k, i := range c.index {
		if _, unit := input.Heading(t.Header.Cell(i)); k == 0 || !c.polar {
			if c.factors[k], err = o.windFactor(t.File, t.Header.Line, unit); err != nil {
				return err
			}
		}
	}
	return t.Unique(c.index[:]...)
}

// read returns the rows that have a wind, and those winds.
func (c windColumns) read(t *input.Table) (rows []input.Row, air []dg.Air, err error) {
	for _, row := range t.Rows {
		if input.Missing(row.Cell(c.index[0])) || input.Missing(row.Cell(c.index[1])) {
			continue
		}
		var v [2]float64
		for k, i := range c.index {
			if v[k], err = t.Number(row, i); err != nil {
				return nil, nil, err
			}
		}
		a := dg.Air{WindX: v[0] * c.factors[0], WindY: v[1] * c.factors[1], Pressure: ambient}
		const fix = "check the unit; if the value is missing, leave the cell empty"
		if c.polar {
			if v[0] < 0 || math.Abs(v[1]) > 360 {
				return nil, nil, t.Errorf(row, fix, "a speed of %g from %g° is no wind", v[0], v[1])
			}
			sin, cos := math.Sincos(v[1] * degree)
			a.WindX, a.WindY = -a.WindX*sin, -a.WindX*cos
		}
		if speed := math.Hypot(a.WindX, a.WindY); speed > fastestWind {
			return nil, nil, t.Errorf(row, fix, "a wind of %.4g m/s is beyond any storm", speed)
		}
		rows, air = append(rows, row), append(air, a)
	}
	if len(rows) == 0 {
		return nil, nil, t.Errorf(t.Header, "add rows that cover the run", "no row has a wind")
	}
	return rows, air, nil
}
