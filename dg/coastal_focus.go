package dg

import "math"

// focus confines a residual to where Newton's method is still at work. After one or two
// corrections that is a few places on the shore, and the other equations count as solved.
type focus struct {
	on          bool
	moved, near []bool // by node: whether it moved, and whether it or a neighbour did
	guess       []float64
	least       float64 // the smallest move that counts, m
}

func (m *coastal) reassemble(z, guess, residual []float64, tolerance float64) {
	f := &m.focus
	if f.moved == nil {
		f.moved, f.near = make([]bool, len(m.Order)), make([]bool, len(m.Order))
	}
	f.guess, f.least, m.job.z = guess, tolerance/2, z
	m.Halo.Fill(3, z)
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		f := &m.focus
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			a, b := at3(m.job.z, node), at3(f.guess, node)
			f.moved[node] = !(math.Abs(a[0]-b[0])+velocityWeight*(math.Abs(a[1]-b[1])+math.Abs(a[2]-b[2])) < f.least)
		}
	})
	m.eachPart(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		f := &m.focus
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			near := false
			for _, other := range m.Neighbours(node) {
				near = near || f.moved[other]
			}
			f.near[node] = near
		}
	})
	f.on = true
	m.assembleStep(m.step, z, residual, nil)
	f.on = false
}

// touches reports whether a batch has terms in an equation that is in focus, among those owned.
func (f *focus) touches(b *cellBatch, owned span) bool {
	for i := range b.nodes {
		for _, node := range &b.nodes[i] {
			if f.near[node] && owned.has(int(node)) {
				return true
			}
		}
	}
	return false
}
