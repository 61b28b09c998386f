package adcirc

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/fort19"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

const degree = math.Pi / 180

func isRiver(s mesh.NodeString) bool { return !s.Open && s.Code%10 == 2 }

func (im *importer) listed(kind func(mesh.NodeString) bool) field.Listing {
	return field.List(im.mesh, im.mesh.Strings, kind)
}

// The places on the line of DRAMP of the ramp that each forcing has, once NRAMP is large enough, and of the delays.
const (
	riverRamp     = 1
	settling      = 2 // of the rivers, before any other forcing begins
	levelRamp     = 4
	potentialRamp = 5
	weatherRamp   = 6
	weatherDelay  = 8
)

// ramp returns a forcing's ramp. ADCIRC's begin at its own time 0, which STATIM puts before the run's start.
func (im *importer) ramp(place int) (length, start casefile.Duration) {
	kind, days := im.setting("NRAMP").code(), im.setting("DRAMP")
	own, delay := place, 0.0
	if kind < max(place, 2) || place >= len(days.values) {
		own = 0
	}
	switch {
	case (kind == 0 || days.at(own) < 1e-6) && im.isHot():
		return casefile.Duration(tidy(im.spinUpRamp())), 0
	case kind == 0 || days.at(own) < 1e-6:
		return 0, 0
	case kind == weatherDelay && place == weatherRamp:
		delay = days.at(weatherDelay)
	case kind >= settling && place != riverRamp:
		delay = max(days.at(settling), 0)
	}
	return casefile.Duration(tidy(days.at(own) * day)), casefile.Duration(tidy(delay*day - im.startTime()))
}

// argument returns a constituent's equilibrium argument at the start of the run, in degrees.
func (im *importer) argument(h harmonic) float64 {
	lead := (im.setting("STATIM").value() - im.setting("REFTIM").value()) * day
	return tidy(math.Mod(h.argument+h.frequency*lead/degree, 360))
}

// tidy rounds off what arithmetic has added to a number that people will read.
func tidy(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64) // our own digits
	return rounded
}

// levelSpread is the change along a boundary, in metres, from which its loss is said to change the answer.
const levelSpread = 0.005

func (im *importer) openBoundaries() error {
	entries := im.listed(field.IsOpen)
	var levels *records
	if len(entries) > 0 && im.hasLevels() {
		var err error
		if levels, err = im.readRecords("fort.19", len(entries), false); err != nil {
			return err
		}
	} else if len(entries) > 0 && len(im.run.tides) == 0 {
		im.warn(im.setting("NBFR").line, "the open boundaries stay at rest, as in ADCIRC", "NBFR = 0, and there is no fort.19")
	}
	for _, name := range im.mesh.Open {
		b, places := casefile.Boundary{Name: name}, entries.Places(im.mesh.Boundary(name))
		b.Ramp, b.RampStart = im.ramp(levelRamp)
		if geoid, used := im.attributes[field.Geoid]; used {
			b.Mean = im.meanAlong(name, input.Pick(geoid.Values, im.mesh.Boundary(name).Nodes), geoid.label())
		}
		forcing := im.addTides(&b, places)
		if levels != nil {
			im.addLevels(&b, levels, places)
			forcing = append(forcing, "levels from "+filepath.Base(levels.file))
		}
		im.addSteady(&b, places)
		im.c.Boundaries = append(im.c.Boundaries, b)
		im.say(name, "%d nodes: %s", len(places), cmp.Or(strings.Join(forcing, ", "), "at rest"))
	}
	for _, name := range im.mesh.Radiating {
		im.c.Boundaries = append(im.c.Boundaries, casefile.Boundary{Name: name, Type: "flather"})
		im.say(name, "lets waves leave")
	}
	im.resolve(im.run.tides)
	return nil
}

// hasLevels reports whether the run has a fort.19, which ADCIRC adds to any tide. Beside a tide
// in a file called fort.15, one such as surge.19 has been set aside, and ADCIRC does not see it.
func (im *importer) hasLevels() bool {
	path, found := find(im.dir, "fort.19")
	if found && len(im.run.tides) > 0 && filepath.Base(im.run.File) == "fort.15" && !strings.EqualFold(filepath.Base(path), "fort.19") {
		im.Warnings = append(im.Warnings, &input.Error{File: path, Problem: "the file is not read, as in ADCIRC", Fix: "to add its levels to the tide, call it fort.19"})
		return false
	}
	return found
}

// meanAlong returns the mean of a steady level along a boundary, and lists the loss of the rest.
func (im *importer) meanAlong(boundary string, levels []float64, source label) float64 {
	if spread := slices.Max(levels) - slices.Min(levels); spread > levelSpread {
		im.lose(source.line, "its mean is used", "the change of %s along %s, %.3g m", source.text, boundary, spread)
	}
	return tidy(mean(levels))
}

