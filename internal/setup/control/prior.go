package control

import (
	"slices"

	"swe-da/assim"
)

// prior is B's square root. Its blocks are independent of one another, but a lifter moves h as well.
type prior struct {
	cells  [][3]int
	nodes  int
	state  [3]spread // of h, u and v over all corners; nil where held fixed
	blocks []*block

	params, paramColumns int
}

var _ assim.Root = (*prior)(nil)

// block is one control's stretch of the parameters.
type block struct {
	control control
	spread
	at     int // its first, among the parameters
	column int // its first, among the prior's parameter columns
}

func (p *prior) add(c control) *block {
	b := &block{control: c, spread: c.prior(), at: p.params, column: p.paramColumns}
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

// part returns the block's part of the parameter columns v.
func (b *block) part(v []float64) []float64 { return v[b.column : b.column+b.columns()] }

// Columns implements assim.Root.
func (p *prior) Columns() (state, params int) {
	for _, s := range p.state {
		if s != nil {
			state += s.columns()
		}
	}
	return state, p.paramColumns
}

// Apply implements assim.Root.
func (p *prior) Apply(x, v []float64) {
	z, params := x[:9*len(p.cells)], x[9*len(p.cells):]
	clear(z)
	corners := p.scratch()
	for k, s := range p.state {
		if s == nil {
			continue
		}
		s.apply(corners, v[:s.columns()])
		v = v[s.columns():]
		for i, value := range corners {
			z[3*i+k] = value
		}
	}
	depth := make([]float64, p.nodes)
	for _, b := range p.blocks {
		b.apply(b.of(params), b.part(v))
		if l, ok := b.control.(lifter); ok {
			l.lift(depth, b.of(params))
		}
	}
	for cell, nodes := range p.cells {
		for corner, node := range nodes {
			z[9*cell+3*corner] += depth[node]
		}
	}
}

// Transpose implements assim.Root.
func (p *prior) Transpose(v, x []float64) {
	z, params := x[:9*len(p.cells)], x[9*len(p.cells):]
	corners := p.scratch()
	for k, s := range p.state {
		if s == nil {
			continue
		}
		for i := range corners {
			corners[i] = z[3*i+k]
		}
		s.transpose(v[:s.columns()], corners)
		v = v[s.columns():]
	}
	depth := make([]float64, p.nodes)
	for cell, nodes := range p.cells {
		for corner, node := range nodes {
			depth[node] += z[9*cell+3*corner]
		}
	}
	for _, b := range p.blocks {
		seed := b.of(params)
		if l, ok := b.control.(lifter); ok {
			seed = slices.Clone(seed)
			l.liftTranspose(seed, depth)
		}
		b.transpose(b.part(v), seed)
	}
}

// scratch has room for a value at each corner, if the state is estimated.
func (p *prior) scratch() []float64 {
	if state, _ := p.Columns(); state == 0 {
		return nil
	}
	return make([]float64, 3*len(p.cells))
}
