package coast

import (
	"swe-da/stations"
)

// Initial returns a new copy of the state at the start, on the part.
func (p *Physics) Initial() []float64 {
	if p.Config.Nodal {
		z := make([]float64, 3*len(p.part.Nodes))
		for i, node := range p.part.Nodes {
			z[3*i] = p.Config.Depth[node] + p.Level[node]
		}
		return z
	}
	cells := p.Config.Mesh.Cells
	z := make([]float64, 9*len(cells))
	for cell, nodes := range cells {
		for corner, node := range nodes {
			z[9*cell+3*corner] = p.Config.Depth[node] + p.Level[node]
		}
	}
	return z
}

// Stencil is where a quantity is read at a point. A level also has −Weights at Nodes of the bed's depth.
type Stencil struct {
	Indices [3]int // in the state
	Nodes   [3]int // in a field on the part
	Weights [3]float64
}

// Stencil says where a probe reads q in the states of p. It reports whether this is the one
// rank that reads it: that which owns the first node of its cell.
func (p *Physics) Stencil(at stations.Probe, q stations.Quantity) (s Stencil, ours bool) {
	if !p.part.Owns(at.Nodes[0]) {
		return s, false
	}
	s.Indices, s.Weights = at.Indices(q), at.Weights
	for corner, node := range at.Nodes {
		if s.Nodes[corner] = p.part.Local(node); p.Config.Nodal {
			s.Indices[corner] = 3*s.Nodes[corner] + s.Indices[corner]%3
		}
	}
	return s, true
}

// Sample returns q at a station, in a state of p over a bed whose depth is a field on the part. Only
// a level needs that. All ranks but one return 0, so the sum over them is the value.
func (p *Physics) Sample(station *Station, q stations.Quantity, z, depth []float64) float64 {
	s, ours := p.Stencil(station.ProbeOf(q), q)
	if !ours {
		return 0
	}
	v := s.weigh(z, s.Indices)
	if q == stations.Level {
		v -= s.weigh(depth, s.Nodes)
	}
	return v
}

func (s Stencil) weigh(x []float64, at [3]int) float64 {
	return s.Weights[0]*x[at[0]] + s.Weights[1]*x[at[1]] + s.Weights[2]*x[at[2]]
}
