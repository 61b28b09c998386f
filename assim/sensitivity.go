package assim

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sensitivity is one term of a low-rank derivative of a window's residuals by
// the controls: Σ Pattern · Gradientᵀ, over all the terms.
type Sensitivity struct {
	Pattern  []float64 // an entry for each of the window's observations
	Gradient []float64 // an entry for each control; see Problem.Blocks
}

// sketch is an approximation to G, as Σ left[i] right[i]ᵀ. It stands for G in
// the Hessian and in L, and so saves their sweeps. The gradient stays exact.
type sketch struct {
	left, right columns
}

func (c *Cost) newSketch(all []Sensitivity) (*sketch, error) {
	if len(all) == 0 {
		return nil, nil
	}
	s := &sketch{newColumns(len(all), c.misfit.rows()), newColumns(len(all), c.Dim())}
	each, _, err := c.weighing.weigh(c.observations)
	if err != nil {
		return nil, err
	}
	scaled := make([]float64, len(c.observations))
	for i, one := range all {
		if len(one.Pattern) != len(c.observations) || len(one.Gradient) != c.root.controls {
			return nil, errors.New("a sensitivity needs an entry for each observation assimilated, and one for each control")
		}
		for j, o := range c.observations {
			scaled[j] = one.Pattern[j] / o.Sigma
		}
		for _, w := range each {
			w.apply(s.left[i], scaled)
		}
		c.root.transpose(s.right[i], one.Gradient)
	}
	return s, errors.Join(checkDerivative(s.left), c.space.checkDerivative(s.right))
}

// addTransposed adds the sketch's transpose, applied to rows, to dst.
func (s *sketch) addTransposed(dst, rows []float64) {
	for i, left := range s.left {
		floats.AddScaled(dst, floats.Dot(left, rows), s.right[i])
	}
}

// decompose returns the singular triplets of the sketch, with scale applied to its left vectors.
func (s *sketch) decompose(right space, scale func(rows []float64)) (*lowRank, error) {
	left := make(columns, len(s.left))
	for i := range left {
		left[i] = slices.Clone(s.left[i])
		scale(left[i])
	}
	sizes, mixes, basis, err := residuals.principal(left)
	if err != nil {
		return nil, err
	}
	images := make(columns, len(sizes))
	for i, size := range sizes {
		images[i] = combine(s.right, mixes[i])
		floats.Scale(math.Sqrt(size), images[i])
	}
	f := &lowRank{}
	f.values, mixes, f.right, err = right.principal(images)
	for _, mix := range mixes {
		f.left = append(f.left, combine(basis, mix))
	}
	return f, err
}
