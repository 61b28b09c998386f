package weather

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"swe-da/dg"
	"swe-da/internal/format/input"
)

// The columns of an ATCF row.
const (
	atcfBasin, atcfNumber, atcfDate, atcfMinutes, atcfKind, atcfLead = 0, 1, 2, 3, 4, 5
	atcfLat, atcfLon, atcfWind, atcfPressure, atcfRadius             = 6, 7, 8, 9, 19
)

const (
	knot         = 1852.0 / 3600
	nauticalMile = 1852.0
)

var atcfRow = regexp.MustCompile(`(?m)^[ "]*[A-Za-z]{2}[ "]*[,;\t][ "]*\d+[ "]*[,;\t][ "]*\d{10}\b`)

// ReadTrack reads an ATCF best track, or one forecast, as a Holland storm.
func ReadTrack(path string, o Options) (dg.Weather, []*input.Error, error) {
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	return parseTrack(path, text, o)
}

func parseTrack(path, text string, o Options) (dg.Weather, []*input.Error, error) {
	t, err := trackRows(path, text)
	if err != nil {
		return nil, nil, err
	}
	if err := o.needLonLat(path, "the track"); err != nil {
		return nil, nil, err
	}
	s := &storm{}
	var lines []int
	for _, row := range t.Rows {
		when, f, err := readFix(t, row)
		if err == nil {
			err = o.NeedStart(path, row.Line, when)
		}
		if err != nil {
			return nil, nil, err
		}
		// A time has a row for each of its 34, 50 and 64 knot radii.
		if n := len(lines) - 1; n >= 0 && s.times[n] == o.Since(when) && s.fixes[n].lon == f.lon && s.fixes[n].lat == f.lat && s.fixes[n].wind == f.wind {
			s.fixes[n].radius, s.fixes[n].pressure = cmp.Or(s.fixes[n].radius, f.radius), cmp.Or(s.fixes[n].pressure, f.pressure)
			continue
		}
		s.times, s.fixes, lines = append(s.times, o.Since(when)), append(s.fixes, f), append(lines, row.Line)
	}
	keep, warnings, err := o.Sequence(path, "the track", s.times, lines, func(i, j int) bool { return s.fixes[i] == s.fixes[j] })
	if err != nil {
		return nil, nil, err
	}
	s.times, s.fixes = input.Pick(s.times, keep), input.Pick(s.fixes, keep)
	if err := o.Cover(path, s.times[0], s.times[len(keep)-1], o.Duration); err != nil {
		return nil, nil, err
	}
	doubts, err := s.complete(path, input.Pick(lines, keep), o)
	if err != nil {
		return nil, nil, err
	}
	return o.onMap(s), append(warnings, doubts...), nil
}

// trackRows returns the rows of the best track or, if there is none, of the file's one forecast.
func trackRows(path, text string) (*input.Table, error) {
	start := atcfRow.FindStringIndex(text)
	if start == nil {
		return nil, &input.Error{File: path, Problem: "no row is in the ATCF format", Fix: "use a best track with rows such as AL, 14, 2018101012, , BEST, 0, 290N, 863W, 125, 934"}
	}
	delimiter := text[start[0]+strings.IndexAny(text[start[0]:], ",;\t"):][:1]
	t := &input.Table{File: path}
	for n, line := range input.Lines(text) {
		cells := strings.Split(strings.ToUpper(line), delimiter)
		for i := range cells {
			cells[i] = strings.Trim(cells[i], "\" \t")
		}
		if atcfRow.MatchString(line) || len(t.Rows) > 0 && cells[0] != "" && cells[0][0] != '#' {
			t.Rows = append(t.Rows, input.Row{Line: n, Cells: cells})
		}
	}
	best := slices.ContainsFunc(t.Rows, func(row input.Row) bool { return row.Cell(atcfKind) == "BEST" })
	t.Rows = slices.DeleteFunc(t.Rows, func(row input.Row) bool { return best && len(row.Cells) > atcfPressure && row.Cell(atcfKind) != "BEST" })
	for _, row := range t.Rows {
		differs := func(column int) bool { return row.Cell(column) != t.Rows[0].Cell(column) }
		switch {
		case len(row.Cells) <= atcfPressure:
			return nil, t.Errorf(row, "if the file was cut short, download it again", "the row has %d fields, and a track needs the first %d", len(row.Cells), atcfPressure+1)
		case differs(atcfNumber) && differs(atcfBasin), differs(atcfNumber) && row.Cell(atcfNumber) < "70" && t.Rows[0].Cell(atcfNumber) < "70":
			return nil, t.Errorf(row, "keep the rows of one storm", "a second storm, %s, starts here", input.Quote(row.Cell(atcfBasin)+row.Cell(atcfNumber)))
		case !best && (differs(atcfKind) || differs(atcfDate)):
			return nil, t.Errorf(row, "keep one forecast, or use the best track (the b-deck)", "a second forecast starts here")
		}
	}
	return t, nil
}

