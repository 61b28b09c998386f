package mesh

import (
	"fmt"
	"math"

	"swe-da/internal/format/meshfile"
)

// MaxCells is the most triangles that Rectangle makes, and the most nodes or
// elements that Read accepts.
const MaxCells = meshfile.Limit

// Rectangle meshes [0, length] × [0, width] with nx by ny rectangles, each cut
// from its lower left to its upper right. Node (i, j) is number j·(nx+1) + i.
// The boundaries are west, east, south and north, their nodes in rising order.
func Rectangle(length, width float64, nx, ny int) (*Mesh, error) {
	switch {
	case !(length > 0 && width > 0) || math.IsInf(length+width, 0):
		return nil, fmt.Errorf("a rectangle of %g by %g m: both sides must be positive and finite", length, width)
	case nx < 1 || ny < 1:
		return nil, fmt.Errorf("a rectangle of %d by %d cells: nx and ny must be at least 1", nx, ny)
	case nx > MaxCells/2/ny:
		return nil, fmt.Errorf("a rectangle of %d by %d cells is past the limit of %d triangles", nx, ny, MaxCells)
	}
	row := nx + 1
	nodes := make([]Point, 0, row*(ny+1))
	cells := make([][3]int, 0, 2*nx*ny)
	for j := range ny + 1 {
		for i := range row {
			nodes = append(nodes, Point{length * float64(i) / float64(nx), width * float64(j) / float64(ny)})
			if n := j*row + i; i < nx && j < ny {
				cells = append(cells, [3]int{n, n + 1, n + row + 1}, [3]int{n, n + row + 1, n + row})
			}
		}
	}
	side := func(name string, first, stride, count int) Outline {
		path := make([]int, count)
		for i := range path {
			path[i] = first + i*stride
		}
		return Outline{name, [][]int{path}}
	}
	return build(nodes, cells,
		side("west", 0, row, ny+1), side("east", nx, row, ny+1),
		side("south", 0, 1, row), side("north", ny*row, 1, row))
}
