package domain

import (
	"slices"

	"swe-da/mesh"
)

// Across names the other side of a cell's side. Cell is negative on the boundary.
// Side s runs from corner s to corner s+1, so the neighbour's runs the other way.
type Across struct {
	Cell, Side int32
}

// Neighbours returns what lies across the sides of some cells, by its place among them, and each one's centre.
func Neighbours(m *mesh.Mesh, cells []int32) (across [][3]Across, centres [][2]float64) {
	across, centres = make([][3]Across, len(cells)), make([][2]float64, len(cells))
	places := slices.Repeat([]int32{-1}, 1+len(m.Cells)) // from that of no cell
	for i, cell := range cells {
		p := m.Centroid(int(cell))
		places[1+cell], centres[i] = int32(i), [2]float64{p.X, p.Y}
	}
	for _, e := range m.Edges {
		left, right := places[1+e.Left], places[1+e.Right]
		if left >= 0 {
			across[left][e.LeftSide] = Across{right, int32(e.RightSide)}
		}
		if right >= 0 {
			across[right][e.RightSide] = Across{left, int32(e.LeftSide)}
		}
	}
	return across, centres
}
