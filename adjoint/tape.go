package adjoint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/numeric/ranks"
)

// StateBlock is the name of the state where it stands beside the blocks of θ.
const StateBlock = "state"

// DefaultBytes is the memory of a Budget that gives none.
const DefaultBytes = 1 << 30

// Budget bounds what a Tape keeps. Within Bytes it keeps every state, and lends
// a Keeper up to half of the rest. From a run's second sweep on it keeps the
// derivatives of as many steps as then fit. Where the states do not fit, it
// keeps binomial checkpoints. The derivatives agree, to the tolerance of the model's solves.
type Budget struct {
	Bytes       int // 0 means DefaultBytes
	Checkpoints int // if positive, keep this many checkpoints whatever Bytes is
}

// A Visitor sees state k of a run. It must neither change z nor keep it. An
// error ends the run.
type Visitor func(k int, z []float64) error

// Run describes a run of a model.
type Run struct {
	Start, Steps int       // see Clock
	State        []float64 // at K = 0
	Params       []float64 // θ; nil for zeros
}

// ErrDiverged is wrapped by the error of a run whose state ceased to be finite.
var ErrDiverged = errors.New("the model diverged")

var errNoRun = errors.New("adjoint: the tape holds no finished run")

// A Tape records one run of a model at a time, and sweeps tangents and adjoints
// through it. It linearises a step only when a sweep needs it, and reuses its
// storage from run to run. The model's θ must be left alone between a run and its sweeps.
type Tape struct {
	model  Model
	shape  Shape
	budget Budget
	layout ranks.Layout // with no Group unless the model is spread over ranks

	start, steps int
	params       []float64
	recorded     bool
	sweeps       int // begun on the recorded run

	states      Columns      // all of the run's, unless checkpoints is set
	checkpoints *checkpoints // nil where every state is kept
	past        Columns      // scratch for a step's arguments

	kept  []keptLinear // of steps 1, 2, …, as far as the budget goes
	spare Linear       // storage for the steps beyond those
	size  int          // the largest Linear so far, in bytes
	free  int          // what the budget leaves for them

	sweep Sweep
}

type keptLinear struct {
	linear  Linear
	current bool // it belongs to the recorded run
}

// NewTape returns an empty tape for m.
func NewTape(m Model, budget Budget) *Tape {
	budget.Bytes = cmp.Or(budget.Bytes, DefaultBytes)
	shape := m.Shape()
	t := &Tape{model: m, shape: shape, budget: budget, params: make([]float64, shape.ParamLen())}
	if spread, ok := m.(ranks.Spread); ok {
		t.layout = spread.Layout()
	}
	return t
}

// Record runs the model, and shows visit, unless it is nil, states 0 to run.Steps.
func (t *Tape) Record(ctx context.Context, run Run, visit Visitor) error {
	t.recorded = false
	if err := t.layout.Group.Agree(run.validate(t.shape)); err != nil {
		return err
	}
	clear(t.params)
	copy(t.params, run.Params)
	if err := t.model.SetParams(t.params); err != nil {
		return err
	}
	t.start, t.steps, t.sweeps = run.Start, run.Steps, 0
	t.arrange()
	copy(t.state(0), run.State)
	if t.checkpoints != nil {
		t.checkpoints.begin()
	}
	err := t.forward(ctx, true, visit)
	t.recorded = err == nil
	return err
}

// Replay shows visit the states of the recorded run again.
func (t *Tape) Replay(ctx context.Context, visit Visitor) error {
	if !t.recorded {
		return errNoRun
	}
	return t.forward(ctx, false, visit)
}

func (r Run) validate(shape Shape) error {
	switch {
	case shape.State < 1 || shape.Levels < 1:
		return fmt.Errorf("adjoint: the model has State %d and Levels %d, but both must be at least 1", shape.State, shape.Levels)
	case r.Steps < 0:
		return fmt.Errorf("adjoint: a run cannot have %d steps", r.Steps)
	case len(r.State) != shape.State:
		return fmt.Errorf("adjoint: the state has %d values, but the model's has %d", len(r.State), shape.State)
	case r.Params != nil && len(r.Params) != shape.ParamLen():
		return fmt.Errorf("adjoint: there are %d parameters, but the model has %d", len(r.Params), shape.ParamLen())
	case !finite(r.State) || !finite(r.Params):
		return errors.New("adjoint: the initial state or the parameters are not finite")
	}
	return nil
}

