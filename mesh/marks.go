package mesh

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/numeric/boxtree"
)

// AddBoundaries names parts of the boundary from another file: lines along them, in
// D-Flow FM's .pli or in GeoJSON and in the mesh file's coordinates, or TELEMAC's
// .cli, which replaces the boundaries that there are.
func (f *File) AddBoundaries(path string) error {
	file, err := meshfile.ReadBoundaryFile(path)
	if err != nil {
		return err
	}
	if file.Nodes == nil {
		return f.addLines(path, file.Lines)
	}
	if err := f.checkConditions(path, file); err != nil {
		return err
	}
	f.addConditions(path, file)
	return nil
}

// findConditions gives a Selafin mesh the .cli that shares its name, or else the only one beside it that fits it.
func (f *File) findConditions() error {
	paths, namesake := meshfile.ConditionFiles(f.Path)
	if namesake {
		return f.AddBoundaries(paths[0])
	}
	paths = slices.DeleteFunc(paths, func(path string) bool {
		file, err := meshfile.ReadBoundaryFile(path)
		return err != nil || f.checkConditions(path, file) != nil
	})
	if len(paths) != 1 {
		return nil
	}
	return f.AddBoundaries(paths[0])
}

// checkConditions requires a file to list the boundary's nodes and no others.
func (f *File) checkConditions(path string, file *meshfile.BoundaryFile) error {
	const fix = "give the boundary file that was made with this mesh"
	inside := maps.Clone(file.Nodes)
	for _, e := range f.Edges {
		if id := f.IDs[e.Nodes[0]]; e.Right < 0 {
			if delete(inside, id); file.Nodes[id].Line == 0 {
				return &input.Error{File: path, Problem: fmt.Sprintf("node %d lies on the boundary of %s, and is not listed", id, f.Path), Fix: fix}
			}
		}
	}
	if len(inside) > 0 {
		id := slices.Min(slices.Collect(maps.Keys(inside)))
		return &input.Error{File: path, Line: inside[id].Line, Problem: fmt.Sprintf("node %d does not lie on the boundary of %s", id, f.Path), Fix: fix}
	}
	return nil
}

func (f *File) addConditions(path string, file *meshfile.BoundaryFile) {
	f.Boundaries, f.Open, f.Rivers, f.Radiating, f.Strings, f.tags = nil, nil, nil, nil, nil, nil
	f.Warnings = append(f.Warnings, file.Warnings...)
	format, _, _ := strings.Cut(f.Format, ", with ")
	f.Format = format + ", with " + filepath.Base(path)
	f.markBoundary(func(e Edge) meshfile.Mark { return file.Mark(f.IDs[e.Nodes[0]], f.IDs[e.Nodes[1]]) })
}

// lineReach is how far outside an edge a line may pass and still claim it, in heights of the edge's triangle.
const lineReach = 3

// addLines gives each edge of the boundary to the first line that its normal crosses.
func (f *File) addLines(path string, lines []meshfile.Polyline) error {
	type segment struct {
		from, to Point
		line     int
	}
	var segments []segment
	for i, l := range lines {
		if f.Mesh.Boundary(l.Name) != nil {
			return &input.Error{File: path, Line: l.Line, Problem: "the mesh already has a boundary " + input.Quote(l.Name), Fix: "rename the line"}
		}
		if len(l.Points) < 2 {
			return &input.Error{File: path, Line: l.Line, Problem: fmt.Sprintf("the line %s has fewer than two points", input.Quote(l.Name)), Fix: "complete it"}
		}
		for j := 1; j < len(l.Points); j++ {
			segments = append(segments, segment{f.ToMap(l.Points[j-1][0], l.Points[j-1][1]), f.ToMap(l.Points[j][0], l.Points[j][1]), i})
		}
	}
	tree := boxtree.New(len(segments), func(i int) boxtree.Box { return boxtree.Around(segments[i].from, segments[i].to) })
	f.markBoundary(func(e Edge) (mark meshfile.Mark) {
		p, q := f.Nodes[e.Nodes[0]], f.Nodes[e.Nodes[1]]
		height := 2 * f.Area(e.Left) / distance2(p, q) // over the edge's length
		outward := func(heights float64) Point {
			return Point{(p.X+q.X)/2 + heights*height*(q.Y-p.Y), (p.Y+q.Y)/2 - heights*height*(q.X-p.X)}
		}
		from, to, nearest, reach := outward(-1.0/3), outward(lineReach), math.Inf(1), 0.0
		tree.Search(boxtree.Around(from, to), &reach, func(i int) {
			s := segments[i]
			a, b := cross(s.from, s.to, from), cross(s.from, s.to, to)
			if at := a / (a - b); at >= 0 && at <= 1 && at < nearest && cross(from, to, s.from)*cross(from, to, s.to) <= 0 {
				nearest, mark = at, meshfile.Mark{Name: lines[s.line].Name, Role: meshfile.Open}
			}
		})
		return mark
	})
	for _, l := range lines {
		if f.Mesh.Boundary(l.Name) == nil {
			return &input.Error{File: path, Line: l.Line, Problem: fmt.Sprintf("the line %s runs along no edge of the mesh's boundary", input.Quote(l.Name)),
				Fix: "draw it on the boundary or just outside, in the coordinates of the mesh's file"}
		}
	}
	return nil
}

