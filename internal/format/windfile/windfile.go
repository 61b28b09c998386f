// Package windfile reads a table of the wind at one place: our own, those of
// NOAA CO-OPS and NDBC, and any other whose columns are headed or named.
package windfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

// Options supplies what a file may leave unsaid.
type Options struct {
	input.Clock
	Duration float64 // of the run, which the series must cover
	Units    string  // of a speed that has none
	Columns  input.Columns
	Fastest  float64 // m/s; a stronger wind is a mistake
}

// Series is a wind in time.
type Series struct {
	Times []float64    // s after the start, rising
	Winds [][2]float64 // m/s
	// OnGlobe says that the components are to the east and the north, and not along x and y.
	OnGlobe bool
}

type reader struct {
	*input.Table
	Options
	pair
	factors  [2]float64 // to m/s, or to degrees
	warnings []*input.Error

	timeline input.Timeline
	values   [2][]float64 // as in the file; NaN if missing
}

func (o Options) isHeader(row input.Row) bool {
	_, ok := findPair(row)
	return o.Columns.Heads(row) || ok && input.HasTime(row)
}

// CheckSize refuses a table past the limits, without holding it.
func CheckSize(path string, columns input.Columns) error {
	return input.CheckCells(path, input.MaxTable, Options{Columns: columns}.isHeader)
}

// Parse reads decoded text. Rows whose wind is missing or flagged are skipped.
func Parse(file, text string, o Options) (Series, []*input.Error, error) {
	t, err := input.OpenTable(file, strings.ReplaceAll(text, "\u00a0", " "), o.isHeader)
	if err != nil {
		return Series{}, nil, err
	}
	t.Named = o.Columns
	r := &reader{Table: t, Options: o}
	for _, stage := range []func() error{r.findColumns, r.findUnits, r.readRows} {
		if err := stage(); err != nil {
			return Series{}, nil, err
		}
	}
	r.blankMarkers()
	series, err := r.series()
	return series, r.warnings, err
}

// isNDBC recognises the files of the National Data Buoy Center, which are in UTC and m/s.
func (r *reader) isNDBC() bool {
	return r.Column("yy", "yyyy") == 0 && r.Column("wdir", "wd") >= 0 && r.Column("wspd") >= 0 && r.Column("gst") >= 0
}

// findUnits takes our own layout, whose times are headed time or time_s, to be in m/s unless told otherwise.
func (r *reader) findUnits() error {
	m := input.Measure{Dimension: input.Speed, What: "the wind", Given: r.Units, Default: r.Column("time_s", "time") >= 0 && r.Column("date") < 0, Named: r.named}
	r.warnOfHeight()
	for k, i := range r.index {
		if k == 1 && r.polar {
			return r.findBearing()
		}
		stated, err := r.StatedThroughout(i, input.Speed)
		if err != nil {
			return err
		}
		switch {
		case r.isNDBC():
			stated = stated.Or(input.StateUnit("m/s", r.Header.Line, input.Speed))
		case i == r.Column("sknt"):
			stated = stated.Or(input.StateUnit("knots", r.Header.Line, input.Speed))
		case !r.polar: // the two components may share one heading's unit
			stated = stated.Or(r.Stated(r.index[1-k], input.Speed))
		}
		if stated.Line == 0 {
			stated.Line = r.HeaderGuess()
		}
		_, factor, warnings, err := r.Settle(r.File, stated, m)
		if err != nil {
			return err
		}
		r.factors[k], r.warnings = factor, append(r.warnings, warnings...)
	}
	return nil
}

func (r *reader) readRows() error {
	var zone *time.Location
	if r.isNDBC() {
		zone = time.UTC
	}
	axis, err := r.AxisIn(r.Clock, zone)
	if err != nil {
		return err
	}
	flagsOf, station := r.Flags(), r.Column("station", "station name", "station id", "site")
	flags := slices.Concat(flagsOf(r.index[0]), flagsOf(r.index[1]))
	// CO-OPS marks a speed past its limit with X, and too fast a change with R.
	marks := slices.DeleteFunc([]int{r.Column("x"), r.Column("r")}, func(int) bool { return r.Column("gust") < 0 || r.Column("date time") < 0 })
	flagged, firstFlagged := 0, 0
	err = r.Each(func(row input.Row) error {
		v, err := r.cells(row)
		if err != nil || row.Cell(r.index[0]) == "" && row.Cell(axis.Columns[0]) == "" {
			return err
		}
		if first := r.Rows[0].Cell(station); row.Cell(station) != "" && row.Cell(station) != first {
			return r.Errorf(row, "keep the rows of one", "the file has the winds of several stations, such as %s and %s", input.Quote(first), input.Quote(row.Cell(station)))
		}
		bad := slices.ContainsFunc(marks, func(i int) bool { return row.Cell(i) == "1" })
		for _, f := range flags {
			bad = f.Judge(row) >= input.Doubtful || bad
		}
		if bad && !math.IsNaN(v[0]) {
			if flagged++; flagged == 1 {
				firstFlagged = row.Line
			}
			v[0] = math.NaN()
		}
		r.values[0], r.values[1] = append(r.values[0], v[0]), append(r.values[1], v[1])
		return axis.Add(&r.timeline, row)
	})
	r.timeline.Finish()
	r.warnings = append(r.warnings, axis.Warnings...)
	for _, f := range flags {
		if w := f.Warning(); w != nil {
			r.warnings = append(r.warnings, w)
		}
	}
	if flagged > 0 {
		r.warnf(firstFlagged, "to use them, remove the column of flags", "the file flags the wind of %d rows as doubtful, and they are skipped", flagged)
	}
	return err
}

