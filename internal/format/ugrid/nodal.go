package ugrid

import "math"

// Nodal turns the solver's state into values at the nodes: where it is
// discontinuous, the plain mean over the cell corners that meet there. A node is
// dry where its depth is not positive, and its values are then NaN.
type Nodal struct {
	Level, Depth, U, V []float64

	cells  [][3]int  // nil for states that are nodal already
	shared []float64 // how many corners meet at each node
}

// NewNodal makes room for the nodes of g.
func NewNodal(g Grid) *Nodal {
	field := func() []float64 { return make([]float64, len(g.Coast.Nodes)) }
	n := &Nodal{Level: field(), Depth: field(), U: field(), V: field()}
	if !g.Nodal {
		n.cells, n.shared = g.Coast.Mesh.Cells, field()
	}
	for _, cell := range n.cells {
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
	if n.cells == nil {
		for i := range dst {
			dst[i] = z[3*i+unknown]
		}
		return
	}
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
