package driver

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/setup/experiment"
)

func (r *run) result() *results.Run {
	out := &results.Run{
		Name: r.name, Seconds: r.Seconds, Reached: r.TimeOf(max(r.Noted-1, 0)),
		Windows: r.record.Windows, Inflation: score.Inflations(r.record.Windows).Median(), Stations: r.stationScores(),
	}
	for i := range r.outputs() {
		out.Times = append(out.Times, r.TimeOf(i*r.Every))
	}
	for i := range r.Stations {
		out.Series = append(out.Series, results.Series{Values: r.seenAt(i, out.Times), Deviation: r.band(i)})
	}
	r.recorder.describe(out)
	out.Status, out.Error = results.StatusOf(r.err)
	return out
}

// band returns a station's deviations at the output times, or nil where the run
// has none. Those of a window that was cut off are NaN.
func (r *run) band(station int) []float64 {
	if len(r.Bands) == 0 {
		return nil
	}
	band := slices.Repeat([]float64{math.NaN()}, r.outputs())
	for i := range min(len(band), len(r.Bands)/len(r.Stations)) {
		band[i] = r.Bands[i*len(r.Stations)+station]
	}
	return band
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
		values := r.seenAt(channel, o.Times)
		n := r.Within(o.Times[:len(values)])
		model, observed = append(model, values[:n]...), append(observed, o.Values[:n]...)
		forecast, later = append(forecast, values[n:]...), append(later, o.Values[n:len(values)]...)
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
