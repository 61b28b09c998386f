package sweep

import (
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// Score is a figure by which runs are compared.
type Score struct {
	Name  string
	Label string // for headings and axes

	// needs says what the case lacks for this score, or is empty.
	needs func(*casefile.Case) string
	// of returns the score of a finished run, and whether it has one.
	of func(*results.Results, *results.Run) (float64, bool)
	// methodsOnly leaves out the free run.
	methodsOnly bool
}

var scores = []Score{
	{Name: "rmse", Label: "RMSE against the truth", needs: needsTruth, of: totalRMSE},
	{Name: "misfit", Label: "relative misfit at the stations", needs: needsTruth, of: totalMisfit},
	{Name: "last-day", Label: "RMSE on the last day", needs: needsDays, of: lastDay},
	{Name: "forecast", Label: "RMSE of the forecast", needs: needsForecast, of: forecastRMSE},
	{Name: "stations", Label: "RMSE against the assimilated stations", needs: needsObservations, of: stationRMSE(false)},
	{Name: "holdout", Label: "RMSE against the held-out stations", needs: needsHoldout, of: stationRMSE(true)},
	{Name: "background", Label: "RMSE of the background", needs: needsLorenzTwin, of: backgroundRMSE, methodsOnly: true},
	{Name: "bias", Label: "peak normalised bias of the analysis", needs: needsLorenzTwin, of: peakBias, methodsOnly: true},
	{Name: "variation", Label: "standard deviation of the RMSE through time", needs: needsLorenzTwin, of: variation, methodsOnly: true},
	{Name: "bound", Label: "mean variance bound", needs: needsBound, of: meanBound},
	{Name: "iterations", Label: "iterations a window", needs: needsMethods, of: iterations, methodsOnly: true},
	{Name: "seconds", Label: "wall time in seconds", needs: func(*casefile.Case) string { return "" }, of: seconds},
}

// ScoreNames lists the scores that a sweep can give.
func ScoreNames() []string {
	names := make([]string, len(scores))
	for i, s := range scores {
		names[i] = s.Name
	}
	return names
}

// findScore returns the named score or, for no name, the one that suits c.
func findScore(name string, c *casefile.Case) (Score, error) {
	if name == "" {
		name = defaultScore(c)
	}
	for _, s := range scores {
		if s.Name == name {
			return s, nil
		}
	}
	return Score{}, &input.Error{Problem: "there is no score " + input.Quote(name), Fix: input.Suggest(name, ScoreNames())}
}

func defaultScore(c *casefile.Case) string {
	switch {
	case needsBound(c) == "":
		return "bound"
	case c.Truth != nil:
		return "rmse"
	case needsHoldout(c) == "":
		return "holdout"
	}
	return "stations"
}

// runs names the runs of c that have this score.
func (s Score) runs(c *casefile.Case) []string {
	var names []string
	if !s.methodsOnly {
		names = append(names, results.Free)
	}
	if c.Assimilation != nil && s.Name != "bound" {
		names = append(names, c.Assimilation.Methods...)
	}
	return names
}

func unless(has bool, what string) string {
	if has {
		return ""
	}
	return what
}

func needsTruth(c *casefile.Case) string { return unless(c.Truth != nil, "a [truth] table") }

func needsMethods(c *casefile.Case) string {
	return unless(c.Assimilation != nil, "an [assimilation] table")
}

func needsObservations(c *casefile.Case) string {
	return unless(c.Observations != nil, "an [observations] table")
}

func needsHoldout(c *casefile.Case) string {
	return unless(c.Observations != nil && len(c.Stations.Holdout) > 0, "observations and stations.holdout")
}

func needsDays(c *casefile.Case) string {
	const day = 86400
	return unless(c.Truth != nil && c.Lorenz == nil && c.Time.Duration >= day, "a coast with a [truth] table and a duration of a day or more")
}

func needsForecast(c *casefile.Case) string {
	return unless(c.Truth != nil && c.Assimilation != nil && c.Assimilation.Forecast > 0, "a [truth] table and assimilation.forecast")
}

func needsLorenzTwin(c *casefile.Case) string {
	return unless(c.Lorenz != nil && c.Truth != nil && c.Assimilation != nil, "[lorenz], [truth] and [assimilation] tables")
}

func needsBound(c *casefile.Case) string {
	return unless(c.Lorenz != nil && c.Lorenz.Bound != nil, "a [lorenz.bound] table")
}

func rmseOf(s *results.Score) (float64, bool) {
	if s == nil {
		return 0, false
	}
	return s.RMSE, true
}

func totalRMSE(_ *results.Results, run *results.Run) (float64, bool) { return rmseOf(run.Total) }

func forecastRMSE(_ *results.Results, run *results.Run) (float64, bool) { return rmseOf(run.Forecast) }

func seconds(_ *results.Results, run *results.Run) (float64, bool) { return run.Seconds, true }

func totalMisfit(_ *results.Results, run *results.Run) (float64, bool) {
	if run.Total == nil {
		return 0, false
	}
	return run.Total.Misfit, true
}

func lastDay(_ *results.Results, run *results.Run) (float64, bool) {
	if len(run.Days) == 0 {
		return 0, false
	}
	return run.Days[len(run.Days)-1].RMSE, true
}

// stationRMSE pools the errors of the held-out stations, or of the others.
func stationRMSE(holdout bool) func(*results.Results, *results.Run) (float64, bool) {
	return func(_ *results.Results, run *results.Run) (float64, bool) {
		return score.Pool(run.Stations, holdout)
	}
}

func backgroundRMSE(_ *results.Results, run *results.Run) (float64, bool) {
	if run.Lorenz == nil {
		return 0, false
	}
	return run.Lorenz.BackgroundRMSE, true
}

func peakBias(_ *results.Results, run *results.Run) (float64, bool) {
	if run.Lorenz == nil {
		return 0, false
	}
	return run.Lorenz.PeakBias, true
}

func variation(_ *results.Results, run *results.Run) (float64, bool) {
	for _, curve := range run.Curves {
		if curve.Name == results.AnalysisRMSE && len(curve.Values) > 0 {
			return stat.PopStdDev(curve.Values, nil), true
		}
	}
	return 0, false
}

func meanBound(r *results.Results, _ *results.Run) (float64, bool) {
	return stat.Mean(r.Bounds, nil), len(r.Bounds) > 0
}

func iterations(_ *results.Results, run *results.Run) (float64, bool) {
	sum := 0
	for _, w := range run.Windows {
		sum += w.Iterations
	}
	return float64(sum) / float64(len(run.Windows)), len(run.Windows) > 0
}
