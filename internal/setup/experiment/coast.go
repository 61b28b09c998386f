package experiment

import (
	"crypto/sha256"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
	"swe-da/internal/setup/tide"
	"swe-da/mesh"
)

// Coast is the System of a case with a mesh.
type Coast struct {
	*coast.Coast
	Controls *control.Set
	Output   Output
	e        *Experiment
}

// Output says which files a coast's runs write.
type Output struct {
	Fields, VTU, ADCIRC bool
	FieldsEvery         int // steps
	// Waves are fitted at the stations, from the output time numbered FirstFitted.
	Waves       []tide.Wave
	FirstFitted int
}

func (e *Experiment) readCoast(c *casefile.Case) error {
	needed := c
	if e.Command == Simulate {
		needed = modelAlone(c)
	}
	loaded, err := coast.LoadOn(e.Group, needed)
	if err != nil {
		return err
	}
	if e.Command == Simulate {
		needed.Assimilation = nil
	}
	co := &Coast{Coast: loaded, e: e}
	if why := co.tooSmall(e.Group.Size()); why != nil {
		return why
	}
	if co.Controls, err = control.ForCoast(needed, loaded); err != nil {
		return err
	}
	e.System, e.Kind, e.Twin, e.Warnings, e.Timeline = co, results.CoastModel, co.Twin(), co.Warnings, newTimeline(c)
	for _, s := range co.Stations {
		e.Stations = append(e.Stations, results.Station{Name: s.Name, At: mesh.Point{X: s.X, Y: s.Y}, Holdout: s.Holdout})
	}
	co.setChannels(c.Observations)
	if a := c.Assimilation; a != nil {
		e.Spinup = c.Steps(a.Spinup)
	}
	if needed.Assimilation != nil {
		e.cycle(c, e.lastSeen())
		e.join(co.Controls.Joined())
	}
	e.Model = co.model(&co.Model)
	if co.Truth != nil {
		e.Truth = new(co.model(co.Truth))
	}
	co.setOutput(c)
	if w := blindWindow(needed, co.Model.Config.Boundaries); w != nil && !co.Controls.Harmonic() {
		e.Warnings = append(e.Warnings, w)
	}
	return nil
}

// modelAlone is c without what only a truth or a method needs, so that simulate
// is not refused for the lack of it. Observations from files stay, for the
// scores, and so does the spin-up, which those leave out.
func modelAlone(c *casefile.Case) *casefile.Case {
	alone := *c
	if alone.Truth = nil; c.Assimilation != nil {
		alone.Assimilation = &casefile.Assimilation{Spinup: c.Assimilation.Spinup}
	}
	if c.Observations != nil && len(c.Observations.AllSources()) == 0 {
		alone.Observations = nil
	}
	return &alone
}

func (co *Coast) model(p *coast.Physics) Model {
	probes := make([]assim.Probe, len(co.e.Channels))
	for i, ch := range co.e.Channels {
		probes[i], _ = control.StateProbe(p, &co.Stations[ch.Station], ch.Quantity)
	}
	return Model{Initial: p.Initial, Probes: probes, New: func(threads int) (adjoint.Model, error) {
		return co.build(co.Spread(p.Config), threads, false)
	}}
}

const (
	exactTolerance = 1e-14   // of the solver, in tests of derivatives
	hugeMesh       = 100_000 // cells, from which the last model is freed before the next is built
)

func (co *Coast) build(config dg.Config, threads int, exact bool) (adjoint.Model, error) {
	if config.Threads = threads; exact {
		config.Tolerance = exactTolerance
	}
	// The collector alone would let the heap grow to twice what is in use, and so
	// hold the last run's model beside this one.
	if len(co.Mesh.Cells) >= hugeMesh {
		debug.FreeOSMemory()
	}
	return dg.New(config)
}

