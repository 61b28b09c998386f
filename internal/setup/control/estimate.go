package control

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
)

// posterior is what is known of one block after the windows that led to a carry.
type posterior struct {
	block  *block
	carry  assim.Carry
	values []float64 // whole
}

func (b *block) posterior(carry assim.Carry) posterior {
	return posterior{b, carry, b.whole(carry.Params)}
}

// deviations returns each whole value's standard deviation. The prior's are known
// exactly, so this takes away what was learnt along each carried direction, and samples nothing.
func (p posterior) deviations() []float64 {
	b := p.block
	variance, moved := make([]float64, b.rows()), make([]float64, b.rows())
	for i := range variance {
		variance[i] = b.deviation(i) * b.deviation(i)
	}
	for j, direction := range p.carry.Directions {
		b.apply(moved, b.part(direction))
		for i, x := range moved {
			variance[i] -= (1 - p.carry.Variances[j]) * x * x
		}
	}
	for i, v := range variance {
		variance[i] = math.Sqrt(max(v, 0))
	}
	return b.layout.GatherAll(variance)
}

// deviationsOf returns the standard deviation of a weighted sum of the values, before and after.
func (p posterior) deviationsOf(weights []float64) (before, after float64) {
	b := p.block
	v := make([]float64, b.columns())
	b.transpose(v, b.gradient(weights))
	products := []float64{floats.Dot(v, v)}
	for _, direction := range p.carry.Directions {
		products = append(products, floats.Dot(v, b.part(direction)))
	}
	ranks.Sum(b.layout.Group, products)
	variance := products[0]
	before = math.Sqrt(variance)
	for j, part := range products[1:] {
		variance -= (1 - p.carry.Variances[j]) * part * part
	}
	return before, math.Sqrt(max(variance, 0))
}

// means describes the controls that vary in time, between two times of a window with this covariance.
func (s *Set) means(params []float64, covariance *assim.Covariance, from, to float64) (all []results.Estimate) {
	state := s.prior.stateLen()
	for _, b := range s.prior.blocks {
		v, ok := b.control.(varying)
		if !ok {
			continue
		}
		for _, m := range v.means(from, to) {
			before, _ := posterior{block: b}.deviationsOf(m.weights)
			if before == 0 {
				continue
			}
			x := make([]float64, state+s.Len())
			copy(b.of(x[state:]), b.gradient(m.weights))
			covariance.Apply(x, x)
			all = append(all, results.Estimate{
				Control: v.Block().Name, Name: m.name + ", mean of the last window", Unit: m.unit, Prior: m.base, PriorDeviation: before,
				Value: m.base + floats.Dot(m.weights, b.of(params)), Deviation: math.Sqrt(max(floats.Dot(m.weights, b.of(x[state:])), 0)),
			})
		}
	}
	return all
}

// Deviations returns the standard deviation of every parameter after the windows that led to carry.
func (s *Set) Deviations(carry assim.Carry) []float64 {
	var all []float64
	for _, b := range s.prior.blocks {
		all = append(all, b.posterior(carry).deviations()...)
	}
	return all
}

// estimates gathers the controls' estimates.
type estimates struct {
	*calibrated
	truth   *dg.Config // nil unless a twin's has the same nodes
	scalars []results.Estimate
	fields  []results.Field
}

// Estimates returns what carry holds of the parameters, in the user's terms.
// truth is nil, or the model that made a twin's observations.
func (s *Set) Estimates(carry assim.Carry, truth *dg.Config) (scalars []results.Estimate, fields []results.Field) {
	out := estimates{calibrated: s.calibrated("", carry.Params)}
	if truth != nil && slices.Equal(truth.Mesh.Nodes, out.model.Mesh.Nodes) {
		out.truth = truth
	}
	for _, b := range s.prior.blocks {
		b.control.estimate(&out, b.posterior(carry))
	}
	return append(out.scalars, s.memory.Means...), out.fields
}

func summarise(control, name, unit string, prior, value, deviation []float64) results.Field {
	return results.Field{
		Control: control, Name: name, Unit: unit,
		Min: floats.Min(value), Mean: stat.Mean(value, nil), Max: floats.Max(value),
		PriorMean: stat.Mean(prior, nil), MeanDeviation: stat.Mean(deviation, nil),
		Prior: prior, Value: value, Deviation: deviation,
	}
}
