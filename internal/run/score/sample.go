package score

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
)

// A Sample is a list of figures in rising order.
type Sample []float64

// SampleOf sorts a copy of the values.
func SampleOf(values []float64) Sample { return slices.Sorted(slices.Values(values)) }

// Gather takes a figure from each window that has it.
func Gather(windows []results.Window, of func(results.Window) (float64, bool)) Sample {
	var s Sample
	for _, w := range windows {
		if value, ok := of(w); ok {
			s = append(s, value)
		}
	}
	slices.Sort(s)
	return s
}

// Inflations are the factors on B, where the case asks for any.
func Inflations(windows []results.Window) Sample {
	return Gather(windows, func(w results.Window) (float64, bool) { return w.Inflation, w.Inflation > 0 && w.Observations > 0 })
}

// Median is 0 for an empty sample.
func (s Sample) Median() float64 { return s.Quantile(0.5) }

// Quantile interpolates between ranks as spreadsheets and NumPy do. Gonum's
// stat.Quantile offers neither their median nor infinite values.
func (s Sample) Quantile(p float64) float64 {
	if len(s) == 0 {
		return 0
	}
	whole, part := math.Modf(p * float64(len(s)-1))
	if part == 0 {
		return s[int(whole)]
	}
	return (1-part)*s[int(whole)] + part*s[int(whole)+1]
}
