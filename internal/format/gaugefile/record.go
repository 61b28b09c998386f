package gaugefile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// record is a gauge as its file has it. A format fills in what it knows of the
// Gauge, and adds a value for each time of the timeline.
type record struct {
	Gauge
	timeline *timeline
	values   []float64          // in the file's unit; NaN if missing
	doubtful []int32            // indices of values
	marks    func(float64) bool // recognises the markers that the file declares; it may be nil

	stated input.Statement
	unitRule
}

// unitRule says what becomes of values whose unit the file does not state.
type unitRule struct {
	siByDefault bool   // the layout is our own, which is in SI units unless the case says otherwise
	unitless    string // a heading to quote in a warning if that default is used
	named       bool   // the case names the column
}

// timeline is the times of one or more records.
type timeline struct {
	input.Timeline
	shared bool
}

func newRecord(format, name string, q stations.Quantity, unit input.Statement) *record {
	return &record{Gauge: Gauge{Series: stations.Series{Station: input.Name(name), Quantity: q}, Format: format}, stated: unit}
}

func (r *record) add(v float64, verdict input.Verdict) {
	switch {
	case verdict == input.Absent:
		v = math.NaN()
	case verdict == input.Doubtful:
		r.doubtful = append(r.doubtful, int32(len(r.values)))
	case verdict == input.Estimated && !math.IsNaN(v):
		r.Estimated++
	}
	r.values = append(r.values, v)
}

// detach copies what a record has of the file's text, so that the text can go.
func (r *record) detach() {
	for _, text := range []*string{&r.Station, &r.ID, &r.Datum, &r.unitless} {
		*text = strings.Clone(*text)
	}
	r.stated = r.stated.Detached()
}

// place sets a record's position, if both coordinates are numbers.
func (r *record) place(lon, lat string) {
	x, okX := input.Number(strings.Replace(lon, ",", ".", 1))
	y, okY := input.Number(strings.Replace(lat, ",", ".", 1))
	if okX && okY {
		r.placeAt(x, y)
	}
}

func (r *record) placeAt(lon, lat float64) {
	if math.Abs(lon) <= 360 && math.Abs(lat) <= 90 {
		r.Position = &[2]float64{math.Remainder(lon, 360), lat}
	}
}

func dimension(q stations.Quantity) input.Dimension {
	switch q {
	case stations.U, stations.V:
		return input.Speed
	case Discharge:
		return input.Discharge
	}
	return input.Length
}

// largest is the size, in SI units, beyond which a value cannot be a measurement.
var largest = map[input.Dimension]float64{input.Length: 12000, input.Speed: 1000, input.Discharge: 1e8}

// settleUnit sets a record's Unit, and returns its size in SI units.
func (s *source) settleUnit(r *record) (float64, error) {
	m := input.Measure{Dimension: dimension(r.Quantity), What: r.label(), Given: s.Units, Default: r.siByDefault, Named: r.named}
	if _, err := input.Unit(m.Given+"/s", input.Speed); m.Dimension == input.Speed && err == nil {
		m.Given += "/s" // one key serves a file of levels and velocities
	}
	if r.stated.Below && r.Quantity == stations.Level {
		return 0, s.errorf(r.stated.Line, "give the height of the water above a datum", "the file says %s, but a level counts upwards", input.Quote(r.stated.Text))
	}
	unit, factor, warnings, err := s.Settle(s.file, r.stated, m)
	if s.warn(warnings...); r.unitless != "" && r.stated.Unit == "" && s.Units == "" {
		s.warn(s.errorf(r.stated.Line, "set "+s.Key("units")+" to confirm or change that", "%s names no unit that is known, so its values are read in %s", input.Quote(r.unitless), unit))
	}
	r.Unit, r.Datum = unit, cmp.Or(r.Datum, r.stated.Datum)
	return factor, err
}

