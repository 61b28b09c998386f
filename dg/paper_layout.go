package dg

import (
	"maps"
	"math"
	"slices"

	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/kernel"
	"swe-da/mesh"
)

const (
	width = kernel.Width
	// partCells is the size of a part. Its matrix rows fit in the second-level cache.
	partCells = 64 * width
)

// layout is the mesh as the kernels want it: renumbered, cut into parts, and
// packed eight cells or edges to a batch. It never changes, so clones share it.
// A last batch that is not full repeats its last member.
type layout struct {
	*block.Pattern
	nodes    [][3]int32 // of each cell, in the pattern's order
	parts    []part
	edges    []edgeBatch
	boundary []boundaryBatch
	shapes   []kernel.Edge // of edges, then of boundary
}

// part owns a range of cells. It writes only their equations, and reads its
// neighbours' traces, so an edge between two parts is computed by both.
type part struct {
	cells, edges, boundary span
}

type face = block.Face

type edgeBatch struct {
	n     int
	owned int            // 2, or 1 where the right cells belong to other parts
	faces [2][width]face // left and right
}

type boundaryBatch struct {
	n       int
	opening int // an index into Config.Boundaries, or closed
	faces   [width]face
}

// newLayout arranges m. opening gives the boundary of each edge that is open.
func newLayout(m *mesh.Mesh, whole *domain.Part, alpha []float64, opening map[int]int) *layout {
	across, centres := domain.Neighbours(m, whole.Cells)
	openingOf := make([][3]int, len(m.Cells))
	for i, e := range m.Edges {
		openingOf[e.Left][e.LeftSide] = closed
		if boundary, open := opening[i]; open {
			openingOf[e.Left][e.LeftSide] = boundary
		}
	}
	l := &layout{Pattern: block.NewPattern(across, centres), nodes: make([][3]int32, len(m.Cells))}
	rank := make([]int32, len(m.Cells))
	for i, c := range l.Order {
		rank[c] = int32(i)
		l.nodes[i] = [3]int32{int32(m.Cells[c][0]), int32(m.Cells[c][1]), int32(m.Cells[c][2])}
	}

	for lo := 0; lo < len(m.Cells); lo += partCells {
		cells := span{lo, min(lo+partCells, len(m.Cells))}
		var inner [3][][2]face // by how many of the two cells the part owns
		outer := map[int][]face{}
		for i := int32(cells.lo); i < int32(cells.hi); i++ {
			for side, a := range across[l.Order[i]] {
				own := block.NewFace(i, int32(side), false)
				if a.Cell < 0 {
					o := openingOf[l.Order[i]][side]
					outer[o] = append(outer[o], own)
				} else if j := rank[a.Cell]; int(j) < cells.lo || int(j) >= cells.hi {
					inner[1] = append(inner[1], [2]face{own, block.NewFace(j, a.Side, true)})
				} else if i < j {
					inner[2] = append(inner[2], [2]face{own, block.NewFace(j, a.Side, true)})
				}
			}
		}
		l.addPart(cells, inner, outer)
	}

	l.shapes = make([]kernel.Edge, len(l.edges)+len(l.boundary))
	for i := range l.edges {
		l.measure(&l.shapes[i], &l.edges[i].faces[0], m, alpha)
	}
	for i := range l.boundary {
		l.measure(&l.shapes[len(l.edges)+i], &l.boundary[i].faces, m, alpha)
	}
	return l
}

func (l *layout) addPart(cells span, inner [3][][2]face, outer map[int][]face) {
	p := part{cells: cells, edges: span{lo: len(l.edges)}, boundary: span{lo: len(l.boundary)}}
	for owned, edges := range inner {
		for chunk := range slices.Chunk(edges, width) {
			b := edgeBatch{n: len(chunk), owned: owned}
			for lane := range width {
				pair := chunk[min(lane, b.n-1)]
				b.faces[0][lane], b.faces[1][lane] = pair[0], pair[1]
			}
			l.edges = append(l.edges, b)
		}
	}
	for _, opening := range slices.Sorted(maps.Keys(outer)) {
		for chunk := range slices.Chunk(outer[opening], width) {
			b := boundaryBatch{n: len(chunk), opening: opening}
			for lane := range width {
				b.faces[lane] = chunk[min(lane, b.n-1)]
			}
			l.boundary = append(l.boundary, b)
		}
	}
	p.edges.hi, p.boundary.hi = len(l.edges), len(l.boundary)
	l.parts = append(l.parts, p)
}

// node is the mesh's node at one end of a face.
func (l *layout) node(f face, end int) int { return int(l.nodes[f.Cell][f.Place[end]/3]) }

// cellAt is the cell in a lane of the batch that begins at first.
func (l *layout) cellAt(first, lane int) int { return min(first+lane, len(l.nodes)-1) }

func (l *layout) measure(dst *kernel.Edge, faces *[width]face, m *mesh.Mesh, alpha []float64) {
	for lane, f := range faces {
		a, b := m.Nodes[l.node(f, 0)], m.Nodes[l.node(f, 1)]
		length := math.Hypot(b.X-a.X, b.Y-a.Y)
		dst.Normal[0][lane], dst.Normal[1][lane] = (b.Y-a.Y)/length, (a.X-b.X)/length
		for end := range 2 {
			dst.Length[end][lane], dst.Alpha[end][lane] = length*scaleAt(m, l.node(f, end)), alpha[l.node(f, end)]
		}
	}
}

// measureCells returns the cells' batches, with all but the bed and the friction filled in.
func (l *layout) measureCells(c *Config) []kernel.Cell {
	cells := make([]kernel.Cell, (len(l.nodes)+width-1)/width)
	for i := range width * len(cells) {
		dst, lane, cell := &cells[i/width], i%width, l.cellAt(i, 0)
		g := measureCell(c.Mesh, int(l.Order[cell]))
		dst.Area[lane], dst.Curve[0][lane], dst.Curve[1][lane] = g.area, g.curve[0], g.curve[1]
		for k, node := range l.nodes[cell] {
			dst.GradX[k][lane], dst.GradY[k][lane] = g.grad[k][0], g.grad[k][1]
			dst.Scale[k][lane], dst.Alpha[k][lane] = scaleAt(c.Mesh, int(node)), c.Alpha[node]
			if c.Coriolis != nil {
				dst.Coriolis[k][lane] = c.Coriolis[node]
			}
		}
	}
	return cells
}
