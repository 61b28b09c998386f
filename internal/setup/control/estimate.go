package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/results"
)

// Deviations returns the standard deviation of every parameter after the
// windows that led to carry. The prior's are known exactly, so this takes away
// what was learnt along each carried direction, and samples nothing.
func (s *Set) Deviations(carry assim.Carry) []float64 {
	deviations := make([]float64, s.prior.params)
	for _, b := range s.prior.blocks {
		variance, moved := b.of(deviations), make([]float64, b.len)
		for i := range variance {
			variance[i] = b.deviation(i) * b.deviation(i)
		}
		for j, direction := range carry.Directions {
			b.apply(moved, b.part(direction))
			for i, x := range moved {
				variance[i] -= (1 - carry.Variances[j]) * x * x
			}
		}
		for i, v := range variance {
			variance[i] = math.Sqrt(max(v, 0))
		}
	}
	return deviations
}

// Estimates returns what carry holds of the parameters, in the user's terms.
// truth is nil, or the model that made a twin's observations.
func (s *Set) Estimates(carry assim.Carry, truth *dg.Config) (scalars []results.Estimate, fields []results.Field) {
	deviations, model := s.Deviations(carry), s.Calibrated(carry.Params)
	if truth != nil && !slices.Equal(truth.Mesh.Nodes, model.Mesh.Nodes) {
		truth = nil
	}
	if s.friction != nil {
		f := s.frictionField(model, truth, s.friction.of(deviations))
		scalars, fields = s.zoneEstimates(f), append(fields, f)
	}
	if s.bed != nil {
		f := summarise(dg.BedBlock, "bed depth", "m", s.model.Depth, model.Depth, s.bed.of(deviations))
		if truth != nil {
			f.Truth = truth.Depth
		}
		fields = append(fields, f)
	}
	if s.tide != nil {
		scalars = append(scalars, s.tideEstimates(s.tide.of(carry.Params), s.tide.of(deviations))...)
	}
	for i, g := range s.coast.Stations {
		if s.EstimatesOffset(i) {
			scalars = append(scalars, results.Estimate{
				Control: DatumBlock, Name: g.Name, Unit: "m", PriorDeviation: s.datum.deviation(i),
				Value: s.Offset(carry.Params, i), Deviation: s.datum.of(deviations)[i],
			})
		}
	}
	return scalars, fields
}

func summarise(control, name, unit string, prior, value, deviation []float64) results.Field {
	return results.Field{
		Control: control, Name: name, Unit: unit,
		Min: floats.Min(value), Mean: stat.Mean(value, nil), Max: floats.Max(value),
		PriorMean: stat.Mean(prior, nil), MeanDeviation: stat.Mean(deviation, nil),
		Prior: prior, Value: value, Deviation: deviation,
	}
}

// frictionField turns the deviation of the logarithm into one of the
// coefficient, to first order.
func (s *Set) frictionField(model dg.Config, truth *dg.Config, logDeviation []float64) results.Field {
	c := coefficientOf(model.Friction)
	deviation := floats.MulTo(make([]float64, len(c.values)), c.values, logDeviation)
	f := summarise(dg.FrictionBlock, c.name, c.unit, coefficientOf(s.model.Friction).values, c.values, deviation)
	if truth != nil && coefficientOf(truth.Friction).name == c.name {
		f.Truth = coefficientOf(truth.Friction).values
	}
	return f
}

// zoneEstimates gives the mean of the friction field over each zone's nodes.
func (s *Set) zoneEstimates(f results.Field) []results.Estimate {
	zones, ok := s.friction.spread.(grouped)
	if !ok {
		return nil
	}
	size := make([]float64, zones.columns())
	for _, zone := range zones.group {
		size[zone]++
	}
	var all []results.Estimate
	for _, label := range zoneLabels(s.coast.Zones) {
		all = append(all, results.Estimate{Control: f.Control, Name: fmt.Sprintf("%s in zone %g", f.Name, label), Unit: f.Unit})
	}
	for node, zone := range zones.group {
		e := &all[zone]
		e.Prior += f.Prior[node] / size[zone]
		e.PriorDeviation += f.Prior[node] * zones.sigma[zone] / size[zone]
		e.Value += f.Value[node] / size[zone]
		e.Deviation += f.Deviation[node] / size[zone]
	}
	return all
}

// tideEstimates gives each constituent's amplitude and phase as the case file
// has them, and their means where they vary along the boundary.
func (s *Set) tideEstimates(change, deviation []float64) []results.Estimate {
	var all []results.Estimate
	written := writtenTide(s.coast.Case)
	for i, h := range harmonics(s.model) {
		name, unit := h.boundary+" "+h.Name, "m"
		if h.kind == dg.Discharge {
			unit = "m³/s"
		}
		if sigma := s.tide.deviation(2 * i); sigma > 0 {
			prior := stat.Mean(written[i].Amplitude, nil)
			value := prior * math.Exp(change[2*i])
			all = append(all, results.Estimate{
				Control: dg.TideBlock, Name: name + " amplitude", Unit: unit,
				Prior: prior, PriorDeviation: prior * sigma, Value: value, Deviation: value * deviation[2*i],
			})
		}
		if sigma := s.tide.deviation(2*i + 1); sigma > 0 {
			prior := meanAngle(written[i].Phase)
			all = append(all, results.Estimate{
				Control: dg.TideBlock, Name: name + " phase", Unit: "°",
				Prior: prior, PriorDeviation: sigma / degree,
				Value: prior + change[2*i+1]/degree, Deviation: deviation[2*i+1] / degree,
			})
		}
	}
	return all
}

// meanAngle averages degrees, each taken within half a turn of the first.
func meanAngle(angles []float64) float64 {
	if len(angles) == 0 {
		return 0
	}
	sum := 0.0
	for _, a := range angles {
		sum += math.Remainder(a-angles[0], 360)
	}
	return angles[0] + sum/float64(len(angles))
}
