package block

import (
	"slices"

	"swe-da/internal/numeric/domain"
)

// graph is the sparsity of a continuous method: a 3×3 block, stored by columns,
// for each node with itself and with each neighbour.
type graph struct {
	start  []int32 // where each node's blocks begin, and where the last one's end
	column []int32 // of each block, ascending within a row
	mirror []int32 // the block across the diagonal from each
}

// nodalLeafCells is the size at which a piece of a mesh with unknowns at its nodes is no longer cut.
const nodalLeafCells = 24

// NewNodalPattern analyses a mesh whose unknowns lie at its nodes. The nodes of
// a cell are coupled, and so are those of each pair. Order then gives the original
// number of each node. It also returns the cells, in an order that keeps neighbours close.
func NewNodalPattern(across [][3]Across, centres [][2]float64, cells [][3]int32, pairs [][2]int32, nodes int) (*Pattern, []int32) {
	d := nodalDissector{Cutter: domain.NewCutter(across, centres), centres: centres, cells: cells, partners: map[int32][]int32{}, taken: make([]bool, nodes), seen: make([]int32, nodes)}
	for _, pair := range pairs {
		d.partners[pair[0]] = append(d.partners[pair[0]], pair[1])
	}
	cellOrder := make([]int32, len(cells))
	for c := range cellOrder {
		cellOrder[c] = int32(c)
	}
	root := &d.tree[d.split(cellOrder)]
	p, rank := &Pattern{graph: &graph{}}, slices.Repeat([]int32{-1}, nodes)
	number := func(node int32) {
		if rank[node] < 0 {
			rank[node], p.Order = int32(len(p.Order)), append(p.Order, node)
		}
	}
	for _, c := range cellOrder {
		for _, node := range cells[c] {
			number(node)
		}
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
	p.graph.connect(cells, pairs, rank)
	p.makePlan(d.tree)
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
	g.start = make([]int32, 1, len(rank)+1)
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
	k, _ := slices.BinarySearch(g.column[g.start[row]:g.start[row+1]], column)
	return g.start[row] + int32(k)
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

// nodalDissector orders nodes by nested dissection. It halves the cells, and the
// nodes that both halves touch separate them. A cell touches the partners of its nodes too.
type nodalDissector struct {
	*domain.Cutter
	centres  [][2]float64
	cuts     int32
	cells    [][3]int32
	partners map[int32][]int32
	taken    []bool
	seen     []int32 // by node: the last cut whose left half touched it
	tree     []piece
}

func (d *nodalDissector) eachFreeNode(cells []int32, visit func(node int32)) {
	for _, c := range cells {
		for _, node := range d.cells[c] {
			if !d.taken[node] {
				visit(node)
			}
			for _, partner := range d.partners[node] {
				if !d.taken[partner] {
					visit(partner)
				}
			}
		}
	}
}

// split adds the subtree of cells, which it reorders, and returns its root.
func (d *nodalDissector) split(cells []int32) int32 {
	var p piece
	take := func(node int32) { d.taken[node], p.corners = true, append(p.corners, node) }
	if len(cells) <= nodalLeafCells {
		d.eachFreeNode(cells, take)
	} else {
		left, right := d.Cut(cells)
		d.cuts++
		d.eachFreeNode(left, func(node int32) { d.seen[node] = d.cuts })
		place := map[int32][2]float64{}
		for i, c := range right {
			d.eachFreeNode(right[i:i+1], func(node int32) {
				if d.seen[node] == d.cuts {
					take(node)
					place[node] = d.centres[c]
				}
			})
		}
		sortAlongCut(p.corners, func(node int32) [2]float64 { return place[node] })
		p.children = []int32{d.split(left), d.split(right)}
	}
	d.tree = append(d.tree, p)
	return int32(len(d.tree) - 1)
}
