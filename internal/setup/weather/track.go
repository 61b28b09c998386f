package weather

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/mesh"
)

const (
	knot         = 1852.0 / 3600
	nauticalMile = 1852.0
)

// track is a storm's fixes as a file lists them. A zero stands for an unknown wind, pressure or radius.
type track struct {
	times    []float64
	fixes    []fix
	lines    []int
	warnings []*input.Error
	cut      *input.Error // where the rows that are not used begin; nil if all are
}

// trackFormats holds a reader for each kind of file. The first that recognises the head of the text reads it.
var trackFormats = []struct {
	recognise func(head string) bool
	parse     func(path, text string, o Options) (*track, error)
}{
	{atcfRow.MatchString, parseATCF},
	{hurdatRow.MatchString, parseHURDAT},
	{ibtracsHeader.MatchString, parseIBTrACS},
}

func head(text string) string { return text[:min(len(text), 1<<16)] }

func isTrack(text string) bool {
	for _, format := range trackFormats {
		if format.recognise(head(text)) {
			return true
		}
	}
	return false
}

// ReadTrack reads a track in the format of ATCF, HURDAT2 or IBTrACS as a Holland storm.
func ReadTrack(path string, o Options) (Source, []*input.Error, error) {
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	return parseTrack(path, text, o)
}

func parseTrack(path, text string, o Options) (Source, []*input.Error, error) {
	for _, format := range trackFormats {
		if !format.recognise(head(text)) {
			continue
		}
		t, err := format.parse(path, text, o)
		if err != nil {
			return nil, nil, err
		}
		return t.storm(path, o)
	}
	return nil, nil, &input.Error{File: path, Problem: "the file is no track in the format of ATCF, HURDAT2 or IBTrACS's CSV",
		Fix: "use a best track with rows such as AL, 14, 2018101012, , BEST, 0, 290N, 863W, 125, 934"}
}

// add appends a fix. One that repeats the last, as each of ATCF's wind radii does, only fills in what that lacks.
func (t *track) add(when float64, f fix, line int) {
	if n := len(t.lines) - 1; n >= 0 && t.times[n] == when && t.fixes[n].lon == f.lon && t.fixes[n].lat == f.lat && t.fixes[n].wind == f.wind {
		t.fixes[n].radius, t.fixes[n].pressure = cmp.Or(t.fixes[n].radius, f.radius), cmp.Or(t.fixes[n].pressure, f.pressure)
		return
	}
	t.times, t.fixes, t.lines = append(t.times, when), append(t.fixes, f), append(t.lines, line)
}

func (t *track) storm(path string, o Options) (Source, []*input.Error, error) {
	if err := o.needLonLat(path, "the track"); err != nil {
		return nil, nil, err
	}
	if o.First != nil {
		shift := *o.First - t.times[0]
		for i := range t.times {
			t.times[i] += shift
		}
	}
	keep, unordered, err := o.Sequence(path, "the track", t.times, t.lines, func(i, j int) bool { return t.fixes[i] == t.fixes[j] })
	if err != nil {
		return nil, nil, err
	}
	s := &storm{times: input.Pick(t.times, keep), fixes: input.Pick(t.fixes, keep), calmOutside: o.Calm, nws8: o.NWS8, lonLat: atNodes(o, o.LonLat)}
	if o.NWS8 != nil {
		s.coriolis = atNodes(o, o.NWS8.Coriolis)
	}
	uncovered, err := o.cover(path, "track", s.times[0], s.times[len(keep)-1])
	if t.cut != nil {
		if err != nil {
			return nil, nil, t.cut
		}
		t.cut.Fix = "only the best track is used; to go on from it, keep one forecast"
		t.warnings = append(t.warnings, t.cut)
	}
	if err != nil {
		return nil, nil, err
	}
	guessed, err := s.complete(path, input.Pick(t.lines, keep), o)
	if err != nil {
		return nil, nil, err
	}
	return o.onMap(s), slices.Concat(t.warnings, unordered, uncovered, guessed), nil
}

// cellReader reads the numbers of a track's row, and keeps the first fault.
type cellReader struct {
	path string
	row  input.Row
	err  error
}

func (c *cellReader) fail(fix, format string, args ...any) {
	if c.err == nil {
		c.err = &input.Error{File: c.path, Line: c.row.Line, Problem: fmt.Sprintf(format, args...), Fix: fix}
	}
}

// number returns 0 for an empty cell, and for the marks of a missing value.
func (c *cellReader) number(column int, what string, low, high float64) float64 {
	v, ok := input.Number(cmp.Or(c.row.Cell(column), "0"))
	if ok && (v == 0 || v == -999 || v == -99) || input.Missing(c.row.Cell(column)) {
		return 0
	}
	if !ok || v < low || v > high {
		c.fail(fmt.Sprintf("write a number from %g to %g", low, high), "%s is %s", what, input.Quote(c.row.Cell(column)))
	}
	return v
}

// intensity reads the columns of the highest wind, the central pressure and the radius of that wind.
func (c *cellReader) intensity(f *fix, wind, pressure, radius int) {
	f.wind = knot * c.number(wind, "the highest wind, in knots,", 1, 250)
	f.pressure = 100 * c.number(pressure, "the central pressure, in hPa,", 800, 1050)
	f.radius = nauticalMile * c.number(radius, "the radius of the highest wind, in nautical miles,", 1, 999)
}

