package report

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
)

// displayMesh is the mesh that maps are drawn on: the model's, or one on some of its nodes.
type displayMesh struct {
	nodes []int // in the model's mesh
	cells [][3]int
	// walls and open are the boundary, as pairs of nodes.
	walls, open []int
}

func fullMesh(c *results.Coast) *displayMesh {
	m := &displayMesh{nodes: make([]int, len(c.Nodes)), cells: c.Mesh.Cells}
	for i := range m.nodes {
		m.nodes[i] = i
	}
	isOpen := map[int]bool{}
	for _, b := range c.Mesh.Boundaries {
		if slices.Contains(c.Open, b.Name) {
			for _, e := range b.Edges {
				isOpen[e] = true
			}
		}
	}
	for i, e := range c.Mesh.Edges {
		switch {
		case e.Right >= 0:
		case isOpen[i]:
			m.open = append(m.open, e.Nodes[:]...)
		default:
			m.walls = append(m.walls, e.Nodes[:]...)
		}
	}
	return m
}

// sample picks the values at m's nodes from those at the model's.
func (m *displayMesh) sample(values []float64) []float64 {
	picked := make([]float64, len(m.nodes))
	for i, node := range m.nodes {
		if picked[i] = math.NaN(); node < len(values) {
			picked[i] = values[node]
		}
	}
	return picked
}

// coarser returns a mesh with about a quarter of the cells. Nodes merge only
// along edges, so refined parts stay the finer and nothing joins across land.
// The boundary keeps all its nodes unless they are a large share of the mesh.
func (m *displayMesh) coarser() *displayMesh {
	into := m.merge(len(m.walls)+len(m.open) < 2*len(m.nodes)/3)
	out := new(displayMesh)
	index := make([]int, len(m.nodes))
	for i, node := range m.nodes {
		if into[i] == i {
			index[i], out.nodes = len(out.nodes), append(out.nodes, node)
		}
	}
	for _, cell := range m.cells {
		if a, b, c := index[into[cell[0]]], index[into[cell[1]]], index[into[cell[2]]]; a != b && b != c && c != a {
			out.cells = append(out.cells, [3]int{a, b, c})
		}
	}
	boundary := func(pairs []int) (kept []int) {
		for pair := range slices.Chunk(pairs, 2) {
			if a, b := index[into[pair[0]]], index[into[pair[1]]]; a != b {
				kept = append(kept, a, b)
			}
		}
		return kept
	}
	out.walls, out.open = boundary(m.walls), boundary(m.open)
	return out
}

// merge returns the node that each node goes into: itself, or a neighbour that stays.
func (m *displayMesh) merge(keepBoundary bool) []int {
	neighbours := make([][]int32, len(m.nodes))
	for _, cell := range m.cells {
		for k, node := range cell {
			neighbours[node] = append(neighbours[node], int32(cell[(k+1)%3]), int32(cell[(k+2)%3]))
		}
	}
	into := slices.Repeat([]int{-1}, len(m.nodes))
	keep := func(node int) {
		if into[node] >= 0 && into[node] != node {
			return
		}
		into[node] = node
		for _, other := range neighbours[node] {
			if into[other] < 0 {
				into[other] = node
			}
		}
	}
	boundary := slices.Concat(m.walls, m.open)
	if keepBoundary {
		for _, node := range boundary {
			into[node] = node
		}
	}
	for _, node := range boundary {
		keep(node)
	}
	for node := range into {
		keep(node)
	}
	return into
}

// packedMesh is a displayMesh for the page.
type packedMesh struct {
	Nodes int    `json:"nodes"`
	X     packed `json:"x"`
	Y     packed `json:"y"`
	Depth packed `json:"depth"`
	Cells packed `json:"cells"`
	Walls packed `json:"walls"`
	Open  packed `json:"open"`
}

func (m *displayMesh) pack(c *results.Coast) *packedMesh {
	x, y := make([]float64, len(m.nodes)), make([]float64, len(m.nodes))
	for i, node := range m.nodes {
		x[i], y[i] = c.Nodes[node].X, c.Nodes[node].Y
	}
	corners := make([]int, 0, 3*len(m.cells))
	for _, cell := range m.cells {
		corners = append(corners, cell[:]...)
	}
	return &packedMesh{len(m.nodes), pack(x, exactLevels), pack(y, exactLevels), pack(m.sample(c.Depth), exactLevels),
		packIndices(corners), packIndices(m.walls), packIndices(m.open)}
}

func (m *packedMesh) size() int {
	return m.X.size() + m.Y.size() + m.Depth.size() + m.Cells.size() + m.Walls.size() + m.Open.size()
}
