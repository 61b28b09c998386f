package driver

import (
	"cmp"
	"context"
	"errors"

	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

// bandSamples is how many random directions stand, in the bands, for those that the observations did not inform.
const bandSamples = 16

// analyse does one window, and notes its states up to where the next one starts.
func (r *run) analyse(ctx context.Context, w experiment.Window, observations []assim.Observation) error {
	out := results.Window{Start: r.TimeOf(w.Start), End: r.TimeOf(w.End)}
	cycle := assim.Window{Steps: w.End - w.Start, Overlap: w.End - w.Next, Observations: observations, Final: w.Next == r.Last && !w.Settled}
	cycle.Analysis = func(k int, z []float64) error {
		if w.Start+k >= w.Next {
			return nil
		}
		return r.note(w.Start+k, z)
	}
	if r.Cycling.Uncertainty {
		cycle.Bands = bandSamples
	}
	if r.Cycling.Diagnostics && w.Assimilates() {
		cycle.Inspect = func(cost *assim.Cost) error { return r.diagnose(ctx, cost, r.cycler.Options(), w, &out) }
	}
	work := methodWork * (w.Next - w.Start)
	if w.Assimilates() {
		cycle.Progress = func(iteration int, cost float64) {
			if r.options.Iterate != nil {
				r.options.Iterate(Iteration{r.name, w.Number, r.Analyses, iteration, cost})
			}
			// No one knows how many iterations are to come, so each counts for a share of what is left.
			if share := work / 6; iteration > 0 {
				work -= share
				r.tick(share)
			}
		}
		cycle.Progress(0, 0)
	}
	keep := r.recorder.window(w, &cycle)
	result, err := r.cycler.Cycle(ctx, &r.Carry, cycle)
	if err != nil {
		return err
	}
	if r.describeWindow(&out, result, r.cycler.Options()); keep(&out) {
		r.Windows = append(r.Windows, out)
	}
	if result.Bands != nil {
		for step := w.Start; step < w.Next; step++ {
			r.noteBand(step, result.Bands[step-w.Start])
		}
		r.EndBand = result.Bands[w.Next-w.Start]
	}
	r.tick(work)
	return nil
}

func (r *run) describeWindow(out *results.Window, result *assim.Result, o assim.Options) {
	out.Observations, out.Iterations = result.Observations, result.Iterations
	out.CostInitial, out.CostFinal, out.Costs = result.CostInitial, result.CostFinal, result.History
	out.Converged, out.Problem = result.Converged, result.Reason
	out.RaisedEigenvalues = result.Spectrum.Raised
	if result.Spectrum.Size > 0 {
		setSpectrum(out, result.Spectrum, o)
	}
	if result.Inflation != 1 || o.AutoInflation {
		out.Inflation, out.Shortfall = result.Inflation, result.Shortfall
	}
	out.Bound = out.BoundFactor * r.Cycling.StateVariance * o.Inflation
	// Warn at once of a prior that is made more than ten times as wide as the user believes.
	if o.AutoInflation && out.Inflation > assim.MaxInflation && !r.Case.IsLorenz {
		r.inflated.Do(func() {
			r.warn(r.Case.Errorf("assimilation.inflation", "lower assimilation.gamma, or give the factor yourself",
				"to meet the variance bound B is multiplied by %.3g; so wide a prior lets the run follow the noise, and makes it slow", out.Inflation))
		})
	}
}

func setSpectrum(out *results.Window, s assim.Spectrum, o assim.Options) {
	out.Eigenvalues, out.EigenvalueCount, out.Floor = s.Eigenvalues, s.Size, o.Floor
}

// hopeless is a variance bound, over B's variance, that only rounding error keeps finite.
const hopeless = 1e15

// diagnose adds L's eigenvalues, the variance bound and E(r) to out. One that
// cannot be had is named there, and does not stop the run.
func (r *run) diagnose(ctx context.Context, cost *assim.Cost, o assim.Options, w experiment.Window, out *results.Window) error {
	spectrum, spectrumErr := cost.Spectrum(ctx)
	if spectrumErr == nil {
		setSpectrum(out, spectrum, o)
	}
	bound, boundErr := cost.Bound(ctx)
	if boundErr == nil && !(bound.Factor < hopeless) {
		boundErr = errors.New("no variance meets the bound, since some combination of the observations does not depend on the controls")
	}
	if boundErr == nil {
		out.BoundFactor, out.Gamma = bound.Factor, bound.Gamma
	}
	ratio, ratioErr := cost.Ratio(ctx, assim.Sampling{Samples: r.Cycling.Samples, Seed: uint64(w.Start) + 1, Linear: true})
	if ratioErr == nil {
		out.Ratio = &results.Mean{Value: ratio.Mean, StandardError: ratio.StandardError}
	}
	if err := cmp.Or(spectrumErr, boundErr, ratioErr); err != nil {
		out.Undiagnosed = err.Error()
	}
	return ctx.Err()
}
