package mesh

import (
	"maps"
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/boxtree"
)

// checkBoundary looks for places where the boundary meets itself. That is how
// hanging nodes, unmerged nodes and overlaps show in a mesh whose edges pair up.
func (a *assembler) checkBoundary() *input.Error {
	var boundary []Edge
	for _, e := range a.Edges {
		if e.Right < 0 {
			boundary = append(boundary, e)
		}
	}
	boxOfEdge := func(i int) boxtree.Box {
		return boxtree.Around(a.Nodes[boundary[i].Nodes[0]], a.Nodes[boundary[i].Nodes[1]])
	}
	tree := boxtree.New(len(boundary), boxOfEdge)
	var err *input.Error
	twins := map[[2]int]bool{}
	for i, e := range boundary {
		reach2 := onEdge * onEdge * distance2(a.Nodes[e.Nodes[0]], a.Nodes[e.Nodes[1]])
		tree.Search(boxOfEdge(i), &reach2, func(j int) {
			if err == nil && j != i {
				err = a.compareEdges(e, boundary[j], reach2, twins)
			}
		})
		if err != nil {
			return err
		}
	}
	onWeir := map[int]bool{}
	for _, pair := range a.weirPairs() {
		onWeir[pair[0]], onWeir[pair[1]] = true, true
	}
	maps.DeleteFunc(twins, func(pair [2]int, _ bool) bool { return onWeir[pair[0]] && onWeir[pair[1]] })
	if len(twins) > 0 {
		first := [2]int{len(a.Nodes), 0}
		for pair := range twins {
			if slices.Compare(pair[:], first[:]) < 0 {
				first = pair
			}
		}
		a.warnAt(a.NodeLine(first[1]), "merge them, unless a thin wall is meant", "nodes %d and %d lie at the same place (%s in all), and no water passes between their elements",
			a.IDs[first[0]], a.IDs[first[1]], scan.Plural(len(twins), "such pair"))
	}
	return nil
}

// compareEdges checks that f neither starts on e nor crosses it, and adds coincident nodes to twins.
func (a *assembler) compareEdges(e, f Edge, near2 float64, twins map[[2]int]bool) *input.Error {
	p, q, r, s := a.Nodes[e.Nodes[0]], a.Nodes[e.Nodes[1]], a.Nodes[f.Nodes[0]], a.Nodes[f.Nodes[1]]
	node := f.Nodes[0]
	_, fromR := boxtree.Project(r, p, q)
	_, fromS := boxtree.Project(s, p, q)
	_, fromP := boxtree.Project(p, r, s)
	_, fromQ := boxtree.Project(q, r, s)
	switch {
	case node == e.Nodes[0] || node == e.Nodes[1]:
	case distance2(r, p) <= near2:
		twins[ordered(node, e.Nodes[0])] = true
	case distance2(r, q) <= near2:
		twins[ordered(node, e.Nodes[1])] = true
	case fromR <= near2 && !slices.Contains(a.Cells[e.Left][:], node):
		return a.errorAt(a.NodeLine(node), "split that element at the node, so that the mesh conforms",
			"node %d is a hanging node: it lies on the edge of element %d between nodes %d and %d", a.IDs[node], a.CellIDs[e.Left], a.IDs[e.Nodes[0]], a.IDs[e.Nodes[1]])
	case min(fromP, fromQ, fromR, fromS) > near2 && cross(p, q, r)*cross(p, q, s) < 0 && cross(r, s, p)*cross(r, s, q) < 0:
		return a.overlap(e.Left, f.Left)
	}
	return nil
}

func (a *assembler) overlap(cell, other int) *input.Error {
	return a.errorAt(int(a.cellLines[cell]), "look for a wrong node number or position there", "elements %d and %d overlap", a.CellIDs[cell], a.CellIDs[other])
}

