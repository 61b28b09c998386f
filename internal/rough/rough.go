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
	group   *ranks.Group
	model   *Model
	state   int
	budget  adjoint.Budget
	watched []int
	run     adjoint.Run // but for its State

	saved       adjoint.Run // of no steps where there is none
	savedStates adjoint.Columns
	room        int       // for those
	recaller    *follower // the exact model

	stride               int
	followed             bool // tape has the run
	follower             *follower
	tape                 *adjoint.Tape
	strided, shown, sums adjoint.Columns // scratch
}

// NewTape returns an empty tape. cheaper may be nil. watched lists entries of the state, in any order.
func NewTape(exact adjoint.Model, cheaper *Model, watched []int, budget adjoint.Budget) *Tape {
	t := &Tape{
		recaller: &follower{Model: exact}, model: cheaper, state: exact.Shape().State, group: LayoutOf(exact).Group,
		budget:  adjoint.Budget{Bytes: cmp.Or(budget.Bytes, adjoint.DefaultBytes) / 4},
		watched: slices.Compact(slices.Sorted(slices.Values(watched))),
	}
	t.exact = adjoint.NewTape(keeper{t.recaller}, budget)
	t.room = t.budget.Bytes / (8 * max(ranks.Largest(t.group, t.state), 1))
	return t
}

// Record is that of an adjoint.Tape. As far as the run is the one that was saved, it takes no steps.
func (t *Tape) Record(ctx context.Context, run adjoint.Run, visit adjoint.Visitor) error {
	t.run, t.followed = adjoint.Run{Start: run.Start, Steps: run.Steps, Params: append(t.run.Params[:0], run.Params...)}, false
	t.recaller.states = nil
	if s := t.saved; s.Steps > 0 && !t.group.Any(run.Start != s.Start || !slices.Equal(run.State, s.State) || !slices.Equal(run.Params, s.Params)) {
		t.recaller.states = t.savedStates[:s.Steps+1]
	}
	return t.exact.Record(ctx, run, visit)
}

// Saves reports whether Save keeps a run of so many steps. It needs room, and a cheaper model:
// without one every run is computed afresh, and a solver's last digits may differ each time.
func (t *Tape) Saves(steps int) bool { return t.model != nil && steps < t.room }

// Save keeps the recorded run in place of the last that it kept, so that going back to it, or on from its end, is free.
func (t *Tape) Save(ctx context.Context) {
	if !t.Saves(t.run.Steps) {
		return
	}
	t.saved, t.recaller.states = adjoint.Run{}, nil
	states := take(&t.savedStates, t.run.Steps+1, t.state)
	err := t.Replay(ctx, func(k int, z []float64) error {
		copy(states[k], z)
		return nil
	})
	if err == nil {
		t.saved = adjoint.Run{Start: t.run.Start, Steps: t.run.Steps, State: states[0], Params: slices.Clone(t.run.Params)}
	}
}

// Replay is that of an adjoint.Tape.
func (t *Tape) Replay(ctx context.Context, visit adjoint.Visitor) error {
	return t.exact.Replay(ctx, visit)
}

// Forget drops the saved run, and has the next run followed with a new model, so that what its solver has kept plays no part.
func (t *Tape) Forget() { t.stride, t.followed, t.saved = 0, false, adjoint.Run{} }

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
	states := take(&t.strided, t.last()+1, t.state)
	t.follower.states = states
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
