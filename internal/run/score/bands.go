package score

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
)

// Bands counts how often a run's 90% bands hold the observations.
type Bands struct{ count, inside, width float64 }

// Add counts observations, given the run's value and a reading's standard deviation for each.
func (b *Bands) Add(run, observed, total []float64) {
	for i, y := range observed {
		half := results.Z90 * total[i]
		if b.count, b.width = b.count+1, b.width+half; math.Abs(run[i]-y) <= half {
			b.inside++
		}
	}
}

// Holdout returns the counts with an RMSE.
func (b *Bands) Holdout(rmse float64) *results.Holdout {
	h := &results.Holdout{RMSE: rmse}
	if b.count > 0 && !math.IsNaN(b.width) {
		h.Coverage, h.HalfWidth = new(b.inside/b.count), b.width/b.count
	}
	return h
}

// Interpolate reads a series at other times. Beyond its ends it keeps its end values.
func Interpolate(times, values, at []float64) []float64 {
	out := make([]float64, len(at))
	for i, t := range at {
		k, exact := slices.BinarySearch(times, t)
		if exact || k == 0 || k == len(times) {
			out[i] = values[min(k, len(times)-1)]
		} else {
			out[i] = values[k-1] + (values[k]-values[k-1])*(t-times[k-1])/(times[k]-times[k-1])
		}
	}
	return out
}
