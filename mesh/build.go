package mesh

import (
	"fmt"
	"math"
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
	m := &Mesh{Nodes: slices.Clone(nodes), Cells: slices.Clone(cells)}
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
	twin, f := m.pairSides()
	if f != nil {
		return f
	}
	m.Edges = make([]Edge, 0, len(m.Nodes)+len(m.Cells))
	for side, other := range twin {
		if other >= 0 && other < side {
			continue
		}
		a, b := m.ends(side)
		e := Edge{Nodes: [2]int{a, b}, Left: side / 3, LeftSide: side % 3, Right: -1, RightSide: -1}
		if other >= 0 {
			e.Right, e.RightSide = other/3, other%3
		}
		m.Edges = append(m.Edges, e)
	}
	return nil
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
		longest := m.longestSide(c)
		area := m.Area(c)
		if !(2*math.Abs(area) > flat*longest*longest) {
			return &fault{
				format: "element %d has no area: its nodes %d, %d and %d coincide or lie on one line",
				fix:    "move a node or remove the element",
				cells:  []int{c}, nodes: cell[:],
			}
		}
		if area < 0 {
			m.Cells[c] = [3]int{cell[0], cell[2], cell[1]}
		}
	}
	return nil
}

// ends returns the nodes of a side, which is numbered 3·cell + s.
func (m *Mesh) ends(side int) (from, to int) {
	cell := &m.Cells[side/3]
	return cell[side%3], cell[(side+1)%3]
}

// pairSides finds the side that faces each side, or -1. Sides are sorted by
// counting on their lower node and matched by marking their higher one, so the
// time is linear however many cells meet at a node.
func (m *Mesh) pairSides() ([]int, *fault) {
	sides := 3 * len(m.Cells)
	end := make([]int, len(m.Nodes)+1)
	for side := range sides {
		end[min(m.ends(side))+1]++
	}
	for n := range m.Nodes {
		end[n+1] += end[n]
	}
	sorted := make([]int, sides)
	for side := range sides {
		low := min(m.ends(side))
		sorted[end[low]] = side
		end[low]++
	}
	twin := slices.Repeat([]int{-1}, sides)
	seen := slices.Repeat([]int{-1}, len(m.Nodes)) // the first side that reached each higher node
	for _, side := range sorted {
		a, b := m.ends(side)
		other := seen[max(a, b)]
		if other < 0 || min(m.ends(other)) != min(a, b) {
			seen[max(a, b)] = side
			continue
		}
		if f := m.checkPair(side, other, twin[other]); f != nil {
			return nil, f
		}
		twin[side], twin[other] = other, side
	}
	return twin, nil
}

func (m *Mesh) checkPair(side, other, taken int) *fault {
	a, b := m.ends(side)
	if taken >= 0 {
		return &fault{
			format: "elements %d, %d and %d all share the edge between nodes %d and %d",
			fix:    "an edge joins two elements at most, so remove the one that is repeated or misnumbered",
			cells:  []int{side / 3, other / 3, taken / 3}, nodes: []int{a, b},
		}
	}
	if from, _ := m.ends(other); from == a {
		return &fault{
			format: "elements %d and %d overlap: both lie on the same side of the edge between nodes %d and %d",
			fix:    "look for a repeated element, a wrong node number or a node moved across an edge",
			cells:  []int{side / 3, other / 3}, nodes: []int{a, b},
		}
	}
	return nil
}

// boundaryEdges indexes the edges of the boundary by their nodes, the lower first.
func (m *Mesh) boundaryEdges() map[[2]int]int {
	edgeOf := map[[2]int]int{}
	for i, e := range m.Edges {
		if e.Right < 0 {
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
