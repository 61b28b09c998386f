package mesh

import (
	"fmt"
	"math"
	"runtime/debug"
	"slices"
)

// Outline names a part of the mesh's boundary for New. Each path is a string of
// nodes joined by sides of cells, in either direction; a lone segment is a
// path of two nodes.
type Outline struct {
	Name  string
	Paths [][]int
}

// New builds a mesh from its nodes and triangles, in time proportional to
// their number. Nodes and cells keep their order, and clockwise triangles are
// turned. Every node must belong to a triangle. New copies its arguments.
func New(nodes []Point, cells [][3]int, outlines ...Outline) (*Mesh, error) {
	return build(slices.Clone(nodes), slices.Clone(cells), outlines...)
}

// build is New for nodes and cells that it may keep.
func build(nodes []Point, cells [][3]int, outlines ...Outline) (*Mesh, error) {
	m := &Mesh{Nodes: nodes, Cells: cells}
	if f := m.connect(); f != nil {
		return nil, f
	}
	edgeOf := m.boundaryEdges()
	for _, o := range outlines {
		if m.Boundary(o.Name) != nil {
			return nil, fmt.Errorf("mesh: two boundaries are named %q", o.Name)
		}
		b, stray := m.trace(o, edgeOf)
		if len(stray) > 0 {
			return nil, fmt.Errorf("mesh: boundary %q: no boundary edge joins nodes %d and %d", o.Name, stray[0][0], stray[0][1])
		}
		m.Boundaries = append(m.Boundaries, b)
	}
	return m, nil
}

// fault is a break in the topology. Its text takes the cells and then the
// nodes, so that a file's reader can put in the file's own numbers.
type fault struct {
	format, fix  string
	cells, nodes []int
}

func (f *fault) Error() string {
	same := func(i int) int { return i }
	return "mesh: " + f.describe(same, same)
}

func (f *fault) describe(cellID, nodeID func(int) int) string {
	var ids []any
	for _, c := range f.cells {
		ids = append(ids, cellID(c))
	}
	for _, n := range f.nodes {
		ids = append(ids, nodeID(n))
	}
	return fmt.Sprintf(f.format, ids...)
}

// connect checks the nodes and cells, turns the clockwise ones and fills Edges.
func (m *Mesh) connect() *fault {
	if f := m.checkNodes(); f != nil {
		return f
	}
	if f := m.orient(); f != nil {
		return f
	}
	twin, pairs, f := m.pairSides()
	if f != nil {
		return f
	}
	shed(len(m.Cells))
	m.Edges = make([]Edge, 0, len(twin)-pairs)
	for c, cell := range m.Cells {
		for s, other := range twin[3*c:][:3] {
			e := Edge{Nodes: [2]int{cell[s], cell[next[s]]}, Left: c, LeftSide: s, Right: -1, RightSide: -1}
			if other >= 0 {
				e.Right, e.RightSide = int(other/3), int(other%3)
			}
			if e.Right < 0 || e.Right > c {
				m.Edges = append(m.Edges, e)
			}
		}
	}
	shed(len(m.Cells))
	return nil
}

// next is the corner that follows each.
var next = [3]int{1, 2, 0}

// shed returns garbage to the system between the stages of building a large mesh. The collector
// alone would let it double the peak, which on a cluster every rank has at the same time.
func shed(cells int) {
	if cells >= 300_000 {
		debug.FreeOSMemory()
	}
}

func (m *Mesh) checkNodes() *fault {
	if len(m.Cells) == 0 {
		return &fault{format: "there are no triangles"}
	}
	used := make([]bool, len(m.Nodes))
	for c, cell := range m.Cells {
		for _, n := range cell {
			if n < 0 || n >= len(m.Nodes) {
				return &fault{format: "element %d uses node %d, which does not exist", cells: []int{c}, nodes: []int{n}}
			}
			used[n] = true
		}
	}
	for n, p := range m.Nodes {
		if math.IsNaN(p.X+p.Y) || math.IsInf(p.X+p.Y, 0) {
			return &fault{format: "node %d has no finite position", nodes: []int{n}}
		}
		if !used[n] {
			return &fault{format: "node %d belongs to no triangle", nodes: []int{n}}
		}
	}
	return nil
}

// flat is the ratio of height to longest side below which a triangle's area is rounding error.
const flat = 1e-9

