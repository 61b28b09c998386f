package meshfile

import (
	"encoding/binary"
	"regexp"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

var (
	gmshHeader       = regexp.MustCompile(`(?im)^\s*\$MeshFormat`)
	binaryGmshHeader = regexp.MustCompile(`^\$MeshFormat\s+[0-9.]+ 1 `)
)

func isGmsh(text string) bool       { return gmshHeader.MatchString(text[:min(len(text), 4096)]) }
func isBinaryGmsh(data []byte) bool { return binaryGmshHeader.Match(data[:min(len(data), 64)]) }

type gmsh struct {
	gmshValues
	Lists
	version   int            // 2 or 4
	names     map[int]string // of physical curves
	physicals map[int][]int  // the physical tags of each curve
	parents   map[int]int    // of the curves of a partitioned mesh: the whole curve, or 0 for a cut between parts
	segments  []gmshSegment
	curved    int
}

// gmshSegment is a line element, with the tags of its curve and of one physical group or 0.
type gmshSegment struct {
	from, to, line, curve, physical int
}

// gmshShapes gives, for each type of element, its corners and all its nodes.
var gmshShapes = map[int]struct{ corners, nodes int }{
	15: {1, 1},
	1:  {2, 2}, 8: {2, 3}, 26: {2, 4}, 27: {2, 5}, 28: {2, 6}, 62: {2, 7}, 63: {2, 8}, 64: {2, 9}, 65: {2, 10}, 66: {2, 11},
	2: {3, 3}, 9: {3, 6}, 20: {3, 9}, 21: {3, 10}, 22: {3, 12}, 23: {3, 15}, 24: {3, 15}, 25: {3, 21},
	42: {3, 28}, 43: {3, 36}, 44: {3, 45}, 45: {3, 55}, 46: {3, 66}, 52: {3, 18}, 53: {3, 21}, 54: {3, 24}, 55: {3, 27}, 56: {3, 30},
	3: {4, 4}, 16: {4, 8}, 10: {4, 9}, 36: {4, 16}, 37: {4, 25}, 38: {4, 36}, 39: {4, 12}, 40: {4, 16}, 41: {4, 20},
	47: {4, 49}, 48: {4, 64}, 49: {4, 81}, 50: {4, 100}, 51: {4, 121}, 57: {4, 24}, 58: {4, 28}, 59: {4, 32}, 60: {4, 36}, 61: {4, 40},
}

func parseGmsh(s *scan.Scanner) *Lists {
	g := &gmsh{gmshValues: gmshValues{Scanner: s}, names: map[int]string{}, physicals: map[int][]int{}, parents: map[int]int{}}
	g.HasZ, g.Up = true, true
	for g.Next() {
		if name, ok := strings.CutPrefix(g.Fields[0], "$"); ok {
			g.section = name
			g.readSection(strings.ToLower(name))
		}
	}
	if g.Elements == nil && len(g.segments) == 0 {
		g.FailAt(g.line(), "mesh it in 2D and export it again", "the file has no $Elements, so it may be cut short")
	}
	g.nameSegments()
	warnCurved(s, g.curved)
	return &g.Lists
}

func (g *gmsh) readSection(name string) {
	switch {
	case name == "meshformat":
		g.readFormat()
	case name == "physicalnames":
		g.readNames()
	case name == "entities" && g.version == 4:
		g.readEntities(false)
	case name == "nodes" && g.version == 4:
		g.readNodes4()
	case name == "elements" && g.version == 4:
		g.readElements4()
	case name == "nodes" || name == "parametricnodes":
		g.readNodes2(name != "nodes")
	case name == "elements":
		g.readElements2()
	case name == "partitionedentities":
		g.readPartitions()
	case name == "nodedata" && g.readNodeData():
	default:
		g.skip()
		return
	}
	g.end()
}

func (g *gmsh) readFormat() {
	g.textRecord("the format's version")
	version, isText := g.Float(0, "the format's version"), g.Int(1, "the file's type") == 0
	if version != 4.1 && (version < 2 || version >= 3) {
		g.Fail("export it with -format msh41 or msh22", "this is Gmsh format %g, and we read 2.2 and 4.1", version)
	}
	g.version = int(version)
	g.Format = "Gmsh " + strconv.FormatFloat(version, 'g', -1, 64)
	if isText {
		return
	}
	g.Format += " binary"
	g.sizeBytes = g.Int(2, "the size of a number")
	switch one, _ := g.Take(4); {
	case g.sizeBytes != 8 && (g.sizeBytes != 4 || g.version == 2):
		g.Fail("export it as text", "the file's numbers have %d bytes", g.sizeBytes)
	case one == "\x01\x00\x00\x00":
		g.order = binary.LittleEndian
	case one == "\x00\x00\x00\x01":
		g.order = binary.BigEndian
	default:
		g.Fail("copy it again as binary, or export it as text", "the file says that it is binary, but is damaged or cut short")
	}
}

func (g *gmsh) readNames() {
	for n := g.textCount("the number of names"); n > 0 && g.OK(); n-- {
		g.textRecord("a name")
		dimension, tag := g.Int(0, "the group's dimension"), g.Int(1, "the group's tag")
		if _, name, quoted := strings.Cut(g.Text, `"`); dimension == 1 && quoted {
			g.names[tag] = strings.ToValidUTF8(strings.TrimSuffix(strings.TrimSpace(name), `"`), "?")
		} else if dimension == 1 && g.OK() {
			g.names[tag] = strings.Join(g.Fields[2:], " ")
		}
	}
}

func (g *gmsh) readPosition(id int) Node {
	return Node{id, g.line(), g.float("the node's x"), g.float("the node's y"), g.depth("the node's z")}
}

// readElement reads the nodes of an element, by way of tag.
func (g *gmsh) readElement(id, kind, curve int, physicals []int, tag func(string) int) {
	shape, ok := gmshShapes[kind]
	if !ok {
		g.FailAt(g.line(), "mesh the surface alone, in 2D", "element %d has Gmsh type %d, which is no point, line, triangle or quadrilateral", id, kind)
		return
	}
	e := Element{ID: id, Line: g.line(), Corners: shape.corners}
	for i := range shape.nodes {
		if n := tag("a node of the element"); i < shape.corners {
			e.Nodes[i] = n
		}
	}
	switch last := len(g.Elements) - 1; {
	case shape.corners == 1:
	case shape.corners == 2:
		for _, physical := range physicals {
			g.segments = append(g.segments, gmshSegment{e.Nodes[0], e.Nodes[1], e.Line, curve, max(physical, -physical)})
		}
		g.Limit(len(g.segments), "the number of tagged lines", Limit)
	case g.version == 2 && last >= 0 && g.Elements[last].Nodes == e.Nodes:
		// Format 2 repeats an element for each physical group that holds it.
	default:
		g.Elements = append(g.Elements, e)
		if shape.nodes > shape.corners {
			g.curved++
		}
	}
}

// nameSegments makes strings of the line elements. They go by their physical
// groups or, in a file that has none, by their curves.
func (g *gmsh) nameSegments() {
	grouped := false
	for _, s := range g.segments {
		grouped = grouped || s.physical != 0
	}
	for _, s := range g.segments {
		str := String{Name: strconv.Itoa(s.physical), Nodes: []int{s.from, s.to}, Lines: []int{s.line, s.line}}
		switch name := g.names[s.physical]; {
		case !grouped:
			str.Name = strconv.Itoa(s.curve)
		case s.physical == 0:
			continue
		case name != "":
			str.Name, str.Tag = name, str.Name
		}
		g.Strings = append(g.Strings, str)
	}
}

// gmshViews holds the names of the views that give the bed, and whether each is an elevation.
var gmshViews = map[string]bool{"depth": false, "bathymetry": false, "elevation": true, "bed": true, "bedelevation": true}

// readNodeData puts a view of the bed in place of z. It reports false, part way, for any other view.
func (g *gmsh) readNodeData() bool {
	tags := func() (lines []string) {
		for n := g.textCount("the number of tags"); n > 0 && g.OK(); n-- {
			g.NextLine()
			lines = append(lines, strings.TrimSpace(g.Text))
			if g.AtEnd() {
				g.CutShort("in $NodeData")
			}
		}
		return lines
	}
	names, _, numbers := tags(), tags(), tags()
	if len(names) == 0 || len(numbers) < 3 || numbers[1] != "1" {
		return false
	}
	up, isBed := gmshViews[input.Fold(names[0])]
	if !isBed {
		return false
	}
	values := map[int]float64{}
	count, _ := input.Integer(numbers[2]) // a wrong count shows at the section's end
	for ; count > 0 && g.OK(); count-- {
		g.record("a node's value")
		id := g.integer("the node's number")
		values[id] = g.depth("the node's value")
	}
	for i, n := range g.Nodes {
		z, ok := values[n.ID]
		if !ok {
			g.FailAt(g.line(), "give it a value at every node", "the view %s has no value at node %d", names[0], n.ID)
		}
		g.Nodes[i].Z = z
	}
	g.Up = up
	return true
}
