package mesh

import (
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/format/scan"
)

// nameBoundaries turns the file's node strings into Boundaries.
func (a *assembler) nameBoundaries() *input.Error {
	var names []string
	groups := map[string][]meshfile.String{}
	a.tags, a.loneSteps = map[string]string{}, map[[2]int]bool{}
	for _, s := range a.lists.Strings {
		if groups[s.Name] == nil {
			names = append(names, s.Name)
		}
		groups[s.Name] = append(groups[s.Name], s)
		if s.Kind == meshfile.Weir && meshfile.Paired(s.Code) {
			groups[s.Name] = append(groups[s.Name], farSide(s))
		}
		if s.Tag != "" {
			a.tags[s.Tag] = s.Name
		}
		if s.Kind != meshfile.Tagged {
			a.Strings = append(a.Strings, NodeString{s.Name, s.Kind == meshfile.Open, s.Code, s.Nodes})
			if len(s.Nodes) == 2 {
				a.loneSteps[ordered(s.Nodes[0], s.Nodes[1])] = true
			}
		}
	}
	edgeOf := a.boundaryEdges()
	for _, name := range names {
		if err := a.addBoundary(groups[name], edgeOf); err != nil {
			return err
		}
	}
	if mark := a.lists.Mark; mark != nil {
		a.markBoundary(func(e Edge) meshfile.Mark { return mark(a.IDs[e.Nodes[0]], a.IDs[e.Nodes[1]]) })
	}
	if a.lists.Complete {
		return a.checkCover()
	}
	return nil
}

// addBoundary makes one boundary of the strings that share a name.
func (a *assembler) addBoundary(strings []meshfile.String, edgeOf map[[2]int]int) *input.Error {
	first := strings[0]
	outline := Outline{Name: first.Name}
	for _, s := range strings {
		path, err := a.path(s, edgeOf)
		if err != nil {
			return err
		}
		outline.Paths = append(outline.Paths, path)
	}
	b, stray := a.trace(outline, edgeOf)
	// The shore is listed straight across the end of a weir.
	stray = slices.DeleteFunc(stray, func(step [2]int) bool { return a.acrossWeir[ordered(step[0], step[1])] })
	flows := first.Kind != meshfile.Tagged && first.Kind != meshfile.Land && first.Kind != meshfile.Weir
	if len(stray) > 0 {
		from, to := a.IDs[stray[0][0]], a.IDs[stray[0][1]]
		fault := a.errorAt(lineOfStep(strings, from, to), "list its nodes in order along the mesh's boundary, and check its count",
			"boundary %q goes from node %d to node %d, but no boundary edge joins them", b.Name, from, to)
		if flows {
			return fault
		}
		if first.Kind == meshfile.Tagged {
			fault.Fix = "what does not lie on the mesh's boundary is left out, and is no barrier"
		}
		a.Warnings = append(a.Warnings, fault)
	}
	if len(b.Edges) == 0 {
		if flows {
			return a.errorAt(lineOfStep(strings, 0, 0), "list two or more nodes along the mesh's boundary, or remove it", "boundary %q has no edges", b.Name)
		}
		return nil
	}
	a.Boundaries = append(a.Boundaries, b)
	a.giveRole(b.Name, first.Kind)
	return nil
}

// path returns the nodes of a string. It passes over mid-side nodes, and closes
// a ring such as an island, whose first node fort.14 need not repeat.
func (a *assembler) path(s meshfile.String, edgeOf map[[2]int]int) ([]int, *input.Error) {
	path := make([]int, 0, len(s.Nodes)+1)
	for i, id := range s.Nodes {
		if a.listed.get(id) < 0 {
			return nil, a.errorAt(s.Lines[i], "correct the number, and check the boundary's count", "boundary %q has node %d, which the file does not list", s.Name, id)
		}
		if n, used := a.Node(id); used {
			path = append(path, n)
		}
	}
	path = slices.Compact(path)
	if s.Kind != meshfile.Tagged && len(path) > 2 {
		first, last := path[0], path[len(path)-1]
		if _, ring := edgeOf[ordered(first, last)]; ring && !a.loneSteps[ordered(a.IDs[first], a.IDs[last])] {
			path = append(path, first)
		}
	}
	return path, nil
}

// lineOfStep returns the line where a string reaches node to from node from, or else the strings' first line.
func lineOfStep(strings []meshfile.String, from, to int) (line int) {
	for _, s := range strings {
		for i, id := range s.Nodes {
			if i > 0 && id == to && s.Nodes[i-1] == from {
				return s.Lines[i]
			}
			if line == 0 {
				line = s.Lines[i]
			}
		}
	}
	return line
}

// checkCover looks for parts of the boundary that a fort.14 lists twice or not at all.
func (a *assembler) checkCover() *input.Error {
	listed := make([]bool, len(a.Nodes))
	owner := map[int]string{}
	flows := slices.Concat(a.Open, a.Rivers, a.Radiating)
	for _, b := range a.Boundaries {
		for _, n := range b.Nodes {
			listed[n] = true
		}
		warned := false
		for _, e := range b.Edges {
			if other, taken := owner[e]; taken && !warned && (slices.Contains(flows, other) || slices.Contains(flows, b.Name)) {
				ends := a.Edges[e].Nodes
				a.warnAt(a.NodeLine(ends[0]), "list it in one of them", "the edge between nodes %d and %d belongs to both %s and %s", a.IDs[ends[0]], a.IDs[ends[1]], other, b.Name)
				warned = true
			}
			owner[e] = b.Name
		}
	}
	var missed []int
	for i, e := range a.Edges {
		if e.Right >= 0 || listed[e.Nodes[0]] && listed[e.Nodes[1]] {
			continue
		}
		if _, taken := owner[i]; !taken {
			missed = append(missed, i)
		}
	}
	if len(missed) > 0 {
		ends := a.Edges[missed[0]].Nodes
		a.warnAt(a.NodeLine(ends[0]), "they are walls; check that no element or boundary is missing there",
			"no listed boundary holds %s of the mesh's boundary, starting between nodes %d and %d", scan.Plural(len(missed), "edge"), a.IDs[ends[0]], a.IDs[ends[1]])
	}
	return nil
}