// addTides gives a boundary its constituents, and returns their names.
func (im *importer) addTides(b *casefile.Boundary, places []int) (names []string) {
	for _, h := range im.run.tides {
		if h.factor == 0 {
			continue
		}
		if names = append(names, h.text); h.frequency == 0 {
			continue
		}
		amplitude, phase := input.Pick(h.amplitude, places), input.Pick(h.phase, places)
		for i, a := range amplitude {
			if a < 0 {
				amplitude[i], phase[i] = -a, phase[i]+180
			}
		}
		t := casefile.Constituent{Name: h.text, Frequency: h.frequency, Amplitude: collapse(amplitude), Phase: collapse(phase), Argument: im.argument(h)}
		if h.factor != 1 {
			t.Factor = h.factor
		}
		b.Tide = append(b.Tide, t)
	}
	return names
}

// steadyLevels returns what a constituent of no frequency gives at some places among the open boundaries' nodes.
func (h harmonic) steadyLevels(places []int) []float64 {
	levels := input.Pick(h.amplitude, places)
	for i, p := range places {
		levels[i] *= h.factor * math.Cos((h.argument-h.phase[p])*degree)
	}
	return levels
}

// addSteady adds the constituents of no frequency to a boundary. They are ramped, as a series is and a mean is not.
func (im *importer) addSteady(b *casefile.Boundary, places []int) {
	steady := 0.0
	for _, h := range im.run.tides {
		if h.frequency == 0 {
			steady += im.meanAlong(b.Name, h.steadyLevels(places), h.label)
		}
	}
	if steady == 0 || b.Ramp == 0 {
		b.Mean = tidy(b.Mean + steady)
		return
	}
	if b.Series == nil {
		b.Series = im.series(b.Name, "level", "m", []float64{0, im.duration() + 365*day}, []float64{0, 0})
	}
	b.Series.Offset = tidy(steady)
}

// collapse returns one value where all are the same.
func collapse(values []float64) []float64 {
	if slices.Min(values) == slices.Max(values) {
		return values[:1]
	}
	return values
}

func mean(values []float64) (m float64) {
	for _, v := range values {
		m += v
	}
	return m / float64(len(values))
}

// records is a fort.19 or a fort.20: a value at each listed node, at even intervals.
type records struct {
	file  string
	times []float64
	rows  [][]float64
}

// readRecords reads a file that begins at the cold start, or else at the hot start.
func (im *importer) readRecords(name string, nodes int, fromHotStart bool) (*records, error) {
	path, err := need(im.dir, name)
	if err != nil {
		return nil, err
	}
	file, err := fort19.Read(path, nodes)
	if err != nil {
		return nil, err
	}
	r, interval, first := &records{file: path, rows: file.Rows}, file.Interval, 0.0
	if fromHotStart {
		im.guessHotStart(im.duration()-file.Span(), "if "+name+" ends with the run")
		first = im.hot.at
	}
	if err := file.Cover(path, first, im.duration()); err != nil {
		return nil, err
	}
	if first/interval > casefile.MaxSteps {
		return nil, &input.Error{File: path, Problem: fmt.Sprintf("the hot start is %.3g intervals of %g s into the run, and the limit is %d", first/interval, interval, casefile.MaxSteps), Fix: "check the interval on the first line"}
	}
	for i := range r.rows {
		r.times = append(r.times, first+float64(i)*interval)
	}
	if first > 0 { // the spin-up has the first record's values
		var before []float64
		for t := first - interval; t > -interval; t -= interval {
			before = append(before, t)
		}
		slices.Reverse(before)
		r.times, r.rows = append(before, r.times...), append(slices.Repeat(r.rows[:1], len(before)), r.rows...)
	}
	im.longestStep = min(im.longestStep, interval)
	return r, nil
}

// series plans a file of values in time beside the case.
func (im *importer) series(boundary, quantity, units string, times, values []float64) *casefile.Series {
	text := []byte("time_s," + quantity + "\n")
	for i, v := range values {
		text = fmt.Appendf(text, "%s,%s\n", number(tidy(times[i])), number(tidy(v)))
	}
	return &casefile.Series{File: im.beside(boundary+".csv", text), Units: units}
}

// addLevels gives a boundary the fort.19 itself, or a series, which is easier to edit, if all its nodes have one level.
func (im *importer) addLevels(b *casefile.Boundary, r *records, places []int) {
	levels := make([]float64, len(r.rows))
	for i, row := range r.rows {
		along := collapse(input.Pick(row, places))
		if levels[i] = along[0]; len(along) > 1 {
			b.Fort19 = casefile.Path(r.file)
			return
		}
	}
	b.Series = im.series(b.Name, "level", "m", r.times, levels)
}
