// Package rough records a model's run, and sweeps tangents and adjoints through that model or
// through a cheaper one with longer steps. The latter is linearised about the run's own states, and so is never run itself.
package rough

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
)

// Model describes the cheaper model. It has the exact one's state and parameters.
type Model struct {
	// Stride is the most of the exact steps that one of its own may span.
	Stride int
	// New returns a fresh one, with steps that span so many.
	New func(stride int) (adjoint.Model, error)
}

// Accuracy says which model a sweep goes through.
type Accuracy bool

// Roughly is Exactly where there is no cheaper model.
const (
	Exactly Accuracy = true
	Roughly Accuracy = false
)

// leastSteps is the fewest steps that a run is cut to, so that its first-order start matters little.
const leastSteps = 12

// A Tape is an adjoint.Tape with a choice of model for each sweep. A rough sweep has
// columns at each of the exact steps, but only their watched entries are read or kept up.
type Tape struct {
	exact   *adjoint.Tape
	model   *Model
	state   int
	budget  adjoint.Budget
	watched []int
	run     adjoint.Run // but for its State

	stride      int
	followed    bool // tape has the run
	follower    *follower
	tape        *adjoint.Tape
	shown, sums adjoint.Columns // scratch
}

// follower is a model whose steps give the states of another's run.
type follower struct {
	adjoint.Model
	states adjoint.Columns
}

func (f *follower) Step(dst []float64, at adjoint.Clock, _ [][]float64) error {
	copy(dst, f.states[at.K])
	return nil
}

func (f *follower) Layout() ranks.Layout { return LayoutOf(f.Model) }

// LayoutOf returns a model's layout, which is that of one process unless it is ranks.Spread.
func LayoutOf(m adjoint.Model) ranks.Layout {
	if s, ok := m.(ranks.Spread); ok {
		return s.Layout()
	}
	return ranks.Layout{}
}

// NewTape returns an empty tape. cheaper may be nil. watched lists entries of the state, in any order.
func NewTape(exact adjoint.Model, cheaper *Model, watched []int, budget adjoint.Budget) *Tape {
	return &Tape{
		exact: adjoint.NewTape(exact, budget), model: cheaper, state: exact.Shape().State,
		budget:  adjoint.Budget{Bytes: cmp.Or(budget.Bytes, adjoint.DefaultBytes) / 4},
		watched: slices.Compact(slices.Sorted(slices.Values(watched))),
	}
}

// Record is that of an adjoint.Tape.
func (t *Tape) Record(ctx context.Context, run adjoint.Run, visit adjoint.Visitor) error {
	t.run, t.followed = adjoint.Run{Start: run.Start, Steps: run.Steps, Params: append(t.run.Params[:0], run.Params...)}, false
	return t.exact.Record(ctx, run, visit)
}

// Replay is that of an adjoint.Tape.
func (t *Tape) Replay(ctx context.Context, visit adjoint.Visitor) error {
	return t.exact.Replay(ctx, visit)
}

// Forget has the next run followed with a new model, so that what its solver has kept plays no part.
func (t *Tape) Forget() { t.stride, t.followed = 0, false }

// follow has the cheaper model take up the recorded run.
func (t *Tape) follow(ctx context.Context) error {
	if t.followed {
		return nil
	}
	run := t.run
	stride := max(min(t.model.Stride, run.Steps/leastSteps), 1)
	for run.Start%stride != 0 {
		stride--
	}
	if stride != t.stride {
		m, err := t.model.New(stride)
		if err != nil {
			return err
		}
		if m.Shape().State != t.state {
			return errors.New("the rough model's state is not the exact one's")
		}
		t.stride, t.follower = stride, &follower{Model: m}
		t.tape = adjoint.NewTape(t.follower, t.budget)
	}
	states := take(&t.follower.states, t.last()+1, t.state)
	err := t.Replay(ctx, func(k int, z []float64) error {
		if k%stride == 0 || k == run.Steps { // a last step that overshoots ends in the last state
			copy(states[(k+stride-1)/stride], z)
		}
		return nil
	})
	if err == nil {
		err = t.tape.Record(ctx, adjoint.Run{Start: run.Start / stride, Steps: t.last(), State: states[0], Params: run.Params}, nil)
	}
	t.followed = err == nil
	return err
}

// last is the number of the cheaper model's steps.
func (t *Tape) last() int { return (t.run.Steps + t.stride - 1) / t.stride }

func take(held *adjoint.Columns, count, n int) adjoint.Columns {
	for len(*held) < count {
		*held = append(*held, make([]float64, n))
	}
	return (*held)[:count]
}
