package mesh

import (
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
)

// assembler turns the lists of a file into a File.
type assembler struct {
	*File
	lists   *meshfile.Lists
	options ReadOptions
	listed  numbering // from ids to places in lists.Nodes
	sign    float64   // from z to depth
	// loneSteps holds the ids at the ends of each boundary of one edge, which no other boundary may take to close a ring.
	loneSteps map[[2]int]bool
	// acrossWeir holds the pairs of nodes that face each other across an internal weir.
	acrossWeir map[[2]int]bool
}

// assemble uses up the lists' nodes and elements.
func assemble(path string, lists *meshfile.Lists, options ReadOptions) (*File, error) {
	shed(len(lists.Elements))
	a := assembler{lists: lists, options: options, sign: 1, File: &File{
		Mesh: &Mesh{}, Path: path, Format: lists.Format, Title: lists.Title, LonLat: options.LonLat, Warnings: lists.Warnings,
	}}
	if options.Positive == "up" || options.Positive == "" && lists.Up {
		a.sign = -1
	}
	for _, stage := range []func() *input.Error{
		a.checkCRS, a.numberNodes, a.keepUsedNodes, a.checkDepths, a.project, a.splitElements, a.connectCells,
		a.listWeirs, a.checkBoundary, a.checkPieces, a.nameBoundaries,
	} {
		if err := stage(); err != nil {
			if lists.Unfinished {
				err.Fix += "; its last line has no end, as in a file that is cut short"
			}
			return nil, err
		}
	}
	a.warnOfSlivers()
	a.warnOfDegrees()
	shed(len(a.Cells))
	return a.File, nil
}

func (a *assembler) checkCRS() *input.Error {
	crs := a.lists.CRS
	if zone, ok := crs.Projection.(geo.UTM); ok {
		a.UTMZone = zone.String()
	}
	if a.CRS = crs.Name; crs.Geographic && !a.LonLat {
		return a.errorAt(0, `set mesh.coordinates = "lonlat"`, "the file says that it is in longitude and latitude, and it is being read in metres")
	}
	if _, web := crs.Projection.(geo.WebMercator); web {
		a.warnAt(0, "convert the mesh to UTM, or to longitude and latitude", "the file is in Web Mercator, whose metres are true only on the equator")
	}
	return nil
}

// checkDepths leaves Depth nil where the file gives none.
func (a *assembler) checkDepths() *input.Error {
	for i := range a.Unused {
		if math.IsNaN(a.Unused[i].Depth) {
			a.Unused[i].Depth = 0
		}
	}
	switch n := slices.IndexFunc(a.Depth, math.IsNaN); {
	case n >= 0 && a.options.OptionalDepth, !slices.ContainsFunc(a.Depth, func(d float64) bool { return d > 0 || d < 0 }):
		a.Depth = nil
	case n >= 0:
		return a.errorAt(a.NodeLine(n), "give it one, or replace all the file's depths with mesh.depth", "node %d has no depth: it is NaN, or marked as missing", a.IDs[n])
	}
	return nil
}

func (a *assembler) numberNodes() *input.Error {
	nodes := a.lists.Nodes
	switch {
	case len(a.lists.Elements) == 0:
		return a.errorAt(0, "check that it is not cut short, and mesh the surface in 2D; in Gmsh, put it in a Physical Surface too, or it is not saved", "the mesh has no triangles or quadrilaterals")
	case len(nodes) == 0:
		return a.errorAt(0, "copy or export it again", "the mesh has no nodes, so the file may be cut short")
	}
	first, last := nodes[0].ID, nodes[0].ID
	for _, n := range nodes {
		first, last = min(first, n.ID), max(last, n.ID)
	}
	a.listed, a.index = newNumbering(first, last, len(nodes)), newNumbering(first, last, len(nodes))
	for i, n := range nodes {
		if a.listed.get(n.ID) >= 0 {
			return a.errorAt(n.Line, "give each node its own number", "node %d is listed twice", n.ID)
		}
		a.listed.set(n.ID, i)
	}
	return nil
}

func (a *assembler) keepUsedNodes() *input.Error {
	used := make([]bool, len(a.lists.Nodes))
	for _, e := range a.lists.Elements {
		for _, id := range e.Nodes[:e.Corners] {
			i := a.listed.get(id)
			if i < 0 {
				return a.errorAt(e.Line, "correct the number, or check that the file is not cut short", "element %d uses node %d, which the file does not list", e.ID, id)
			}
			used[i] = true
		}
	}
	count := len(used)
	a.IDs, a.Coordinates, a.Depth, a.nodeLines = make([]int, 0, count), make([]Point, 0, count), make([]float64, 0, count), make([]int32, 0, count)
	for i, n := range a.lists.Nodes {
		at, depth := Point{n.X, n.Y}, a.sign*n.Z+0 // adding 0 turns −0 into 0
		if !used[i] {
			a.Unused = append(a.Unused, UnusedNode{n.ID, len(a.IDs), at, depth})
			continue
		}
		a.index.set(n.ID, len(a.IDs))
		a.IDs, a.Coordinates, a.Depth = append(a.IDs, n.ID), append(a.Coordinates, at), append(a.Depth, depth)
		a.nodeLines = append(a.nodeLines, int32(n.Line))
	}
	if i := slices.Index(used, false); i >= 0 && a.lists.Complete {
		n := a.lists.Nodes[i]
		a.warnAt(n.Line, "", "left out %s that no element uses, starting with node %d", scan.Plural(len(a.Unused), "node"), n.ID)
	}
	return nil
}

