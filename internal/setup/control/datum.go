package control

import (
	"maps"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/stations"
)

// DatumBlock names the gauges' offsets, which follow the model's θ among the parameters.
const DatumBlock = "datum"

// datum is what each station's gauge reads above the true level or depth.
// Nothing can be learnt of a gauge that is held out, so its offset stays 0.
type datum struct {
	*site
	root spread
}

func newDatum(s *site, a *casefile.Assimilation) (control, error) {
	const key = "assimilation.datum.stations"
	t := a.Datum
	if t == nil {
		return nil, nil
	}
	var names []string
	for _, g := range s.Stations {
		names = append(names, g.Name)
	}
	chosen, err := match(s.Case, key, "station", t.Stations, names)
	sigma := make([]float64, len(names))
	for i, yes := range chosen {
		switch {
		case yes && !s.Stations[i].Holdout:
			sigma[i] = t.Sigma
		case yes && len(t.Stations) > 0:
			return nil, s.Case.Errorf(key, "take it out of this list or of stations.holdout",
				"station %q is held out, so its offset cannot be estimated", names[i])
		}
	}
	return &datum{s, independent(sigma)}, err
}

func (d *datum) prior() spread   { return d.root }
func (*datum) enable(*dg.Config) {}

func (*datum) terms(station int, q stations.Quantity) []assim.Term {
	if !isHeight(q) {
		return nil
	}
	return []assim.Term{{Index: station, Weight: 1}}
}

func isHeight(q stations.Quantity) bool { return q == stations.Level || q == stations.Depth }

func (d *datum) estimate(out *estimates, p posterior) {
	for i, deviation := range p.deviations() {
		if sigma := d.root.deviation(i); sigma > 0 {
			out.scalars = append(out.scalars, results.Estimate{
				Control: DatumBlock, Name: d.Stations[i].Name, Unit: "m", PriorDeviation: sigma, Value: p.values[i], Deviation: deviation,
			})
		}
	}
}

// export adds the offsets to those that the case already takes off.
func (d *datum) export(out *calibrated, values []float64) {
	if out.c.Observations == nil {
		return
	}
	observations := *out.c.Observations
	observations.Offsets = map[string]float64{}
	maps.Copy(observations.Offsets, out.c.Observations.Offsets)
	for i, offset := range values {
		if offset != 0 {
			observations.Offsets[d.Stations[i].Name] += offset
		}
	}
	out.c.Observations = &observations
}
