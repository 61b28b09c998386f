package meshfile

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

// ADCIRC's fort.14 and SCHISM's gr3 share a layout: a title, the numbers of
// elements and nodes, the nodes, the elements and then the boundaries.

// fort14Header returns the number of the line with the two counts, or 0.
func fort14Header(text string) int {
	s := scan.New("", text)
	first := 0 // a title may look like counts
	for seen := 0; seen < 10 && s.Next(); seen++ {
		counts := s.Numbers() >= 2 && isWhole(s.Fields[0]) && isWhole(s.Fields[1])
		switch {
		case counts && s.Line == 1:
			first = 1
		case counts && (s.Numbers() == 2 || first == 0 && s.Line == 2):
			return s.Line
		case s.Numbers() > 2:
			return first
		}
	}
	return first
}

func isWhole(field string) bool {
	_, ok := input.Integer(field)
	return ok
}

func isFort14(text string) bool { return fort14Header(text) > 0 }

type fort14 struct {
	*scan.Scanner
	Lists
	header          int // the line of the counts
	elements, nodes int // what it claims
	// suspect is the first disagreement among the boundaries' counts. A wrong
	// count puts the reader out of step, so it is the likely cause of a later fault.
	suspect *input.Error
}

func parseFort14(s *scan.Scanner) *Lists {
	f := &fort14{Scanner: s, header: fort14Header(s.Rest())}
	f.Format = "ADCIRC fort.14"
	if ext := strings.ToLower(filepath.Ext(s.File)); ext == ".gr3" || ext == ".ll" {
		f.Format = "SCHISM gr3"
	}
	for s.NextLine() && s.Line < f.header {
		if f.Title == "" {
			title, _, _ := strings.Cut(s.Text, "!")
			f.Title = strings.TrimSpace(title)
		}
	}
	f.nodes = s.Count(1, "the number of nodes", Limit)
	f.elements = s.Count(0, "the number of elements", Limit)
	f.readNodes()
	f.readElements()
	f.compareCounts()
	if s.OK() {
		f.readBoundaries()
		f.blameSuspect()
	}
	return &f.Lists
}

// atElement reports whether the line is an element's: five or more whole
// numbers, of which the second is a count of corners. Telling the lists apart
// by their look, and not by the header, lets us say how a wrong header is wrong.
func (f *fort14) atElement() bool {
	if len(f.Fields) < 5 {
		return false
	}
	for _, field := range f.Fields[:5] {
		if _, err := strconv.Atoi(field); err != nil {
			return false
		}
	}
	return true
}

// readNodes stops on the first line after the nodes.
func (f *fort14) readNodes() {
	f.Nodes = make([]Node, 0, room(f.Scanner, f.nodes))
	for f.Next() {
		// An element in the place where the header expects one may be misspelt.
		if f.atElement() && (len(f.Nodes) > 0 || f.nodes == 0) || len(f.Nodes) == f.nodes && !f.atExtraNode() {
			return
		}
		n := Node{ID: f.Int(0, "the node's number"), Line: f.Line, X: f.Float(1, "the node's x"), Y: f.Float(2, "the node's y")}
		if len(f.Nodes) == 0 {
			f.HasZ = len(f.Fields) > 3
		}
		switch {
		case f.HasZ:
			n.Z = depthField(f.Scanner, 3, "the node's depth")
		case len(f.Fields) > 3:
			f.FailAt(f.Nodes[0].Line, "give every node a depth", "node %d has no depth, although node %d has one", f.Nodes[0].ID, n.ID)
		}
		f.Nodes = append(f.Nodes, n)
		f.Limit(len(f.Nodes), "the number of nodes", Limit)
	}
}

func (f *fort14) atExtraNode() bool {
	return f.Numbers() >= 3 && f.Fields[1] != "3" && f.Fields[1] != "4"
}

// readElements starts on the first element and stops on the line after the last.
func (f *fort14) readElements() {
	f.Elements = make([]Element, 0, room(f.Scanner, f.elements))
	for more := len(f.Fields) > 0; more; more = f.Next() {
		if f.pastElements() {
			return
		}
		e := Element{ID: f.Int(0, "the element's number"), Line: f.Line, Corners: f.Int(1, "the element's number of corners")}
		if e.Corners != 3 && e.Corners != 4 {
			f.Fail("an element's line has its number, 3 or 4, and that many nodes", "element %d has %d corners", e.ID, e.Corners)
			return
		}
		for i := range e.Corners {
			e.Nodes[i] = f.Int(2+i, "a node of the element")
		}
		f.Elements = append(f.Elements, e)
		f.Limit(len(f.Elements), "the number of elements", Limit)
	}
}

// pastElements reports whether the line belongs to the boundaries.
func (f *fort14) pastElements() bool {
	if len(f.Elements) >= f.elements {
		return !f.atElement()
	}
	return (len(f.Fields) < 2 || !isWhole(f.Fields[1])) && f.Numbers() == 1 && !f.AtEnd() // the quick test first
}

func (f *fort14) compareCounts() {
	nodes, elements := len(f.Nodes), len(f.Elements)
	ended := len(f.Fields) == 0
	switch {
	case nodes == f.nodes && elements == f.elements:
	case nodes == f.elements && elements == f.nodes:
		f.FailAt(f.header, "put the number of elements first", "the counts are swapped: the file lists %d elements and %d nodes", elements, nodes)
	case ended && elements == 0 && nodes < f.nodes:
		f.CutShort(fmt.Sprintf("after %d of its %d nodes", nodes, f.nodes))
	case nodes != f.nodes:
		f.FailAt(f.header, "correct the count, or restore the missing lines", "the header counts %d nodes, but the file lists %d", f.nodes, nodes)
	case ended && elements < f.elements:
		f.CutShort(fmt.Sprintf("after %d of its %d elements", elements, f.elements))
	default:
		f.FailAt(f.header, "correct the count, or restore the missing lines", "the header counts %d elements, but the file lists %d", f.elements, elements)
	}
}
