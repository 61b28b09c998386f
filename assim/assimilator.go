package assim

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/rough"
)

// An Assimilator analyses one window after another. It reuses its storage, so
// one goroutine uses it, its model and its prior at a time.
type Assimilator struct {
	problem Problem
	options Options
	method  method
	tape    *rough.Tape

	state, theta, params int // lengths on this rank: of z, of θ, and of θ with the extra parameters
	space                space
	stateColumns         int // of the prior, on all ranks
	batch                int // the most columns in one sweep

	cost      Cost
	minimiser minimiser
	columns   pool                      // of the controls' length
	static    map[string]*spectralBlock // blocks of a static L, which windows share
}

// New checks a problem and its options.
func New(p Problem, o Options) (*Assimilator, error) {
	if p.Model == nil {
		return nil, errors.New("assim: the problem has no model")
	}
	shape := p.Model.Shape()
	a := &Assimilator{problem: p, state: shape.State, theta: shape.ParamLen(), static: map[string]*spectralBlock{}}
	a.params = a.theta + adjoint.Shape{Params: p.Extra}.ParamLen()
	group := rough.LayoutOf(p.Model).Group
	if err := group.Agree(p.validate(a.state, a.params)); err != nil {
		return nil, err
	}
	if err := a.join(group); err != nil {
		return nil, err
	}
	var err error
	if a.options, err = o.resolve(a.stateColumns, a.space.size-a.stateColumns); err != nil {
		return nil, err
	}
	a.batch = a.batchOf(ranks.Largest(group, a.state+a.params))
	a.method, a.tape = methodTraits[a.options.Method], p.newTape(o.Budget)
	return a, nil
}

// join learns what the model's ranks hold of the prior and of the probes.
func (a *Assimilator) join(g *ranks.Group) error {
	p := &a.problem
	if spread, ok := p.Prior.(ranks.Spread); ok {
		a.space.Layout = spread.Layout()
	}
	if a.space.Group.Size() != g.Size() {
		return errors.New("assim: the model and the prior lie on different ranks")
	}
	state, params := p.Prior.Columns()
	a.space.held, a.space.size, a.stateColumns = state+params, a.space.Whole(state+params), int(g.Total(float64(state)))
	if state < 0 || params < 0 || a.space.size == 0 {
		return errors.New("assim: the prior leaves nothing to estimate")
	}

	// A probe's terms stay with one rank, but all need its constant.
	constants := make([]float64, len(p.Probes))
	for i, probe := range p.Probes {
		constants[i] = probe.Constant
	}
	a.space.sum(constants)
	p.Probes = slices.Clone(p.Probes)
	for i, constant := range constants {
		p.Probes[i].Constant = constant
	}
	return nil
}

// Options returns the options with every default filled in.
func (a *Assimilator) Options() Options { return a.options }

// Cycle analyses the window that starts at carry, and moves carry on to the
// next. After an error carry is as it was. A window with no analysis gives a
// *WindowError; a minimiser that gives up is no error, and the Result says why.
func (a *Assimilator) Cycle(ctx context.Context, carry *Carry, w Window) (*Result, error) {
	before := *carry
	result, err := a.cycle(ctx, carry, w)
	if err != nil {
		*carry = before
		return nil, windowError(ctx, before, w, err)
	}
	return result, nil
}

// Cost runs the background of the window that starts at carry, and returns its
// cost. That is valid until the next call of Cost or Cycle.
func (a *Assimilator) Cost(ctx context.Context, carry Carry, w Window) (*Cost, error) {
	if err := a.cost.open(ctx, a, carry, w); err != nil {
		return nil, windowError(ctx, carry, w, err)
	}
	return &a.cost, nil
}

// windowError names the window, unless the caller merely stopped the work.
func windowError(ctx context.Context, carry Carry, w Window, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &WindowError{Start: carry.Step, Steps: w.Steps, Err: err}
}

func (a *Assimilator) cycle(ctx context.Context, carry *Carry, w Window) (*Result, error) {
	c := &a.cost
	if err := c.open(ctx, a, *carry, w); err != nil {
		return nil, err
	}
	result := &Result{Start: c.start, Steps: w.Steps, Observations: len(c.observations)}
	result.Inflation, result.Shortfall = c.root.inflation, c.shortfall
	if c.weighted() {
		result.Spectrum = c.predicted.spectrum()
	}
	if w.Inspect != nil {
		if err := w.Inspect(c); err != nil {
			return nil, err
		}
	}
	if w.Guess != nil {
		if err := c.checkLengths(w.Guess); err != nil {
			return nil, err
		}
	}
	v, err := a.minimiser.minimise(ctx, c, w, result)
	if err != nil {
		return nil, err
	}
	next := *carry
	next.Step, next.State, next.Params = c.start+c.handover, slices.Clone(c.handed), slices.Clone(c.x[a.state:])
	if err := c.quantify(ctx, v, w, result, &next); err != nil {
		return nil, err
	}
	result.Runs, result.FailedRuns = c.runs, c.failedRuns
	*carry = next
	if w.Analysis != nil {
		err = a.tape.Replay(ctx, w.Analysis)
	}
	return result, err
}

// quantify works out what uncertainty is asked for or has to be carried, at the analysis v.
func (c *Cost) quantify(ctx context.Context, v []float64, w Window, result *Result, next *Carry) (err error) {
	if !w.Covariance && w.Bands <= 0 && !w.Residuals && !c.root.learns() {
		return nil
	}
	covariance, err := c.covariance(ctx, v)
	if err != nil {
		return fmt.Errorf("updated covariance: %w", err)
	}
	if w.Covariance || c.root.learns() {
		result.Covariance = covariance
	}
	if w.Bands > 0 {
		if result.Bands, err = c.bands(ctx, covariance, w.Bands); err != nil {
			return fmt.Errorf("bands: %w", err)
		}
	}
	if w.Residuals {
		if result.Residuals, err = c.residuals(ctx, v); err != nil {
			return fmt.Errorf("residuals: %w", err)
		}
	}
	if c.root.learns() {
		return c.learn(ctx, covariance, w, next)
	}
	return nil
}

// validateCarry checks that carry belongs to this problem.
func (a *Assimilator) validateCarry(carry Carry) error {
	return a.space.Group.Agree(a.carryFault(carry))
}

func (a *Assimilator) carryFault(carry Carry) error {
	_, columns := a.problem.Prior.Columns()
	ragged := func(vectors [][]float64, n int) bool {
		return slices.ContainsFunc(vectors, func(x []float64) bool { return len(x) != n || !allFinite(x) })
	}
	switch {
	case len(carry.State) != a.state:
		return fmt.Errorf("the carried state has %d values, but the model's has %d", len(carry.State), a.state)
	case len(carry.Params) != 0 && len(carry.Params) != a.params:
		return fmt.Errorf("%d parameters are carried, but the problem has %d", len(carry.Params), a.params)
	case !allFinite(carry.State) || !allFinite(carry.Params):
		return errors.New("the carried state or parameters are not finite")
	case len(carry.Variances) != len(carry.Directions), len(carry.Responses) > len(carry.Directions),
		ragged(carry.Directions, columns), ragged(carry.Responses, a.state),
		slices.ContainsFunc(carry.Variances, func(x float64) bool { return !(x > 0 && x <= 1) }):
		return errors.New("the carried covariance does not belong to this prior")
	}
	return nil
}
