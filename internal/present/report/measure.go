package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// measure is one way to judge the runs by an RMSE.
type measure struct {
	title   string
	against string // completes "the error …"
	unit    string
	fitted  bool // the methods were given the data that it scores them on
	heldOut bool
	instant bool // it is of one time, so that luck with the noise can sway it
	scores  []runScore
}

type runScore struct {
	run  *results.Run
	rmse float64
}

// measures lists the measures that r has, the most telling first.
func measures(r *results.Results) []measure {
	_, unit := quantity(r)
	var all []measure
	add := func(m measure, rmse func(*results.Run) float64) {
		for _, run := range r.Runs {
			if x := rmse(run); run.Name != results.Truth && run.Status == results.Finished && finite(x) {
				m.scores = append(m.scores, runScore{run, x})
			}
		}
		if len(m.scores) > 0 {
			all = append(all, m)
		}
	}
	add(measure{title: "Whole run, against the truth", against: "against the truth"},
		func(run *results.Run) float64 { return run.Total.OrNaN().RMSE })
	if free := r.Run(results.Free); free != nil && len(free.Days) > 1 {
		last := len(free.Days) - 1
		of := fmt.Sprintf(" of day %d", free.Days[last].Day)
		add(measure{title: "End" + of + ", against the truth", against: "at the end" + of, instant: true}, func(run *results.Run) float64 {
			if last >= len(run.Days) {
				return math.NaN()
			}
			return run.Days[last].RMSE
		})
	}
	add(measure{title: "Held-out stations", against: "at the held-out stations", unit: pooledUnit(r, true), heldOut: true},
		func(run *results.Run) float64 { return pooled(run, true) })
	add(measure{title: "Forecast, against the truth", against: "in the forecast"},
		func(run *results.Run) float64 { return run.Forecast.OrNaN().RMSE })
	if r.Run(results.Truth) == nil {
		add(measure{title: "Forecast, against later observations", against: "in the forecast", unit: unit}, forecastRMSE)
	}
	fitted := measure{title: "Assimilated observations", against: "at the assimilated stations", unit: pooledUnit(r, false), fitted: true}
	if len(methods(r)) == 0 {
		fitted = measure{title: "Observations", against: "against the observations", unit: pooledUnit(r, false)}
	}
	add(fitted, func(run *results.Run) float64 { return pooled(run, false) })
	return all
}

// forecastRMSE is the root mean square of the stations' forecast errors, or NaN.
func forecastRMSE(run *results.Run) float64 {
	var squares, n float64
	for _, s := range run.Stations {
		if s.ForecastRMSE > 0 && s.Quantity == "" {
			squares, n = squares+s.ForecastRMSE*s.ForecastRMSE, n+1
		}
	}
	return math.Sqrt(squares / n)
}

func pooled(run *results.Run, holdout bool) float64 {
	rmse, _ := score.Pool(run.Stations, holdout)
	return rmse
}

// pooledUnit is that of pooled.
func pooledUnit(r *results.Results, holdout bool) string {
	pooledQuantity := ""
	if free := r.Run(results.Free); free != nil {
		_, pooledQuantity = score.Pool(free.Stations, holdout)
	}
	_, unit := quantityNamed(cmp.Or(pooledQuantity, r.Quantity))
	return unit
}

// free is the free run's score, or NaN.
func (m measure) free() float64 {
	for _, s := range m.scores {
		if s.run.Name == results.Free {
			return s.rmse
		}
	}
	return math.NaN()
}

// best is the best score of a method. Its run is nil where there is none.
func (m measure) best() (best runScore) {
	for _, s := range m.scores {
		if s.run.Assimilates() && (best.run == nil || s.rmse < best.rmse) {
			best = s
		}
	}
	return best
}

// change is the fraction by which a score exceeds the free run's.
func (m measure) change(s runScore) float64 { return s.rmse/m.free() - 1 }

// methods are the runs that assimilate.
func methods(r *results.Results) []*results.Run {
	return slices.DeleteFunc(slices.Clone(r.Runs), func(run *results.Run) bool { return !run.Assimilates() })
}

// scored are the runs other than the truth.
func scored(r *results.Results) []*results.Run {
	return slices.DeleteFunc(slices.Clone(r.Runs), func(run *results.Run) bool { return run.Name == results.Truth })
}

// leader is the run to look at first: the best method, or else the last run. It may be nil.
func leader(r *results.Results) *results.Run {
	if all := measures(r); len(all) > 0 && all[0].best().run != nil {
		return all[0].best().run
	}
	if runs := scored(r); len(runs) > 0 {
		return runs[len(runs)-1]
	}
	return nil
}

// stationScores indexes a run's scores by station.
func stationScores(run *results.Run) map[string]results.StationScore {
	scores := map[string]results.StationScore{}
	if run != nil {
		for _, s := range run.Stations {
			scores[s.Name] = s
		}
	}
	return scores
}