// Problem implements System.
func (co *Coast) Problem(threads int, exact bool) (assim.Problem, error) {
	m, err := co.build(co.Controls.Configure(co.Model.Config), threads, exact)
	p := co.Controls.Problem(m, co.probes())
	if !exact {
		p.Rough = co.Controls.Rough(threads)
	}
	return p, err
}

// Cycler implements System.
func (co *Coast) Cycler(p assim.Problem, method string, memory *control.Memory) (Cycler, error) {
	return co.Controls.NewCalibration(p, co.e.Channels, co.e.Options(method), memory)
}

// Tested implements System.
func (co *Coast) Tested(threads int) (adjoint.Model, error) {
	config := co.Model.Config
	tidal := slices.ContainsFunc(config.Boundaries, func(b dg.Boundary) bool { return len(b.Tide) > 0 })
	config.Controls = dg.Controls{Friction: config.Friction != nil, Bed: true, Tide: tidal}
	return co.build(co.Spread(config), threads, true)
}

// ToTest implements System. The window that the program chooses spans days, and a part of it tests as much.
func (co *Coast) ToTest(w Window, first int) (Window, []float64) {
	if _, to := co.Controls.Joined(); to > 0 {
		const most, before = 48, 6
		w.Start = max(w.Start, first-before)
		w.Fresh, w.End = max(w.Fresh, w.Start), min(w.End, w.Start+most)
	}
	return w, co.Controls.Frequencies()
}

// Inputs implements System.
func (co *Coast) Inputs(until float64) map[string]string {
	digests := map[string]string{}
	for _, part := range co.Fingerprint(until) {
		digests[part.Name] = part.Digest
	}
	return digests
}

// ObservationsDigest implements System.
func (co *Coast) ObservationsDigest() string {
	hash := sha256.New()
	for _, series := range co.Observations {
		fmt.Fprintln(hash, series.Index, series.Quantity, series.Times, series.Values)
	}
	return fmt.Sprintf("%.6x", hash.Sum(nil))
}

// MayChange implements System. The files that a case names may move: their contents count.
func (*Coast) MayChange(key string) bool {
	return namesFile(key) || slices.Contains([]string{
		"title", "sweep", "time.duration", "truth.time.duration",
		"observations.source", "observations.station", "observations.units", "observations.timezone", "observations.date_order",
		"assimilation.forecast", "assimilation.memory",
		"output.report", "output.harmonics", "output.harmonics_from",
	}, key)
}

func namesFile(key string) bool {
	return strings.HasSuffix(key, ".file") || strings.HasSuffix(key, ".track")
}

// Moment implements System.
func (co *Coast) Moment(step int) string { return input.FormatDuration(co.e.TimeOf(step)) }

// setOutput keeps those of the case's constituents that the output can tell
// apart, and warns of the others. Where there are none, it keeps the first.
func (co *Coast) setOutput(c *casefile.Case) {
	e, o := co.e, c.Output
	co.Output = Output{
		Fields: o.Fields, VTU: o.VTU, ADCIRC: o.ADCIRC, FieldsEvery: max(c.Steps(o.FieldsEvery), 1),
		FirstFitted: (c.Steps(o.HarmonicsFrom) + e.Every - 1) / e.Every,
	}
	span := e.TimeOf((e.Last/e.Every - co.Output.FirstFitted) * e.Every)
	kept, dropped := tide.Resolvable(co.Waves, span, e.TimeOf(e.Every))
	if co.Output.Waves = kept; len(dropped) == 0 {
		return
	}
	var names []string
	for _, wave := range dropped {
		names = append(names, wave.Name)
	}
	outcome := "so the fit leaves that out"
	if len(kept) == 0 {
		co.Output.Waves, outcome = dropped[:1], "so only "+names[0]+" is fitted, and is not to be trusted"
	}
	e.Warnings = append(e.Warnings, c.Errorf("output.harmonics", "run for longer, or make output.harmonics_from earlier or output.every shorter",
		"a record of %s at intervals of %s cannot resolve %s, %s", input.FormatDuration(span), co.Moment(e.Every), strings.Join(names, ", "), outcome))
}