// checkPieces warns of a mesh in several pieces, and refuses one that lies on top of another.
func (a *assembler) checkPieces() *input.Error {
	firsts, sizes := a.pieces(nil)
	if len(firsts) == 1 {
		return nil
	}
	locator := NewLocator(a.Mesh)
	for _, cell := range firsts {
		for _, at := range locator.Touching(a.Centroid(cell)) {
			if at.Cell != cell && slices.Min(at.Weights[:]) > 0 {
				return a.overlap(cell, at.Cell)
			}
		}
	}
	if pairs := a.weirPairs(); pairs != nil {
		if firsts, sizes = a.pieces(pairs); len(firsts) == 1 {
			return nil
		}
	}
	smallest := slices.MinFunc(firsts, func(c, d int) int { return int(sizes[c] - sizes[d]) })
	a.warnAt(int(a.cellLines[smallest]), "join them or remove the stray ones, unless they are meant",
		"the mesh is in %d pieces with no water passing between them: the smallest has %s, among them element %d",
		len(firsts), scan.Plural(int(sizes[smallest]), "triangle"), a.CellIDs[smallest])
	return nil
}

// pieces returns the first cell of each connected piece, and at that cell the piece's number of cells.
// Each link joins the pieces that hold its two nodes.
func (m *Mesh) pieces(links [][2]int) (firsts []int, sizes []int32) {
	parent, sizes := make([]int32, len(m.Cells)), make([]int32, len(m.Cells))
	for c := range parent {
		parent[c] = int32(c)
	}
	root := func(c int32) int32 {
		for parent[c] != c {
			parent[c] = parent[parent[c]]
			c = parent[c]
		}
		return c
	}
	join := func(c, d int) {
		l, r := root(int32(c)), root(int32(d))
		parent[max(l, r)] = min(l, r)
	}
	cellAt := map[int]int{} // of the nodes on the boundary
	for _, e := range m.Edges {
		if e.Right >= 0 {
			join(e.Left, e.Right)
		} else if links != nil {
			cellAt[e.Nodes[0]] = e.Left
		}
	}
	for _, link := range links {
		join(cellAt[link[0]], cellAt[link[1]])
	}
	for c := range parent {
		sizes[root(int32(c))]++
	}
	for cell, size := range sizes {
		if size > 0 {
			firsts = append(firsts, cell)
		}
	}
	return firsts, sizes
}

// sliver is the ratio of height to longest side below which a triangle is
// doubtful. Its smallest angle is then under 6°.
const sliver = 0.05

func (a *assembler) warnOfSlivers() {
	count, worst, worstShape := 0, 0, sliver
	for c, cell := range a.Cells {
		shape := a.shape(cell)
		if shape < sliver {
			count++
		}
		if shape < worstShape {
			worst, worstShape = c, shape
		}
	}
	if count == 0 {
		return
	}
	x, y := a.FromMap(a.Centroid(worst))
	a.warnAt(int(a.cellLines[worst]), "slivers cost accuracy and slow the solver, so remesh there",
		"element %d, at (%.8g, %.8g), is a sliver, %.0f times as long as it is wide (%s in all)", a.CellIDs[worst], x, y, 1/worstShape, scan.Plural(count, "sliver"))
}

// warnOfDegrees looks for longitudes and latitudes taken for metres: a mesh
// that fits the globe's range, and is deeper than it is wide or far from the origin.
func (a *assembler) warnOfDegrees() {
	b := boxtree.Around(a.Coordinates...)
	if a.LonLat || b.Low.X < -360 || b.High.X > 360 || b.Low.Y < -90 || b.High.Y > 90 {
		return
	}
	across := math.Sqrt(distance2(Point(b.Low), Point(b.High)))
	if a.Depth != nil && slices.Max(a.Depth) > across || math.Sqrt(b.Gap2(boxtree.Box{})) > across {
		a.warnAt(a.NodeLine(0), `if so, set mesh.coordinates = "lonlat"`,
			"the mesh is read in metres and is only %.3g m across, but its coordinates look like longitude and latitude in degrees", across)
	}
}
