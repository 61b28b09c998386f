package lorenzrun

import (
	"context"
	"slices"

	"swe-da/adjoint"
)

// A trajectory is a list of states.
type trajectory struct {
	size   int
	values []float64
}

func (t *trajectory) len() int { return len(t.values) / t.size }

func (t *trajectory) at(i int) []float64 { return t.values[i*t.size : (i+1)*t.size] }

// integrate runs m from the state z at step first, and shows visit each state
// from first to last with its step.
func integrate(ctx context.Context, m adjoint.Model, z []float64, first, last int, visit func(step int, z []float64)) error {
	past, next := [][]float64{slices.Clone(z)}, make([]float64, len(z))
	visit(first, past[0])
	for step := first + 1; step <= last; step++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := m.Step(next, adjoint.Clock{Start: first, K: step - first}, past); err != nil {
			return err
		}
		past[0], next = next, past[0]
		visit(step, past[0])
	}
	return nil
}
