package mesh

import (
	"math"

	"swe-da/internal/numeric/boxtree"
)

// Boundary returns the boundary of that name, or nil.
func (m *Mesh) Boundary(name string) *Boundary {
	for i := range m.Boundaries {
		if m.Boundaries[i].Name == name {
			return &m.Boundaries[i]
		}
	}
	return nil
}

// Corners returns the positions of a cell's nodes.
func (m *Mesh) Corners(cell int) [3]Point {
	c := m.Cells[cell]
	return [3]Point{m.Nodes[c[0]], m.Nodes[c[1]], m.Nodes[c[2]]}
}

// Area returns a cell's area on the map. On the ground it is Scale² times that.
func (m *Mesh) Area(cell int) float64 {
	p := m.Corners(cell)
	return cross(p[0], p[1], p[2]) / 2
}

// Centroid returns the mean of a cell's corners.
func (m *Mesh) Centroid(cell int) Point {
	p := m.Corners(cell)
	return Point{(p[0].X + p[1].X + p[2].X) / 3, (p[0].Y + p[1].Y + p[2].Y) / 3}
}

// Bounds returns the lower left and upper right corners of the box round the mesh.
func (m *Mesh) Bounds() (low, high Point) {
	b := boxtree.Around(m.Nodes...)
	return Point(b.Low), Point(b.High)
}

func (m *Mesh) longestSide(cell int) float64 {
	p := m.Corners(cell)
	return math.Sqrt(max(distance2(p[0], p[1]), distance2(p[1], p[2]), distance2(p[2], p[0])))
}

// cross is twice the area of abc, positive if they run counter-clockwise.
func cross(a, b, c Point) float64 {
	return float64((b.X-a.X)*(c.Y-a.Y)) - float64((b.Y-a.Y)*(c.X-a.X)) // unfused, so that c = b gives 0
}

func distance2(a, b Point) float64 {
	return (a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y)
}
