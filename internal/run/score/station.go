package score

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
)

// Station compares a run's values with the observations at the same times, of
// which there must be some. Skill is Willmott's (1981) index of agreement,
//
//	1 − Σ(run − observed)² / Σ(|run − mean| + |observed − mean|)²,
//
// with the mean of the observations.
func Station(run, observed []float64) results.StationScore {
	mean := stat.Mean(observed, nil)
	var sum, squares, potential float64
	for i, y := range observed {
		miss := run[i] - y
		spread := math.Abs(run[i]-mean) + math.Abs(y-mean)
		sum += miss
		squares += miss * miss
		potential += spread * spread
	}
	n := float64(len(observed))
	s := results.StationScore{RMSE: math.Sqrt(squares / n), Bias: sum / n, Skill: 1, Count: len(observed)}
	if potential > 0 {
		s.Skill -= squares / potential
	}
	return s
}
