package driver

import (
	"slices"

	"swe-da/adjoint"
	"swe-da/dg"
)

// restartEvery is the interval, in steps, at which any of our models forgets its solver's past.
const restartEvery = dg.RestartEvery

// position is all that a forward run needs to go on: state K of a window that
// began at step Start, and the state before it.
type position struct {
	Start, K       int
	State, Earlier []float64
}

func (p position) step() int { return p.Start + p.K }

// resumable reports whether a new model that goes on from here gives the same bits.
func (p position) resumable() bool { return p.K%restartEvery == 0 }

func (p position) clone() position {
	p.State, p.Earlier = slices.Clone(p.State), slices.Clone(p.Earlier)
	return p
}

// A stepper runs a model forward.
type stepper struct {
	position
	model  adjoint.Model
	levels int
	spare  []float64
	past   [2][]float64
}

func newStepper(m adjoint.Model, from position) *stepper {
	s := &stepper{position: from.clone(), model: m, levels: m.Shape().Levels, spare: make([]float64, len(from.State))}
	if s.Earlier == nil {
		s.Earlier = make([]float64, len(from.State))
	}
	return s
}

// advance takes one step.
func (s *stepper) advance() error {
	s.past = [2][]float64{s.State, s.Earlier}
	if err := s.model.Step(s.spare, adjoint.Clock{Start: s.Start, K: s.K + 1}, s.past[:min(s.K+1, s.levels)]); err != nil {
		return err
	}
	s.K++
	s.State, s.Earlier, s.spare = s.spare, s.State, s.Earlier
	return nil
}

// restart begins a new window at the present state.
func (s *stepper) restart() { s.Start, s.K = s.step(), 0 }
