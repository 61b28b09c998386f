package sweep

import (
	"maps"
	"testing"

	"swe-da/internal/format/results"
)

func TestEachScoreReadsItsOwnFigure(t *testing.T) {
	run := &results.Run{
		Status: results.Finished, Seconds: 1,
		Total: &results.Score{RMSE: 2, Misfit: 3}, Forecast: &results.Score{RMSE: 4},
		Days:     []results.Day{{Day: 1}, {Day: 2, Score: results.Score{RMSE: 5}}},
		Stations: []results.StationScore{{RMSE: 12, Count: 1}, {RMSE: 0, Count: 3}, {RMSE: 7, Count: 2, Holdout: true}},
		Lorenz:   &results.LorenzScore{BackgroundRMSE: 8, PeakBias: 9},
		Curves:   []results.Curve{{Name: results.AnalysisBias, Values: []float64{0}}, {Name: results.AnalysisRMSE, Values: []float64{1, 21}}},
		Windows:  []results.Window{{Iterations: 10}, {Iterations: 14}},
	}
	want := map[string]float64{
		"seconds": 1, "rmse": 2, "misfit": 3, "forecast": 4, "last-day": 5, "stations": 6, "holdout": 7,
		"background": 8, "bias": 9, "variation": 10, "bound": 11, "iterations": 12,
	}
	if got := newOutcome(&results.Results{Bounds: []float64{2, 20}}, run, "").Scores; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := newOutcome(&results.Results{}, &results.Run{Status: results.Finished}, "").Scores; len(got) != 1 {
		t.Errorf("a bare run has the scores %v, want only its seconds", got)
	}
}
