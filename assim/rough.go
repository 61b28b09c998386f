package assim

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/rough"
)

// Rough is a cheaper model with the same parameters. It is only linearised, about
// the exact model's states, and serves for all that takes many columns: the
// Hessian, L, the covariance and the bands. The cost and its gradient stay exact.
type Rough struct {
	// Stride is the most of the exact steps that one of its own may span.
	Stride int
	// New returns a fresh one, with steps that span so many. It is called for each window.
	New func(stride int) (adjoint.Model, error)
	// Places gives, for each entry of the exact state, the one of its own that holds their mean.
	Places []int
}

// newRoughTape returns nil where the problem has no rough model.
func newRoughTape(p Problem, budget adjoint.Budget) (*rough.Tape, error) {
	r := p.Rough
	if r == nil {
		return nil, nil
	}
	if r.New == nil || len(r.Places) != p.Model.Shape().State || slices.Min(r.Places) < 0 {
		return nil, errors.New("assim: a rough model needs New, and a place for each entry of the state")
	}
	var watched []int
	for _, probe := range p.Probes {
		for _, t := range probe.State {
			watched = append(watched, t.Index)
		}
	}
	return rough.NewTape(rough.Model(*r), watched, adjoint.Budget{Bytes: cmp.Or(budget.Bytes, adjoint.DefaultBytes) / 4}), nil
}

// accuracy says which model a sweep goes through.
type accuracy bool

const (
	exactly accuracy = true
	roughly accuracy = false // where there is a rough model
)

// roughTape returns nil for the exact tape, or else the rough one, on the same run.
func (c *Cost) roughTape(ctx context.Context, how accuracy) (*rough.Tape, error) {
	a := c.owner
	if how == exactly || a.rough == nil {
		return nil, nil
	}
	if !c.followed {
		if err := a.rough.Follow(ctx, a.tape, c.run()); err != nil {
			return nil, err
		}
		c.followed = true
	}
	return a.rough, nil
}

// tangent shows visit at least what the probes read, and all of the state that is handed on.
func (c *Cost) tangent(ctx context.Context, how accuracy, state, theta columns, visit func(k int, dz columns)) error {
	tape, err := c.roughTape(ctx, how)
	switch {
	case err != nil:
		return err
	case tape != nil:
		return tape.Tangent(ctx, state, theta, c.handover, visit)
	}
	return c.owner.tape.Tangent(ctx, state, theta, visit)
}

func (c *Cost) adjoint(ctx context.Context, how accuracy, state, theta columns, seed func(k int, column func(j int) []float64)) error {
	tape, err := c.roughTape(ctx, how)
	switch {
	case err != nil:
		return err
	case tape != nil:
		return tape.Adjoint(ctx, state, theta, seed)
	}
	return c.owner.tape.Adjoint(ctx, state, theta, func(k int, s *adjoint.Sweep) { seed(k, s.Column) })
}
