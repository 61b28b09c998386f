package assim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

// Cost is the cost function of one window. Every method's has the form
//
//	J(v) = ½‖v‖² + ½‖s‖² − ½ (s − s(0))ᵀ L⁻¹ (s − s(0)),
//
// where s is the whitened residual, or for DC-WME its weighted mean, and 4D-Var has L⁻¹ = 0.
type Cost struct {
	owner        *Assimilator
	space        space
	start, steps int
	span         int // the steps that are run, which may end at the last observation until the analysis is found
	handover     int // the state that starts the next window
	observations []Observation
	background   []float64 // the controls at v = 0
	root         whitening
	weighing     weighing
	misfit       misfit
	sketch       *sketch // nil unless the window has Sensitivities
	s0           []float64
	terms        []term
	predicted    predicted
	bound        *Bound     // once it has been asked for
	shortfall    float64    // as in Result
	curvature    *curvature // the last low-rank Hessian, if any

	evaluation
	runs, failedRuns int
	scratch
}

// evaluation is the run on the tape.
type evaluation struct {
	current  bool
	recorded bool // unless the values are those of Window.Innovations
	point
	sums        []float64 // that s is made from
	x           []float64
	partial     point     // ∂J/∂v and ∂J/∂s
	handed      []float64 // state handover
	value, size float64   // J, and the sum of its positive terms
}

// scratch is storage that a Cost reuses from window to window.
type scratch struct {
	views   columns
	direct  pool
	shifted misfit // the observations as L reads them
	key     []byte
}

// open makes c the cost of a new window, and leaves the background on the tape.
func (c *Cost) open(ctx context.Context, a *Assimilator, carry Carry, w Window) error {
	if w.Steps < 1 || w.Overlap < 0 || w.Overlap > w.Steps {
		return fmt.Errorf("a window needs at least one step and an overlap from 0 to its length, not %d and %d", w.Steps, w.Overlap)
	}
	if err := a.validateCarry(carry); err != nil {
		return err
	}
	a.tape.Forget()
	c.owner, c.space, c.start, c.steps, c.handover = a, a.space, carry.Step, w.Steps, w.Steps-w.Overlap
	c.root, c.predicted = a.whitening(carry), predicted{floor: a.options.Floor}
	c.shortfall, c.terms = 0, append(c.terms[:0], backgroundTerm{a.space}, observationTerm{})
	c.sketch, c.bound, c.curvature, c.current, c.runs, c.failedRuns = nil, nil, nil, false, 0, 0
	c.background = zeros(c.background, c.root.controls)
	copy(c.background, carry.State)
	copy(c.background[a.state:], carry.Params)
	c.v, c.x = zeros(c.v, c.Dim()), append(c.x[:0], c.background...)

	if err := c.runBackground(ctx, w); err != nil {
		return err
	}
	c.s0 = append(c.s0[:0], c.s...)
	if err := c.total(); err != nil {
		return err
	}
	if len(c.observations) == 0 {
		return nil
	}
	if a.options.AutoInflation {
		if err := c.inflate(ctx); err != nil {
			return err
		}
	}
	var err error
	if c.sketch, err = c.newSketch(w.Sensitivities); err != nil {
		return err
	}
	if c.weighted() {
		c.terms = append(c.terms, &consistencyTerm{predicted: &c.predicted, s0: c.s0})
		err = c.predict(ctx)
	}
	if err == nil && c.sketch != nil && c.curvature == nil {
		err = c.measureCurvature(ctx)
	}
	return err
}

// runBackground records the background, settles which observations count, and sets s.
func (c *Cost) runBackground(ctx context.Context, w Window) error {
	c.weighing = weighing{c.owner.method.averaged || w.Condense, w.Frequencies, w.Correlation}
	c.span = c.steps
	if w.Screen == nil {
		if err := c.observe(w.Observations, c.weighing); err != nil {
			return err
		}
		if n := len(w.Observations); n > 0 && w.Background == nil && c.owner.tape.Saves(c.steps) {
			c.span = max(int(math.Ceil(w.Observations[n-1].time()))-c.start, 1)
		}
		if w.Innovations != nil && w.Background == nil && len(w.Sensitivities) > 0 && (!c.weighted() || c.owner.options.Predicted == Joint) {
			return c.assume(w.Innovations)
		}
		return c.record(ctx, w.Background)
	}
	if err := c.observe(w.Observations, weighing{}); err != nil {
		return err
	}
	if err := c.record(ctx, w.Background); err != nil {
		return err
	}
	values := make([]float64, len(w.Observations))
	for i, o := range w.Observations {
		values[i] = o.Value + o.Sigma*c.s[i]
	}
	if err := c.observe(w.Screen(w.Observations, values), c.weighing); err != nil {
		return err
	}
	return c.measure(func() error { return c.owner.tape.Replay(ctx, c.read) })
}

// assume sets s from the background's innovations, with no run.
func (c *Cost) assume(innovations []float64) error {
	if len(innovations) != len(c.observations) {
		return fmt.Errorf("there are %d innovations for %d observations", len(innovations), len(c.observations))
	}
	c.sums, c.s, c.recorded = zeros(c.sums, len(c.misfit.offset)), zeros(c.s, c.misfit.rows()), false
	for _, t := range c.misfit.terms {
		c.sums[t.row] -= t.weight * innovations[t.index]
	}
	c.misfit.weigh(c.s, c.sums)
	return nil
}

func (c *Cost) observe(observations []Observation, w weighing) error {
	probes := c.owner.problem.Probes
	if err := validateObservations(observations, len(probes), c.start, c.start+c.steps); err != nil {
		return err
	}
	c.observations = observations
	return c.misfit.build(probes, observations, layout{start: c.start, steps: c.steps, weighing: w})
}

