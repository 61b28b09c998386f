package control

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
)

// BoundaryBlock names the corrections to the open boundaries' levels.
const BoundaryBlock = "boundary"

// commonMean is the correlation between the errors of two boundaries' mean
// levels, which are mostly the one sea's. A difference drives a steady current.
const commonMean = 0.9

// boundary is an addition to the level of each open boundary: one that lasts,
// and then for each slot one that varies. The water rises with the mean of the former.
type boundary struct {
	*site
	knots
	open    []int // in dg.Config.Boundaries
	lasting spread
	slot    spread
}

func newBoundary(s *site, a *casefile.Assimilation) (control, error) {
	t := a.Boundary
	if t == nil {
		return nil, nil
	}
	b := &boundary{site: s, knots: s.knots(t.Time.Seconds()), open: s.levelBoundaries()}
	n := len(b.open)
	if n == 0 {
		return nil, s.Case.Errorf("assimilation.boundary", "add a [[boundary]] of type level or flather, or remove this table",
			"the open boundaries' levels are to be estimated, but there is no such boundary")
	}
	root := mat.NewDense(n, n+1, nil)
	for i := range n {
		root.Set(i, i, math.Sqrt(1-commonMean))
		root.Set(i, n, math.Sqrt(commonMean))
	}
	b.lasting, b.slot = scale(explicit{root}, t.SigmaMean), scale(white{n, 1}, t.Sigma)
	return b, nil
}

// levelBoundaries lists the boundaries whose signal is a level.
func (s *site) levelBoundaries() (open []int) {
	for i, b := range s.Model.Config.Boundaries {
		if b.Kind != dg.Discharge {
			open = append(open, i)
		}
	}
	return open
}

func (b *boundary) prior() spread {
	return append(stack{b.lasting}, slices.Repeat(stack{b.slot}, b.slots)...)
}

func (b *boundary) enable(c *dg.Config)     { c.Corrections = append(c.Corrections, b) }
func (b *boundary) ring() (knots, int, int) { return b.knots, b.slot.rows(), b.slot.columns() }

// Block implements dg.Correction.
func (b *boundary) Block() adjoint.Block {
	return adjoint.Block{Name: BoundaryBlock, Len: len(b.open) * (1 + b.slots)}
}

// each yields the values that make the correction to open boundary i at time t, with their weights.
func (b *boundary) each(i int, t float64) func(yield func(index int, weight float64) bool) {
	return func(yield func(int, float64) bool) {
		more := yield(i, 1)
		for _, k := range b.at(t) {
			more = more && yield((1+k.slot)*len(b.open)+i, k.weight*ramp(b.Model.Config.Boundaries[b.open[i]], t))
		}
	}
}

func ramp(b dg.Boundary, t float64) float64 {
	if b.Ramp == 0 {
		return 1
	}
	return math.Tanh(2 * t / b.Ramp)
}

// Apply implements dg.Correction.
func (b *boundary) Apply(dst, _ *dg.Forcing, t float64, params []float64) {
	for i, open := range b.open {
		sum := 0.0
		for index, weight := range b.each(i, t) {
			sum += weight * params[index]
		}
		floats.AddConst(sum, dst.Signal[open])
	}
}

// Transpose implements dg.Correction.
func (b *boundary) Transpose(params []float64, _, seed *dg.Forcing, t float64) {
	for i, open := range b.open {
		sum := floats.Sum(seed.Signal[open])
		for index, weight := range b.each(i, t) {
			params[index] += weight * sum
		}
	}
}

// rise adds in order. floats.Sum goes by where its values lie in memory, which differs between ranks.
func (b *boundary) rise(values []float64) (sum float64) {
	for _, value := range values[:len(b.open)] {
		sum += value
	}
	return sum / float64(len(b.open))
}

func (b *boundary) lift(depth, values []float64) {
	rise, dry := b.rise(values), b.land()
	for i, node := range b.Part.Nodes {
		if !dry[node] {
			depth[i] += rise
		}
	}
}

func (b *boundary) liftTranspose(values, depth []float64) {
	sum, dry := 0.0, b.land()
	for i, node := range b.Part.Nodes {
		if !dry[node] {
			sum += depth[i]
		}
	}
	floats.AddConst(sum/float64(len(b.open)), values[:len(b.open)])
}

func (b *boundary) estimate(out *estimates, p posterior) {
	deviations := p.deviations()
	for i, open := range b.open {
		if given := b.Model.Config.Boundaries[open]; b.lasting.columns() > 0 {
			out.scalars = append(out.scalars, results.Estimate{
				Control: BoundaryBlock, Name: given.Name + " mean level", Unit: "m",
				Prior: given.Mean, PriorDeviation: b.lasting.deviation(i), Value: given.Mean + p.values[i], Deviation: deviations[i],
			})
		}
	}
}

func (b *boundary) means(from, to float64) (all []mean) {
	for i, open := range b.open {
		m := mean{name: b.Model.Config.Boundaries[open].Name + " level's slow correction", unit: "m", weights: make([]float64, b.Block().Len)}
		for t, share := range samples(from, to) {
			for index, weight := range b.each(i, t) {
				m.weights[index] += share * weight
			}
		}
		m.weights[i] = 0
		all = append(all, m)
	}
	return all
}

// export raises the boundaries' means, and the initial level with them.
func (b *boundary) export(out *calibrated, values []float64) {
	for i, open := range b.open {
		given := &out.model.Boundaries[open]
		given.Mean += values[i]
		at := slices.IndexFunc(out.c.Boundaries, func(w casefile.Boundary) bool { return strings.EqualFold(w.Name, given.Name) })
		out.c.Boundaries[at].Mean += values[i]
	}
	level := *cmp.Or(out.c.Initial.Level, casefile.Constant(0))
	level.Offset += b.rise(values)
	out.c.Initial.Level = &level
}