func (r *reader) warnf(line int, fix, format string, args ...any) {
	r.warnings = append(r.warnings, r.Errorf(input.Row{Line: line}, fix, format, args...))
}

// cells reads a row's two values.
func (r *reader) cells(row input.Row) (v [2]float64, err error) {
	if v[0], err = r.Value(row, r.index[0]); err != nil {
		return v, err
	}
	if degrees, ok := compass(row.Cell(r.index[1])); ok && r.polar {
		v[1] = degrees / r.factors[1]
		return v, nil
	}
	v[1], err = r.Value(row, r.index[1])
	return v, err
}

// blankMarkers turns the numbers that stand for "no value" into NaN, and warns of the rows that are lost by it.
func (r *reader) blankMarkers() {
	declared := r.Declared()
	var isMarker [2]func(float64) bool
	for k, values := range r.values {
		marks := declared.Marks(r.Header.Cell(r.index[k]))
		if k == 1 && r.polar { // 990 is a variable wind, and a valid range is the speed's
			isMarker[k] = func(v float64) bool {
				return v == 990 || v == -99 || math.Abs(v) > 360 && (marks(v) || input.IsMarker(v, 1, input.Speed))
			}
			continue
		}
		plain := func(v float64) bool { return input.IsMarker(v, r.factors[k], input.Speed) || marks(v) }
		lone := input.LoneMarkers(slices.DeleteFunc(slices.Clone(values), plain))
		isMarker[k] = func(v float64) bool { return plain(v) || slices.Contains(lone, v) }
	}
	count, first := 0, 0
	for i, line := range r.timeline.Lines {
		if calm := r.polar && r.values[0][i] == 0; isMarker[0](r.values[0][i]) || isMarker[1](r.values[1][i]) && !calm {
			r.values[0][i], count, first = math.NaN(), count+1, cmp.Or(first, int(line))
		}
	}
	if count > 0 {
		r.warnf(first, "a straight line bridges each gap", "a marker for a missing value stands in %d of the %d rows, which are skipped", count, len(r.timeline.Lines))
	}
}

// wind returns that of a row, in m/s, or NaN. A calm needs no direction.
func (r *reader) wind(i int) ([2]float64, error) {
	const fix = "check the unit; if the value is missing, leave the cell empty"
	wind, row := [2]float64{r.values[0][i] * r.factors[0], r.values[1][i] * r.factors[1]}, input.Row{Line: int(r.timeline.Lines[i])}
	if r.polar && wind[0] == 0 {
		return [2]float64{}, nil
	}
	if math.IsNaN(wind[0] + wind[1]) {
		return [2]float64{math.NaN()}, nil
	}
	if r.polar {
		if wind[0] < 0 || math.Abs(wind[1]) > 360.5 {
			return wind, r.Errorf(row, fix, "a speed of %g from %g° is no wind", r.values[0][i], wind[1])
		}
		sin, cos := math.Sincos(wind[1] * (math.Pi / 180))
		if wind = [2]float64{-wind[0] * sin, -wind[0] * cos}; r.towards {
			wind = [2]float64{-wind[0], -wind[1]}
		}
	}
	if speed := math.Hypot(wind[0], wind[1]); speed > r.Fastest {
		return wind, r.Errorf(row, fix, "a wind of %.4g m/s is beyond any storm", speed)
	}
	return wind, nil
}

// series sorts the rows that have a wind, and checks that they cover the run.
func (r *reader) series() (Series, error) {
	var times []float64
	var winds [][2]float64
	var lines []int
	var skipped input.Skipped
	for i, t := range r.timeline.Times {
		wind, err := r.wind(i)
		if line := int(r.timeline.Lines[i]); err != nil {
			return Series{}, err
		} else if math.IsNaN(wind[0]) {
			skipped.Note(line, t, r.Duration)
		} else {
			times, winds, lines = append(times, t), append(winds, wind), append(lines, line)
		}
	}
	if len(times) == 0 {
		return Series{}, r.noWind()
	}
	keep, warnings, err := r.SequenceUntil(r.Duration, r.File, "the wind", times, func(i int) int { return lines[i] }, func(i, j int) bool { return winds[i] == winds[j] })
	if err != nil {
		return Series{}, err
	}
	s := Series{input.Pick(times, keep), input.Pick(winds, keep), r.polar || r.onGlobe}
	r.warnings = slices.Concat(r.warnings, warnings, r.Gaps(r.File, s.Times, input.Pick(lines, keep), r.Duration))
	return s, skipped.Cover(r.Clock, r.File, s.Times[0], s.Times[len(keep)-1], r.Duration)
}

func (r *reader) noWind() error {
	return r.Errorf(r.Header, "add rows that cover the run", "no row has a wind")
}

func (r *reader) unknownTable() error {
	return &input.Error{File: r.File, Line: r.HeaderGuess(), Problem: "no header names a time and a wind",
		Fix: fmt.Sprintf(`head the columns time,u,v or time,speed,direction, or name them with %s = { time = "…", speed = "…", direction = "…" }`, r.Key("columns"))}
}
