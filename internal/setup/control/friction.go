package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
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
		return &friction{s, s.nodal(t.Length, t.Sigma)}, nil
	}
	labels := zoneLabels(s.Zones)
	if len(labels) > maxZones {
		return nil, s.Case.Errorf("assimilation.friction.zones", "number the zones, or give a length in place of zones",
			"the zones have %d different values, and the limit is %d", len(labels), maxZones)
	}
	g := grouped{group: make([]int, len(s.Part.Nodes)), sigma: slices.Repeat([]float64{t.Sigma}, len(labels))}
	for i, node := range s.Part.Nodes {
		g.group[i], _ = slices.BinarySearch(labels, s.Zones[node])
	}
	return &friction{s, g}, nil
}

func (s *site) hasFriction() bool {
	values := s.Model.Coefficient()
	return len(values) > 0 && slices.Max(values) > 0
}

// zoneLabels lists the different values of zones, in rising order.
func zoneLabels(zones []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(zones)))
}

func (f *friction) prior() spread     { return f.root }
func (*friction) enable(c *dg.Config) { c.Controls.Friction = true }

// estimate turns the deviation of the logarithm into one of the coefficient, to first order.
func (f *friction) estimate(out *estimates, p posterior) {
	deviation := p.deviations()
	floats.Mul(deviation, out.coefficient)
	whole := summarise(dg.FrictionBlock, f.law().Quantity, f.law().Unit, f.Model.Coefficient(), out.coefficient, deviation)
	if out.truth != nil && f.Truth != nil && f.Case.Truth.Case.Physics.Friction.Law == f.Case.Physics.Friction.Law {
		whole.Truth = f.Truth.Coefficient()
	}
	out.fields, out.scalars = append(out.fields, whole), append(out.scalars, f.zoneMeans(whole)...)
}

// zoneMeans gives the mean of the field over each zone's nodes.
func (f *friction) zoneMeans(whole results.Field) []results.Estimate {
	zones, ok := f.root.(grouped)
	if !ok {
		return nil
	}
	labels, zoneOf, size := zoneLabels(f.Zones), make([]int, len(f.Zones)), make([]float64, zones.columns())
	for node, label := range f.Zones {
		zoneOf[node], _ = slices.BinarySearch(labels, label)
		size[zoneOf[node]]++
	}
	var all []results.Estimate
	for _, label := range labels {
		all = append(all, results.Estimate{Control: whole.Control, Name: fmt.Sprintf("%s in zone %g", whole.Name, label), Unit: whole.Unit})
	}
	for node, zone := range zoneOf {
		e := &all[zone]
		e.Prior += whole.Prior[node] / size[zone]
		e.PriorDeviation += whole.Prior[node] * zones.sigma[zone] / size[zone]
		e.Value += whole.Value[node] / size[zone]
		e.Deviation += whole.Deviation[node] / size[zone]
	}
	return all
}

func (f *friction) export(out *calibrated, logFactor []float64) {
	values, file := slices.Clone(f.Model.Coefficient()), out.file(FrictionFile)
	for node := range values {
		values[node] *= math.Exp(logFactor[node])
	}
	file.Attribute = f.law().Attribute
	out.coefficient, out.model.Friction = values, f.law().Model(f.Case.Physics.Friction, values)
	out.c.Physics.Friction.SetCoefficient(file)
}

func (s *site) law() coast.FrictionLaw { return coast.FrictionLaws[s.Case.Physics.Friction.Law] }

// realBeds is the range of a coefficient, from the smoothest mud to the densest marsh, by its attribute.
var realBeds = map[string][2]float64{field.Manning: {0.012, 0.12}, field.Quadratic: {0.0004, 0.1}}

// implausible counts the nodes that the factors take outside the range of real
// beds, narrowed by a margin, and gives the worst value. Where a first guess is outside already, half or twice it is allowed.
func (s *site) implausible(logFactor []float64, margin float64) (count int, worst float64) {
	furthest := 1.0
	beds, known := realBeds[s.law().Attribute]
	for i, node := range s.Part.Nodes[:s.Part.Owned] {
		given := s.Model.Coefficient()[node]
		least, most, value := beds[0]*margin, beds[1]/margin, given*math.Exp(logFactor[i])
		if given <= least {
			least = given / 2
		}
		if given >= most {
			most = given * 2
		}
		if outside := max(least/value, value/most); known && outside > 1 {
			if count++; outside > furthest {
				furthest, worst = outside, value
			}
		}
	}
	found := []float64{furthest, worst}
	ranks.Worst(s.Part.Group, found)
	return int(s.Part.Group.Total(float64(count))), found[1]
}
