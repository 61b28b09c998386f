package main

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// divide puts nodes along a line at the wanted size. It leaves out the line's last point.
func divide(line orb.LineString) []orb.Point {
	const fine = 50
	points, edges := []orb.Point{line[0]}, []float64{0} // edges is the running count of edges' worth of length
	for i, q := range line[1:] {
		for k := 1; k <= fine; k++ {
			p, last := between(line[i], q, float64(k)/fine), len(points)-1
			points, edges = append(points, p), append(edges, edges[last]+planar.Distance(points[last], p)/size(p))
		}
	}
	total := edges[len(edges)-1]
	nodes := make([]orb.Point, int(math.Round(total)))
	for i := range nodes {
		at, _ := slices.BinarySearch(edges, total*float64(i)/float64(len(nodes)))
		nodes[i] = points[at]
	}
	return nodes
}

// fill scatters nodes inside the ring, whose own points come first, and evens them out.
func fill(ring orb.Ring) (nodes []orb.Point, cells [][3]int) {
	nodes = slices.Clone(ring)
	box := ring.Bound()
	for y := box.Min[1]; y < box.Max[1]; y += 0.07 {
		for x := box.Min[0]; x < box.Max[0]; x += 0.07 {
			p := orb.Point{x, y}
			if !planar.RingContains(ring, p) {
				continue
			}
			room := 0.88 * size(p)
			if !slices.ContainsFunc(nodes, func(q orb.Point) bool { return planar.DistanceSquared(p, q) < room*room }) {
				nodes = append(nodes, p)
			}
		}
	}
	for range 8 {
		relax(nodes, inside(ring, nodes), len(ring))
	}
	return nodes, inside(ring, nodes)
}

// relax moves each node after the fixed ones to the mean of its triangles' centres.
func relax(nodes []orb.Point, cells [][3]int, fixed int) {
	means, counts := make([]orb.Point, len(nodes)), make([]float64, len(nodes))
	for _, c := range cells {
		for _, i := range c {
			counts[i]++
			means[i] = between(means[i], centre(nodes, c), 1/counts[i])
		}
	}
	copy(nodes[fixed:], means[fixed:])
}

func centre(nodes []orb.Point, c [3]int) orb.Point {
	return between(between(nodes[c[0]], nodes[c[1]], 0.5), nodes[c[2]], 1.0/3)
}

// inside returns the Delaunay triangles that lie in the ring, by Bowyer and Watson's insertion.
func inside(ring orb.Ring, nodes []orb.Point) [][3]int {
	n := len(nodes)
	all := slices.Concat(nodes, []orb.Point{{-500, -500}, {500, -500}, {0, 500}})
	cells := [][3]int{{n, n + 1, n + 2}}
	for i, p := range nodes {
		var rim [][2]int
		cells = slices.DeleteFunc(cells, func(c [3]int) bool {
			broken := inCircle(all[c[0]], all[c[1]], all[c[2]], p)
			if broken {
				rim = append(rim, [2]int{c[0], c[1]}, [2]int{c[1], c[2]}, [2]int{c[2], c[0]})
			}
			return broken
		})
		for _, e := range rim {
			if !slices.Contains(rim, [2]int{e[1], e[0]}) {
				cells = append(cells, [3]int{e[0], e[1], i})
			}
		}
	}
	return slices.DeleteFunc(cells, func(c [3]int) bool {
		return max(c[0], c[1], c[2]) >= n || !planar.RingContains(ring, centre(all, c))
	})
}

// inCircle reports whether p lies in the circle through a counter-clockwise triangle.
func inCircle(a, b, c, p orb.Point) bool {
	term := func(u, v, w orb.Point) float64 {
		return planar.DistanceSquared(u, p) * ((v[0]-p[0])*(w[1]-p[1]) - (v[1]-p[1])*(w[0]-p[0]))
	}
	return term(a, b, c)+term(b, c, a)+term(c, a, b) > 0
}
