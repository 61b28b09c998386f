package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/field"
)

// maxZones is the most friction zones that a case may have.
const maxZones = 1000

// friction is the logarithm of a factor on the friction law's coefficient at each node.
type friction struct {
	*site
	root spread
}

func newFriction(s *site, a *casefile.Assimilation) (control, error) {
	t := a.Friction
	if t == nil {
		return nil, nil
	}
	if !s.hasFriction() {
		return nil, s.Case.Errorf("assimilation.friction", "give physics.friction a law and a first guess above zero",
			"friction is estimated as a factor on the model's own, and the model has none")
	}
	if s.Zones == nil {
		return &friction{s, s.nodal(t.Sigma, t.Length)}, nil
	}
	labels := zoneLabels(s.Zones)
	if len(labels) > maxZones {
		return nil, s.Case.Errorf("assimilation.friction.zones", "number the zones, or give a length in place of zones",
			"the zones have %d different values, and the limit is %d", len(labels), maxZones)
	}
	g := grouped{group: make([]int, len(s.Zones)), sigma: slices.Repeat([]float64{t.Sigma}, len(labels))}
	for node, label := range s.Zones {
		g.group[node], _ = slices.BinarySearch(labels, label)
	}
	return &friction{s, g}, nil
}

func (s *site) hasFriction() bool {
	values := coefficientOf(s.Model.Config.Friction).values
	return len(values) > 0 && slices.Max(values) > 0
}

// zoneLabels lists the different values of zones, in rising order.
func zoneLabels(zones []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(zones)))
}

func (f *friction) prior() spread       { return f.root }
func (*friction) enable(c *dg.Controls) { c.Friction = true }

// estimate turns the deviation of the logarithm into one of the coefficient, to first order.
func (f *friction) estimate(out *estimates, p posterior) {
	c := coefficientOf(out.model.Friction)
	deviation := p.deviations()
	floats.Mul(deviation, c.values)
	whole := summarise(dg.FrictionBlock, c.name, c.unit, coefficientOf(f.Model.Config.Friction).values, c.values, deviation)
	if out.truth != nil && coefficientOf(out.truth.Friction).name == c.name {
		whole.Truth = coefficientOf(out.truth.Friction).values
	}
	out.fields, out.scalars = append(out.fields, whole), append(out.scalars, f.zoneMeans(whole)...)
}

// zoneMeans gives the mean of the field over each zone's nodes.
func (f *friction) zoneMeans(whole results.Field) []results.Estimate {
	zones, ok := f.root.(grouped)
	if !ok {
		return nil
	}
	size := make([]float64, zones.columns())
	for _, zone := range zones.group {
		size[zone]++
	}
	var all []results.Estimate
	for _, label := range zoneLabels(f.Zones) {
		all = append(all, results.Estimate{Control: whole.Control, Name: fmt.Sprintf("%s in zone %g", whole.Name, label), Unit: whole.Unit})
	}
	for node, zone := range zones.group {
		e := &all[zone]
		e.Prior += whole.Prior[node] / size[zone]
		e.PriorDeviation += whole.Prior[node] * zones.sigma[zone] / size[zone]
		e.Value += whole.Value[node] / size[zone]
		e.Deviation += whole.Deviation[node] / size[zone]
	}
	return all
}

func (*friction) export(out *calibrated, logFactor []float64) {
	values := slices.Clone(coefficientOf(out.model.Friction).values)
	for node := range values {
		values[node] *= math.Exp(logFactor[node])
	}
	written, file := &out.c.Physics.Friction, out.file(FrictionFile)
	switch law := out.model.Friction.(type) {
	case dg.Manning:
		law.N = values
		out.model.Friction, written.N = law, file
	case dg.Linear:
		law.Drag = values
		out.model.Friction, written.Drag = law, file
	case dg.Quadratic:
		law.Cf = values
		out.model.Friction, written.Cf = law, file
	case dg.Hybrid:
		law.Cf = values
		out.model.Friction, written.Cf = law, file
	}
}

// coefficient is the field that the friction control scales.
type coefficient struct {
	name, unit string
	attribute  string // in a fort.13
	values     []float64
}

func coefficientOf(law dg.Friction) coefficient {
	switch law := law.(type) {
	case dg.Manning:
		return coefficient{"Manning's n", "s/m^(1/3)", field.Manning, law.N}
	case dg.Linear:
		return coefficient{"linear drag", "m/s", field.Drag, law.Drag}
	case dg.Quadratic:
		return coefficient{"quadratic Cf", "", field.Quadratic, law.Cf}
	case dg.Hybrid:
		return coefficient{"hybrid Cf", "", field.Quadratic, law.Cf}
	}
	return coefficient{}
}
