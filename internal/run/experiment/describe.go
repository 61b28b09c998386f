package experiment

import (
	"cmp"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/cycle"
	"swe-da/internal/run/score"
	"swe-da/mesh"
)

// coastModel is the Model of a study's results.
const coastModel = "coast"

func (s *study) title() string { return cmp.Or(s.c.Title, s.c.Name()) }

// describe turns the runs into results.
func (s *study) describe(runs []*run) *results.Results {
	r := &results.Results{
		Version: results.Version, Command: s.command, Title: s.title(), Model: coastModel, Case: s.resolved,
		Start: s.c.Time.Start, Step: s.dt, Duration: s.timeOf(s.last),
		Quantity: string(s.quantity()), Rejected: s.omitted, Coast: s.ground(),
	}
	if s.assimilates() && s.c.Assimilation.Forecast > 0 {
		r.ForecastFrom = s.lastSeen * s.dt
	}
	for _, station := range s.coast.Stations {
		r.Stations = append(r.Stations, results.Station{Name: station.Name, At: mesh.Point{X: station.X, Y: station.Y}, Holdout: station.Holdout})
	}
	for _, o := range s.series {
		if o.channel < len(r.Stations) {
			station := &r.Stations[o.channel]
			station.Times, station.Values, station.Sigma = append(station.Times, o.Times...), append(station.Values, o.Values...), o.Sigma
		}
	}
	for _, run := range runs {
		r.Runs = append(r.Runs, run.result())
	}
	return r
}

func (s *study) ground() *results.Coast {
	m := s.coast.Mesh
	ground := &results.Coast{Mesh: m.Mesh, Nodes: m.Coordinates, LonLat: m.LonLat, Depth: s.coast.Model.Config.Depth}
	for _, b := range s.coast.Model.Config.Boundaries {
		ground.Open = append(ground.Open, b.Name)
	}
	return ground
}

func (r *run) result() *results.Run {
	out := &results.Run{
		Name: r.name, Seconds: r.Seconds, Reached: r.timeOf(max(r.Noted-1, 0)),
		Windows: r.Windows, Inflation: cycle.Inflation(r.Windows), Stations: r.stationScores(), Harmonics: r.harmonics(),
	}
	out.Status, out.Error = results.StatusOf(r.err)
	for step := 0; step < r.Noted; step += r.every {
		out.Times = append(out.Times, r.timeOf(step))
	}
	for i := range r.coast.Stations {
		out.Series = append(out.Series, results.Series{Values: r.seenAt(i, out.Times), Deviation: r.band(i, len(out.Times))})
	}
	if r.truth != nil {
		out.Days, out.Curves = r.Twin.Days(r.dt, r.steps), []results.Curve{r.Twin.Curve(r.dt)}
	}
	// A total over part of the run would pass for the real one.
	if r.truth != nil && r.err == nil {
		out.Total = r.Twin.Main.Score()
		if r.last > r.steps {
			out.Forecast = r.Twin.Forecast.Score()
		}
	}
	if r.calibrates() {
		var truth *dg.Config
		if r.truth != nil {
			truth = &r.truth.config
		}
		out.Estimates, out.Fields = r.controls.Estimates(r.Carry, truth)
	}
	return out
}

// calibrates reports whether the run has estimated any parameter.
func (r *run) calibrates() bool { return len(r.Windows) > 0 && r.c.Assimilation.Parameters() }

// band returns a station's deviations at n output times, or nil where the run
// has none. Those of a window that was cut off are NaN.
func (r *run) band(station, n int) []float64 {
	if len(r.Bands) == 0 {
		return nil
	}
	band := slices.Repeat([]float64{math.NaN()}, n)
	for i := range min(n, len(r.Bands)/len(r.coast.Stations)) {
		band[i] = r.Bands[i*len(r.coast.Stations)+station]
	}
	return band
}

// stationScores scores each station that has observations: those of the main
// quantity if it has any, and else those of its first series.
func (r *run) stationScores() []results.StationScore {
	byChannel := make([][]series, len(r.channels))
	for _, o := range r.series {
		byChannel[o.channel] = append(byChannel[o.channel], o)
	}
	scores := make([]results.StationScore, len(r.coast.Stations))
	for i, ch := range r.channels {
		if scores[ch.station].Count == 0 {
			scores[ch.station] = r.channelScore(i, byChannel[i])
		}
	}
	return slices.DeleteFunc(scores, func(s results.StationScore) bool { return s.Count == 0 })
}

func (r *run) channelScore(channel int, all []series) results.StationScore {
	var model, observed, forecast, later []float64
	for _, o := range all {
		values := r.seenAt(channel, o.Times)
		n := r.within(o.Times[:len(values)])
		model, observed = append(model, values[:n]...), append(observed, o.Values[:n]...)
		forecast, later = append(forecast, values[n:]...), append(later, o.Values[n:len(values)]...)
	}
	if len(model) == 0 {
		return results.StationScore{}
	}
	s, ch := score.Station(model, observed), r.channels[channel]
	s.Name, s.Holdout = r.coast.Stations[ch.station].Name, r.coast.Stations[ch.station].Holdout
	if ch.quantity != r.quantity() {
		s.Quantity = string(ch.quantity)
	}
	s.TruthRMSE = r.Twin.Main.RMSE(channel)
	switch {
	case r.truth != nil && r.last > r.steps:
		s.ForecastRMSE = r.Twin.Forecast.RMSE(channel)
	case len(later) > 0:
		s.ForecastRMSE = score.Station(forecast, later).RMSE
	}
	return s
}
