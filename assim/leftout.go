package assim

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Residual tells how well an observation is fitted, in its own units.
type Residual struct {
	Observation
	// Fitted is the analysis less the observation.
	Fitted float64
	// LeftOut is the same had the window been without all of this probe's
	// observations, and Variance that analysis's own variance there. Both are
	// those of the linearised least-squares problem, whatever the method.
	LeftOut, Variance float64
}

// residuals cross-validates the analysis v, whose run is on the tape and whose curvature is known.
//
// With A the probe's rows of the root of the hat matrix, which takes the
// innovations to the fit, leaving it out multiplies its residual by (I − A Aᵀ)⁻¹.
func (c *Cost) residuals(ctx context.Context, v []float64) ([]Residual, error) {
	all, err := c.fitted(ctx)
	h := c.curvature
	if err != nil || len(h.values) == 0 {
		return all, err
	}
	each, _, err := c.weighing.weigh(c.observations)
	if err != nil {
		return nil, err
	}
	fit := c.leastSquaresResidual(v)
	for _, w := range each {
		root, spread := make(columns, len(h.values)), make(columns, len(h.values))
		for i, value := range h.values {
			root[i] = pick(h.left[i], w.rows)
			floats.Scale(math.Sqrt(value/(1+value)), root[i])
			spread[i] = through(w.back, root[i])
		}
		// (I − A Aᵀ)⁻¹ = I + A (I − Aᵀ A)⁻¹ Aᵀ
		rest := residuals.gram(root)
		rest.ScaleSym(-1, rest)
		for i := range root {
			rest.SetSym(i, i, rest.At(i, i)+1+roundoff*100)
		}
		var factor mat.Cholesky
		if !factor.Factorize(rest) {
			return nil, errors.New("the hat matrix has an eigenvalue above 1")
		}
		var solved mat.Dense
		_ = factor.SolveTo(&solved, asRows(spread)) // it reports only a poor condition
		own, change, back := pick(fit, w.rows), make([]float64, len(w.observations)), through(w.back, pick(fit, w.rows))
		actual := through(w.back, pick(c.s, w.rows))
		for i := range root {
			floats.AddScaled(change, floats.Dot(root[i], own), solved.RawRowView(i))
		}
		for j, index := range w.observations {
			r := &all[index]
			r.LeftOut += r.Sigma * (back[j] - actual[j] + change[j])
			for i := range root {
				r.Variance += r.Sigma * r.Sigma * spread[i][j] * solved.At(i, j)
			}
		}
	}
	return all, nil
}

// fitted reads the run on the tape at each observation.
func (c *Cost) fitted(ctx context.Context) ([]Residual, error) {
	scaled, err := c.scaledResiduals(ctx, c.observations)
	all := make([]Residual, len(scaled))
	for i, r := range scaled {
		o := c.observations[i]
		all[i] = Residual{Observation: o, Fitted: o.Sigma * r, LeftOut: o.Sigma * r}
	}
	return all, err
}

// scaledResiduals returns the run on the tape less each observation, over its Sigma.
func (c *Cost) scaledResiduals(ctx context.Context, observations []Observation) ([]float64, error) {
	var m misfit
	if err := m.build(c.owner.problem.Probes, observations, layout{start: c.start, steps: c.steps}); err != nil {
		return nil, err
	}
	scaled := c.offsets(nil, &m)
	err := c.owner.tape.Replay(ctx, func(k int, z []float64) error {
		m.gather(scaled, k, z, c.x[c.owner.state:])
		return nil
	})
	c.space.sum(scaled)
	return scaled, err
}

// leastSquaresResidual is the s that least squares would leave, with the model linear about the analysis v.
func (c *Cost) leastSquaresResidual(v []float64) []float64 {
	h, s := c.curvature, make([]float64, len(c.s))
	for i, part := range c.space.dots(h.vectors, v) {
		floats.AddScaled(s, math.Sqrt(h.values[i])*part, h.left[i])
	}
	c.predicted.scale(s, inverseWeightRoot)
	floats.SubTo(s, c.s, s)
	stretch(s, h.left, func(i int) float64 { return 1 / (1 + h.values[i]) })
	return s
}
