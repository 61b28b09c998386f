package assim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// curvature is the Gauss-Newton Hessian in low rank: I + Σ values[i] · vectors[i] vectors[i]ᵀ.
// It preconditions the minimisers, and its inverse is the updated covariance.
// A nil *curvature is the identity.
type curvature struct {
	space   space
	values  []float64
	vectors columns
	left    columns   // what they become among the observations
	at      []float64 // the v at which it was last known to hold
	swept   int       // what it cost, in columns
}

// solve multiplies x by the inverse.
func (h *curvature) solve(x []float64) { h.solveScaled(x, 1) }

// solveScaled is solve with the values multiplied by scale.
func (h *curvature) solveScaled(x []float64, scale float64) {
	if h != nil {
		h.space.stretch(x, h.vectors, func(i int) float64 { return 1 / (1 + scale*h.values[i]) })
	}
}

// solveRoot multiplies x by the inverse's symmetric square root.
func (h *curvature) solveRoot(x []float64) { h.space.stretch(x, h.vectors, h.deviation) }

func (h *curvature) deviation(i int) float64 { return 1 / math.Sqrt(1+h.values[i]) }

// above returns the part whose values exceed least.
func (h *curvature) above(least float64) *curvature {
	n := 0
	for n < len(h.values) && h.values[n] > least {
		n++
	}
	return &curvature{space: h.space, values: h.values[:n], vectors: h.vectors[:n]}
}

// foundNear reports whether it was found no further from v than the analysis's own error is
// likely to be, in the directions that the observations inform. Either point then serves as well.
func (h *curvature) foundNear(v []float64) bool {
	if h == nil {
		return false
	}
	distance, expected := 0.0, 0.0
	for i, part := range h.space.dots(h.vectors, floats.SubTo(make([]float64, len(v)), v, h.at)) {
		distance, expected = distance+h.values[i]*part*part, expected+h.values[i]/(1+h.values[i])
	}
	return distance <= expected
}

// patience is the number of iterations that cost about as much as a new
// curvature, given that a column is several times cheaper in a block than alone.
func (h *curvature) patience() int {
	const least, columnsPerIteration = 8, 12
	if h == nil {
		return least
	}
	return max(least, h.swept/columnsPerIteration)
}

// hessianRoot is F = (I − L⁻¹)^½ G, so that the Gauss-Newton Hessian is I + Fᵀ F.
type hessianRoot struct {
	jacobian
}

func (c *Cost) hessianRoot(how accuracy) hessianRoot { return hessianRoot{c.jacobian(how)} }

func (f hessianRoot) apply(ctx context.Context, dst, v columns) error {
	err := f.jacobian.apply(ctx, dst, v)
	for _, rows := range dst {
		f.cost.predicted.scale(rows, weightRoot)
	}
	return err
}

func (f hessianRoot) transpose(ctx context.Context, dst, rows columns) error {
	weighted := make(columns, len(rows))
	for j := range rows {
		weighted[j] = slices.Clone(rows[j])
		f.cost.predicted.scale(weighted[j], weightRoot)
	}
	return f.jacobian.transpose(ctx, dst, weighted)
}

// measureCurvature sets c.curvature from the run on the tape.
func (c *Cost) measureCurvature(ctx context.Context) error {
	if c.sketch != nil {
		f, err := c.sketch.decompose(c.space, func(rows []float64) { c.predicted.scale(rows, weightRoot) })
		if err == nil {
			c.curvature = &curvature{space: c.space, values: f.values, vectors: f.right, left: f.left}
		}
		return err
	}
	var guess columns
	if h := c.curvature; h != nil {
		for i := 0; i < len(h.values) && h.values[i] > negligible/10; i++ {
			guess = append(guess, slices.Clone(h.left[i]))
		}
	}
	// A rough model's is not exact anyway, and a search takes about so many columns.
	const searched = 64
	find := decompose
	if c.owner.problem.Rough != nil && min(c.misfit.rows(), c.space.size) > searched {
		find = krylov
	}
	f, err := find(ctx, c.hessianRoot(roughly), c.owner.options.Rank, extend(nil, guess))
	if err == nil {
		c.curvature = &curvature{c.space, f.values, f.right, f.left, slices.Clone(c.v), f.swept}
	}
	return err
}

// updateCurvature makes c.curvature hold at v, and reports whether that changed it.
func (c *Cost) updateCurvature(ctx context.Context, v []float64) (changed bool, err error) {
	if c.sketch != nil || c.curvature != nil && c.space.equal(c.curvature.at, v) {
		return false, nil
	}
	if err := c.moveTo(ctx, v); err != nil {
		return false, err
	}
	if c.owner.problem.Rough != nil && !c.weighing.meansAlone() && c.curvature.foundNear(v) {
		return false, nil
	}
	holds, err := c.curvatureHolds(ctx, v)
	switch {
	case err != nil:
		return false, err
	case holds:
		copy(c.curvature.at, v)
		return false, nil
	}
	return true, c.measureCurvature(ctx)
}

// curvatureHolds reports whether c.curvature, found at an earlier point, is
// still the Hessian at v to a tenth, as seen along one random direction.
func (c *Cost) curvatureHolds(ctx context.Context, v []float64) (bool, error) {
	const tolerance = 0.1
	h := c.curvature
	if h == nil || len(h.vectors) == 0 {
		return false, nil
	}
	// The direction is weighted to what the observations inform.
	weights := gaussian(newRandom(2), len(h.vectors))
	for i, value := range h.values {
		weights[i] *= value / (1 + value)
	}
	want := combine(h.vectors, weights)
	direction, got := slices.Clone(want), make([]float64, len(v))
	h.solveRoot(direction)
	if err := c.hessian(ctx, roughly, columns{got}, v, columns{direction}); err != nil {
		return false, err
	}
	h.solveRoot(got)
	return c.space.squared(floats.SubTo(got, got, want)) <= tolerance*tolerance*c.space.squared(want), nil
}
