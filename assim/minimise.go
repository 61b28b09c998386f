package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A stepper proposes steps towards the minimum of a cost.
type stepper interface {
	// reset forgets all earlier steps, and reports whether there were any.
	reset() bool
	// propose sets step from the gradient at v, and returns the fall in the cost
	// that it expects from here to the minimum. A fall below enough does not matter.
	propose(ctx context.Context, c *Cost, step, v, gradient []float64, enough float64) (fall float64, err error)
	// taken tells of a step and the change of the gradient over it.
	taken(step, change []float64)
}

// minimiser is the descent that both steppers share. It takes a gradient only
// at points that it has accepted, so a rejected trial costs one forward run.
// It stops where the fall that the stepper expects is within Options.Tolerance.
type minimiser struct {
	lbfgs                          lbfgs
	v, trial, step, gradient, last []float64
	progress                       func(iteration int, cost float64)
	allowed                        func(params []float64) bool
	value, size                    float64
	partial                        point // at v
	failures                       int   // trials in this window at which the model failed
}

const (
	// costRounding is the part of a cost's size that rounding hides.
	costRounding = 1e-14
	// stallMargin is how many tolerances from the minimum a line search may fail
	// and still count as converged: the model's own solver blurs the cost.
	stallMargin = 10
	// stallRounding is the same as a part of the cost's size, for the tightest tolerances.
	stallRounding = 1e-9
	// mostFailures ends a search that presses against the edge of what the model can do.
	mostFailures = 30
)

var errNoDescent = errors.New("no step along the search direction lowers the cost")

