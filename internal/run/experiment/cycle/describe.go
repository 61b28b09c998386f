package cycle

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/results"
)

// Inflation is the median over the windows of the factor on B, or 0 where the case asks for none.
func Inflation(windows []results.Window) float64 {
	if factors := gather(windows, inflationOf); len(factors) > 0 {
		return factors.median()
	}
	return 0
}

func inflationOf(w results.Window) (float64, bool) {
	return w.Inflation, w.Inflation > 0 && w.Observations > 0
}

// Toolkit puts into sentences what a run's windows hold of inflation, the
// variance bound and E(r). It is empty where the case asked for none of them.
func Toolkit(run *results.Run) []string {
	var lines []string
	add := func(format string, args ...any) { lines = append(lines, run.Name+": "+fmt.Sprintf(format, args...)) }
	if factors := gather(run.Windows, inflationOf); len(factors) > 0 {
		add("inflation multiplied B by %s.", factors)
		if short := gather(run.Windows, func(w results.Window) (float64, bool) { return w.Shortfall, w.Shortfall > 0 }); len(short) > 0 {
			add("inflation stopped short of the variance bound in %d of %d windows. The bound asks for a further factor of %s. "+
				"A prior so wide lets the analysis chase the noise: compare the scores with those for inflation = 1.", len(short), len(factors), short)
		}
	}
	factors := gather(run.Windows, func(w results.Window) (float64, bool) { return w.BoundFactor, w.BoundFactor > 0 })
	if len(factors) > 0 {
		met, _ := slices.BinarySearch(factors, math.Nextafter(1, 2))
		add("B as the case gives it meets the variance bound in %d of %d windows. The bound is %s times B's variance, which would just meet it at gamma = %s.",
			met, len(factors), factors,
			gather(run.Windows, func(w results.Window) (float64, bool) { return w.Gamma, w.BoundFactor > 0 }))
		add("the smallest eigenvalue of L is %s, where the noise is 1.", gather(run.Windows, smallestEigenvalue))
	}
	ratio := func(pick func(*results.Mean) float64) sample {
		return gather(run.Windows, func(w results.Window) (float64, bool) {
			if w.Ratio == nil {
				return 0, false
			}
			return pick(w.Ratio), true
		})
	}
	if means := ratio(func(m *results.Mean) float64 { return m.Value }); len(means) > 0 {
		add("E(r) is %s, with a median standard error of %.2g. It is near 1 where the data lie within the predicted spread.",
			means, ratio(func(m *results.Mean) float64 { return m.StandardError }).median())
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

// A sample is one figure from each window that has it, in rising order.
type sample []float64

func gather(windows []results.Window, of func(results.Window) (float64, bool)) sample {
	var s sample
	for _, w := range windows {
		if value, ok := of(w); ok {
			s = append(s, value)
		}
	}
	slices.Sort(s)
	return s
}

func (s sample) median() float64 { return (s[(len(s)-1)/2] + s[len(s)/2]) / 2 }

func (s sample) String() string {
	if len(s) == 0 {
		return "unknown"
	}
	least, most := fmt.Sprintf("%.3g", s[0]), fmt.Sprintf("%.3g", s[len(s)-1])
	if least == most {
		return least
	}
	return fmt.Sprintf("%.3g (the median; from %s to %s)", s.median(), least, most)
}
