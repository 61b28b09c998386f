// Package rough sweeps tangents and adjoints through a cheaper model than the
// one that made a run: one with longer steps, and perhaps a shorter state. It is
// linearised about that run's own states, and so is never run itself.
package rough

import (
	"context"
	"errors"
	"slices"

	"swe-da/adjoint"
)

// Model describes the cheaper model. It has the exact one's parameters.
type Model struct {
	// Stride is the most of the exact steps that one of its own may span.
	Stride int
	// New returns a fresh one, with steps that span so many.
	New func(stride int) (adjoint.Model, error)
	// Places gives, for each entry of the exact state, the one of its own that holds their mean.
	Places []int
}

// leastSteps is the fewest steps that a run is cut to, so that its first-order start matters little.
const leastSteps = 12

// A Tape stands in for an adjoint.Tape. Its columns are those of the exact model,
// at each of the exact steps, but only their watched entries are read or kept up.
type Tape struct {
	model   Model
	budget  adjoint.Budget
	watched []int
	shares  []float64 // of each place, 1 over the number of entries that it has

	stride, steps int // the latter are exact ones
	follower      *follower
	tape          *adjoint.Tape
	shown, own    adjoint.Columns // scratch: exact columns, and the model's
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

// NewTape returns a tape that follows no run yet. watched lists entries of the exact state, in any order.
func NewTape(m Model, watched []int, budget adjoint.Budget) *Tape {
	t := &Tape{model: m, budget: budget, watched: slices.Compact(slices.Sorted(slices.Values(watched)))}
	t.shares = make([]float64, slices.Max(m.Places)+1)
	for _, place := range m.Places {
		t.shares[place]++
	}
	for place, count := range t.shares {
		t.shares[place] = 1 / max(count, 1)
	}
	return t
}

// Follow takes up the run that exact has recorded, of which it does not read the State.
func (t *Tape) Follow(ctx context.Context, exact *adjoint.Tape, run adjoint.Run) error {
	stride := max(min(t.model.Stride, run.Steps/leastSteps), 1)
	for run.Start%stride != 0 {
		stride--
	}
	if stride != t.stride {
		m, err := t.model.New(stride)
		if err != nil {
			return err
		}
		if m.Shape().State < len(t.shares) {
			return errors.New("the rough model's state is too short for its places")
		}
		t.stride, t.follower = stride, &follower{Model: m}
		t.tape = adjoint.NewTape(t.follower, t.budget)
	}
	t.steps = run.Steps
	states := take(&t.follower.states, t.last()+1, t.follower.Shape().State)
	err := exact.Replay(ctx, func(k int, z []float64) error {
		if k%stride == 0 || k == run.Steps { // a last step that overshoots ends in the last state
			t.restrict(states[(k+stride-1)/stride], z)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return t.tape.Record(ctx, adjoint.Run{Start: run.Start / stride, Steps: t.last(), State: states[0], Params: run.Params}, nil)
}

// Forget has the next run followed with a new model, so that what its solver has kept plays no part.
func (t *Tape) Forget() { t.stride = 0 }

// last is the number of the model's own steps.
func (t *Tape) last() int { return (t.steps + t.stride - 1) / t.stride }

func (t *Tape) restrict(dst, z []float64) {
	clear(dst)
	for i, place := range t.model.Places {
		dst[place] += t.shares[place] * z[i]
	}
}

func take(held *adjoint.Columns, count, n int) adjoint.Columns {
	for len(*held) < count {
		*held = append(*held, make([]float64, n))
	}
	return (*held)[:count]
}
