package sweep

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/setup/experiment"
)

// Score is a figure by which runs are compared.
type Score struct {
	Name  string
	Label string // for headings and axes
	need
	// of returns the score of a finished run, or NaN where it has none.
	of func(*results.Results, *results.Run) float64
	// methodsOnly leaves out the free run.
	methodsOnly bool
}

// A need is what a case must have for a score. The zero value is nothing.
type need struct {
	needs string
	has   func(*experiment.Case) bool
}

var (
	truth        = need{"a [truth] table", func(c *experiment.Case) bool { return c.HasTruth }}
	methods      = need{"an [assimilation] table", func(c *experiment.Case) bool { return c.HasAssimilation }}
	observations = need{"an [observations] table", func(c *experiment.Case) bool { return c.HasObservations }}
	holdout      = need{"observations and stations.holdout", func(c *experiment.Case) bool { return c.HasObservations && c.HasHoldout }}
	forecast     = need{"a [truth] table and assimilation.forecast", func(c *experiment.Case) bool { return c.HasTruth && c.HasForecast }}
	bound        = need{"a [lorenz.bound] table", func(c *experiment.Case) bool { return c.HasBound }}
	lorenzTwin   = need{"[lorenz], [truth] and [assimilation] tables", func(c *experiment.Case) bool { return c.IsLorenz && c.HasTruth && c.HasAssimilation }}
	days         = need{"a coast with a [truth] table and a duration of a day or more", func(c *experiment.Case) bool { return c.HasTruth && !c.IsLorenz && c.Duration >= 86400 }}
)

var scores = []Score{
	{"rmse", "RMSE against the truth", truth, func(_ *results.Results, run *results.Run) float64 { return run.Total.OrNaN().RMSE }, false},
	{"misfit", "relative misfit at the stations", truth, func(_ *results.Results, run *results.Run) float64 { return run.Total.OrNaN().Misfit }, false},
	{"last-day", "RMSE on the last day", days, lastDay, false},
	{"forecast", "RMSE of the forecast", forecast, func(_ *results.Results, run *results.Run) float64 { return run.Forecast.OrNaN().RMSE }, false},
	{"stations", "RMSE against the assimilated stations", observations, stationRMSE(false), false},
	{"holdout", "RMSE against the held-out stations", holdout, stationRMSE(true), false},
	{"background", "RMSE of the background", lorenzTwin, func(_ *results.Results, run *results.Run) float64 { return run.Lorenz.OrNaN().BackgroundRMSE }, true},
	{"bias", "peak normalised bias of the analysis", lorenzTwin, func(_ *results.Results, run *results.Run) float64 { return run.Lorenz.OrNaN().PeakBias }, true},
	{"variation", "standard deviation of the RMSE through time", lorenzTwin, variation, true},
	{"bound", "mean variance bound", bound, func(r *results.Results, _ *results.Run) float64 { return stat.Mean(r.Bounds, nil) }, false},
	{"iterations", "iterations a window", methods, iterations, true},
	{"seconds", "wall time in seconds", need{}, func(_ *results.Results, run *results.Run) float64 { return run.Seconds }, false},
}

// ScoreNames lists the scores that a sweep can give.
func ScoreNames() []string {
	names := make([]string, len(scores))
	for i, s := range scores {
		names[i] = s.Name
	}
	return names
}

func findScore(name string) (Score, error) {
	for _, s := range scores {
		if s.Name == name {
			return s, nil
		}
	}
	return Score{}, &input.Error{Problem: "there is no score " + input.Quote(name), Fix: input.Suggest(name, ScoreNames())}
}

func defaultScore(c *experiment.Case) string {
	switch {
	case c.HasBound:
		return "bound"
	case c.HasTruth:
		return "rmse"
	case holdout.has(c):
		return "holdout"
	}
	return "stations"
}

// runs names the runs of c that have this score.
func (s Score) runs(c *experiment.Case) []string {
	var names []string
	if !s.methodsOnly {
		names = append(names, results.Free)
	}
	if s.Name != "bound" {
		names = append(names, c.Methods...)
	}
	return names
}

func lastDay(_ *results.Results, run *results.Run) float64 {
	if len(run.Days) == 0 {
		return math.NaN()
	}
	return run.Days[len(run.Days)-1].RMSE
}

// stationRMSE pools the errors of the held-out stations, or of the others.
func stationRMSE(holdout bool) func(*results.Results, *results.Run) float64 {
	return func(_ *results.Results, run *results.Run) float64 {
		rmse, _ := score.Pool(run.Stations, holdout)
		return rmse
	}
}

func variation(_ *results.Results, run *results.Run) float64 {
	for _, curve := range run.Curves {
		if curve.Name == results.AnalysisRMSE && len(curve.Values) > 0 {
			return stat.PopStdDev(curve.Values, nil)
		}
	}
	return math.NaN()
}

func iterations(_ *results.Results, run *results.Run) float64 {
	sum := 0
	for _, w := range run.Windows {
		sum += w.Iterations
	}
	return float64(sum) / float64(len(run.Windows))
}
