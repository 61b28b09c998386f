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
// Gauge, and the samples.
type record struct {
	Gauge
	siByDefault bool // the layout is our own, which is in SI units unless the case says otherwise
	unitLine    int
	samples     []sample
}

type sample struct {
	line     int
	time     float64
	value    float64 // in the file's unit; NaN if missing
	doubtful bool
}

func newRecord(format, name string, q stations.Quantity, unit string) *record {
	return &record{Gauge: Gauge{Series: stations.Series{Station: input.Name(name), Quantity: q}, Format: format, Unit: unit}}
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

// isMarker recognises the numbers that stand for "no value". Those that a
// gauge in millimetres or a river could really read count only in metres or feet.
func isMarker(v, factor float64, d input.Dimension) bool {
	switch size := math.Abs(v); {
	case size >= 1e30, v == -9999, v == -99999, size == 999999, v == -32767, v == -32768:
		return true
	case d == input.Discharge:
		return v == -999
	case factor < 0.1:
		return v == 9999 || v == 99999 || v == -999 && factor > 0.001
	case size == 999, size == 9999, size == 99999:
		return true
	default:
		return slices.Contains([]float64{-99, -99.9, -99.99, -99.999, -99.9999, -999.9, -999.99, -999.999, -9999.9, -9999.99}, v)
	}
}

// factor settles a record's unit, and returns its size in SI units.
func (s *source) factor(r *record) (float64, error) {
	d := dimension(r.Quantity)
	if r.Unit != "" {
		factor, err := input.Unit(r.Unit, d)
		return factor, input.At(err, s.file, r.unitLine)
	}
	r.Unit = s.Units
	if _, err := input.Unit(r.Unit+"/s", d); d == input.Speed && err == nil {
		r.Unit += "/s" // one key serves a file of levels and velocities
	}
	si := map[input.Dimension]string{input.Length: "m", input.Speed: "m/s", input.Discharge: "m3/s"}[d]
	if r.siByDefault {
		r.Unit = cmp.Or(r.Unit, si)
	}
	if r.Unit == "" {
		other := map[input.Dimension]string{input.Length: "ft", input.Speed: "knots", input.Discharge: "ft3/s"}[d]
		return 0, s.errorf(r.unitLine, "set "+s.Key("units")+", for example to "+input.Quote(si)+" or "+input.Quote(other),
			"the file does not say in which unit %s is", r.label())
	}
	factor, err := input.Unit(r.Unit, d)
	if err != nil {
		return 0, s.errorf(r.unitLine, "set "+s.Key("units")+" to one such as "+input.Quote(si), "the file holds %s, but %s is no unit of %s", r.label(), input.Quote(r.Unit), d)
	}
	return factor, nil
}

// finish converts a record, drops what is missing or doubtful, and sorts the rest.
func (s *source) finish(r *record) (Gauge, error) {
	factor, err := s.factor(r)
	if err != nil {
		return Gauge{}, err
	}
	g, d := r.Gauge, dimension(r.Quantity)
	g.File = s.file
	firstFlag := 0
	for _, x := range r.samples {
		switch {
		case math.IsNaN(x.value) || isMarker(x.value, factor, d):
			g.Missing++
		case x.doubtful && !s.KeepFlagged:
			g.Flagged++
			firstFlag = cmp.Or(firstFlag, x.line)
		case math.Abs(x.value*factor) > largest[d]:
			return Gauge{}, s.errorf(x.line, "check the unit; if the value is missing, leave the cell empty", "%s is %g %s, which no gauge can read", g.label(), x.value, g.Unit)
		default:
			g.Times, g.Values, g.Lines = append(g.Times, x.time), append(g.Values, x.value*factor), append(g.Lines, x.line)
		}
	}
	if g.Flagged > 0 {
		s.warnings = append(s.warnings, s.errorf(firstFlag, "to use them, set "+s.Key("keep_flagged")+" = true",
			"the file flags %d of the %d values of %s as doubtful, and they are left out", g.Flagged, g.Flagged+len(g.Values), g.label()))
	} else if len(g.Values) == 0 {
		s.warnings = append(s.warnings, s.errorf(0, "the gauge is not used", "every value of %s is missing", g.label()))
	}
	keep, warnings, err := s.Sequence(s.file, g.label(), g.Times, g.Lines, func(i, j int) bool { return g.Values[i] == g.Values[j] })
	s.warnings = append(s.warnings, warnings...)
	g.Times, g.Values, g.Lines = input.Pick(g.Times, keep), input.Pick(g.Values, keep), input.Pick(g.Lines, keep)
	return g, err
}

// value reads a cell, giving NaN for a missing value.
func value(t *input.Table, row input.Row, column int) (float64, error) {
	if input.Missing(row.Cell(column)) {
		return math.NaN(), nil
	}
	return t.Number(row, column)
}

// flag reads a numbered flag, which a spreadsheet may have turned into "1.0". Anything else is 0.
func flag(cell string) int {
	n, _ := input.Integer(strings.Replace(cell, ",", ".", 1))
	return n
}

// fill gives a record a sample for each row. Read returns a row's value and
// whether that is doubtful.
func (r *record) fill(rows []input.Row, times []float64, read func(input.Row) (float64, bool, error)) error {
	r.samples = make([]sample, len(rows))
	for i, row := range rows {
		v, doubtful, err := read(row)
		if err != nil {
			return err
		}
		r.samples[i] = sample{row.Line, times[i], v, doubtful}
	}
	return nil
}

// fillDated is fill for a format that spells out each row's date itself.
func (r *record) fillDated(s *source, rows []input.Row, date func(input.Row) string, read func(input.Row) (float64, bool, error)) error {
	dates := make([]input.Written, len(rows))
	for i, row := range rows {
		dates[i] = input.Written{Line: row.Line, Text: date(row)}
	}
	times, err := s.Seconds(s.file, dates)
	if err != nil {
		return err
	}
	return r.fill(rows, times, read)
}

// place sets a record's position, if both coordinates are numbers.
func (r *record) place(lon, lat string) {
	x, okX := input.Number(lon)
	y, okY := input.Number(lat)
	if okX && okY && math.Abs(y) <= 90 {
		r.Position = &[2]float64{math.Remainder(x, 360), y}
	}
}

// groups splits rows by a key, in order of first appearance.
func groups(rows []input.Row, key func(input.Row) string) [][]input.Row {
	var all [][]input.Row
	index := map[string]int{}
	for _, row := range rows {
		k := key(row)
		i, ok := index[k]
		if !ok {
			i, index[k] = len(all), len(all)
			all = append(all, nil)
		}
		all[i] = append(all[i], row)
	}
	return all
}
