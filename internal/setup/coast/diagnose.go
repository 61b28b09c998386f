package coast

import (
	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/quality"
)

// Settled is the time in seconds by which the model has left its start behind:
// after the spin-up, and once every level's ramp is within half a percent of its end.
func (co *Coast) Settled() float64 {
	from := 0.0
	for _, b := range co.Model.Config.Boundaries {
		if b.Kind != dg.Discharge {
			from = max(from, 1.5*b.Ramp)
		}
	}
	if a := co.Case.Assimilation; a != nil {
		from = max(from, a.Spinup.Seconds())
	}
	return from
}

// Compared is a series beside the free run.
type Compared struct {
	Series
	Model, Depth []float64 // the run's value and water depth at each of its times
	Estimated    bool      // its station's datum is being estimated
}

// Diagnose warns of gauges that seem to have a wrong unit, clock or datum. It
// takes them all at once, since what they share is more likely the model's fault.
func (co *Coast) Diagnose(all []Compared) []*input.Error {
	var gauges []quality.Gauge
	run := quality.Run{Settled: co.Settled(), Weather: co.Case.Weather != nil}
	for _, c := range all {
		g := quality.Gauge{Series: c.Series.Series, Model: c.Model, Depth: c.Depth, Sigma: c.Sigma, Predicted: c.Tide != nil, Estimated: c.Estimated}
		if !co.Twin() || c.Offset != 0 && !c.Estimated { // a twin's gauges are otherwise sound
			gauges = append(gauges, g)
		}
	}
	return run.Diagnose(gauges)
}
