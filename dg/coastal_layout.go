package dg

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/kernel"
	"swe-da/internal/numeric/team"
)

// partNodes is the most nodes in a part of the Coastal scheme.
const partNodes = 1024

// nodalLayout is the mesh as the Coastal scheme wants it: its nodes renumbered and
// cut into parts, with each part's cells eight to a batch. It never changes, so clones share it.
type nodalLayout struct {
	*block.Pattern
	rank     []int32   // from a node of the mesh to its place in the pattern, or −1
	area     []float64 // of each node's share of the mesh
	alpha    []float64
	openFrom float64 // the depth from which all gates are wide open
	first    []int32 // where each node's corners begin
	corners  []int32 // each is 3·cell + corner in the mesh's numbers, or the node's in a nodal state

	parts   []nodalPart
	halo    nodalPart // has the copies of other ranks' nodes
	batches []cellBatch
	ports   []portBatch
	given   []givenLevel
}

// nodalPart owns a range of nodes, and writes only their equations. So a cell
// on the line between two parts is computed by both.
type nodalPart struct {
	index                        int
	nodes, batches, ports, given span
	// inState lists its nodes in the order that a state has them, in which memory is quickest.
	inState []int32
	// rim is where the batches end whose cells touch a given level.
	rim int
}

// cellBatch repeats its last cell where it is not full.
type cellBatch struct {
	n     int
	nodes [3][width]int32
	// Where the terms of a corner's equations go: to a node, and to a block for each corner's unknowns.
	// Those of a node that another part owns, or of a repeated cell, are cleared, and go to the part's first.
	rows    [3][width]int32
	blocks  [3][3][width]int32
	foreign [3]uint8 // a bit for each such lane
}

// add adds the lanes of src, which are terms of a corner's equations, to nine values of x each.
func (b *cellBatch) add(x []float64, to *[width]int32, corner int, src *kernel.State) {
	for k := 0; k < len(src.Z) && b.foreign[corner] != 0; k++ {
		b.clearForeign(corner, src.Z[k][:])
	}
	block.Scatter(x, x, to[:], 1, src)
}

// addToNodes adds the terms of each corner's equations to three values of x each.
func (b *cellBatch) addToNodes(x []float64, src *[3][3]kernel.Lanes) {
	for i := range src {
		b.clearForeign(i, src[i][:])
	}
	block.AddToNodes(x, &b.rows, src)
}

func (b *cellBatch) clearForeign(corner int, terms []kernel.Lanes) {
	for lanes := b.foreign[corner]; lanes != 0; lanes &= lanes - 1 {
		for k := range terms {
			terms[k][bits.TrailingZeros8(lanes)%width] = 0
		}
	}
}

// givenLevel is a node on a level boundary.
type givenLevel struct {
	node           int32
	opening, place int
}

// newNodalLayout also returns the batches' triangles, with all but the bed and the friction filled in.
func newNodalLayout(f *fixed, t *team.Team) (*nodalLayout, []kernel.Triangle) {
	c := &f.config
	pattern, order := block.NewNodalPattern(c.Mesh, f.part, domain.Pairs(c.Weirs), t.Size())
	l := &nodalLayout{Pattern: pattern, rank: slices.Repeat([]int32{-1}, len(c.Mesh.Nodes)), openFrom: openDepth * slices.Max(c.Alpha)}
	for i, local := range l.Order {
		node := f.part.Nodes[local]
		l.rank[node], l.alpha = int32(i), append(l.alpha, c.Alpha[node])
	}
	l.listCorners(c)
	l.listGiven(f)

	// A power of two of equal parts shares out evenly among threads. The halo follows them.
	count := 1 << bits.Len(uint(max(l.Owned-1, 0)/partNodes))
	size := (l.Owned + count - 1) / count
	members, portMembers := make([][]int32, count+1), make([][]port, count+1)
	owners := func(nodes ...int) []int {
		for i, node := range nodes {
			if nodes[i] = count; int(l.rank[node]) < l.Owned {
				nodes[i] = int(l.rank[node]) / size
			}
		}
		slices.Sort(nodes)
		return slices.Compact(nodes)
	}
	for _, cell := range order {
		nodes := c.Mesh.Cells[cell]
		for _, owner := range owners(nodes[:]...) {
			members[owner] = append(members[owner], cell)
		}
	}
	for _, p := range listPorts(f) {
		if a, b := int(p.nodes[0]), int(p.nodes[1]); f.part.Owns(a) || f.part.Owns(b) {
			for _, owner := range owners(a, b) {
				portMembers[owner] = append(portMembers[owner], p)
			}
		}
	}
	total := 0
	for i, cells := range members {
		p := nodalPart{index: i, nodes: span{min(i*size, l.Owned), min((i+1)*size, l.Owned)}, batches: span{total, total + (len(cells)+width-1)/width}}
		if i == count {
			p.nodes.hi = len(l.Order)
		}
		p.given, p.ports = span{l.givenFrom(p.nodes.lo), l.givenFrom(p.nodes.hi)}, l.addPorts(portMembers[i], c)
		l.parts, total = append(l.parts, p), p.batches.hi
	}
	triangles := make([]kernel.Triangle, total)
	l.batches = make([]cellBatch, total)
	t.Run(len(l.parts), team.Func(func(i, _ int) {
		p := &l.parts[i]
		p.inState = l.stateOrder(p.nodes)
		l.addCells(p, members[i], c, triangles)
	}))
	l.parts, l.halo = l.parts[:count], l.parts[count]
	return l, triangles
}

