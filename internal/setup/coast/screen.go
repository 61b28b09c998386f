package coast

import (
	"slices"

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

// Screen sets the observations against the free run. It returns them in the same
// order without what quality control rejects, and warns of what looks wrong.
func (co *Coast) Screen(all []Compared) (kept []Series, omitted []quality.Omission, warnings []*input.Error) {
	all = slices.Clone(all)
	for i := range all {
		c, settings := &all[i], co.Quality
		if c.Tide != nil {
			c.centre()
			settings.Background = 0 // a prediction has no wild values
		}
		screened, omissions := quality.Compare(c.Series.Series, c.Model, c.Depth, c.Sigma, settings)
		kept, omitted = append(kept, c.Series), append(omitted, omissions...)
		kept[i].Series = screened
	}
	return kept, omitted, co.diagnose(all)
}

// centre puts a predicted tide on the free run's own mean level, which currents
// raise or lower by centimetres and of which constants say nothing. The mean is
// that of the first two tides, so that a longer run has the same values.
func (c *Compared) centre() {
	n := 0
	for n < len(c.Times) && c.Times[n]-c.Times[0] < 25*3600 {
		n++
	}
	if mean, ok := c.Tide.Mean(c.Times[:n], c.Model[:n]); ok {
		c.Values = make([]float64, len(c.Times))
		for k, t := range c.Times {
			c.Values[k] = mean + c.Tide.At(t)
		}
	}
}

// diagnose warns of gauges that seem to have a wrong unit, clock or datum. It
// takes them all at once, since what they share is more likely the model's fault.
func (co *Coast) diagnose(all []Compared) []*input.Error {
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