func (m *Mesh) orient() *fault {
	for c, cell := range m.Cells {
		shape := m.shape(cell)
		if !(math.Abs(shape) > flat) {
			return &fault{
				format: "element %d has no area: its nodes %d, %d and %d coincide or lie on one line",
				fix:    "move a node or remove the element",
				cells:  []int{c}, nodes: slices.Clone(cell[:]),
			}
		}
		if shape < 0 {
			m.Cells[c] = [3]int{cell[0], cell[2], cell[1]}
		}
	}
	return nil
}

// ends returns the nodes of a side, which is numbered 3·cell + s.
func (m *Mesh) ends(side int32) (from, to int) {
	cell, s := &m.Cells[uint32(side)/3], uint32(side)%3
	return cell[s], cell[next[s]]
}

// pairSides finds the side that faces each side, or -1, and counts the pairs. Sides are sorted by
// counting on their lower node and matched by marking their higher one, so the
// time is linear however many cells meet at a node.
func (m *Mesh) pairSides() (twin []int32, pairs int, f *fault) {
	end := make([]int32, len(m.Nodes)+1)
	for _, cell := range m.Cells {
		for s := range cell {
			end[min(cell[s], cell[next[s]])+1]++
		}
	}
	for n := range m.Nodes {
		end[n+1] += end[n]
	}
	sorted := make([]int32, 3*len(m.Cells))
	for c, cell := range m.Cells {
		for s := range cell {
			low := min(cell[s], cell[next[s]])
			sorted[end[low]] = int32(3*c + s)
			end[low]++
		}
	}
	twin = slices.Repeat([]int32{-1}, len(sorted))
	seen := slices.Repeat([]int32{-1}, len(m.Nodes)) // where in sorted each higher node was first reached
	for low, first := 0, int32(0); low < len(m.Nodes); low, first = low+1, end[low] {
		for at := first; at < end[low]; at++ {
			side := sorted[at]
			high := max(m.ends(side))
			if seen[high] < first {
				seen[high] = at
				continue
			}
			other := sorted[seen[high]]
			if f := m.checkPair(side, other, twin[other]); f != nil {
				return nil, 0, f
			}
			twin[side], twin[other], pairs = other, side, pairs+1
		}
	}
	return twin, pairs, nil
}

func (m *Mesh) checkPair(side, other, taken int32) *fault {
	a, b := m.ends(side)
	if taken >= 0 {
		return &fault{
			format: "elements %d, %d and %d all share the edge between nodes %d and %d",
			fix:    "an edge joins two elements at most, so remove the one that is repeated or misnumbered",
			cells:  []int{int(side / 3), int(other / 3), int(taken / 3)}, nodes: []int{a, b},
		}
	}
	if from, _ := m.ends(other); from == a {
		return &fault{
			format: "elements %d and %d overlap: both lie on the same side of the edge between nodes %d and %d",
			fix:    "look for a repeated element, a wrong node number or a node moved across an edge",
			cells:  []int{int(side / 3), int(other / 3)}, nodes: []int{a, b},
		}
	}
	return nil
}

// boundaryEdges indexes the edges of the boundary by their nodes, the lower first.
func (m *Mesh) boundaryEdges() map[[2]int]int {
	edgeOf := map[[2]int]int{}
	for i := range m.Edges {
		if e := &m.Edges[i]; e.Right < 0 {
			edgeOf[ordered(e.Nodes[0], e.Nodes[1])] = i
		}
	}
	return edgeOf
}

func ordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// trace turns paths into a boundary. It also returns the steps that are no boundary edge.
func (m *Mesh) trace(o Outline, edgeOf map[[2]int]int) (b Boundary, stray [][2]int) {
	b.Name = o.Name
	hasEdge, hasNode := map[int]bool{}, map[int]bool{}
	for _, path := range o.Paths {
		for i := 1; i < len(path); i++ {
			step := [2]int{path[i-1], path[i]}
			e, ok := edgeOf[ordered(step[0], step[1])]
			if !ok {
				stray = append(stray, step)
				continue
			}
			if !hasEdge[e] {
				hasEdge[e] = true
				b.Edges = append(b.Edges, e)
			}
			for _, n := range step {
				if !hasNode[n] {
					hasNode[n] = true
					b.Nodes = append(b.Nodes, n)
				}
			}
		}
	}
	return b, stray
}
