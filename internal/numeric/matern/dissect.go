package matern

import (
	"cmp"
	"slices"

	"swe-da/mesh"
)

// dissect orders the nodes by nested dissection, which keeps the factor sparse.
func dissect(g *graph, points []mesh.Point) []int32 {
	nodes := make([]int32, len(points))
	for i := range nodes {
		nodes[i] = int32(i)
	}
	d := dissection{g: g, points: points, mark: make([]int, len(points))}
	d.order(nodes)
	return nodes
}

type dissection struct {
	g      *graph
	points []mesh.Point
	mark   []int // equals stamp on the far side of the latest cut
	stamp  int
}

// order rearranges nodes into two parts that do not touch, each ordered
// likewise, and then the nodes that separate them.
func (d *dissection) order(nodes []int32) {
	if len(nodes) <= 4 {
		return
	}
	var near, far, separator []int32
	for i, along := range [...]mesh.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}} {
		if n, f, s := d.cut(nodes, along); i == 0 || len(s) < len(separator) {
			near, far, separator = n, f, s
		}
	}
	d.order(near)
	d.order(far)
	copy(nodes, near)
	copy(nodes[len(near):], far)
	copy(nodes[len(near)+len(far):], separator)
}

// cut halves nodes across a direction.
func (d *dissection) cut(nodes []int32, along mesh.Point) (near, far, separator []int32) {
	type placed struct {
		at   float64
		node int32
	}
	line := make([]placed, len(nodes))
	for i, node := range nodes {
		line[i] = placed{d.points[node].X*along.X + d.points[node].Y*along.Y, node}
	}
	slices.SortFunc(line, func(a, b placed) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.node, b.node))
	})
	d.stamp++
	half := (len(line) + 1) / 2
	for _, p := range line[half:] {
		d.mark[p.node] = d.stamp
		far = append(far, p.node)
	}
	for _, p := range line[:half] {
		if slices.ContainsFunc(d.g.links[p.node], func(l link) bool { return d.mark[l.to] == d.stamp }) {
			separator = append(separator, p.node)
		} else {
			near = append(near, p.node)
		}
	}
	return near, far, separator
}
