package control

import "swe-da/assim"

// prior is B's square root. Its blocks are independent of one another, but the
// bed's increment is added to h as well, so that it leaves the level alone.
type prior struct {
	cells  [][3]int
	state  [3]spread // of h, u and v over all corners; nil where held fixed
	blocks []*block
	bed    *block // nil, or one of blocks

	params, paramColumns int
}

var _ assim.Root = (*prior)(nil)

// add appends a block of n parameters.
func (p *prior) add(s spread, n int) *block {
	b := &block{spread: s, at: p.params, len: n, column: p.paramColumns}
	p.blocks = append(p.blocks, b)
	p.params += n
	p.paramColumns += s.columns()
	return b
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
	for _, b := range p.blocks {
		b.apply(b.of(params), b.part(v))
	}
	if p.bed != nil {
		bed := p.bed.of(params)
		for cell, nodes := range p.cells {
			for corner, node := range nodes {
				z[9*cell+3*corner] += bed[node]
			}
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
	for _, b := range p.blocks {
		seed := b.of(params)
		if b == p.bed {
			seed = append([]float64(nil), seed...)
			for cell, nodes := range p.cells {
				for corner, node := range nodes {
					seed[node] += z[9*cell+3*corner]
				}
			}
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
