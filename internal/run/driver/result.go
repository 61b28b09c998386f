package driver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/setup/experiment"
)

func (r *run) result() *results.Run {
	out := &results.Run{
		Name: r.name, Seconds: r.Seconds, Reached: r.TimeOf(max(r.Noted-1, 0)),
		Windows: r.Windows, Inflation: score.Inflations(r.Windows).Median(), Stations: r.stationScores(),
	}
	for i := range r.outputs() {
		out.Times = append(out.Times, r.TimeOf(i*r.Every))
	}
	for i := range r.Stations {
		out.Series = append(out.Series, results.Series{Values: r.seenAt(i, out.Times), Deviation: r.band(r.Bands, i), Total: r.band(r.Totals, i)})
	}
	out.Holdout = r.holdout(out)
	r.recorder.describe(out)
	out.Status, out.Error = results.StatusOf(r.err)
	return out
}

// band returns a station's deviations at the output times, or nil where the run
// has none. Those of a window that was cut off are NaN.
func (r *run) band(table []float64, station int) []float64 {
	if len(table) == 0 {
		return nil
	}
	band := slices.Repeat([]float64{math.NaN()}, r.outputs())
	for i := range min(len(band), len(table)/len(r.Stations)) {
		band[i] = table[i*len(r.Stations)+station]
	}
	return band
}

// scored returns the times, the run's values and the observed ones that a series
// is scored on: those after the spin-up and within the duration, as far as the run got.
func (r *run) scored(o experiment.Series) (times, model, observed []float64) {
	first, last := 0, min(r.Within(o.Times), r.UpTo(o.Times, r.Noted-1))
	if r.Spinup > 0 {
		first = min(r.UpTo(o.Times, r.Spinup), last)
	}
	return o.Times[first:last], r.seenAt(o.Channel, o.Times[first:last]), o.Values[first:last]
}

// holdout pools the held-out stations of a run that finished, and counts how often its bands hold them.
func (r *run) holdout(out *results.Run) *results.Holdout {
	rmse, _ := score.Pool(out.Stations, true)
	if math.IsNaN(rmse) || r.err != nil {
		return nil
	}
	var bands score.Bands
	for _, o := range r.Series {
		if o.Channel < len(r.Stations) && r.Stations[o.Index].Holdout && len(r.Totals) > 0 {
			times, model, observed := r.scored(o)
			bands.Add(model, observed, score.Interpolate(out.Times, out.Series[o.Channel].Total, times))
		}
	}
	return bands.Holdout(rmse)
}

// stationScores scores each station that has observations: those of the main
// quantity if it has any, and else those of its first series.
func (r *run) stationScores() []results.StationScore {
	byChannel := make([][]experiment.Series, len(r.Channels))
	for _, o := range r.Series {
		byChannel[o.Channel] = append(byChannel[o.Channel], o)
	}
	scores := make([]results.StationScore, len(r.Stations))
	for i, ch := range r.Channels {
		if scores[ch.Station].Count == 0 {
			scores[ch.Station] = r.channelScore(i, byChannel[i])
		}
	}
	return slices.DeleteFunc(scores, func(s results.StationScore) bool { return s.Count == 0 })
}

func (r *run) channelScore(channel int, all []experiment.Series) results.StationScore {
	var model, observed, forecast, later []float64
	for _, o := range all {
		_, values, readings := r.scored(o)
		model, observed = append(model, values...), append(observed, readings...)
		n := r.Within(o.Times)
		values = r.seenAt(channel, o.Times[n:])
		forecast, later = append(forecast, values...), append(later, o.Values[n:][:len(values)]...)
	}
	if len(model) == 0 {
		return results.StationScore{}
	}
	s, ch := score.Station(model, observed), r.Channels[channel]
	s.Name, s.Holdout = r.Stations[ch.Station].Name, r.Stations[ch.Station].Holdout
	if ch.Quantity != r.Quantity {
		s.Quantity = string(ch.Quantity)
	}
	s.TruthRMSE = r.Errors.Main.RMSE(channel)
	switch {
	case r.Errors.Forecast.Count > 0 && r.Last > r.Steps:
		s.ForecastRMSE = r.Errors.Forecast.RMSE(channel)
	case len(later) > 0:
		s.ForecastRMSE = score.Station(forecast, later).RMSE
	}
	return s
}

// poorFit warns where a method's cost at the gauges is far above what their noise allows.
func (r *run) poorFit() []*input.Error {
	const tooFar = 4 // times the variance
	var squares, count float64
	fix := "the model has an error that the estimates did not remove, so their deviations are too narrow; check the bed, the forcing and the gauges"
	for _, o := range r.Series {
		if sigma := r.sigmas[o.Channel]; sigma > 0 && !r.Stations[o.Index].Holdout {
			_, model, observed := r.scored(o)
			squares, count = squares+math.Pow(floats.Distance(model, observed, 2)/sigma, 2), count+float64(len(model))
			if sigma == o.Sigma {
				fix = "either that is too small, or the model has an error that nothing estimated can remove, and the estimates' deviations are then too narrow; leave sigma out to have it estimated"
			}
		}
	}
	if !(squares > tooFar*count) {
		return nil
	}
	return []*input.Error{r.Case.Errorf("observations.sigma", fix,
		"the cost is %.3g times what the noise allows: the run misses the assimilated observations by %.2g times their sigma", squares/count, math.Sqrt(squares/count))}
}

// caution gives warnings that are about this run's estimates, and keeps them for the verdict.
func (r *run) caution(out *results.Run, warnings []*input.Error) {
	for _, w := range warnings {
		out.Cautions, w.Problem = append(out.Cautions, w.Problem), r.name+": "+w.Problem
		r.warn(w)
	}
}
