package driver

import (
	"context"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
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

func (c *coast) large() bool { return len(c.Mesh.Cells) >= setup.LargeMesh }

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
	bed     []float64 // its depth on the part, as estimated
	twin    *twin     // nil unless the run is scored against a truth
	peak    *peak     // nil unless fields.nc is open
	files   fieldFiles
	// pooled is how much of the record's lists is summed over the ranks. The rest is this rank's share.
	pooled struct{ seen, rows, depths int }
}

// physicsOf returns that of a run.
func (c *coast) physicsOf(name string) *setup.Physics {
	if name == results.Truth {
		return c.Truth
	}
	return &c.Model
}

func (c *coast) forms(name string, r *record) forms {
	f := forms{state: c.stateForm(c.physicsOf(name)), field: form{Layout: c.Part.Field(1)}}
	if c.Truth != nil {
		f.truth = c.stateForm(c.Truth)
	}
	if c.Part.Group != nil && r.Cycles > 0 {
		controls := c.Controls.With(r.Memory)
		f.params.Layout, f.direction.Layout = controls.ParamLayout(), controls.DirectionLayout()
	}
	return f
}

func (c *coast) stateForm(p *setup.Physics) form {
	if !p.Config.Nodal {
		return form{}
	}
	return form{c.Part.Field(3), func(corners []float64) []float64 { return atNodes(c.Mesh.Mesh, corners) }}
}

// stateSize is about the number of values that each rank has of a state. It is the same on all.
func (c *coast) stateSize(p *setup.Physics) int {
	if p.Config.Nodal {
		return 3 * len(c.Mesh.Nodes) / c.Part.Group.Size()
	}
	return 9 * len(c.Mesh.Cells)
}

func (c *coast) recorder(r *run) recorder {
	rec := &coastRecorder{r: r, coast: c, physics: c.physicsOf(r.name)}
	switch {
	case r.name == results.Truth:
		c.truths = newTruthStore(r.Noted, r.Last, c.stateSize(c.Truth))
	case c.truths != nil:
		rec.twin = c.newTwin(r)
	}
	config := rec.physics.Config
	config.Part = c.Part
	low, high := rec.physics.Surface()
	rec.bed, rec.watch = c.Part.Field(1).Pick(config.Depth), watch.New(config, low, high, &r.Watched)
	rec.markPooled()
	c.recorders = append(c.recorders, rec)
	return rec
}

func (c *coastRecorder) close() error {
	if c.r.name == results.Truth {
		c.truths.end()
	}
	c.pool()
	if c.twin != nil {
		c.twin.release()
	}
	return c.closeFields()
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
		if c.writesFields() {
			c.files.setBed(c.Part.Field(1).Gather(c.bed))
		}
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
	if step%restartEvery == 0 {
		c.pool()
	}
	if c.twin != nil {
		if err := c.twin.compare(step, z); err != nil {
			return err
		}
	}
	for i := range c.Stations {
		if r.name == results.Free && len(r.Series) > 0 {
			r.Depths = append(r.Depths, c.physics.Sample(&c.Stations[i], stations.Depth, z, nil))
		}
		if step%r.Every == 0 {
			for _, q := range outputQuantities {
				r.Rows = append(r.Rows, c.physics.Sample(&c.Stations[i], q, z, c.bed))
			}
		}
	}
	return c.takeFields(step, z)
}

// pool sums over the ranks, in one reduction, all that each has noted since the last time.
func (c *coastRecorder) pool() {
	r := c.r
	shares := [][]float64{r.Seen[c.pooled.seen:], r.Rows[c.pooled.rows:], r.Depths[c.pooled.depths:]}
	if c.twin != nil {
		shares = append(shares, c.twin.compared)
	}
	ranks.SumAll(r.Group, shares...)
	if c.markPooled(); c.twin != nil {
		c.twin.score()
	}
}

func (c *coastRecorder) markPooled() {
	c.pooled.seen, c.pooled.rows, c.pooled.depths = len(c.r.Seen), len(c.r.Rows), len(c.r.Depths)
}

func (c *coastRecorder) sync() error {
	if c.pool(); c.twin != nil {
		c.r.TruthAnchor = c.twin.truth.anchor
	}
	return c.syncFields()
}

func (c *coastRecorder) describe(out *results.Run) {
	r := c.r
	out.Harmonics, out.Constants = c.harmonics(), r.constants()
	var truth *dg.Config
	controls := c.Controls.With(r.Memory)
	if c.twin != nil {
		truth, out.Days, out.Curves = &c.Truth.Config, r.Errors.Days(r.Step, r.Steps), []results.Curve{r.Errors.Curve(r.Step)}
	}
	// A total over part of the run would pass for the real one.
	if c.twin != nil && r.err == nil {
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
