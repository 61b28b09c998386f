package control

import (
	"cmp"
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
)

// farOut is how many prior deviations from its first guess an estimate may lie without a warning.
const farOut = 4

// Warnings tells of estimates that cannot be taken at their word.
func (s *Set) Warnings(carry assim.Carry) (all []*input.Error) {
	if carry.Params == nil {
		return nil
	}
	c := s.site.Case
	const hiding = "it probably stands in for an error that nothing else may correct: check the datums and the forcing"
	if b := s.friction; b != nil {
		law := s.site.law()
		if count, worst := s.site.implausible(b.of(carry.Params), 1); count > 0 {
			all = append(all, c.Errorf("assimilation.friction", hiding, "the estimate of %s is implausible at %d of %d nodes: it reaches %.3g, and real beds lie between %g and %g",
				law.Quantity, count, len(s.site.Mesh.Nodes), worst, realBeds[law.Attribute][0], realBeds[law.Attribute][1]))
		}
	}
	scalars, _ := s.Estimates(carry, nil)
	if len(scalars) > 0 {
		departure := func(e results.Estimate) float64 {
			return math.Abs(e.Value-e.Prior) / max(e.PriorDeviation, math.SmallestNonzeroFloat32)
		}
		for _, control := range []string{dg.TideBlock, BoundaryBlock, WeatherBlock, DatumBlock} {
			far := slices.DeleteFunc(slices.Clone(scalars), func(e results.Estimate) bool { return e.Control != control || departure(e) <= farOut })
			if len(far) > 0 {
				e := slices.MaxFunc(far, func(a, b results.Estimate) int { return cmp.Compare(departure(a), departure(b)) })
				all = append(all, c.Errorf("assimilation."+control, "widen its sigma if that is credible; if not, "+hiding,
					"the %s estimate for %s is %.0f prior deviations from its first guess (%d of its kind are over %d)", control, e.Name, departure(e), len(far), farOut))
			}
		}
	}
	return append(all, s.farFields(carry.Params)...)
}

// farFields warns of a field that is far out at any node. A field has many values, so one more deviation is allowed.
func (s *Set) farFields(params []float64) (all []*input.Error) {
	for i, b := range []*block{s.friction, s.bed} {
		name := []string{dg.FrictionBlock, dg.BedBlock}[i]
		if b == nil {
			continue
		}
		found := []float64{0, 0} // deviations, and the node
		for j, value := range b.of(params) {
			if sigma := b.deviation(j); sigma > 0 && math.Abs(value) > found[0]*sigma {
				found[0], found[1] = math.Abs(value)/sigma, float64(s.site.Part.Nodes[j])
			}
		}
		ranks.Worst(s.site.Part.Group, found)
		if worst, where := found[0], int(found[1]); worst > farOut+1 {
			all = append(all, s.site.Case.Errorf("assimilation."+name, "widen its sigma if that is credible; if not, check the gauges near there",
				"the %s estimate is %.0f prior deviations from its first guess at %s", name, worst, s.site.Locate(s.site.Mesh.Nodes[where])))
		}
	}
	return all
}