const (
	maxMetres   = 1e9 // far past any place on a map of the Earth
	maxLatitude = 89  // the map cannot hold a pole
)

// project fills Nodes and Scale.
func (a *assembler) project() *input.Error {
	a.westmost = -180
	for n, p := range a.Coordinates {
		switch {
		case !(max(math.Abs(p.X), math.Abs(p.Y)) <= maxMetres):
			return a.errorAt(a.NodeLine(n), "correct its position", "node %d lies at (%g, %g), which is past the limit of %g", a.IDs[n], p.X, p.Y, maxMetres)
		case !a.LonLat:
		case math.Abs(p.X) > 360 || math.Abs(p.Y) > 90:
			return a.errorAt(a.NodeLine(n), `if the mesh is in metres, set mesh.coordinates = "metres"; otherwise longitude comes first`,
				"node %d lies at (%g, %g), which is no longitude and latitude", a.IDs[n], p.X, p.Y)
		case math.Abs(p.Y) > maxLatitude:
			return a.errorAt(a.NodeLine(n), "project the mesh to metres, on a polar map", "node %d has latitude %g, and the limit is %d° north or south", a.IDs[n], p.Y, maxLatitude)
		case p.X >= 180:
			a.westmost = 0
		case p.X < -180:
			a.westmost = -360
		}
	}
	if !a.LonLat {
		a.Nodes = a.Coordinates
		return nil
	}
	count := len(a.Coordinates)
	a.projection = geo.Centred(count, func(i int) (lon, lat float64) { return a.Coordinates[i].X, a.Coordinates[i].Y })
	a.Nodes, a.Scale = make([]Point, count), make([]float64, count)
	for n, p := range a.Coordinates {
		a.Nodes[n], a.Scale[n] = a.ToMap(p.X, p.Y), a.projection.Scale(p.Y)
	}
	return nil
}

// splitElements fills Cells.
func (a *assembler) splitElements() *input.Error {
	count := 0
	for i := range a.lists.Elements {
		count += a.lists.Elements[i].Corners - 2
	}
	a.Cells, a.CellIDs, a.cellLines = make([][3]int, 0, count), make([]int, 0, count), make([]int32, 0, count)
	halfWorld := a.ToMap(a.projection.Lon+180, 0).X
	for _, e := range a.lists.Elements {
		var corners [4]int
		for i, id := range e.Nodes[:e.Corners] {
			corners[i] = a.index.get(id)
			if a.LonLat && math.Abs(a.Nodes[corners[i]].X-a.Nodes[corners[0]].X) > math.Abs(halfWorld) {
				return a.errorAt(e.Line, "cut a regional mesh from it", "the mesh goes all round the globe at element %d, and one map cannot hold it", e.ID)
			}
		}
		cells, n := [2][3]int{[3]int(corners[:3])}, 1
		if e.Corners == 4 {
			if cells, n = a.splitQuadrilateral(corners); n == 0 {
				return a.errorAt(e.Line, "list its nodes in order round it", "quadrilateral %d is twisted or has no area", e.ID)
			}
		}
		if last := len(a.CellIDs) - 1; cross(a.Nodes[cells[0][0]], a.Nodes[cells[0][1]], a.Nodes[cells[0][2]]) < 0 && (last < 0 || a.CellIDs[last] != e.ID) {
			a.Turned++
		}
		for _, cell := range cells[:n] {
			a.Cells, a.CellIDs, a.cellLines = append(a.Cells, cell), append(a.CellIDs, e.ID), append(a.cellLines, int32(e.Line))
		}
	}
	a.lists.Nodes, a.lists.Elements = nil, nil
	return nil
}

// splitQuadrilateral cuts q along the diagonal that gives the better triangles, and
// returns them with their number: 1 if q repeats a node, and 0 if no diagonal lies inside it.
func (m *Mesh) splitQuadrilateral(q [4]int) (best [2][3]int, n int) {
	for i := range q {
		if q[i] == q[(i+1)%4] {
			return [2][3]int{{q[(i+1)%4], q[(i+2)%4], q[(i+3)%4]}}, 1
		}
	}
	bestShape := 0.0
	for _, halves := range [2][2][3]int{
		{{q[0], q[1], q[2]}, {q[0], q[2], q[3]}},
		{{q[0], q[1], q[3]}, {q[1], q[2], q[3]}},
	} {
		s, t := m.shape(halves[0]), m.shape(halves[1])
		// The margin keeps rounding from choosing between a rectangle's diagonals.
		if worse := min(math.Abs(s), math.Abs(t)); s*t > 0 && worse > bestShape*(1+1e-6) {
			best, n, bestShape = halves, 2, worse
		}
	}
	return best, n
}

// shape is a triangle's height over its longest side, negative if it runs clockwise.
func (m *Mesh) shape(cell [3]int) float64 {
	p, q, r := m.Nodes[cell[0]], m.Nodes[cell[1]], m.Nodes[cell[2]]
	return cross(p, q, r) / max(distance2(p, q), distance2(q, r), distance2(r, p))
}

func (a *assembler) connectCells() *input.Error {
	f := a.connect()
	if f == nil {
		return nil
	}
	line := 0
	if len(f.cells) > 0 {
		line = int(a.cellLines[f.cells[0]])
	}
	return a.errorAt(line, f.fix, "%s", f.describe(func(c int) int { return a.CellIDs[c] }, func(n int) int { return a.IDs[n] }))
}