// minimise fills in result, and returns the analysis with its run on the tape.
func (m *minimiser) minimise(ctx context.Context, c *Cost, w Window, result *Result) (v []float64, err error) {
	for _, x := range []*[]float64{&m.v, &m.trial, &m.step, &m.gradient, &m.last} {
		*x = zeros(*x, c.Dim())
	}
	if _, err = c.Value(ctx, m.trial); err != nil {
		return nil, err
	}
	m.accept(ctx, c)
	m.failures, m.lbfgs.space = 0, c.space
	result.CostInitial, result.History = m.value, append(make([]float64, 0, 16), m.value)
	if len(c.observations) > 0 {
		m.progress, m.allowed = w.Progress, w.Allowed
		m.tryGuess(ctx, c, w.Guess, result)
		m.followSketch(ctx, c, result)
		err = m.descend(ctx, c, result)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if result.Converged = err == nil; err != nil {
		result.Reason = err.Error()
	}
	result.CostFinal = m.value
	return m.v, c.finishAt(ctx, m.v)
}

// accept moves to the trial point, at which the cost has just been found.
func (m *minimiser) accept(ctx context.Context, c *Cost) {
	m.v, m.trial, m.value, m.size = m.trial, m.v, c.value, c.size
	m.partial = point{append(m.partial.v[:0], c.partial.v...), append(m.partial.s[:0], c.partial.s...)}
	if c.recorded && len(c.observations) > 0 {
		c.owner.tape.Save(ctx)
	}
}

// tryGuess takes a guess, or a part of it, as the first iteration if that lowers the cost.
func (m *minimiser) tryGuess(ctx context.Context, c *Cost, guess []float64, result *Result) {
	const tries = 3
	for i := 0; i < tries && guess != nil; i++ {
		floats.ScaleTo(m.trial, math.Pow(0.5, float64(i))*m.reach(c, guess), guess)
		if value, err := c.Value(ctx, m.trial); err == nil && value < m.value {
			m.accept(ctx, c)
			m.count(result)
			return
		}
	}
}

// followSketch takes Gauss-Newton steps with the sketch for the derivative, while they
// pay. Each costs one run, and keeps to the directions whose curvature is known.
func (m *minimiser) followSketch(ctx context.Context, c *Cost, result *Result) {
	for c.sketch != nil && result.Iterations < c.owner.options.MaxIterations {
		promised := m.sketchStep(c)
		if !(promised > 2*m.enough(c)) {
			return
		}
		value, err := c.Value(ctx, floats.AddTo(m.trial, m.v, m.step))
		if err != nil || !(value < m.value) {
			return
		}
		fall := m.value - value
		m.accept(ctx, c)
		if m.count(result); fall < promised/4 {
			return
		}
	}
}

// sketchStep sets m.step from the sketch alone, and returns the fall that it promises.
func (m *minimiser) sketchStep(c *Cost) float64 {
	gradient := slices.Clone(m.partial.v)
	c.sketch.addTransposed(gradient, m.partial.s)
	floats.ScaleTo(m.step, -1, gradient)
	c.curvature.solve(m.step)
	floats.Scale(m.reach(c, m.step), m.step)
	return -c.space.dot(gradient, m.step) / 2
}

// reach is the part of a step from m.v that is allowed.
func (m *minimiser) reach(c *Cost, step []float64) float64 {
	const least, shorter = 1e-3, 0.7
	if m.allowed == nil {
		return 1
	}
	x, v := make([]float64, c.root.controls), make([]float64, len(step))
	for part := 1.0; part > least; part *= shorter {
		c.root.apply(x, floats.AddScaledTo(v, m.v, part, step))
		if floats.Add(x, c.background); m.allowed(x[c.owner.state:]) {
			return part
		}
	}
	return 0
}

// enough is the fall in the cost that does not matter.
func (m *minimiser) enough(c *Cost) float64 {
	return max(c.owner.options.Tolerance, costRounding) * max(m.size, 1)
}

// count notes an iteration.
func (m *minimiser) count(result *Result) {
	result.Iterations++
	result.History = append(result.History, m.value)
	if m.progress != nil {
		m.progress(result.Iterations, m.value)
	}
}

// descend returns nil at the minimum, and otherwise the reason for giving up.
func (m *minimiser) descend(ctx context.Context, c *Cost, result *Result) error {
	o := c.owner.options
	var s stepper = &m.lbfgs
	if o.Minimiser == GaussNewton {
		s = &gaussNewton{}
	}
	s.reset()
	if err := c.Gradient(ctx, m.gradient, m.v); err != nil {
		return err
	}
	for {
		enough := m.enough(c)
		fall, err := m.propose(ctx, c, s, enough)
		switch {
		case err != nil:
			return err
		case fall <= enough && result.Iterations > 0: // a first step is always tried
			return nil
		case result.Iterations == o.MaxIterations:
			return fmt.Errorf("it reached the limit of %d iterations, with the cost still expected to fall by %.3g", o.MaxIterations, fall)
		}
		before := m.value
		if err := m.search(ctx, c, enough); err != nil {
			if c.sketch != nil { // the exact gradient has spikes where a shore moves, and the sketch has not
				fall = min(fall, m.sketchStep(c))
			}
			if errors.Is(err, errNoDescent) && fall <= max(stallMargin*enough, stallRounding*m.size) {
				return nil
			}
			if ctx.Err() == nil && m.failures < mostFailures && s.reset() {
				continue
			}
			return err
		}
		m.count(result)
		if c.sketch != nil && before-m.value <= enough { // a sketch lacks some curvature, and so promises too much
			return nil
		}
		m.gradient, m.last = m.last, m.gradient
		if err := c.Gradient(ctx, m.gradient, m.v); err != nil {
			return err
		}
		s.taken(m.step, floats.SubTo(m.last, m.gradient, m.last))
	}
}

// propose asks the stepper for a step. A curvature from an earlier point can
// hide a fall, so where the one at the minimum is needed anyway, that has the last word.
func (m *minimiser) propose(ctx context.Context, c *Cost, s stepper, enough float64) (float64, error) {
	fall, err := s.propose(ctx, c, m.step, m.v, m.gradient, enough)
	if err != nil || fall > enough || !c.root.learns() {
		return fall, err
	}
	if changed, err := c.updateCurvature(ctx, m.v); err != nil || !changed {
		return fall, err
	}
	s.reset()
	return s.propose(ctx, c, m.step, m.v, m.gradient, enough)
}
