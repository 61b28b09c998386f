// Package mesh holds conforming triangle meshes with named boundaries.
package mesh

// Point is a position on the map, in metres.
type Point struct {
	X, Y float64
}

// Mesh is a conforming triangulation. Its fields are for reading only.
type Mesh struct {
	Nodes []Point
	// Cells lists each triangle's nodes counter-clockwise. Side s of a cell
	// runs from its corner s to its corner (s+1) mod 3.
	Cells      [][3]int
	Edges      []Edge
	Boundaries []Boundary
	// Scale is the length on the ground of one metre of the map, at each node.
	// The map is conformal, with x to the east and y to the north. Nil means 1.
	Scale []float64
}

// Edge is a side of one cell or two. Left lies to the left on the way from
// Nodes[0] to Nodes[1]. On the mesh's boundary Right is -1.
type Edge struct {
	Nodes               [2]int
	Left, Right         int // cells
	LeftSide, RightSide int // which side of each cell this is
}

// Boundary is a named part of the mesh's boundary.
type Boundary struct {
	Name  string
	Edges []int // indices into Mesh.Edges
	Nodes []int // the nodes of those edges, once each, in the order that they were given
}
