package sweep

import (
	"math"
	"slices"
)

// Spread describes the scores of a set of draws. A draw that failed ranks
// after every other, so a statistic that falls on one is +Inf.
type Spread struct {
	Min, Lower, Median, Upper, Max float64 // Lower and Upper are the quartiles
}

// failed is the score of a draw that has none.
var failed = math.Inf(1)

func spreadOf(scores []float64) Spread {
	sorted := slices.Sorted(slices.Values(scores))
	return Spread{
		Min: quantile(sorted, 0), Lower: quantile(sorted, 0.25), Median: quantile(sorted, 0.5),
		Upper: quantile(sorted, 0.75), Max: quantile(sorted, 1),
	}
}

// quantile interpolates between ranks as spreadsheets and NumPy do. Gonum's
// stat.Quantile offers neither their median nor infinite values.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	below := sorted[int(whole)]
	if part == 0 {
		return below
	}
	return (1-part)*below + part*sorted[int(whole)+1]
}
