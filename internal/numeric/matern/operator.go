package matern

import (
	"math"
	"slices"

	"swe-da/mesh"
)

// operator is some rows of the diffusion of linear elements, as conductances between nodes.
type operator struct {
	mass  []float64 // lumped, m² on the ground
	total []float64 // of each row's conductances
	// A row's links to later rows begin at its start.
	start, to   []int32
	conductance []float64
	extent      float64 // the side of a square with the whole mesh's area
}

// assemble makes the rows of those nodes that have one.
func assemble(m *mesh.Mesh, land []bool, rowOf []int32, rows int) operator {
	o := operator{mass: make([]float64, rows), total: make([]float64, rows), start: make([]int32, rows+1)}
	o.addMasses(m, rowOf)
	for i := range m.Edges {
		if row := min(rowOf[m.Edges[i].Nodes[0]], rowOf[m.Edges[i].Nodes[1]]); row >= 0 {
			o.start[row+1]++
		}
	}
	for row := range rows {
		o.start[row+1] += o.start[row]
	}
	o.to, o.conductance = make([]int32, o.start[rows]), make([]float64, o.start[rows])
	next := slices.Clone(o.start)
	for i := range m.Edges {
		e := &m.Edges[i]
		earlier, later := min(rowOf[e.Nodes[0]], rowOf[e.Nodes[1]]), max(rowOf[e.Nodes[0]], rowOf[e.Nodes[1]])
		if later < 0 {
			continue
		}
		c := conductance(m, land, e.Left, e.LeftSide)
		if e.Right >= 0 {
			c += conductance(m, land, e.Right, e.RightSide)
		}
		if o.total[later] += c; earlier >= 0 { // otherwise another rank eliminates the link
			o.total[earlier] += c
			o.to[next[earlier]], o.conductance[next[earlier]] = later, c
			next[earlier]++
		}
	}
	return o
}

// addMasses is where the map's scale enters. The map is conformal, so that leaves the conductances alone.
func (o *operator) addMasses(m *mesh.Mesh, rowOf []int32) {
	area := 0.0
	for cell, nodes := range m.Cells {
		third := m.Area(cell) / 3
		for _, node := range nodes {
			mass := third
			if m.Scale != nil {
				mass *= m.Scale[node] * m.Scale[node]
			}
			if area += mass; rowOf[node] >= 0 {
				o.mass[rowOf[node]] += mass
			}
		}
	}
	o.extent = math.Sqrt(area)
	for row, mass := range o.mass {
		if mass == 0 { // a node of no cell
			o.mass[row] = 1
		}
	}
}

// conductance is a cell's share of that along one of its sides.
func conductance(m *mesh.Mesh, land []bool, cell, side int) float64 {
	nodes := &m.Cells[cell]
	j, k, i := nodes[side], nodes[(side+1)%3], nodes[(side+2)%3]
	ax, ay := m.Nodes[j].X-m.Nodes[i].X, m.Nodes[j].Y-m.Nodes[i].Y
	bx, by := m.Nodes[k].X-m.Nodes[i].X, m.Nodes[k].Y-m.Nodes[i].Y
	switch area := math.Abs(ax*by-ay*bx) / 2; {
	case land != nil && land[j] != land[k]:
		return 0
	case land != nil && land[i] != land[j]:
		// At a shore the two corners' share of the cell conducts along their side, which
		// keeps a creek that is one node wide open.
		return 2 * area / 3 / ((ax-bx)*(ax-bx) + (ay-by)*(ay-by))
	default:
		return (ax*bx + ay*by) / (4 * area)
	}
}
