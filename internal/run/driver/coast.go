package driver

import (
	"context"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/run/watch"
	setup "swe-da/internal/setup/coast"
	"swe-da/internal/setup/experiment"
	"swe-da/stations"
)

// coast is the kind of a shallow-water model.
type coast struct {
	job *job
	*experiment.Coast
	truths    *truthStore // nil unless the experiment has a truth
	recorders []*coastRecorder
}

// largeMesh is the number of cells from which the threads share each step.
const largeMesh = 2000

func (c *coast) large() bool { return len(c.Mesh.Cells) >= largeMesh }

// prepare screens the observations against the free run.
func (c *coast) prepare(forward []*run) bool {
	free := forward[len(forward)-1]
	if forward[0].err != nil || free.err != nil {
		return false
	}
	c.job.warn(c.Screen(func(o experiment.Series) (model, depth []float64) {
		return free.seenAt(o.Channel, o.Times), free.interpolate(free.Depths, o.Index, len(c.Stations), o.Times)
	})...)
	return true
}

func (c *coast) describe(_ context.Context, r *results.Results) error {
	r.Coast = c.ground()
	c.warnOfSigns(c.recorders)
	return nil
}

func (c *coast) ground() *results.Coast {
	m := c.Mesh
	ground := &results.Coast{Mesh: m.Mesh, Nodes: m.Coordinates, LonLat: m.LonLat, Depth: c.Model.Config.Depth}
	for _, b := range c.Model.Config.Boundaries {
		ground.Open = append(ground.Open, b.Name)
	}
	return ground
}

// outputQuantities are the columns of stations.csv.
var outputQuantities = [...]stations.Quantity{stations.Level, stations.Depth, stations.U, stations.V}

type coastRecorder struct {
	r *run
	*coast
	physics *setup.Physics
	watch   *watch.Watch
	bed     []float64  // nodal depth, as estimated
	truth   *truthView // nil unless the run is scored against one
	files   fieldFiles
	// Room for the clipped states of the run and the truth, and for what the channels see of them.
	state, trueState, seen, trueSeen []float64
}

func (c *coast) recorder(r *run) recorder {
	rec := &coastRecorder{r: r, coast: c, physics: &c.Model}
	switch {
	case r.name == results.Truth:
		rec.physics, c.truths = c.Truth, newTruthStore(r.Noted, r.Last, 9*len(c.Mesh.Cells))
	case c.truths != nil:
		rec.truth = &truthView{store: c.truths, model: r.Truth, threads: r.threads, anchor: r.TruthAnchor}
	}
	low, high := rec.physics.Surface()
	rec.bed, rec.watch = rec.physics.Config.Depth, watch.New(rec.physics.Config, low, high, &r.Watched)
	c.recorders = append(c.recorders, rec)
	return rec
}

func (c *coastRecorder) close() error {
	if c.r.name == results.Truth {
		c.truths.end()
	}
	return c.files.close()
}

func (c *coastRecorder) window(_ experiment.Window, cycle *assim.Window) func(*results.Window) bool {
	note := cycle.Analysis
	cycle.Analysis = func(k int, z []float64) error {
		if k == 0 {
			c.setBed()
		}
		return note(k, z)
	}
	return func(*results.Window) bool { return len(cycle.Observations) > 0 }
}

// setBed takes the estimated bed for the states that follow.
func (c *coastRecorder) setBed() {
	if params := c.r.Carry.Params; params != nil {
		c.bed = c.Controls.Depth(params)
		c.files.setBed(c.bed)
	}
}

func (c *coastRecorder) note(step int, z []float64) error {
	r := c.r
	if err := c.judge(step, z); err != nil {
		return err
	}
	if r.name == results.Truth {
		c.truths.put(step, z)
	}
	if c.truth != nil {
		if err := c.compare(step, z); err != nil {
			return err
		}
	}
	for _, station := range c.Stations {
		if r.name == results.Free && len(r.Series) > 0 {
			r.Depths = append(r.Depths, station.Sample(stations.Depth, z, nil))
		}
		if step%r.Every == 0 {
			for _, q := range outputQuantities {
				r.Rows = append(r.Rows, station.Sample(q, z, c.bed))
			}
		}
	}
	return c.files.take(r.TimeOf(step), z, step%c.Output.FieldsEvery == 0)
}

// compare scores the state against the truth, with dry land at zero depth in
// both, and without the gauges' offsets.
func (c *coastRecorder) compare(step int, z []float64) error {
	truth, err := c.truth.at(step)
	if err != nil {
		return err
	}
	r := c.r
	c.state, c.trueState = clip(c.state, z), clip(c.trueState, truth)
	c.seen, c.trueSeen = observe(c.seen[:0], r.probes, c.state, r.Carry.Params), observe(c.trueSeen[:0], r.Truth.Probes, c.trueState, nil)
	for i, ch := range r.Channels {
		if ch.Quantity == stations.Level || ch.Quantity == stations.Depth {
			c.seen[i] -= c.Controls.Offset(r.Carry.Params, ch.Station)
		}
	}
	var span *score.Span
	if step >= r.Steps {
		span = &r.Errors.Forecast
	} else if step >= r.Spinup {
		span = &r.Errors.Main
	}
	r.Errors.Add(c.state, c.trueState, c.seen, c.trueSeen, span)
	return nil
}

// clip copies z into dst, with no depth below zero.
func clip(dst, z []float64) []float64 {
	dst = append(dst[:0], z...)
	for i := 0; i < len(dst); i += 3 {
		if dst[i] < 0 {
			dst[i] = 0
		}
	}
	return dst
}

func (c *coastRecorder) sync() (err error) {
	if c.truth != nil {
		c.r.TruthAnchor = c.truth.anchor
	}
	c.r.Files, err = c.files.sync()
	return err
}

func (c *coastRecorder) describe(out *results.Run) {
	r := c.r
	out.Harmonics, out.Constants = c.harmonics(), r.constants()
	var truth *dg.Config
	controls := c.Controls.With(r.Memory)
	if c.truth != nil {
		truth, out.Days, out.Curves = &c.Truth.Config, r.Errors.Days(r.Step, r.Steps), []results.Curve{r.Errors.Curve(r.Step)}
	}
	// A total over part of the run would pass for the real one.
	if c.truth != nil && r.err == nil {
		if out.Total = r.Errors.Main.Score(); r.Last > r.Steps {
			out.Forecast = r.Errors.Forecast.Score()
		}
	}
	if c.calibrates() {
		out.Estimates, out.Fields = controls.Estimates(r.Carry, truth)
	}
	for _, choice := range controls.Choices() {
		out.Choices = append(out.Choices, results.Choice(choice))
	}
	if out.Assimilates() && r.err == nil {
		r.caution(out, append(r.poorFit(), controls.Warnings(r.Carry)...))
	}
}

// calibrates reports whether the run has estimated any parameter.
func (c *coastRecorder) calibrates() bool { return len(c.r.Windows) > 0 && c.Controls.Len() > 0 }

func (*coastRecorder) columns() string { return "level,depth,u,v" }

func (c *coastRecorder) row(i, station int) []float64 {
	const n = len(outputQuantities)
	return c.r.Rows[(i*len(c.Stations)+station)*n:][:n]
}
