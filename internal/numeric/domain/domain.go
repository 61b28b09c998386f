// Package domain cuts a mesh into a part for each rank, by recursive bisection.
// The cuts are the top of a nested dissection, so a sparse factorisation can follow them.
package domain

import (
	"maps"
	"slices"

	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// Part is one rank's share of a mesh. It never changes. A field on it has a value for each of its Nodes.
type Part struct {
	// Halo is of such fields. Its Group is nil where the part is the whole mesh.
	ranks.Halo
	// Nodes are the Owned nodes, ascending, and then copies of all their neighbours.
	Nodes []int32
	Owned int
	// Cells are those that touch an owned node, ascending.
	Cells []int32
	// Rim lists the Nodes that lie in one of the Separators, in the order of elimination. The
	// other owned nodes are interior: every neighbour of theirs is interior too, or on the rim.
	Rim []int32
	// Separators are the cuts that led to the part, from the last to the first.
	Separators []Separator

	local []int32 // by node of the mesh
}

// Separator is the nodes between two halves of a group's share of the mesh.
// All its lists are in the order of elimination, and the same on every rank of the group.
type Separator struct {
	Group  *ranks.Group
	Middle int // the first rank of the group's second half
	// Nodes are its own, and Border those of earlier cuts that the group's parts have on their rims.
	Nodes, Border []int32
	// Halves has the Border of each half, or its Rim where it is one rank. Together they make up Nodes and Border.
	Halves [2][]int32
}

// New returns the caller's part. Two nodes are neighbours if they share a cell, or face each other across a weir.
func New(g *ranks.Group, m *mesh.Mesh, weirs []mesh.Weir) *Part {
	p := &Part{Halo: ranks.Halo{Group: g}}
	if g == nil {
		p.Nodes, p.Owned, p.Cells = upTo(len(m.Nodes)), len(m.Nodes), upTo(len(m.Cells))
		p.local = p.Nodes
		return p
	}
	pairs := Pairs(weirs)
	reach := reaches(m, pairs, bisect(g, m))
	p.collect(m, pairs, reach)
	p.separate(reach)
	return p
}

// Pairs lists the nodes that face each other across a weir.
func Pairs(weirs []mesh.Weir) (pairs [][2]int32) {
	for _, w := range weirs {
		for _, n := range w.Nodes {
			if w.Internal && n.Pair != n.Node {
				pairs = append(pairs, [2]int32{int32(n.Node), int32(n.Pair)})
			}
		}
	}
	return pairs
}

func upTo(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}

// Local is the place among Nodes of a node of the mesh, or −1.
func (p *Part) Local(node int) int { return int(p.local[node]) }

// Owns reports whether the caller owns a node of the mesh. It has all of every cell that touches such a node.
func (p *Part) Owns(node int) bool { return uint(p.local[node]) < uint(p.Owned) }

// Segment is that of a field on the part with width values for each node.
func (p *Part) Segment(width int) ranks.Segment {
	return ranks.Segment{Items: len(p.local), Width: width, Held: len(p.Nodes), Owned: p.Owned, Index: p.Nodes}
}

// Field is the layout of such a field.
func (p *Part) Field(width int) ranks.Layout {
	return ranks.Layout{Group: p.Group, Segments: []ranks.Segment{p.Segment(width)}}
}

// reach is the first and the last rank whose cells touch a node or its partner across a weir. The first owns it.
type reach struct{ first, last int32 }

func (r reach) join(other reach) reach {
	if r.first < 0 || other.first < 0 {
		return reach{max(r.first, other.first), max(r.last, other.last)}
	}
	return reach{min(r.first, other.first), max(r.last, other.last)}
}

func reaches(m *mesh.Mesh, pairs [][2]int32, rankOf []int32) []reach {
	all := slices.Repeat([]reach{{-1, -1}}, len(m.Nodes))
	for cell, nodes := range m.Cells {
		for _, node := range nodes {
			all[node] = all[node].join(reach{rankOf[cell], rankOf[cell]})
		}
	}
	for node, r := range all {
		if r.first < 0 { // no cell has it
			all[node] = reach{}
		}
	}
	for _, pair := range pairs {
		both := all[pair[0]].join(all[pair[1]])
		all[pair[0]], all[pair[1]] = both, both
	}
	return all
}

// collect finds the part's nodes and cells, and its halo.
func (p *Part) collect(m *mesh.Mesh, pairs [][2]int32, reach []reach) {
	me := int32(p.Group.Rank())
	p.local = slices.Repeat([]int32{-1}, len(m.Nodes))
	for node, r := range reach {
		if r.first == me {
			p.local[node], p.Nodes = int32(len(p.Nodes)), append(p.Nodes, int32(node))
		}
	}
	p.Owned = len(p.Nodes)
	shared, copies := map[int32][]int32{}, map[int32][]int32{}
	link := func(a, b int32) {
		if owner := reach[b].first; reach[a].first == me && owner != me {
			shared[owner], copies[owner] = append(shared[owner], p.local[a]), append(copies[owner], b)
		}
	}
	for cell, nodes := range m.Cells {
		if !p.Owns(nodes[0]) && !p.Owns(nodes[1]) && !p.Owns(nodes[2]) {
			continue
		}
		p.Cells = append(p.Cells, int32(cell))
		for k, node := range nodes {
			link(int32(node), int32(nodes[(k+1)%3]))
			link(int32(node), int32(nodes[(k+2)%3]))
		}
	}
	for _, pair := range pairs {
		link(pair[0], pair[1])
		link(pair[1], pair[0])
	}
	distinct := func(nodes []int32) []int32 { return slices.Compact(slices.Sorted(slices.Values(nodes))) }
	for _, owner := range slices.Sorted(maps.Keys(shared)) {
		n := ranks.Neighbour{Rank: int(owner), Shared: distinct(shared[owner]), Lo: len(p.Nodes)}
		for _, node := range distinct(copies[owner]) {
			p.local[node], p.Nodes = int32(len(p.Nodes)), append(p.Nodes, node)
		}
		n.Hi = len(p.Nodes)
		p.Neighbours = append(p.Neighbours, n)
	}
}
