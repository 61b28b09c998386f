package terminal

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// diagnosticNotes puts into sentences what a run's windows hold of inflation, the
// variance bound and E(r). It is empty where the case asked for none of them.
func diagnosticNotes(run *results.Run) []string {
	var lines []string
	add := func(format string, args ...any) { lines = append(lines, run.Name+": "+fmt.Sprintf(format, args...)) }
	if factors := score.Inflations(run.Windows); len(factors) > 0 {
		add("inflation multiplied B by %s.", spread(factors))
		if short := score.Gather(run.Windows, func(w results.Window) (float64, bool) { return w.Shortfall, w.Shortfall > 0 }); len(short) > 0 {
			add("inflation stopped short of the variance bound in %d of %d windows. The bound asks for a further factor of %s. "+
				"A prior so wide lets the analysis chase the noise: compare the scores with those for inflation = 1.", len(short), len(factors), spread(short))
		}
	}
	factors := score.Gather(run.Windows, func(w results.Window) (float64, bool) { return w.BoundFactor, w.BoundFactor > 0 })
	if len(factors) > 0 {
		met, _ := slices.BinarySearch(factors, math.Nextafter(1, 2))
		add("B as the case gives it meets the variance bound in %d of %d windows. The bound is %s times B's variance, which would just meet it at gamma = %s.",
			met, len(factors), spread(factors),
			spread(score.Gather(run.Windows, func(w results.Window) (float64, bool) { return w.Gamma, w.BoundFactor > 0 })))
		add("the smallest eigenvalue of L is %s, where the noise is 1.", spread(score.Gather(run.Windows, smallestEigenvalue)))
	}
	ratio := func(pick func(*results.Mean) float64) score.Sample {
		return score.Gather(run.Windows, func(w results.Window) (float64, bool) {
			if w.Ratio == nil {
				return 0, false
			}
			return pick(w.Ratio), true
		})
	}
	if means := ratio(func(m *results.Mean) float64 { return m.Value }); len(means) > 0 {
		add("E(r) is %s, with a median standard error of %.2g. It is near 1 where the data lie within the predicted spread.",
			spread(means), ratio(func(m *results.Mean) float64 { return m.StandardError }).Median())
	}
	if i := slices.IndexFunc(run.Windows, func(w results.Window) bool { return w.Undiagnosed != "" }); i >= 0 {
		add("some diagnostics are missing, first in window %d: %s.", i+1, run.Windows[i].Undiagnosed)
	}
	return lines
}

func smallestEigenvalue(w results.Window) (float64, bool) {
	if len(w.Eigenvalues) == 0 {
		return 0, false
	}
	return w.Eigenvalues[len(w.Eigenvalues)-1], true
}

// spread tells a sample's median and range.
func spread(s score.Sample) string {
	if len(s) == 0 {
		return "unknown"
	}
	least, most := fmt.Sprintf("%.3g", s[0]), fmt.Sprintf("%.3g", s[len(s)-1])
	if least == most {
		return least
	}
	return fmt.Sprintf("%.3g (the median; from %s to %s)", s.Median(), least, most)
}