// readFix leaves a zero where the pressure or the radius is not known.
func readFix(t *input.Table, row input.Row) (when time.Time, f fix, err error) {
	when, err = time.Parse("2006010215", row.Cell(atcfDate))
	if err != nil {
		return when, f, t.Errorf(row, "write it as YYYYMMDDHH", "%s is no date", input.Quote(row.Cell(atcfDate)))
	}
	number := func(column int, what string, low, high float64) float64 {
		v, ok := input.Number(cmp.Or(row.Cell(column), "0"))
		if ok && (v == 0 || v == -999 || v == -99) {
			return 0
		}
		if err == nil && (!ok || v < low || v > high) {
			err = t.Errorf(row, fmt.Sprintf("write a number from %g to %g", low, high), "%s is %s", what, input.Quote(row.Cell(column)))
		}
		return v
	}
	angle := func(column int, hemispheres string, most float64) float64 {
		cell := row.Cell(column)
		tenths, ok := input.Integer(strings.TrimRight(cell, hemispheres))
		if side := strings.IndexAny(cell, hemispheres); err == nil && (!ok || side < 0 || tenths < 0 || float64(tenths) > 10*most) {
			err = t.Errorf(row, "write tenths of a degree and a hemisphere, such as 290N, 863W", "%s is no position", input.Quote(cell))
		}
		if strings.HasSuffix(cell, hemispheres[1:]) {
			tenths = -tenths
		}
		return float64(tenths) / 10
	}
	if row.Cell(atcfKind) == "BEST" {
		when = when.Add(time.Duration(number(atcfMinutes, "the minute", 0, 59) * float64(time.Minute)))
	} else {
		when = when.Add(time.Duration(number(atcfLead, "the forecast hour", -24, 1000) * float64(time.Hour)))
	}
	f = fix{lat: angle(atcfLat, "NS", 90), lon: angle(atcfLon, "EW", 360),
		wind:     knot * number(atcfWind, "the highest wind, in knots,", 1, 250),
		pressure: 100 * number(atcfPressure, "the central pressure, in hPa,", 800, 1050),
		radius:   nauticalMile * number(atcfRadius, "the radius of the highest wind, in nautical miles,", 1, 999)}
	return when, f, err
}

// complete fills in what the track leaves out, and sets it against the mesh.
func (s *storm) complete(path string, lines []int, o Options) (warnings []*input.Error, err error) {
	if !s.fillIn(func(f *fix) *float64 { return &f.wind }) || !s.fillIn(func(f *fix) *float64 { return &f.pressure }) {
		return nil, &input.Error{File: path, Line: lines[0], Problem: "the track lacks the highest wind or the central pressure throughout", Fix: "fill in fields 9 and 10"}
	}
	if !s.fillIn(func(f *fix) *float64 { return &f.radius }) {
		for i, f := range s.fixes { // the fit of Willoughby, Darling and Rahn (2006)
			s.fixes[i].radius = 46400 * math.Exp(-0.0155*f.wind+0.0169*math.Abs(f.lat))
		}
		warnings = append(warnings, &input.Error{File: path, Line: lines[0], Fix: "give it in field 20, in nautical miles",
			Problem: "the track has no radius of the highest wind, so that is estimated from the wind and the latitude"})
	}
	s.setMotion()
	for i := 1; i < len(s.fixes); i++ {
		distance, _, _ := s.fixes[i].eye().towards(s.fixes[i-1].eye())
		if speed := distance / (s.times[i] - s.times[i-1]); speed > 60 {
			return nil, &input.Error{File: path, Line: lines[i], Problem: fmt.Sprintf("the eye moves at %.0f m/s to reach this position", speed), Fix: "check the position and the date"}
		}
	}
	s.nodes = make([]vector, len(o.LonLat))
	for i, p := range o.LonLat {
		s.nodes[i] = vectorAt(p)
	}
	if nearest := s.nearestApproach(o.Duration); nearest > 1e6 {
		warnings = append(warnings, &input.Error{File: path, Problem: fmt.Sprintf("during the run the storm comes no nearer to the mesh than %.0f km", nearest/1000), Fix: "check time.start and the track"})
	}
	return append(warnings, o.Gaps(path, s.times, lines, o.Duration)...), nil
}

// fillIn interpolates a field over the fixes where it is zero. It reports whether any fix has it.
func (s *storm) fillIn(field func(*fix) *float64) bool {
	var times, values []float64
	for i := range s.fixes {
		if v := *field(&s.fixes[i]); v != 0 {
			times, values = append(times, s.times[i]), append(values, v)
		}
	}
	if len(times) == 0 {
		return false
	}
	for k := range s.fixes {
		i, j, w := bracket(times, s.times[k])
		*field(&s.fixes[k]) = lerp(values[i], values[j], w)
	}
	return true
}

func (s *storm) nearestApproach(duration float64) float64 {
	const samples = 100
	nearest := math.Inf(1)
	for k := range samples + 1 {
		eye := s.fixAt(duration * float64(k) / samples).eye()
		for i := 0; i < len(s.nodes); i += 1 + len(s.nodes)/samples {
			distance, _, _ := s.nodes[i].towards(eye)
			nearest = min(nearest, distance)
		}
	}
	return nearest
}