// arrange chooses what to keep of a run of t.steps steps.
func (t *Tape) arrange() {
	stateBytes := 8 * ranks.Largest(t.layout.Group, t.shape.State) // so that all ranks keep the same steps
	room := t.budget.Bytes / stateBytes
	slots := t.budget.Checkpoints
	if slots <= 0 && room <= t.steps {
		slots = max(2, (room-t.shape.Levels-2)/t.shape.Levels)
	}
	t.free = 0
	if slots <= 0 {
		t.states = grow(t.states, t.steps+1, t.shape.State)
		t.free = max(t.budget.Bytes-stateBytes*len(t.states), 0)
	}
	if keeper, ok := t.model.(Keeper); ok {
		t.free -= keeper.Keep(t.start, t.steps, t.free/2)
	}
	if slots > 0 {
		t.states, t.kept = nil, nil
		if t.checkpoints == nil {
			t.checkpoints = newCheckpoints(t.shape, slots)
		}
		return
	}
	t.checkpoints = nil
	for k := range t.kept {
		t.kept[k].current = false
	}
	for len(t.kept) > 0 && !t.fits(len(t.kept)) {
		t.kept[len(t.kept)-1] = keptLinear{}
		t.kept = t.kept[:len(t.kept)-1]
	}
}

// fits reports whether the budget holds n Linears and the spare one.
func (t *Tape) fits(n int) bool { return t.checkpoints == nil && (n+1)*t.size <= t.free }

// forward visits every state in order, computing them if fresh or if they were not kept.
func (t *Tape) forward(ctx context.Context, fresh bool, visit Visitor) error {
	if visit == nil {
		visit = func(int, []float64) error { return nil }
	}
	if t.checkpoints != nil {
		return t.checkpoints.forward(ctx, t, visit)
	}
	for k := 0; k <= t.steps; k++ {
		if fresh && k > 0 {
			if err := t.step(ctx, k); err != nil {
				return err
			}
		}
		if err := visit(k, t.states[k]); err != nil {
			return err
		}
	}
	return nil
}

// state is the storage of state k.
func (t *Tape) state(k int) []float64 {
	if t.checkpoints != nil {
		return t.checkpoints.state(k)
	}
	return t.states[k]
}

// before lists the states that step k reads.
func (t *Tape) before(k int) Columns {
	t.past = t.past[:0]
	for back := 1; back <= min(k, t.shape.Levels); back++ {
		t.past = append(t.past, t.state(k-back))
	}
	return t.past
}

func (t *Tape) step(ctx context.Context, k int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	z := t.state(k)
	if err := t.model.Step(z, Clock{t.start, k}, t.before(k)); err != nil {
		return err
	}
	if t.layout.Group.Any(!finite(z)) {
		return fmt.Errorf("%w at step %d", ErrDiverged, t.start+k)
	}
	return nil
}

// linear returns the derivative of step k, which led to z. It stays valid until the next call.
func (t *Tape) linear(k int, z []float64) (Linear, error) {
	again := t.sweeps > 1 // most runs are swept once, which is quickest in storage that stays in the cache
	for again && t.size > 0 && len(t.kept) < k && t.fits(len(t.kept)+1) {
		t.kept = append(t.kept, keptLinear{})
	}
	store, keep := &t.spare, again && k <= len(t.kept)
	if keep {
		if store = &t.kept[k-1].linear; t.kept[k-1].current {
			return *store, nil
		}
	}
	linear, err := t.model.Linearise(*store, Clock{t.start, k}, z, t.before(k))
	if err != nil {
		*store = nil
		return nil, err
	}
	*store, t.size = linear, max(t.size, linear.Bytes(), 1)
	if keep {
		t.kept[k-1].current = true
	}
	return linear, nil
}

// grow returns c with at least count columns of length n.
func grow(c Columns, count, n int) Columns {
	for len(c) < count {
		c = append(c, make([]float64, n))
	}
	return c
}

// finite also refuses values so large that their sum overflows.
func finite(x []float64) bool {
	sum := floats.Sum(x)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
