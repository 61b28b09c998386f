package score

import (
	"math"

	"swe-da/internal/format/results"
)

// Pool is the RMSE over all observations of the held-out stations, or of the
// others. ok is false where there are none.
func Pool(stations []results.StationScore, holdout bool) (rmse float64, ok bool) {
	var squares, count float64
	for _, s := range stations {
		if s.Holdout == holdout {
			squares += float64(s.Count) * s.RMSE * s.RMSE
			count += float64(s.Count)
		}
	}
	if count == 0 {
		return 0, false
	}
	return math.Sqrt(squares / count), true
}
