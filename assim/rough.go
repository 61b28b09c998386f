package assim

import (
	"errors"

	"swe-da/adjoint"
	"swe-da/internal/rough"
)

// Rough is a cheaper model with the same state and parameters. It is only linearised,
// about the exact model's states, and serves for all that takes many columns: the
// Hessian, L, the covariance and the bands. The cost and its gradient stay exact.
type Rough struct {
	// Stride is the most of the exact steps that one of its own may span.
	Stride int
	// New returns a fresh one, with steps that span so many. It is called for each window.
	New func(stride int) (adjoint.Model, error)
}

func (r *Rough) validate() error {
	if r != nil && r.New == nil {
		return errors.New("assim: a rough model needs New")
	}
	return nil
}

// newTape returns one whose rough sweeps keep up what the probes read.
func (p Problem) newTape(budget adjoint.Budget) *rough.Tape {
	var watched []int
	for _, probe := range p.Probes {
		for _, t := range probe.State {
			watched = append(watched, t.Index)
		}
	}
	return rough.NewTape(p.Model, (*rough.Model)(p.Rough), watched, budget)
}

type accuracy = rough.Accuracy

const exactly, roughly = rough.Exactly, rough.Roughly