// loops returns the closed paths of the boundary's edges. Each has the water on its left and
// starts at its south-western node, and they come in the order of those nodes.
func (f *File) loops() (loops [][]int) {
	var edges []int
	leaving := map[int][]int{}
	for i, e := range f.Edges {
		if e.Right < 0 {
			edges, leaving[e.Nodes[0]] = append(edges, i), append(leaving[e.Nodes[0]], i)
		}
	}
	start := func(edge int) Point { return f.Nodes[f.Edges[edge].Nodes[0]] }
	slices.SortStableFunc(edges, func(a, b int) int {
		return cmp.Or(cmp.Compare(start(a).X+start(a).Y, start(b).X+start(b).Y), cmp.Compare(start(a).Y, start(b).Y))
	})
	for _, first := range edges {
		var loop []int
		for node := f.Edges[first].Nodes[0]; len(leaving[node]) > 0; {
			edge := leaving[node][0]
			loop, leaving[node], node = append(loop, edge), leaving[node][1:], f.Edges[edge].Nodes[1]
		}
		if loop != nil {
			loops = append(loops, loop)
		}
	}
	return loops
}

// stretch is a path along the boundary whose edges have one mark.
type stretch struct {
	meshfile.Mark
	nodes []int
}

func (f *File) stretches(mark func(Edge) meshfile.Mark) (all []stretch) {
	for _, loop := range f.loops() {
		var list []stretch
		for _, edge := range loop {
			e := f.Edges[edge]
			if m := mark(e); list == nil || list[len(list)-1].Mark != m {
				list = append(list, stretch{m, []int{e.Nodes[0]}})
			}
			last := &list[len(list)-1]
			last.nodes = append(last.nodes, e.Nodes[1])
		}
		if n := len(list) - 1; n > 0 && list[n].Mark == list[0].Mark { // the loop starts in the middle of it
			list[0].nodes, list = append(list[n].nodes, list[0].nodes[1:]...), list[:n]
		}
		all = append(all, list...)
	}
	return slices.DeleteFunc(all, func(s stretch) bool { return s.Name == "" })
}

// markBoundary makes a boundary of the edges that have each mark.
func (f *File) markBoundary(mark func(Edge) meshfile.Mark) {
	var marks []meshfile.Mark
	paths, counts, numbered := map[string][][]int{}, map[string]int{}, 0
	for _, s := range f.stretches(mark) {
		if s.Numbered {
			counts[s.Name]++
			numbered++
			s.Name, s.Tag = s.Name+strconv.Itoa(counts[s.Name]), strconv.Itoa(numbered)
		}
		if paths[s.Name] == nil {
			marks = append(marks, s.Mark)
		}
		paths[s.Name] = append(paths[s.Name], s.nodes)
	}
	if f.tags == nil {
		f.tags = map[string]string{}
	}
	edgeOf := f.boundaryEdges()
	for _, m := range marks {
		b, _ := f.trace(Outline{m.Name, paths[m.Name]}, edgeOf)
		f.Boundaries = append(f.Boundaries, b)
		if f.giveRole(m.Name, m.Role); m.Tag != "" {
			f.tags[m.Tag] = m.Name
		}
	}
}

func (f *File) giveRole(name string, role meshfile.Kind) {
	if list := map[meshfile.Kind]*[]string{meshfile.Open: &f.Open, meshfile.River: &f.Rivers, meshfile.Radiating: &f.Radiating}[role]; list != nil {
		*list = append(*list, name)
	}
}
