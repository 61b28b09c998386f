package ugrid

import (
	"math"

	"swe-da/mesh"
)

// Nodal turns the solver's discontinuous state into values at the nodes: the
// plain mean over the cell corners that meet there. A node is dry where its
// mean depth is not positive, and its values are then NaN.
type Nodal struct {
	Level, Depth, U, V []float64

	cells  [][3]int
	shared []float64 // how many corners meet at each node
}

// NewNodal makes room for the nodes of m.
func NewNodal(m *mesh.Mesh) *Nodal {
	field := func() []float64 { return make([]float64, len(m.Nodes)) }
	n := &Nodal{Level: field(), Depth: field(), U: field(), V: field(), cells: m.Cells, shared: field()}
	for _, cell := range m.Cells {
		for _, node := range cell {
			n.shared[node]++
		}
	}
	return n
}

// SetLevel sets Level and Depth from the state z over a bed at the given depths.
func (n *Nodal) SetLevel(z, bed []float64) {
	n.mean(n.Depth, z, 0)
	for i, h := range n.Depth {
		if !(h > 0) {
			h = math.NaN()
		}
		n.Depth[i], n.Level[i] = h, h-bed[i]
	}
}

// Set is like SetLevel, and sets the velocity too.
func (n *Nodal) Set(z, bed []float64) {
	n.SetLevel(z, bed)
	n.mean(n.U, z, 1)
	n.mean(n.V, z, 2)
	for i, h := range n.Depth {
		if math.IsNaN(h) {
			n.U[i], n.V[i] = h, h
		}
	}
}

func (n *Nodal) mean(dst, z []float64, unknown int) {
	clear(dst)
	for c, cell := range n.cells {
		at := z[9*c+unknown:][:7]
		dst[cell[0]] += at[0]
		dst[cell[1]] += at[3]
		dst[cell[2]] += at[6]
	}
	for i, count := range n.shared {
		dst[i] /= count
	}
}