func (l *nodalLayout) listCorners(c *Config) {
	l.area, l.first = make([]float64, len(l.Order)), make([]int32, len(l.Order)+1)
	for _, cell := range c.Part.Cells {
		g := measureCell(c.Mesh, int(cell))
		for _, node := range c.Mesh.Cells[cell] {
			l.area[l.rank[node]] += g.area * g.scale * g.scale / 3
			l.first[l.rank[node]+1]++
		}
	}
	for i := range l.Order {
		l.first[i+1] += l.first[i]
	}
	if c.Nodal {
		for i := range l.first {
			l.first[i] = int32(i)
		}
		l.corners = l.Order
		return
	}
	l.corners = make([]int32, 3*len(c.Mesh.Cells))
	next := slices.Clone(l.first)
	for i := range l.corners {
		node := l.rank[c.Mesh.Cells[i/3][i%3]]
		l.corners[next[node]] = int32(i)
		next[node]++
	}
}

// cornersOf lists where a node's values lie in a state, in threes.
func (l *nodalLayout) cornersOf(node int) []int32 { return l.corners[l.first[node]:l.first[node+1]] }

func (l *nodalLayout) stateOrder(nodes span) (order []int32) {
	for node := nodes.lo; node < nodes.hi; node++ {
		order = append(order, int32(node))
	}
	at := func(node int32) int32 { return l.corners[min(int(l.first[node]), len(l.corners)-1)] }
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(at(a), at(b)) })
	return order
}

// listGiven finds the nodes of the level boundaries. Where two meet, the first gives the level.
func (l *nodalLayout) listGiven(f *fixed) {
	for i, o := range f.openings {
		for place, node := range o.line.Nodes {
			if o.Kind == Level && f.part.Owns(node) {
				l.given = append(l.given, givenLevel{l.rank[node], i, place})
			}
		}
	}
	slices.SortStableFunc(l.given, func(a, b givenLevel) int { return cmp.Compare(a.node, b.node) })
	l.given = slices.CompactFunc(l.given, func(a, b givenLevel) bool { return a.node == b.node })
}

// givenFrom is the index of the first given level at or after a node.
func (l *nodalLayout) givenFrom(node int) int {
	i, _ := slices.BinarySearchFunc(l.given, int32(node), func(g givenLevel, node int32) int { return cmp.Compare(g.node, node) })
	return i
}

// addCells puts first the cells that touch a given level, and the rest from
// the deepest down, so that few batches mix open water with the shore.
func (l *nodalLayout) addCells(p *nodalPart, cells []int32, c *Config, triangles []kernel.Triangle) {
	type ranked struct {
		cell  int32
		depth float64
	}
	list, rim := make([]ranked, len(cells)), 0
	for i, cell := range cells {
		list[i] = ranked{cell, math.MaxFloat64}
		onRim := false
		for _, node := range c.Mesh.Cells[cell] {
			list[i].depth = min(list[i].depth, c.Depth[node])
			onRim = onRim || l.givenFrom(int(l.rank[node])) < l.givenFrom(int(l.rank[node])+1)
		}
		if onRim {
			list[i].depth, rim = math.Inf(1), rim+1
		}
	}
	slices.SortStableFunc(list, func(a, b ranked) int { return cmp.Compare(b.depth, a.depth) })
	p.rim = p.batches.lo + (rim+width-1)/width
	for batch := p.batches.lo; batch < p.batches.hi; batch++ {
		b, chunk := &l.batches[batch], list[(batch-p.batches.lo)*width:]
		b.n = min(len(chunk), width)
		for lane := range width {
			cell := int(chunk[min(lane, b.n-1)].cell)
			measureTriangle(&triangles[batch], lane, c, cell)
			for i, row := range c.Mesh.Cells[cell] {
				b.nodes[i][lane], b.rows[i][lane] = l.rank[row], l.rank[row]
				for j, column := range c.Mesh.Cells[cell] {
					b.blocks[i][j][lane] = l.BlockAt(l.rank[row], l.rank[column])
				}
				if first := int32(p.nodes.lo); lane >= b.n || !p.nodes.has(int(l.rank[row])) {
					diagonal := l.BlockAt(first, first)
					b.foreign[i] |= 1 << lane
					b.rows[i][lane], b.blocks[i][0][lane], b.blocks[i][1][lane], b.blocks[i][2][lane] = first, diagonal, diagonal, diagonal
				}
			}
		}
	}
}

func measureTriangle(dst *kernel.Triangle, lane int, c *Config, cell int) {
	g, nodes := measureCell(c.Mesh, cell), c.Mesh.Cells[cell]
	mean := func(field []float64) float64 {
		if field == nil {
			return 0
		}
		return (field[nodes[0]] + field[nodes[1]] + field[nodes[2]]) / 3
	}
	steepness := 0.0
	for i, grad := range g.grad {
		for k := range grad {
			dst.Face[i][k][lane] = g.area * g.scale / 3 * (g.grad[(i+1)%3][k] - grad[k])
			steepness += grad[k] * grad[k]
		}
		dst.Alpha[i][lane] = c.Alpha[nodes[i]]
	}
	dst.Area[lane], dst.Fineness[lane] = g.area*g.scale*g.scale, math.Sqrt(steepness)/g.scale
	dst.Coriolis[lane], dst.Curve[0][lane], dst.Curve[1][lane] = mean(c.Coriolis), g.curve[0], g.curve[1]
	dst.MinDrag[lane], dst.Viscosity[lane], dst.Smagorinsky[lane] = mean(c.MinDrag), mean(c.Viscosity), mean(c.Smagorinsky)
	if c.MaxViscosity > 0 {
		dst.PerViscosity[lane] = 1 / c.MaxViscosity
	}
}