// measure sets s from a run that shows its states to read.
func (c *Cost) measure(run func() error) error {
	c.sums, c.s = c.offsets(c.sums, &c.misfit), zeros(c.s, c.misfit.rows())
	err := run()
	c.space.sum(c.sums)
	c.misfit.weigh(c.s, c.sums)
	return err
}

// offsets begins this rank's share of a misfit's sums, in the storage of dst.
func (c *Cost) offsets(dst []float64, m *misfit) []float64 {
	if !c.space.Group.Leads() {
		return zeros(dst, len(m.offset))
	}
	return append(dst[:0], m.offset...)
}

// weighted reports whether the cost has a data-consistent term.
func (c *Cost) weighted() bool {
	return c.owner.method.consistent && len(c.observations) > 0
}

// record runs the model from the controls c.x, and sets s.
func (c *Cost) record(ctx context.Context, also adjoint.Visitor) error {
	a := c.owner
	c.current, c.recorded = false, true
	c.runs++
	visit := c.read
	if also != nil {
		visit = func(k int, z []float64) error { return errors.Join(c.read(k, z), also(k, z)) }
	}
	return c.measure(func() error { return a.tape.Record(ctx, c.run(), visit) })
}

func (c *Cost) run() adjoint.Run {
	a := c.owner
	return adjoint.Run{Start: c.start, Steps: c.span, State: c.x[:a.state], Params: c.x[a.state : a.state+a.theta]}
}

func (c *Cost) read(k int, z []float64) error {
	c.misfit.gather(c.sums, k, z, c.x[c.owner.state:])
	if k == c.handover {
		c.handed = append(c.handed[:0], z...)
	}
	return nil
}

// total works out J and its partial derivatives from v and s.
func (c *Cost) total() error {
	c.partial = point{zeros(c.partial.v, len(c.v)), zeros(c.partial.s, len(c.s))}
	c.value, c.size = 0, 0
	for _, t := range c.terms {
		value := t.add(c.partial, c.point)
		c.value, c.size = c.value+value, c.size+max(value, 0)
	}
	if c.current = finite(c.value); !c.current {
		return fmt.Errorf("%w: its misfit is not finite", adjoint.ErrDiverged)
	}
	return nil
}

// Dim is the length of v.
func (c *Cost) Dim() int { return c.space.held }

// Value returns J(v). It runs the model, unless v is the point last asked about.
func (c *Cost) Value(ctx context.Context, v []float64) (float64, error) {
	if err := c.checkLengths(v); err != nil {
		return 0, err
	}
	if c.current && c.space.equal(v, c.v) {
		return c.value, nil
	}
	copy(c.v, v)
	c.root.apply(c.x, v)
	floats.Add(c.x, c.background)
	err := c.record(ctx, nil)
	if err == nil {
		err = c.total()
	}
	if err != nil {
		c.failedRuns++
		return 0, err
	}
	return c.value, nil
}

// Gradient sets dst to ∇J(v), by one adjoint sweep.
func (c *Cost) Gradient(ctx context.Context, dst, v []float64) error {
	if err := c.checkLengths(dst); err != nil {
		return err
	}
	if err := c.moveTo(ctx, v); err != nil {
		return err
	}
	if err := c.jacobian(exactly).transpose(ctx, columns{dst}, columns{c.partial.s}); err != nil {
		return err
	}
	floats.Add(dst, c.partial.v)
	return nil
}

// Hessian applies the Gauss-Newton Hessian at v, I + Gᵀ (I − L⁻¹) G, to each of
// the directions, by one tangent and one adjoint sweep. dst must not overlap them.
func (c *Cost) Hessian(ctx context.Context, dst adjoint.Columns, v []float64, directions adjoint.Columns) error {
	return c.hessian(ctx, exactly, dst, v, directions)
}

func (c *Cost) hessian(ctx context.Context, how accuracy, dst columns, v []float64, directions columns) error {
	if len(dst) != len(directions) {
		return errors.New("assim: dst and directions differ in their number of columns")
	}
	if err := errors.Join(c.checkLengths(dst...), c.checkLengths(directions...)); err != nil {
		return err
	}
	if err := c.moveTo(ctx, v); err != nil {
		return err
	}
	f, rows := c.hessianRoot(how), newColumns(len(dst), c.misfit.rows())
	if err := f.apply(ctx, rows, directions); err != nil {
		return err
	}
	if err := f.transpose(ctx, dst, rows); err != nil {
		return err
	}
	for j := range dst {
		floats.Add(dst[j], directions[j])
	}
	return nil
}

func (c *Cost) checkLengths(vectors ...[]float64) error {
	for _, v := range vectors {
		if len(v) != c.Dim() {
			return fmt.Errorf("assim: a vector has %d values, but v has %d", len(v), c.Dim())
		}
	}
	return nil
}

func (c *Cost) jacobian(how accuracy) jacobian { return jacobian{c, &c.misfit, how} }

// moveTo puts the run from v on the tape.
func (c *Cost) moveTo(ctx context.Context, v []float64) error {
	c.current = c.current && c.recorded
	_, err := c.Value(ctx, v)
	return err
}

func (c *Cost) toBackground(ctx context.Context) error {
	return c.moveTo(ctx, make([]float64, c.Dim()))
}

// finishAt is moveTo for the whole window.
func (c *Cost) finishAt(ctx context.Context, v []float64) error {
	c.current, c.span = c.current && c.span == c.steps, c.steps
	return c.moveTo(ctx, v)
}
