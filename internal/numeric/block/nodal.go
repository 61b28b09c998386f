package block

import (
	"slices"

	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// graph is the sparsity of a continuous method: a 3×3 block, stored by columns,
// for each node with itself and with each neighbour.
type graph struct {
	start  []int32 // where each node's blocks begin, and where the last one's end
	column []int32 // of each block, ascending within a row
	mirror []int32 // the block across the diagonal from each
}

// NewNodalPattern analyses a part of a mesh whose unknowns lie at its nodes. The nodes of a cell are coupled,
// and so are those of each pair. It also returns the part's cells, in an order that keeps neighbours close.
func NewNodalPattern(m *mesh.Mesh, part *domain.Part, pairs [][2]int32, threads int) (*Pattern, []int32) {
	d := newNodalDissector(m, part, pairs)
	cellOrder := make([]int32, len(part.Cells))
	for c := range cellOrder {
		cellOrder[c] = int32(c)
	}
	root := &d.tree[d.split(cellOrder, threads)]
	p, rank := &Pattern{graph: &graph{}, Owned: part.Owned}, slices.Repeat([]int32{-1}, len(part.Nodes))
	number := func(node int32) {
		if rank[node] < 0 {
			rank[node], p.Order = int32(len(p.Order)), append(p.Order, node)
		}
	}
	for i, c := range cellOrder {
		for _, node := range d.cells[c] {
			if int(node) < part.Owned {
				number(node)
			}
		}
		cellOrder[i] = part.Cells[c]
	}
	for node, taken := range d.taken {
		if number(int32(node)); !taken { // no cell has it
			root.corners = append(root.corners, int32(node))
		}
	}
	for _, piece := range d.tree {
		for i, node := range piece.corners {
			piece.corners[i] = rank[node]
		}
	}
	p.graph.connect(d.cells, d.pairs, rank)
	p.Halo = part.Renumbered(rank)
	rim := make([]int32, len(part.Rim))
	for i, node := range part.Rim {
		rim[i] = rank[part.Local(int(node))]
	}
	p.makePlan(d.tree, rim)
	p.planJoints(part, rank)
	p.perValue = part.Group.Total(p.work) / part.Group.Total(float64(p.stored))
	return p, cellOrder
}

func (g *graph) connect(cells [][3]int32, pairs [][2]int32, rank []int32) {
	eachLink := func(visit func(row, column int32)) {
		for _, node := range rank {
			visit(node, node)
		}
		for _, c := range cells {
			for k, node := range c {
				visit(rank[node], rank[c[(k+1)%3]])
				visit(rank[node], rank[c[(k+2)%3]])
			}
		}
		for _, pair := range pairs {
			visit(rank[pair[0]], rank[pair[1]])
			visit(rank[pair[1]], rank[pair[0]])
		}
	}
	end := make([]int32, len(rank)+1) // of each row's links so far
	eachLink(func(row, _ int32) { end[row+1]++ })
	for row := range rank {
		end[row+1] += end[row]
	}
	links := make([]int32, end[len(rank)])
	eachLink(func(row, column int32) {
		links[end[row]] = column
		end[row]++
	})
	g.start, g.column = make([]int32, 1, len(rank)+1), make([]int32, 0, len(links)/2+len(rank))
	for row, from := 0, int32(0); row < len(rank); row, from = row+1, end[row] {
		slices.Sort(links[from:end[row]])
		g.column = append(g.column, slices.Compact(links[from:end[row]])...)
		g.start = append(g.start, int32(len(g.column)))
	}
	g.mirror = make([]int32, len(g.column))
	for row := range int32(len(rank)) {
		for k := g.start[row]; k < g.start[row+1]; k++ {
			g.mirror[k] = g.find(g.column[k], row)
		}
	}
}

func (g *graph) find(row, column int32) int32 {
	k := g.start[row]
	for g.column[k] != column { // a row is too short for bisection to pay
		k++
	}
	return k
}

// BlockAt is the place, among a matrix's Blocks, of the one that couples two nodes.
func (p *Pattern) BlockAt(row, column int32) int32 { return p.graph.find(row, column) }

// RowBlocks returns the places of the first block of a node's row, and of the next node's.
func (p *Pattern) RowBlocks(node int) (lo, hi int) {
	return int(p.graph.start[node]), int(p.graph.start[node+1])
}

// Neighbours lists the nodes that a node is coupled to, itself among them.
func (p *Pattern) Neighbours(node int) []int32 {
	return p.graph.column[p.graph.start[node]:p.graph.start[node+1]]
}

// Blocks gives access to a nodal matrix: 3×3 blocks, each stored by columns.
func (m *Matrix) Blocks() [][9]float64 { return m.blocks }

// Values is the same memory as Blocks.
func (m *Matrix) Values() []float64 { return m.values }

// mulNodes sets the nodes from lo up to hi of y = M x.
func (m *Matrix) mulNodes(y, x []float64, lo, hi int) {
	g := m.pattern.graph
	for node := lo; node < hi; node++ {
		var h, u, v float64
		blocks := m.blocks[g.start[node]:g.start[node+1]]
		for k, column := range g.column[g.start[node]:][:len(blocks)] {
			a, z := &blocks[k], (*[3]float64)(x[3*column:])
			h += a[0]*z[0] + a[3]*z[1] + a[6]*z[2]
			u += a[1]*z[0] + a[4]*z[1] + a[7]*z[2]
			v += a[2]*z[0] + a[5]*z[1] + a[8]*z[2]
		}
		y[3*node], y[3*node+1], y[3*node+2] = h, u, v
	}
}

// mulTNodes is the same for y = Mᵀ x.
func (m *Matrix) mulTNodes(y, x []float64, lo, hi int) {
	g := m.pattern.graph
	for node := lo; node < hi; node++ {
		var h, u, v float64
		mirrors := g.mirror[g.start[node]:g.start[node+1]]
		for k, column := range g.column[g.start[node]:][:len(mirrors)] {
			a, z := &m.blocks[mirrors[k]], (*[3]float64)(x[3*column:])
			h += a[0]*z[0] + a[1]*z[1] + a[2]*z[2]
			u += a[3]*z[0] + a[4]*z[1] + a[5]*z[2]
			v += a[6]*z[0] + a[7]*z[1] + a[8]*z[2]
		}
		y[3*node], y[3*node+1], y[3*node+2] = h, u, v
	}
}
