// Package cycle runs assimilation windows as a case's [assimilation] table asks,
// and describes each for the results. It knows no model.
package cycle

import (
	"cmp"
	"context"
	"errors"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
)

// hopeless is a variance bound, over B's variance, that only rounding error keeps finite.
const hopeless = 1e15

// A Cycler analyses the windows of one method. One goroutine uses it at a time.
type Cycler struct {
	*assim.Assimilator
	c *casefile.Case
}

// New returns the Cycler of one of c's methods.
func New(c *casefile.Case, method string, p assim.Problem) (*Cycler, error) {
	a, err := assim.New(p, Options(c.Assimilation, method))
	if err != nil {
		return nil, err
	}
	return &Cycler{Assimilator: a, c: c}, nil
}

// Options translates the [assimilation] table for one method.
func Options(a *casefile.Assimilation, method string) assim.Options {
	return assim.Options{
		Method:        assim.Method(method),
		Predicted:     assim.Predicted(a.Predicted),
		Minimiser:     assim.Minimiser(a.Minimiser),
		Floor:         a.Floor,
		Tolerance:     a.Tolerance,
		MaxIterations: a.Iterations,
		Rank:          a.Rank,
		Inflation:     a.Inflation.Number,
		AutoInflation: a.Inflation.Word == "auto",
		Gamma:         a.Gamma,
		Budget:        adjoint.Budget{Bytes: int(a.Memory)},
	}
}

// Next analyses the window that starts at carry, and advances carry. It sets
// w.Inspect itself, where the case asks for diagnostics.
func (y *Cycler) Next(ctx context.Context, carry *assim.Carry, w assim.Window) (results.Window, *assim.Result, error) {
	step := y.c.Time.Step.Seconds()
	start := carry.Step
	out := results.Window{Start: float64(start) * step, End: float64(start+w.Steps) * step}
	if y.c.Assimilation.Diagnostics {
		w.Inspect = func(cost *assim.Cost) error { return y.diagnose(ctx, cost, start, &out) }
	}
	result, err := y.Cycle(ctx, carry, w)
	if err != nil {
		return out, nil, err
	}
	out.Observations, out.Iterations = result.Observations, result.Iterations
	out.CostInitial, out.CostFinal, out.Costs = result.CostInitial, result.CostFinal, result.History
	out.Converged, out.Problem = result.Converged, result.Reason
	out.RaisedEigenvalues = result.Spectrum.Raised
	if result.Spectrum.Size > 0 {
		y.setSpectrum(&out, result.Spectrum)
	}
	if result.Inflation != 1 || y.Options().AutoInflation {
		out.Inflation, out.Shortfall = result.Inflation, result.Shortfall
	}
	out.Bound = out.BoundFactor * StateVariance(y.c) * y.Options().Inflation
	return out, result, nil
}

func (y *Cycler) setSpectrum(out *results.Window, s assim.Spectrum) {
	out.Eigenvalues, out.EigenvalueCount, out.Floor = s.Eigenvalues, s.Size, y.Options().Floor
}

// diagnose adds L's eigenvalues, the variance bound and E(r) to out. One that
// cannot be had is named there, and does not stop the run.
func (y *Cycler) diagnose(ctx context.Context, cost *assim.Cost, start int, out *results.Window) error {
	spectrum, spectrumErr := cost.Spectrum(ctx)
	if spectrumErr == nil {
		y.setSpectrum(out, spectrum)
	}
	bound, boundErr := cost.Bound(ctx)
	if boundErr == nil && !(bound.Factor < hopeless) {
		boundErr = errors.New("no variance meets the bound, since some combination of the observations does not depend on the controls")
	}
	if boundErr == nil {
		out.BoundFactor, out.Gamma = bound.Factor, bound.Gamma
	}
	ratio, ratioErr := cost.Ratio(ctx, assim.Sampling{Samples: y.c.Assimilation.Samples, Seed: uint64(start) + 1, Linear: true})
	if ratioErr == nil {
		out.Ratio = &results.Mean{Value: ratio.Mean, StandardError: ratio.StandardError}
	}
	if err := cmp.Or(spectrumErr, boundErr, ratioErr); err != nil {
		out.Undiagnosed = err.Error()
	}
	return ctx.Err()
}

// StateVariance is σ_b², the prior variance of a Lorenz model's components or of
// a coast's level, before any inflation. It is 0 where the state is not estimated.
func StateVariance(c *casefile.Case) float64 {
	s := c.Assimilation.State
	switch {
	case s == nil:
		return 0
	case s.VarianceRatio > 0:
		return s.VarianceRatio * c.Observations.Sigma * c.Observations.Sigma
	}
	return cmp.Or(s.Variance, s.Sigma*s.Sigma, s.SigmaLevel*s.SigmaLevel)
}
