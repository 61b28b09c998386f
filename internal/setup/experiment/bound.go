package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
)

// timesInWindow is the N of the variance bound: the observation times in a window.
func timesInWindow(c *casefile.Case) int {
	return c.Steps(c.Assimilation.Window) / c.Steps(c.Observations.Every)
}

// Bounds gives the paper's variance bound γ σ⁴ / (N λ_min(Q Qᵀ)) for each of a
// number of random starts, if the case asks for it. Q = H M, and M is the tangent of the whole run.
func (l *Lorenz) Bounds(ctx context.Context) ([]float64, error) {
	c := l.c
	if c.Lorenz.Bound == nil || l.e.Command == Simulate {
		return nil, nil
	}
	m, err := newLorenzModel(c)
	if err != nil {
		return nil, err
	}
	tape, draws := adjoint.NewTape(m, adjoint.Budget{}), random(c, boundStream)
	all := make([]float64, c.Lorenz.Bound.Starts)
	for i := range all {
		run := adjoint.Run{Steps: c.Steps(c.Time.Duration), State: make([]float64, c.Lorenz.Len())}
		for j := range run.State {
			run.State[j] = c.Lorenz.Bound.Range * (2*draws.Float64() - 1)
		}
		smallest, err := smallestEigenvalue(ctx, tape, run, l.Observed)
		if err != nil {
			return nil, fmt.Errorf("the variance bound, from start %d of %d: %w", i+1, len(all), err)
		}
		all[i] = assim.VarianceBound(c.Assimilation.Gamma, c.Observations.Sigma, timesInWindow(c), smallest)
	}
	return all, nil
}

// smallestEigenvalue is λ_min(Q Qᵀ). It comes from Q's singular values, since
// chaos spreads them too far to survive squaring.
func smallestEigenvalue(ctx context.Context, tape *adjoint.Tape, run adjoint.Run, observed []int) (float64, error) {
	if err := tape.Record(ctx, run, nil); err != nil {
		return 0, err
	}
	q := mat.NewDense(len(observed), len(run.State), nil)
	rows := make(adjoint.Columns, len(observed))
	for i := range rows {
		rows[i] = q.RawRowView(i)
	}
	err := tape.Adjoint(ctx, rows, nil, func(k int, s *adjoint.Sweep) {
		if k == run.Steps {
			for i, component := range observed {
				s.Column(i)[component]++
			}
		}
	})
	if err != nil {
		return 0, err
	}
	const mostCondition = 1e13
	var svd mat.SVD
	if size := mat.Norm(q, 2); math.IsNaN(size) || math.IsInf(size, 0) || !svd.Factorize(q, mat.SVDNone) || !(svd.Cond() < mostCondition) {
		return 0, errors.New("the smallest eigenvalue is lost in rounding; shorten time.duration, or observe fewer components")
	}
	values := svd.Values(nil)
	return values[len(values)-1] * values[len(values)-1], nil
}
