package adcirc

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/mesh"
)

const degree = math.Pi / 180

func isOpen(s mesh.NodeString) bool  { return s.Open }
func isRiver(s mesh.NodeString) bool { return !s.Open && s.Code%10 == 2 }

// entry is a node in the lists of a kind of boundary. ADCIRC's boundary values follow their order.
type entry struct {
	boundary string
	node     int
}

func (im *importer) listed(kind func(mesh.NodeString) bool) (all []entry) {
	for _, s := range im.mesh.Strings {
		if !kind(s) {
			continue
		}
		for _, id := range s.IDs {
			n, used := im.mesh.Node(id)
			if !used {
				n = -1
			}
			all = append(all, entry{s.Name, n})
		}
	}
	return all
}

// places returns, for each node of a boundary, its place among the entries.
func (im *importer) places(name string, entries []entry) []int {
	place := map[int]int{}
	for i, e := range slices.Backward(entries) {
		if e.boundary == name {
			place[e.node] = i
		}
	}
	var places []int
	for _, n := range im.mesh.Boundary(name).Nodes {
		places = append(places, place[n])
	}
	return places
}

// The places on the line of DRAMP of the ramp that each forcing has, once NRAMP is large enough.
const (
	riverRamp   = 1
	levelRamp   = 4
	weatherRamp = 6
)

func (im *importer) ramp(place int) casefile.Duration {
	kind, days := im.setting("NRAMP").code(), im.setting("DRAMP")
	switch {
	case kind == 0:
		return 0
	case kind < max(place, 2) || place >= len(days.values):
		place = 0
	}
	return casefile.Duration(tidy(max(days.at(place), 0) * day))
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

func (im *importer) openBoundaries() error {
	entries := im.listed(isOpen)
	var levels *records
	if _, found := find(im.dir, "fort.19"); len(entries) > 0 && len(im.run.tides) == 0 && found {
		var err error
		if levels, err = im.readRecords("fort.19", len(entries)); err != nil {
			return err
		}
	} else if len(entries) > 0 && len(im.run.tides) == 0 {
		im.omitSetting("NBFR", "levels from fort.19", "there is no such file, so the open boundaries stay at rest")
	}
	for _, name := range im.mesh.Open {
		b, places := casefile.Boundary{Name: name, Ramp: im.ramp(levelRamp)}, im.places(name, entries)
		if im.geoid != nil {
			b.Mean = tidy(mean(pick(im.geoid, im.mesh.Boundary(name).Nodes)))
		}
		forcing := im.addTides(&b, places)
		if levels != nil {
			b.Series, forcing = im.levelSeries(name, levels, places), "levels from fort.19"
		}
		im.c.Boundaries = append(im.c.Boundaries, b)
		im.say(name, "%d nodes: %s", len(places), forcing)
	}
	for _, name := range im.mesh.Radiating {
		im.c.Boundaries = append(im.c.Boundaries, casefile.Boundary{Name: name, Type: "flather"})
		im.say(name, "lets waves leave")
	}
	if ramps := im.setting("DRAMP"); im.setting("NRAMP").code() >= 2 && ramps.at(2) != 0 || im.setting("NRAMP").code() == 8 && ramps.at(8) != 0 {
		im.omit(ramps.line, "every ramp starts with the run", "FluxSettlingTime or DUnRampMete (a delay before a ramp)")
	}
	im.resolve(im.run.tides)
	return nil
}

// addTides gives a boundary its constituents, and returns their names.
func (im *importer) addTides(b *casefile.Boundary, places []int) string {
	var names []string
	for _, h := range im.run.tides {
		amplitude, phase := pick(h.amplitude, places), pick(h.phase, places)
		if h.factor == 0 {
			continue
		}
		names = append(names, h.text)
		if h.frequency == 0 {
			im.addSteady(b, h, amplitude, phase)
			continue
		}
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
	if names == nil {
		return "at rest"
	}
	return strings.Join(names, ", ")
}

// addSteady adds a constituent of no frequency to the boundary's mean level.
func (im *importer) addSteady(b *casefile.Boundary, h harmonic, amplitude, phase []float64) {
	for i := range amplitude {
		amplitude[i] *= h.factor * math.Cos((h.argument-phase[i])*degree)
	}
	b.Mean = tidy(b.Mean + mean(amplitude))
	if len(collapse(amplitude)) > 1 || b.Ramp > 0 && amplitude[0] != 0 {
		im.omit(h.line, fmt.Sprintf("%s has its mean, %.4g m, from the start", b.Name, mean(amplitude)), "the ramp of the steady level %s, and its change along the boundary", h.text)
	}
}

func pick(values []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for i, p := range places {
		picked[i] = values[p]
	}
	return picked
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

// records is a fort.19 or a fort.20: a value at each listed node, at even intervals from the start.
type records struct {
	file     string
	interval float64
	rows     [][]float64
}

func (im *importer) readRecords(name string, nodes int) (*records, error) {
	s, err := openBeside(im.dir, name)
	if err != nil {
		return nil, err
	}
	s.Need("the interval of its records")
	r := &records{file: s.File, interval: s.Float(0, "the interval of the records")}
	if r.interval <= 0 {
		s.Fail("give it in seconds on the first line", "the interval of the records is %g", r.interval)
	}
	var values []float64
	for s.Next() {
		values = append(values, s.Float(0, "a boundary value"))
	}
	r.rows = slices.Collect(slices.Chunk(values[:len(values)-len(values)%nodes], nodes))
	if reach := float64(len(r.rows)-1) * r.interval; reach < im.duration()*(1-1e-9) {
		s.Fail("add records, or shorten RNDAY", "the file has %s of %d nodes, which end before the run does at %g s", scan.Plural(len(r.rows), "record"), nodes, im.duration())
	}
	im.longestStep = min(im.longestStep, r.interval)
	return r, s.Err()
}

// series plans a file of values at even intervals beside the case.
func (im *importer) series(boundary, quantity, units string, interval float64, values []float64) *casefile.Series {
	text := []byte("time_s," + quantity + "\n")
	for i, v := range values {
		text = fmt.Appendf(text, "%s,%s\n", number(tidy(float64(i)*interval)), number(tidy(v)))
	}
	return &casefile.Series{File: im.beside(boundary+".csv", text), Units: units}
}

func (im *importer) levelSeries(name string, r *records, places []int) *casefile.Series {
	levels, spread := make([]float64, len(r.rows)), 0.0
	for i, row := range r.rows {
		along := pick(row, places)
		levels[i], spread = mean(along), max(spread, slices.Max(along)-slices.Min(along))
	}
	if spread > 0 {
		im.Omitted = append(im.Omitted, &input.Error{File: r.file, Problem: fmt.Sprintf("the change of level along %s, up to %.3g m", name, spread), Fix: "its mean is used"})
	}
	return im.series(name, "level", "m", r.interval, levels)
}
