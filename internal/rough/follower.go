package rough

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
)

// follower is a model whose first steps give the states of an earlier run.
type follower struct {
	adjoint.Model
	states adjoint.Columns // from K = 0; past them it steps itself
}

func (f *follower) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	if at.K >= len(f.states) {
		return f.Model.Step(dst, at, past)
	}
	copy(dst, f.states[at.K])
	return nil
}

func (f *follower) Layout() ranks.Layout { return LayoutOf(f.Model) }

// keeper is a follower that takes steps of its own, and so may leave work behind.
type keeper struct{ *follower }

func (k keeper) Keep(start, steps, bytes int) int {
	if m, ok := k.Model.(adjoint.Keeper); ok {
		return m.Keep(start, steps, bytes)
	}
	return 0
}

// LayoutOf returns a model's layout, which is that of one process unless it is ranks.Spread.
func LayoutOf(m adjoint.Model) ranks.Layout {
	if s, ok := m.(ranks.Spread); ok {
		return s.Layout()
	}
	return ranks.Layout{}
}
