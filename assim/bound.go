package assim

import (
	"context"
	"errors"
	"math"
)

var errNoObservations = errors.New("assim: the window has no observations")

// VarianceBound is the least σ_b² that the paper's bound allows, γ σ⁴ / (N λ),
// for B = σ_b² I, R = σ² I, N times, and λ the smallest eigenvalue of H M Mᵀ Hᵀ.
// Its units hold only where σ is of order 1.
func VarianceBound(gamma, sigma float64, times int, smallest float64) float64 {
	return gamma * math.Pow(sigma, 4) / (float64(times) * smallest)
}

// CalibrateGamma is the γ for which VarianceBound equals the given σ_b².
func CalibrateGamma(variance, sigma float64, times int, smallest float64) float64 {
	return variance / VarianceBound(1, sigma, times, smallest)
}

// Bound sets a window's B, before any automatic inflation, against the variance
// bound. In whitened terms that reads λ_min(L_k) ≥ γ σ² / N, which serves for any B.
type Bound struct {
	Smallest float64 // the least eigenvalue of any L_k
	Times    int     // N
	Factor   float64 // B times this just meets the bound, so B meets it if Factor ≤ 1
	Gamma    float64 // the γ for which B just meets it
}

// Bound tests the state's part of B, or all of B where the state is not
// estimated. It takes an L_k for each time, whatever the method; a joint L is
// taken as propagated. σ² is the mean over the observations.
func (c *Cost) Bound(ctx context.Context) (Bound, error) {
	if c.bound != nil {
		return *c.bound, nil
	}
	if len(c.observations) == 0 {
		return Bound{}, errNoObservations
	}
	if err := c.toBackground(ctx); err != nil {
		return Bound{}, err
	}
	form := c.owner.options.Predicted
	if form == Joint {
		form = Propagated
	}
	blocks, err := c.blocks(ctx, form, weighing{}, c.owner.stateColumns > 0)
	if err != nil {
		return Bound{}, err
	}
	b := Bound{Smallest: math.Inf(1), Times: len(blocks)}
	for _, block := range blocks {
		b.Smallest = min(b.Smallest, block.values[block.size-1])
	}
	variance := 0.0
	for _, o := range c.observations {
		variance += o.Sigma * o.Sigma / float64(len(c.observations))
	}
	const singular = 1e-30 // stands for zero, to keep the figures finite
	b.Gamma = float64(b.Times) * b.Smallest / variance
	b.Factor = c.owner.options.Gamma / max(b.Gamma, singular)
	c.bound = &b
	return b, nil
}

// inflate scales the state's part of B up to the variance bound. A model that
// soon forgets its initial state asks for factors at which the analysis is
// nonsense and the model fails, so there is a limit.
func (c *Cost) inflate(ctx context.Context) error {
	bound, err := c.Bound(ctx)
	if err != nil {
		return err
	}
	factor := max(bound.Factor, 1)
	if factor > MaxInflation {
		blocks, err := c.blocks(ctx, Static, weighing{}, true)
		if err != nil {
			return err
		}
		widest := 0.0
		for _, b := range blocks {
			widest = max(widest, b.values[0])
		}
		limit := float64(MaxInflation)
		if widest > 0 && widest < 1 {
			limit /= widest
		}
		if factor > limit {
			factor, c.shortfall = limit, factor/limit
		}
	}
	c.root.inflation *= factor
	return nil
}
