package matern

import (
	"math"
	"slices"

	"swe-da/mesh"
)

// graph is the diffusion operator of linear elements, as conductances between nodes.
type graph struct {
	mass  []float64 // lumped, m² on the ground
	links [][]link  // each node's neighbours
}

type link struct {
	to          int32
	conductance float64
}

func assemble(m *mesh.Mesh, land []bool) *graph {
	g := &graph{mass: make([]float64, len(m.Nodes)), links: make([][]link, len(m.Nodes))}
	for _, cell := range m.Cells {
		g.addCell(m, cell, land)
	}
	for i, mass := range g.mass {
		if mass == 0 { // a node of no cell
			g.mass[i] = 1
		}
	}
	return g
}

// addCell adds one triangle. The map is conformal, so its scale enters the mass
// and leaves the conductances alone.
func (g *graph) addCell(m *mesh.Mesh, cell [3]int, land []bool) {
	shore := land != nil && (land[cell[0]] != land[cell[1]] || land[cell[1]] != land[cell[2]])
	for s, i := range cell {
		j, k := cell[(s+1)%3], cell[(s+2)%3]
		ax, ay := m.Nodes[j].X-m.Nodes[i].X, m.Nodes[j].Y-m.Nodes[i].Y
		bx, by := m.Nodes[k].X-m.Nodes[i].X, m.Nodes[k].Y-m.Nodes[i].Y
		area, scale := math.Abs(ax*by-ay*bx)/2, 1.0
		if m.Scale != nil {
			scale = m.Scale[i]
		}
		g.mass[i] += area * scale * scale / 3
		switch {
		case !shore:
			g.join(j, k, (ax*bx+ay*by)/(4*area))
		case land[j] == land[k]:
			// The two corners' share of the cell conducts along their side, which
			// keeps a creek that is one node wide open.
			g.join(j, k, 2*area/3/((ax-bx)*(ax-bx)+(ay-by)*(ay-by)))
		}
	}
}

func (g *graph) join(i, j int, conductance float64) {
	for _, pair := range [2][2]int{{i, j}, {j, i}} {
		links, to := &g.links[pair[0]], int32(pair[1])
		if at := slices.IndexFunc(*links, func(l link) bool { return l.to == to }); at >= 0 {
			(*links)[at].conductance += conductance
		} else {
			*links = append(*links, link{to, conductance})
		}
	}
}

// extent is the side of a square with the mesh's area.
func (g *graph) extent() float64 {
	area := 0.0
	for _, mass := range g.mass {
		area += mass
	}
	return math.Sqrt(area)
}
