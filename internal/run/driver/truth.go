package driver

import (
	"errors"
	"slices"
	"sync"

	setup "swe-da/internal/setup/coast"
	"swe-da/internal/setup/experiment"
)

// truthBytes is the most memory that the truth's states may take. Tests lower it.
var truthBytes = setup.TruthBytes

// errNoTruth ends a run whose truth has ended.
var errNoTruth = errors.New("the truth did not get any further")

// A truthStore passes the truth's states to the runs that are scored against them.
type truthStore struct {
	first int // the first step that it will hold

	mu     sync.Mutex
	grown  sync.Cond
	states [][]float64
	ended  bool
}

// newTruthStore is for the states, each of size values, from step first to last.
func newTruthStore(first, last, size int) *truthStore {
	t := &truthStore{first: first}
	t.grown.L = &t.mu
	if (last+1-first)*8*size > truthBytes {
		t.first = last + 1
	}
	return t
}

func (t *truthStore) put(step int, z []float64) {
	if step < t.first {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.states = append(t.states, slices.Clone(z))
	t.grown.Broadcast()
}

// end says that no more states will come.
func (t *truthStore) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = true
	t.grown.Broadcast()
}

// get waits for the state at a step from first on.
func (t *truthStore) get(step int) ([]float64, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for step-t.first >= len(t.states) {
		if t.ended {
			return nil, errNoTruth
		}
		t.grown.Wait()
	}
	return t.states[step-t.first], nil
}

// A truthView gives one run the truth's states, in order of time.
type truthView struct {
	store   *truthStore
	model   *experiment.Model
	threads int
	// anchor is the latest position seen from which the truth can be repeated.
	// Its states are never changed, so a restart may share them.
	anchor position
	repeat *stepper // nil until it is needed
}

// at returns the truth's state at the step after that of the last call.
func (v *truthView) at(step int) ([]float64, error) {
	// The step at first is repeated too, since an anchor there needs the one before.
	if v.store.first > 0 && step <= v.store.first {
		return v.repeatTo(step)
	}
	z, err := v.store.get(step)
	if err != nil {
		return nil, err
	}
	if p := (position{K: step, State: z}); step > 0 && p.resumable() {
		p.Earlier, err = v.store.get(step - 1)
		v.anchor = p
	}
	return z, err
}

func (v *truthView) repeatTo(step int) ([]float64, error) {
	if v.repeat == nil {
		m, err := v.model.New(v.threads)
		if err != nil {
			return nil, err
		}
		if v.anchor.State == nil {
			v.anchor.State = v.model.Initial()
		}
		v.repeat = newStepper(m, v.anchor)
	}
	for v.repeat.step() < step {
		if v.repeat.advance() != nil {
			return nil, errNoTruth // the truth's own run reports why
		}
		if v.repeat.resumable() {
			v.anchor = v.repeat.clone()
		}
	}
	return v.repeat.State, nil
}
