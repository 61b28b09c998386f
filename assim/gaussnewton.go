package assim

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// gaussNewton solves H step = −gradient by conjugate gradients, preconditioned
// by the cost's low-rank curvature. A solve ends once the linearised cost can
// fall by no more than a fiftieth of what it has fallen. When that takes longer
// than a new curvature would, which is swept in blocks, it finds a new one.
type gaussNewton struct{}

func (*gaussNewton) reset() bool { return false }

func (*gaussNewton) taken(_, _ []float64) {}

func (*gaussNewton) propose(ctx context.Context, c *Cost, step, v, gradient []float64, enough float64) (float64, error) {
	fall, solved, err := conjugateGradients(ctx, c, step, v, gradient, enough)
	if err != nil || solved || c.sketch != nil {
		return fall, err
	}
	if err := c.measureCurvature(ctx); err != nil {
		return 0, err
	}
	fall, _, err = conjugateGradients(ctx, c, step, v, gradient, enough)
	return fall, err
}

// conjugateGradients returns the fall of the linearised cost over step, plus an
// estimate of what is left.
func conjugateGradients(ctx context.Context, c *Cost, step, v, gradient []float64, enough float64) (fall float64, solved bool, err error) {
	const forcing = 0.02
	clear(step)
	residual := floats.ScaleTo(make([]float64, len(v)), -1, gradient)
	eased, image := slices.Clone(residual), make([]float64, len(v))
	c.curvature.solve(eased)
	direction := slices.Clone(eased)
	left := c.space.dot(residual, eased) / 2
	for range c.curvature.patience() {
		if left <= 0 {
			return fall, true, nil
		}
		if err := c.hessian(ctx, roughly, columns{image}, v, columns{direction}); err != nil {
			return 0, false, err
		}
		length := 2 * left / c.space.dot(direction, image)
		floats.AddScaled(step, length, direction)
		floats.AddScaled(residual, -length, image)
		fall += length * left

		copy(eased, residual)
		c.curvature.solve(eased)
		before := left
		if left = c.space.dot(residual, eased) / 2; left <= forcing*fall || fall+left <= enough {
			return fall + left, true, nil
		}
		floats.AddScaledTo(direction, eased, left/before, direction)
	}
	return fall + left, false, nil
}
