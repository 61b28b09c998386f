package validation

import (
	"math/cmplx"
	"slices"
	"testing"

	"swe-da/dg"
	"swe-da/mesh"
)

// halving lists the two old nodes that each node of a finer mesh lies between. Old nodes keep their numbers.
type halving [][2]int

func (h halving) of(coarse []float64) (fine []float64) {
	for i := 0; i < len(h) && coarse != nil; i++ {
		fine = append(fine, (coarse[h[i][0]%len(coarse)]+coarse[h[i][1]%len(coarse)])/2)
	}
	return fine
}

// halvedPotential interpolates a potential to a finer mesh.
type halvedPotential struct {
	halving
	coarse dg.Potential
	nodes  int
}

func (p halvedPotential) At(dst []float64, t float64) {
	p.coarse.At(dst[:p.nodes], t)
	copy(dst, p.of(dst[:p.nodes]))
}

// refined cuts each cell into four. The bed, the forcing and the start, which must be at rest, are unchanged.
func (s setup) refined(tb testing.TB) setup {
	tb.Helper()
	if s.Weather != nil || s.Weirs != nil {
		tb.Fatal("weather and weirs cannot be refined")
	}
	coarse, start := s.Mesh, s.nodeDepths(s.initial)
	var h halving
	s.Mesh, h = quarter(tb, coarse)
	for _, field := range []*[]float64{&s.Depth, &s.Alpha, &s.Coriolis, &s.MinDrag, &s.Viscosity, &s.Smagorinsky, &start} {
		*field = h.of(*field)
	}
	switch law := s.Friction.(type) {
	case dg.Manning:
		s.Friction = dg.Manning{N: h.of(law.N)}
	case dg.Quadratic:
		s.Friction = dg.Quadratic{Cf: h.of(law.Cf)}
	case dg.Hybrid:
		law.Cf = h.of(law.Cf)
		s.Friction = law
	}
	if s.Potential != nil {
		s.Potential = halvedPotential{h, s.Potential, len(coarse.Nodes)}
	}
	s.Boundaries = slices.Clone(s.Boundaries)
	for i, b := range s.Boundaries {
		old := coarse.Boundary(b.Name).Nodes
		var places halving
		for _, node := range s.Mesh.Boundary(b.Name).Nodes {
			places = append(places, [2]int{slices.Index(old, h[node][0]), slices.Index(old, h[node][1])})
		}
		s.Boundaries[i] = places.boundary(b, len(old))
	}
	s.initial = nil
	for _, cell := range s.Mesh.Cells {
		s.initial = append(s.initial, start[cell[0]], 0, 0, start[cell[1]], 0, 0, start[cell[2]], 0, 0)
	}
	return s
}

func quarter(tb testing.TB, m *mesh.Mesh) (*mesh.Mesh, halving) {
	var h halving
	for n := range m.Nodes {
		h = append(h, [2]int{n, n})
	}
	middles := make([][3]int, len(m.Cells))
	for _, e := range m.Edges {
		if middles[e.Left][e.LeftSide] = len(h); e.Right >= 0 {
			middles[e.Right][e.RightSide] = len(h)
		}
		h = append(h, e.Nodes)
	}
	nodes := make([]mesh.Point, len(h))
	for i, ends := range h {
		a, b := m.Nodes[ends[0]], m.Nodes[ends[1]]
		nodes[i] = mesh.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
	}
	var cells [][3]int
	for i, c := range m.Cells {
		mid := middles[i]
		cells = append(cells, mid, [3]int{c[0], mid[0], mid[2]}, [3]int{c[1], mid[1], mid[0]}, [3]int{c[2], mid[2], mid[1]})
	}
	var outlines []mesh.Outline
	for _, b := range m.Boundaries {
		o := mesh.Outline{Name: b.Name}
		for _, e := range b.Edges {
			o.Paths = append(o.Paths, []int{m.Edges[e].Nodes[0], len(m.Nodes) + e, m.Edges[e].Nodes[1]})
		}
		outlines = append(outlines, o)
	}
	fine, err := mesh.New(nodes, cells, outlines...)
	must(tb, err)
	fine.Scale = h.of(m.Scale)
	return fine, h
}

// boundary interpolates the signal of b, which has so many nodes.
func (h halving) boundary(b dg.Boundary, nodes int) dg.Boundary {
	if nodal := b.Nodal; nodal != nil {
		b.Nodal = func(dst []float64, t float64) {
			coarse := make([]float64, nodes)
			nodal(coarse, t)
			for i, v := range h.of(coarse) {
				dst[i] += v
			}
		}
	}
	b.Tide = slices.Clone(b.Tide)
	for i, c := range b.Tide {
		wave := func(place int) complex128 {
			return cmplx.Rect(c.Amplitude[place%len(c.Amplitude)], c.Phase[place%len(c.Phase)])
		}
		fine := &b.Tide[i]
		fine.Amplitude, fine.Phase = nil, nil
		for _, ends := range h {
			amplitude, phase := cmplx.Polar((wave(ends[0]) + wave(ends[1])) / 2)
			fine.Amplitude, fine.Phase = append(fine.Amplitude, amplitude), append(fine.Phase, phase)
		}
	}
	return b
}
