package assim

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/rough"
)

// checkScale is the size of Check's random point and of its longest step, in prior deviations.
const checkScale = 0.01

// Check tests the cost's gradient at a random v ≠ 0, where every term has one.
// The first Check, named for the method, is along a random direction; then comes
// one for each block of controls that is estimated. Mismatch is that of G and its
// transpose. An implicit model needs tight solves.
func (c *Cost) Check(ctx context.Context) ([]adjoint.Check, error) {
	if len(c.observations) == 0 {
		return nil, errNoObservations
	}
	random := newRandom(3)
	v, err := c.randomPoint(ctx, random)
	if err != nil {
		return nil, err
	}
	gradient := make([]float64, c.Dim())
	if err := c.Gradient(ctx, gradient, v); err != nil {
		return nil, err
	}
	value, size := c.value, c.size
	checks, directions := c.checkDirections(random)
	if err := c.checkTranspose(ctx, checks, directions, random); err != nil {
		return nil, err
	}
	trial := make([]float64, c.Dim())
	for j, d := range directions {
		err := checks[j].Taylor(ctx, size, func(h float64) (float64, error) {
			moved, err := c.Value(ctx, floats.AddScaledTo(trial, v, h, d))
			return math.Abs(moved - value - h*c.space.dot(gradient, d)), err
		})
		if err != nil {
			return nil, err
		}
	}
	return checks, nil
}

// randomPoint returns a v ≠ 0 at which the model runs.
func (c *Cost) randomPoint(ctx context.Context, random *rand.Rand) (v []float64, err error) {
	v = c.space.gaussian(random)
	floats.Scale(checkScale, v)
	for range 6 {
		if _, err = c.Value(ctx, v); err == nil {
			return v, nil
		}
		floats.Scale(0.25, v)
	}
	return nil, fmt.Errorf("the model fails even close to the background: %w", err)
}

// checkDirections returns a random direction, and one for each block that the prior moves.
func (c *Cost) checkDirections(random *rand.Rand) ([]adjoint.Check, columns) {
	checks := []adjoint.Check{{Name: string(c.owner.options.Method)}}
	directions := columns{c.space.gaussian(random)}
	first, layout := 0, c.owner.controlLayout()
	for i, b := range c.owner.problem.Blocks() {
		x, d := make([]float64, c.root.controls), make([]float64, c.Dim())
		block := layout.Cut(i, i+1)
		copy(x[first:], block.Pick(gaussian(random, block.Whole(b.Len))))
		block.ClearCopies(x[first:])
		c.root.transpose(d, x)
		if first == 0 { // the state alone, not the parameters that move it
			clear(d[c.root.state:])
		}
		if first += b.Len; c.space.squared(d) > 0 {
			checks, directions = append(checks, adjoint.Check{Name: b.Name}), append(directions, d)
		}
	}
	for _, d := range directions {
		floats.Scale(4*checkScale/c.space.largest(d), d)
	}
	return checks, directions
}

// controlLayout has a segment for each of Problem.Blocks.
func (a *Assimilator) controlLayout() ranks.Layout {
	l := rough.LayoutOf(a.problem.Model)
	for _, b := range a.problem.Extra {
		l.Segments = append(slices.Clip(l.Segments), ranks.Copied(l.Group, b.Len))
	}
	return l
}

// checkTranspose takes the dot-product test of G along each direction.
func (c *Cost) checkTranspose(ctx context.Context, checks []adjoint.Check, directions columns, random *rand.Rand) error {
	g := c.jacobian(exactly)
	rows, cols := g.dims()
	images, back := newColumns(len(checks), rows), newColumns(len(checks), cols.held)
	if err := g.apply(ctx, images, directions); err != nil {
		return err
	}
	seeds := make(columns, len(checks))
	for j := range seeds {
		seeds[j] = gaussian(random, rows)
	}
	if err := g.transpose(ctx, back, seeds); err != nil {
		return err
	}
	for j := range checks {
		// Either product may be small by chance, so the measure is the size of their terms.
		size := max(sumOfProducts(images[j], seeds[j]), cols.Group.Total(sumOfProducts(directions[j], back[j])), math.SmallestNonzeroFloat64)
		checks[j].Mismatch = math.Abs(floats.Dot(images[j], seeds[j])-cols.dot(directions[j], back[j])) / size
	}
	return nil
}

func sumOfProducts(x, y []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += math.Abs(x[i] * y[i])
	}
	return sum
}
