package score

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
)

// Pool is the RMSE over all observations of the held-out stations, or of the
// others, and NaN where there are none. Units do not mix: it counts the main
// quantity alone or, where none of those stations has that, the first one's.
func Pool(stations []results.StationScore, holdout bool) (rmse float64, quantity string) {
	stations = slices.DeleteFunc(slices.Clone(stations), func(s results.StationScore) bool { return s.Holdout != holdout })
	if len(stations) > 0 && !slices.ContainsFunc(stations, func(s results.StationScore) bool { return s.Quantity == "" }) {
		quantity = stations[0].Quantity
	}
	var squares, count float64
	for _, s := range stations {
		if s.Quantity == quantity {
			squares += float64(s.Count) * s.RMSE * s.RMSE
			count += float64(s.Count)
		}
	}
	return math.Sqrt(squares / count), quantity
}
