package assim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Sampling says how to estimate E(r).
type Sampling struct {
	Samples    int // 0 means 200
	Directions int // how many of L's leading directions to use; 0 means 3
	Seed       uint64
	// Linear pushes the samples through the linearised model, which costs no runs.
	Linear bool
}

// Ratio is a Monte Carlo estimate of E(r): the mean, over samples of the prior,
// of the observed density over the predicted density at the sample's
// prediction. It is near 1 where the data lie within the predicted spread.
type Ratio struct {
	Mean, StandardError float64
	Directions          int // how many were used
	Failed              int // samples at which the model failed; each counts as 0
}

// Ratio estimates E(r). The predicted density is Gaussian, with the joint and
// unfloored L of the method's residual, in its leading directions.
func (c *Cost) Ratio(ctx context.Context, s Sampling) (Ratio, error) {
	s.Samples, s.Directions = cmp.Or(s.Samples, 200), cmp.Or(s.Directions, 3)
	if s.Samples < 2 || s.Directions < 1 {
		return Ratio{}, fmt.Errorf("assim: E(r) needs at least 2 samples and 1 direction, not %d and %d", s.Samples, s.Directions)
	}
	if len(c.observations) == 0 {
		return Ratio{}, errNoObservations
	}
	if err := c.toBackground(ctx); err != nil {
		return Ratio{}, err
	}
	const leastRank = 32 // makes the leading few accurate
	g, err := decompose(ctx, c.jacobian(roughly), max(leastRank, 2*s.Directions), nil)
	if err != nil {
		return Ratio{}, err
	}
	if len(g.values) == 0 {
		return Ratio{}, errors.New("assim: the controls do not move the observations, so E(r) has no meaning")
	}
	r := Ratio{Directions: min(s.Directions, len(g.values))}
	centre, moved := make([]float64, r.Directions), make([]float64, r.Directions)
	for i := range centre {
		centre[i] = floats.Dot(g.left[i], c.s0)
	}
	random, squares := newRandom(s.Seed), 0.0
	for n := 1.0; n <= float64(s.Samples); n++ {
		ratio := 0.0
		switch err := c.push(ctx, moved, g, random, s.Linear); {
		case ctx.Err() != nil:
			return Ratio{}, ctx.Err()
		case err != nil:
			r.Failed++
		default:
			ratio = densityRatio(centre, moved, g.values)
		}
		change := ratio - r.Mean // Welford's running variance
		r.Mean += change / n
		squares += change * (ratio - r.Mean)
	}
	r.StandardError = math.Sqrt(squares / float64(s.Samples) / float64(s.Samples-1))
	return r, nil
}

// push draws a sample of the prior, and sets moved to how far it takes the
// residual along each of G's leading directions.
func (c *Cost) push(ctx context.Context, moved []float64, g *lowRank, random *rand.Rand, linear bool) error {
	if linear {
		for i := range moved {
			moved[i] = math.Sqrt(g.values[i]) * random.NormFloat64()
		}
		return nil
	}
	if _, err := c.Value(ctx, c.space.gaussian(random)); err != nil {
		return err
	}
	for i := range moved {
		moved[i] = floats.Dot(g.left[i], c.s) - floats.Dot(g.left[i], c.s0)
	}
	return nil
}

// densityRatio is the density of N(0, I) over that of N(centre, variances), at centre + moved.
func densityRatio(centre, moved, variances []float64) float64 {
	const mostLog = 300 // keeps its square finite
	sum := 0.0
	for i, d := range moved {
		sum += math.Log(variances[i]) + d*d/variances[i] - (centre[i]+d)*(centre[i]+d)
	}
	return math.Exp(min(sum/2, mostLog))
}