// splitRow cuts a line into trimmed cells in capitals.
func splitRow(n int, line, delimiter string) input.Row {
	cells := strings.Split(strings.ToUpper(line), delimiter)
	for i := range cells {
		cells[i] = strings.Trim(cells[i], "\" \t")
	}
	return input.Row{Line: n, Cells: cells}
}

// isRemark reports whether a row is empty or a comment. A spreadsheet's error, such as #N/A, is neither.
func isRemark(row input.Row) bool {
	return strings.Join(row.Cells, "") == "" || strings.HasPrefix(row.Cell(0), "#") && !spreadsheetError.MatchString(row.Cell(0))
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?])$`)

// delimiterAt returns the first delimiter from a place in the text on.
func delimiterAt(text string, at int) string {
	return text[at+strings.IndexAny(text[at:], ",;\t"):][:1]
}

// listing is one of the storms in an archive.
type listing struct {
	names []string // the first tells it from all others
	rows  []input.Row
	times []float64
}

// choose returns the storm that the case names, or else the only one at the time of the run.
func choose(path string, all []*listing, o Options) (*listing, error) {
	all = slices.DeleteFunc(all, func(l *listing) bool { return len(l.rows) == 0 })
	if len(all) == 0 {
		return nil, &input.Error{File: path, Problem: "the file has no rows of a track", Fix: "download it again"}
	}
	during := func(l *listing) bool { return slices.Min(l.times) < o.Duration && slices.Max(l.times) > 0 }
	chosen := slices.DeleteFunc(slices.Clone(all), func(l *listing) bool {
		return o.Storm != "" && !slices.ContainsFunc(l.names, func(name string) bool { return input.Fold(name) == input.Fold(o.Storm) })
	})
	if len(chosen) > 1 {
		chosen = slices.DeleteFunc(chosen, func(l *listing) bool { return !during(l) })
	}
	if len(chosen) == 1 {
		return chosen[0], nil
	}
	var names []string
	for _, l := range all {
		if during(l) {
			names = append(names, strings.Join(l.names[:2], " "))
		}
	}
	fault := &input.Error{File: path, Problem: fmt.Sprintf("none of the file's %d storms is at the time of the run, from %s", len(all), o.Format(0)), Fix: "check time.start"}
	if len(names) > 0 {
		fault.Problem, fault.Fix = "during the run the file has the storms "+input.List(names), "set "+o.Key("storm")+" to the number or the name of one"
	}
	if len(names) > 0 && o.Storm != "" {
		fault.Problem = fmt.Sprintf("%s names no one storm: %s", input.Quote(o.Storm), fault.Problem)
	}
	return nil, fault
}

// complete fills in what the track leaves out, and sets it against the mesh.
func (s *storm) complete(path string, lines []int, o Options) (warnings []*input.Error, err error) {
	if !s.fillIn(func(f *fix) *float64 { return &f.wind }) || !s.fillIn(func(f *fix) *float64 { return &f.pressure }) {
		return nil, &input.Error{File: path, Line: lines[0], Problem: "the track lacks the highest wind or the central pressure throughout", Fix: "fill them in, in knots and hPa"}
	}
	if !s.fillIn(func(f *fix) *float64 { return &f.radius }) {
		for i, f := range s.fixes { // the fit of Willoughby, Darling and Rahn (2006)
			s.fixes[i].radius = 46400 * math.Exp(-0.0155*f.wind+0.0169*math.Abs(f.lat))
		}
		warnings = append(warnings, &input.Error{File: path, Line: lines[0], Fix: "give it in nautical miles, as ATCF does in field 20",
			Problem: "the track has no radius of the highest wind, so that is estimated from the wind and the latitude"})
	}
	s.setMotion()
	for i := 1; i < len(s.fixes); i++ {
		distance, _, _ := s.fixes[i].eye().towards(s.fixes[i-1].eye())
		if speed := distance / (s.times[i] - s.times[i-1]); speed > 60 && !s.fixes[i].calm && !s.fixes[i-1].calm {
			return nil, &input.Error{File: path, Line: lines[i], Problem: fmt.Sprintf("the eye moves at %.0f m/s to reach this position", speed), Fix: "check the position and the date"}
		}
	}
	s.nodes = make([]vector, len(s.lonLat))
	for i, p := range s.lonLat {
		s.nodes[i] = vectorAt(p)
	}
	if nearest := s.nearestApproach(o.LonLat, o.Duration); nearest > 1e6 {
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

func (s *storm) nearestApproach(lonLat []mesh.Point, duration float64) float64 {
	const samples = 100
	nearest := math.Inf(1)
	for k := range samples + 1 {
		eye := s.fixAt(duration * float64(k) / samples).eye()
		for i := 0; i < len(lonLat); i += 1 + len(lonLat)/samples {
			distance, _, _ := vectorAt(lonLat[i]).towards(eye)
			nearest = min(nearest, distance)
		}
	}
	return nearest
}
