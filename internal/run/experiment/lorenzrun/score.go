package lorenzrun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// describe fills in a run's series and, if it finished, its scores.
func (e *experiment) describe(run *results.Run, r *record) {
	run.Reached = timeOf(e.c, float64(max(r.Steps-1, 0)))
	states := trajectory{size: e.c.Lorenz.Len(), values: r.States}
	run.Times, run.States = make([]float64, states.len()), make([][]float64, states.len())
	for i := range run.Times {
		run.Times[i], run.States[i] = timeOf(e.c, float64(i*e.outputEvery)), states.at(i)
	}
	run.Series = make([]results.Series, states.size)
	for component := range run.Series {
		values := make([]float64, states.len())
		for i := range values {
			values[i] = states.at(i)[component]
		}
		run.Series[component].Values = values
	}
	if run.Name == results.Truth {
		return
	}
	if run.Status == results.Finished {
		run.Stations = e.stationScores(r)
	}
	if e.truth != nil {
		e.scoreAgainstTruth(run, r)
	}
	if !finiteScores(run) {
		run.Status, run.Error = results.Failed, "the Lorenz model diverged until its errors overflowed; try a shorter step or the RK4 scheme"
		run.Total, run.Forecast, run.Lorenz, run.Stations = nil, nil, nil, nil
	}
}

func (e *experiment) scoreAgainstTruth(run *results.Run, r *record) {
	analysis, background := r.Analysis, r.Background
	if e.c.Lorenz.Score == "window-ends" {
		analysis, background = r.AnalysisEnds, r.BackgroundEnds
		if !run.Assimilates() {
			analysis = r.Analysis.only(e.isWindowEnd)
		}
	}
	if run.Status == results.Failed {
		analysis, background = e.beforeBlowUp(analysis), e.beforeBlowUp(background)
	}
	run.Curves = e.curves(analysis, results.AnalysisRMSE, results.AnalysisBias)
	if run.Assimilates() {
		run.Curves = append(run.Curves, e.curves(background, results.BackgroundRMSE, results.BackgroundBias)...)
	}
	if run.Status != results.Finished {
		return
	}
	first, last := e.c.Steps(e.c.Lorenz.ScoreFrom), e.c.Steps(e.c.Time.Duration)
	scored := func(step int) bool { return step >= first && step <= last }
	analysis, background = analysis.only(scored), background.only(scored)
	run.Total = e.score(analysis)
	run.Forecast = e.score(r.Analysis.only(func(step int) bool { return step > last }))
	if len(background.Steps) > 0 {
		run.Lorenz = &results.LorenzScore{
			BackgroundRMSE:     stat.Mean(background.RMSE, nil),
			PeakBias:           floats.Norm(analysis.Bias, math.Inf(1)) / e.spread,
			PeakBackgroundBias: floats.Norm(background.Bias, math.Inf(1)) / e.spread,
		}
	}
}

// beforeBlowUp drops a diverging run's last errors, which would flatten every other curve of a plot.
func (e *experiment) beforeBlowUp(s errorSeries) errorSeries {
	const spreads = 20
	first := slices.IndexFunc(s.RMSE, func(rmse float64) bool { return !(rmse < spreads*e.spread) })
	return s.only(func(step int) bool { return first < 0 || step < s.Steps[first] })
}

func (e *experiment) isWindowEnd(step int) bool {
	_, found := slices.BinarySearch(e.windowEnds, step)
	return found
}

func (s errorSeries) only(keep func(step int) bool) errorSeries {
	var kept errorSeries
	for i, step := range s.Steps {
		if keep(step) {
			kept.Steps, kept.Misfit = append(kept.Steps, step), append(kept.Misfit, s.Misfit[i])
			kept.RMSE, kept.Bias = append(kept.RMSE, s.RMSE[i]), append(kept.Bias, s.Bias[i])
		}
	}
	return kept
}

// score is the time mean of the RMSE, and ‖H(truth − run)‖ / ‖H truth‖ over all
// the steps. It is nil where there are none.
func (e *experiment) score(s errorSeries) *results.Score {
	if len(s.Steps) == 0 {
		return nil
	}
	size := 0.0
	for _, step := range s.Steps {
		truth := e.truth.at(step)
		for _, i := range e.observed {
			size += truth[i] * truth[i]
		}
	}
	total := &results.Score{RMSE: stat.Mean(s.RMSE, nil)}
	if size > 0 {
		total.Misfit = math.Sqrt(floats.Sum(s.Misfit) / size)
	}
	return total
}

func (e *experiment) curves(s errorSeries, rmse, bias string) []results.Curve {
	times := make([]float64, len(s.Steps))
	for i, step := range s.Steps {
		times[i] = float64(step) * e.c.Time.Step.Seconds()
	}
	return []results.Curve{
		{Name: rmse, Times: times, Values: s.RMSE},
		{Name: bias, Times: times, Values: floats.ScaleTo(make([]float64, len(times)), 1/e.spread, s.Bias)},
	}
}

// stationScores compares a run with the observations of each component.
func (e *experiment) stationScores(r *record) []results.StationScore {
	fits := make([][]float64, len(e.stations))
	for i, value := range r.Fit {
		component := e.observations[i].Probe
		fits[component] = append(fits[component], value)
	}
	var scores []results.StationScore
	for i, station := range e.stations {
		if len(station.Values) > 0 {
			s := score.Station(fits[i], station.Values)
			s.Name = station.Name
			scores = append(scores, s)
		}
	}
	return scores
}

func finiteScores(run *results.Run) bool {
	sum := 0.0
	for _, s := range []*results.Score{run.Total, run.Forecast} {
		if s != nil {
			sum += s.RMSE + s.Misfit
		}
	}
	if run.Lorenz != nil {
		sum += run.Lorenz.BackgroundRMSE
	}
	for _, s := range run.Stations {
		sum += s.RMSE + s.Skill
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