// finish converts a record, drops what is missing or doubtful, and sorts the rest.
func (s *source) finish(r *record) (Gauge, error) {
	factor, err := s.settleUnit(r)
	if err != nil {
		return Gauge{}, err
	}
	r.timeline.Finish()
	s.blankMarkers(r, factor)
	s.blankDoubtful(r)
	g := r.Gauge
	g.File = s.file
	if err := s.takeValues(&g, r, factor); err != nil {
		return Gauge{}, err
	}
	if len(g.Values) == 0 && g.Flagged == 0 {
		s.warn(s.errorf(0, "the gauge is not used", "every value of %s is missing", g.label()))
	}
	if g.Estimated > 0 && !s.signal {
		s.warn(s.errorf(0, "they are used; empty them if they should not be", "the file marks %d of the %d values of %s as inferred or interpolated, and not measured", g.Estimated, len(g.Values), g.label()))
	}
	if err := s.sort(&g); err != nil {
		return Gauge{}, err
	}
	if len(g.lines) > 0 {
		g.Line = int(g.lines[0])
	}
	return g, nil
}

// blankMarkers turns the numbers that stand for "no value" into NaN, and counts all that are missing.
func (s *source) blankMarkers(r *record, factor float64) {
	d := dimension(r.Quantity)
	blank := func(isMarker func(float64) bool) (first int) {
		first = -1
		for i, v := range slices.Backward(r.values) {
			if isMarker(v) {
				r.values[i], first = math.NaN(), i
				r.Missing++
			}
		}
		return first
	}
	blank(math.IsNaN)
	empty := r.Missing
	first := blank(func(v float64) bool { return input.IsMarker(v, factor, d) || r.marks != nil && r.marks(v) })
	if first >= 0 && s.signal {
		s.warn(s.errorf(int(r.timeline.Lines[first]), "a straight line bridges each gap", "a marker for a missing value stands in %d of the %d rows of %s", r.Missing-empty, len(r.values), r.label()))
	}
	for _, marker := range input.LoneMarkers(r.values) {
		if d == input.Discharge && marker > 0 && marker < 999 {
			continue // a flood may be that sudden
		}
		first := blank(func(v float64) bool { return v == marker })
		s.warn(s.errorf(int(r.timeline.Lines[first]), "if it is a reading, change its last digit", "%g lies far from the other values of %s, so it is taken to mark a missing one", marker, r.label()))
	}
}

func (s *source) blankDoubtful(r *record) {
	first := 0
	for _, i := range r.doubtful {
		if !s.KeepFlagged && !math.IsNaN(r.values[i]) {
			r.values[i], first = math.NaN(), cmp.Or(first, int(r.timeline.Lines[i]))
			r.Flagged++
		}
	}
	if r.Flagged > 0 {
		s.warn(s.errorf(first, "to use them, set "+s.Key("keep_flagged")+" = true",
			"the file flags %d of the %d values of %s as doubtful, and they are left out", r.Flagged, len(r.values)-r.Missing, r.label()))
	}
}

// takeValues gives g the values that are left, in SI units. To save memory it
// works in place, and the columns of a table that have no gaps share their times.
func (s *source) takeValues(g *Gauge, r *record, factor float64) error {
	times, lines := r.timeline.Times, r.timeline.Lines
	n, limit := len(r.values)-g.Missing-g.Flagged, largest[dimension(g.Quantity)]
	g.Times, g.Values, g.lines = times[:n:n], r.values[:n:n], lines[:n:n]
	if r.timeline.shared && n < len(times) {
		g.Times, g.lines = make([]float64, n), make([]int32, n)
	}
	n = 0
	for i, v := range r.values {
		switch {
		case math.IsNaN(v):
			g.skipped.Note(int(lines[i]), times[i], s.End)
		case math.Abs(v*factor) > limit:
			return s.errorf(int(lines[i]), "check the unit; if the value is missing, leave the cell empty", "%s is %g %s, which no gauge can read", g.label(), v, g.Unit)
		default:
			g.Times[n], g.Values[n], g.lines[n] = times[i], v*factor, lines[i]
			n++
		}
	}
	r.values = nil
	return nil
}

// sort puts a gauge in order of time, with each time once.
func (s *source) sort(g *Gauge) error {
	rising := true
	for i := 1; i < len(g.Times) && rising; i++ {
		rising = g.Times[i] > g.Times[i-1]
	}
	if rising {
		return nil
	}
	keep, warnings, err := s.SequenceUntil(s.End, s.file, g.label(), g.Times, func(i int) int { return int(g.lines[i]) }, func(i, j int) bool { return g.Values[i] == g.Values[j] })
	s.warn(warnings...)
	g.Times = input.Pick(g.Times, keep)
	g.Values = input.Pick(g.Values, keep)
	g.lines = input.Pick(g.lines, keep)
	return err
}
