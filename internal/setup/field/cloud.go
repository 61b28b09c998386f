package field

import (
	"math"

	"swe-da/internal/numeric/boxtree"
	"swe-da/mesh"
)

// cloud interpolates linearly on the Delaunay triangles of scattered points,
// without building them. Of all triangles that hold a place, Delaunay's is the
// one whose circumcircle holds no point, and the simplex method finds it: swap
// in the point nearest to the circle's centre until there is none inside.
type cloud struct {
	points []mesh.Point // the data, then three far corners that enclose any query
	values []float64
	tree   *boxtree.Tree
	// width is the diagonal of the points' box, and spacing about the distance between neighbours.
	width, spacing float64
}

func newCloud(points []mesh.Point, values []float64) *cloud {
	b, n := boxtree.Around(points...), len(points)
	c := &cloud{values: values}
	c.tree = boxtree.New(n, func(i int) boxtree.Box { return boxtree.Around(points[i]) })
	c.width = math.Hypot(b.High.X-b.Low.X, b.High.Y-b.Low.Y)
	c.spacing = c.width / math.Sqrt(float64(n))
	far := 1000 * c.width
	c.points = append(points,
		mesh.Point{X: b.Low.X - far, Y: b.Low.Y - far}, mesh.Point{X: b.Low.X + 2*far, Y: b.Low.Y - far}, mesh.Point{X: b.Low.X - far, Y: b.Low.Y + 2*far})
	return c
}

// at returns the value at p, and how far p lies outside the points' convex hull.
func (c *cloud) at(p mesh.Point, nearestOnly bool) (value, outside float64) {
	nearest, distance := c.nearest(p, math.Inf(1))
	if distance == 0 || distance > 2*c.width {
		return c.values[nearest], distance
	}
	corners, w := c.delaunay(p)
	var known []int
	for i, corner := range corners {
		if corner < len(c.values) {
			known = append(known, corner)
			value += w[i] * c.values[corner]
		}
	}
	if len(known) < 3 {
		value, outside = c.values[nearest], distance
	}
	if len(known) == 2 {
		if t, d := onSegment(p, c.points[known[0]], c.points[known[1]]); d < distance {
			value, outside = (1-t)*c.values[known[0]]+t*c.values[known[1]], d
		}
	}
	if nearestOnly {
		value = c.values[nearest]
	}
	return value, outside
}

// nearest returns the point nearest to p and its distance, or -1 if none is nearer than reach.
func (c *cloud) nearest(p mesh.Point, reach float64) (int, float64) {
	best, reach2 := -1, reach*reach
	c.tree.Search(boxtree.Around(p), &reach2, func(i int) {
		if dx, dy := c.points[i].X-p.X, c.points[i].Y-p.Y; dx*dx+dy*dy < reach2 {
			best, reach2 = i, dx*dx+dy*dy
		}
	})
	return best, math.Sqrt(reach2)
}

// delaunay returns the Delaunay triangle that holds p, with p's weights in it.
func (c *cloud) delaunay(p mesh.Point) ([3]int, [3]float64) {
	const maxSwaps = 200 // a few dozen are enough; rounding could make them cycle
	n := len(c.values)
	t := [3]int{n, n + 1, n + 2}
	// Trying the points round p first spares most searches from a far centre, which are slow.
	centre, radius := c.circumcircle(t)
	reach2, tried := math.MaxFloat64, 0
	c.tree.Search(boxtree.Around(p), &reach2, func(q int) {
		if dx, dy := c.points[q].X-centre.X, c.points[q].Y-centre.Y; dx*dx+dy*dy < radius*radius*(1-1e-12) {
			t = c.swap(t, q, p)
			centre, radius = c.circumcircle(t)
		}
		if tried++; max(t[0], t[1], t[2]) < n {
			reach2 = min(reach2, 4*radius*radius)
		}
		if tried >= 256 {
			reach2 = -1
		}
	})
	for range maxSwaps {
		centre, radius = c.circumcircle(t)
		q, _ := c.nearest(centre, radius*(1-1e-12))
		if q < 0 || q == t[0] || q == t[1] || q == t[2] {
			break
		}
		t = c.swap(t, q, p)
	}
	return t, c.weights(t, p)
}

// swap puts q in place of the corner of t whose loss leaves p inside.
func (c *cloud) swap(t [3]int, q int, p mesh.Point) [3]int {
	w, u := c.weights(t, p), c.weights(t, c.points[q])
	leaving, least := -1, math.Inf(1)
	for i := range t {
		if u[i] > 1e-12 && w[i]/u[i] < least {
			leaving, least = i, w[i]/u[i]
		}
	}
	if leaving >= 0 {
		t[leaving] = q
	}
	return t
}

func (c *cloud) weights(t [3]int, p mesh.Point) (w [3]float64) {
	for i := range t {
		a, b := c.points[t[(i+1)%3]], c.points[t[(i+2)%3]]
		w[i] = (a.X-p.X)*(b.Y-p.Y) - (a.Y-p.Y)*(b.X-p.X)
	}
	sum := w[0] + w[1] + w[2]
	return [3]float64{w[0] / sum, w[1] / sum, w[2] / sum}
}

func (c *cloud) circumcircle(t [3]int) (centre mesh.Point, radius float64) {
	first := min(t[0], t[1], t[2]) // a point of the data, to keep the digits
	for t[0] != first {
		t = [3]int{t[1], t[2], t[0]}
	}
	o := c.points[t[0]]
	ax, ay, bx, by := c.points[t[1]].X-o.X, c.points[t[1]].Y-o.Y, c.points[t[2]].X-o.X, c.points[t[2]].Y-o.Y
	a2, b2, d := ax*ax+ay*ay, bx*bx+by*by, 2*(ax*by-ay*bx)
	x, y := (by*a2-ay*b2)/d, (ax*b2-bx*a2)/d
	return mesh.Point{X: o.X + x, Y: o.Y + y}, math.Hypot(x, y)
}

func onSegment(p, a, b mesh.Point) (t, distance float64) {
	t, d2 := boxtree.Project(p, a, b)
	return t, math.Sqrt(d2)
}
