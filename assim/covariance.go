package assim

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Covariance is the updated covariance of a window's controls, U H⁻¹ Uᵀ, where H
// is the method's Gauss-Newton Hessian at the analysis. H is held as the
// identity plus a low rank, so directions beyond Options.Rank keep their prior
// variance. Its vectors have one entry for each control; see Problem.Blocks.
// It uses the problem's Root, so the same goroutine must use both.
type Covariance struct {
	root    whitening
	hessian *curvature
}

// Covariance returns the covariance of the controls that carry stands for,
// before any new observation.
func (a *Assimilator) Covariance(carry Carry) (*Covariance, error) {
	if err := a.validateCarry(carry); err != nil {
		return nil, err
	}
	return &Covariance{a.whitening(carry), &curvature{space: a.space}}, nil
}

// covariance returns the updated covariance at v, whose run is on the tape.
func (c *Cost) covariance(ctx context.Context, v []float64) (*Covariance, error) {
	_, err := c.updateCurvature(ctx, v)
	return &Covariance{c.root, c.curvature}, err
}

// Apply sets dst to the covariance times x.
func (p *Covariance) Apply(dst, x []float64) {
	v := make([]float64, p.root.space.held)
	p.root.transpose(v, x)
	p.hessian.solve(v)
	p.root.apply(dst, v)
}

// Sample sets dst to a random error of the analysis.
func (p *Covariance) Sample(dst []float64, random *rand.Rand) {
	v := p.root.space.gaussian(random)
	p.hessian.solveRoot(v)
	p.root.apply(dst, v)
}

// Variances returns the diagonal. It is exact where the Root has at most samples
// columns. Otherwise the share of the directions that the window did not inform
// is estimated from that many random ones, to a relative error near sqrt(2/samples).
func (p *Covariance) Variances(samples int) []float64 {
	variances, x := make([]float64, p.root.controls), make([]float64, p.root.controls)
	for v := range p.spread(max(samples, 1), 0) {
		p.root.apply(x, v)
		for i, change := range x {
			variances[i] += change * change
		}
	}
	return variances
}

// spread yields whitened vectors whose outer products add up to H⁻¹, exactly or on average.
func (p *Covariance) spread(samples int, seed uint64) func(yield func([]float64) bool) {
	h, space, n := p.hessian, p.root.space, p.root.space.size
	informed, random := len(h.vectors), newRandom(seed)
	return func(yield func([]float64) bool) {
		for i := range min(n, informed+samples) {
			var v []float64
			switch {
			case n <= informed+samples:
				v = space.units(i, 1)[0]
				h.solveRoot(v)
			case i < informed:
				v = floats.ScaleTo(make([]float64, space.held), h.deviation(i), h.vectors[i])
			default:
				v = space.gaussian(random)
				space.project(v, h.vectors)
				floats.Scale(1/math.Sqrt(float64(samples)), v)
			}
			if !yield(v) {
				return
			}
		}
	}
}

// draws is like spread, but samples the informed directions too, and so yields fewer vectors.
func (p *Covariance) draws(samples int, seed uint64) func(yield func([]float64) bool) {
	random := newRandom(seed)
	if p.root.space.size <= samples {
		return p.spread(samples, seed)
	}
	return func(yield func([]float64) bool) {
		for range samples {
			v := p.root.space.gaussian(random)
			p.hessian.solveRoot(v)
			if floats.Scale(1/math.Sqrt(float64(samples)), v); !yield(v) {
				return
			}
		}
	}
}

// bands carries the covariance through the run on the tape to every probe.
func (c *Cost) bands(ctx context.Context, p *Covariance, samples int) ([][]float64, error) {
	probes := c.owner.problem.Probes
	bands := newColumns(c.steps+1, len(probes))
	spread := p.spread
	if c.sketch != nil {
		spread = p.draws
	} else if c.owner.problem.Rough != nil {
		spread = (&Covariance{p.root, p.hessian.above(roughlyFlat)}).spread
	}
	err := c.propagate(ctx, roughly, slices.Collect(spread(samples, uint64(c.start))), -1, func(_, k int, dz, params []float64) {
		for i := range probes {
			change := probes[i].change(dz, params)
			bands[k][i] += change * change
		}
	})
	if err != nil {
		return nil, err
	}
	c.space.sum(bands...) // each probe is read on one rank
	for _, band := range bands {
		for i, variance := range band {
			band[i] = math.Sqrt(variance)
		}
	}
	return bands, checkDerivative(bands)
}
