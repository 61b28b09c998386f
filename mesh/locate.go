package mesh

import (
	"cmp"
	"math"
	"slices"

	"swe-da/internal/numeric/boxtree"
)

// Location is a place in a mesh.
type Location struct {
	Cell int
	// Weights are the barycentric weights of the cell's corners. None is
	// negative, and they add up to 1.
	Weights [3]float64
	// Distance is how far, on the map, the point asked for lies from this place. It is 0 inside the mesh.
	Distance float64
}

// Locator finds points in a mesh in logarithmic time. Goroutines may share one.
type Locator struct {
	mesh *Mesh
	tree *boxtree.Tree
}

// NewLocator indexes the cells of m.
func NewLocator(m *Mesh) *Locator {
	return &Locator{m, boxtree.New(len(m.Cells), func(c int) boxtree.Box {
		p := m.Corners(c)
		return boxtree.Around(p[:]...)
	})}
}

// onEdge is the distance, in lengths of a cell's longest side, within which a point counts as in the cell.
const onEdge = 1e-6

// Locate returns the place in the mesh that is nearest to p, and whether p is
// inside. A point within a millionth of a cell's size of the boundary is
// inside. Of several cells that hold p, the first is chosen.
func (l *Locator) Locate(p Point) (at Location, inside bool) {
	best := math.MaxFloat64
	at = Location{Weights: [3]float64{1, 0, 0}, Distance: math.Inf(1)}
	l.tree.Search(boxtree.Around(p), &best, func(cell int) {
		if w, d2 := l.nearest(cell, p); d2 < best || d2 == best && cell < at.Cell {
			best, at = d2, Location{cell, w, math.Sqrt(d2)}
		}
	})
	if at.Distance <= onEdge*l.mesh.longestSide(at.Cell) {
		at.Distance = 0
	}
	return at, at.Distance == 0
}

// Touching returns p's place in every cell that holds it, in the order of the
// cells: one inside a cell, two on an edge, more at a node and none outside.
func (l *Locator) Touching(p Point) []Location {
	at, inside := l.Locate(p)
	if !inside {
		return nil
	}
	reach := onEdge * l.mesh.longestSide(at.Cell)
	reach2 := reach * reach
	var all []Location
	l.tree.Search(boxtree.Around(p), &reach2, func(cell int) {
		if w, d2 := l.nearest(cell, p); d2 <= reach2 || cell == at.Cell {
			all = append(all, Location{Cell: cell, Weights: w})
		}
	})
	slices.SortFunc(all, func(a, b Location) int { return cmp.Compare(a.Cell, b.Cell) })
	return all
}

// nearest returns the weights of the cell's nearest point to p, and its squared distance.
func (l *Locator) nearest(cell int, p Point) (w [3]float64, d2 float64) {
	c := l.mesh.Corners(cell)
	w = [3]float64{cross(c[1], c[2], p), cross(c[2], c[0], p), cross(c[0], c[1], p)}
	if sum := w[0] + w[1] + w[2]; min(w[0], w[1], w[2]) >= 0 && sum > 0 {
		return [3]float64{w[0] / sum, w[1] / sum, w[2] / sum}, 0
	}
	d2 = math.Inf(1)
	for s := range 3 {
		if t, d := boxtree.Project(p, c[s], c[(s+1)%3]); d < d2 {
			w, d2 = [3]float64{}, d
			w[s], w[(s+1)%3] = 1-t, t
		}
	}
	return w, d2
}
