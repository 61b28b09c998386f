package control

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"swe-da/assim"
	"swe-da/internal/numeric/dense"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
)

// prior is B's square root. Its blocks are independent of one another, but a lifter moves h as well.
// The state has h, u and v at each of some points: the part's nodes, or else the cells' corners.
type prior struct {
	part    *domain.Part
	corners []int     // the node of each point, or nil where they are the nodes
	state   [3]spread // over the points; nil where held fixed
	blocks  []*block

	params, paramColumns int
}

var (
	_ assim.Root   = (*prior)(nil)
	_ ranks.Spread = (*prior)(nil)
)

// block is one control's stretch of the parameters.
type block struct {
	control control
	spread
	layout ranks.Layout // of its values
	at     int          // its first, among the parameters
	column int          // its first, among the prior's parameter columns
}

func (p *prior) add(c control) *block {
	g := p.part.Group
	b := &block{control: c, spread: c.prior(), layout: p.part.Field(1), at: p.params, column: p.paramColumns}
	switch c.(type) {
	case *friction, *bed:
	default:
		b.layout.Segments = []ranks.Segment{ranks.Copied(g, b.rows())}
	}
	if _, field := b.spread.(nodal); !field {
		b.spread = onFirst{b.spread, g}
	}
	p.blocks = append(p.blocks, b)
	p.params += b.rows()
	p.paramColumns += b.columns()
	return b
}

// of returns the block's part of params, which may be nil.
func (b *block) of(params []float64) []float64 {
	if params == nil {
		return make([]float64, b.rows())
	}
	return params[b.at : b.at+b.rows()]
}

// whole is like of, for the whole mesh.
func (b *block) whole(params []float64) []float64 { return b.layout.GatherAll(b.of(params)) }

// gradient returns this rank's share of the gradient of a weighted sum of the whole values.
func (b *block) gradient(weights []float64) []float64 {
	share := slices.Clone(b.layout.Pick(weights))
	b.layout.ClearCopies(share)
	return share
}

// part returns the block's part of the parameter columns v.
func (b *block) part(v []float64) []float64 { return v[b.column : b.column+b.columns()] }

func (p *prior) points() int {
	if p.corners != nil {
		return len(p.corners)
	}
	return len(p.part.Nodes)
}

func (p *prior) nodeOf(point int) int {
	if p.corners != nil {
		return p.corners[point]
	}
	return point
}

func (p *prior) stateLen() int { return 3 * p.points() }

// Columns implements assim.Root.
func (p *prior) Columns() (state, params int) {
	for _, s := range p.state {
		if s != nil {
			state += s.columns()
		}
	}
	return state, p.paramColumns
}

// Layout implements ranks.Spread.
func (p *prior) Layout() ranks.Layout {
	l := ranks.Layout{Group: p.part.Group}
	for _, s := range p.state {
		if s != nil {
			l.Segments = append(l.Segments, p.segment(s))
		}
	}
	for _, b := range p.blocks {
		l.Segments = append(l.Segments, p.segment(b.spread))
	}
	return l
}

// segment is that of a spread's columns.
func (p *prior) segment(s spread) ranks.Segment {
	if first, ok := s.(onFirst); ok {
		return ranks.OnFirst(first.group, first.spread.columns())
	}
	owned := p.part.Segment(1)
	owned.Held = owned.Owned
	return owned
}

// Apply implements assim.Root.
func (p *prior) Apply(x, v []float64) {
	z, params := x[:p.stateLen()], x[p.stateLen():]
	clear(z)
	for k, s := range p.state {
		if s == nil {
			continue
		}
		points := make([]float64, p.points())
		s.apply(points, v[:s.columns()])
		v = v[s.columns():]
		for i, value := range points {
			z[3*i+k] = value
		}
	}
	depth := make([]float64, len(p.part.Nodes))
	for _, b := range p.blocks {
		b.apply(b.of(params), b.part(v))
		if l, ok := b.control.(lifter); ok {
			l.lift(depth, b.of(params))
		}
	}
	for i := range p.points() {
		z[3*i] += depth[p.nodeOf(i)]
	}
}

// Transpose implements assim.Root.
func (p *prior) Transpose(v, x []float64) { p.transposeAll([][]float64{v}, [][]float64{x}) }

// transposeAll is Transpose for some columns, which share the work of a field.
func (p *prior) transposeAll(v, x [][]float64) {
	first, parts, seeds := 0, make([][]float64, len(x)), make([][]float64, len(x))
	through := func(s spread, seed func(x []float64) []float64) {
		if p.segment(s).Items == 0 {
			return
		}
		for j := range x {
			parts[j], seeds[j] = v[j][first:first+s.columns()], seed(x[j])
		}
		first += s.columns()
		if field, ok := s.(nodal); ok {
			field.transposeAll(parts, seeds)
			return
		}
		for j := range x {
			s.transpose(parts[j], seeds[j])
		}
	}
	for k, s := range p.state {
		if s != nil {
			through(s, func(x []float64) []float64 { return p.unknown(k, x) })
		}
	}
	for _, b := range p.blocks {
		through(b.spread, func(x []float64) []float64 { return p.seed(b, x) })
	}
}

// gram returns the covariance of the functions that have these gradients by the controls.
func (p *prior) gram(gradients [][]float64) *mat.SymDense {
	const together, stretch = 16, 512
	state, params := p.Columns()
	n := len(gradients)
	whitened, rows := dense.Of(n, state+params, make([]float64, n*(state+params))), make([][]float64, n)
	for i := range rows {
		rows[i] = whitened.Row(i)
	}
	for lo := 0; lo < n; lo += together {
		p.transposeAll(rows[lo:min(lo+together, n)], gradients[lo:min(lo+together, n)])
	}
	sum, room := dense.Of(n, n, make([]float64, n*n)), make([]float64, n*stretch)
	for lo := 0; lo < whitened.Columns; lo += stretch {
		turned := dense.Of(min(stretch, whitened.Columns-lo), n, room)
		turned.CopyTransposed(whitened.Block(0, lo, n, turned.Rows))
		sum.AddUpper(turned, turned)
	}
	sum.Mirror()
	ranks.Sum(p.part.Group, sum.Values)
	return mat.NewSymDense(n, sum.Values)
}

// unknown returns h, u or v at each point of a state.
func (p *prior) unknown(k int, z []float64) []float64 {
	values := make([]float64, p.points())
	for i := range values {
		values[i] = z[3*i+k]
	}
	return values
}

// seed returns a block's part of a gradient by the controls, with what it does by lifting the water.
func (p *prior) seed(b *block, x []float64) []float64 {
	seed := b.of(x[p.stateLen():])
	if l, ok := b.control.(lifter); ok {
		depth := make([]float64, len(p.part.Nodes))
		for i := range p.points() {
			depth[p.nodeOf(i)] += x[3*i]
		}
		seed = slices.Clone(seed)
		l.liftTranspose(seed, depth)
	}
	return seed
}
