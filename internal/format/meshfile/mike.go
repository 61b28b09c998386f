package meshfile

import (
	"fmt"
	"regexp"
	"strconv"

	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
)

// A MIKE .mesh file has a header, the nodes with their boundary codes, another
// header and the elements. Older files leave the quantity and its unit out of the first.
var mikeHeader = regexp.MustCompile(`^\s*(?:(100\d{3})\s+(\d+)\s+)?(\d+)\s+([A-Za-z"].*)`)

// mikeUnits gives the size in metres of DHI's units of length.
var mikeUnits = map[string]float64{"": 1, "1000": 1, "1001": 1000, "1002": 0.001, "1003": 0.3048, "1007": 0.01, "1014": 1200.0 / 3937}

func isMIKE(text string) bool {
	s := scan.New("", text)
	if !s.Next() {
		return false
	}
	m := mikeHeader.FindStringSubmatch(s.Text)
	return m != nil && (m[1] == "100079" || s.Next() && s.Numbers() == 5 || geo.ParseCRS(m[4]).Stated() && s.Numbers() != 2)
}

func parseMIKE(s *scan.Scanner) *Lists {
	s.Next()
	header, headerLine := mikeHeader.FindStringSubmatch(s.Text), s.Line
	l := &Lists{Format: "MIKE mesh", HasZ: true, Up: true, Positive: "up", CRS: geo.ParseCRS(header[4])}
	unit, known := mikeUnits[header[2]]
	if !known {
		s.Fail("export the mesh in metres", "the bed is in MIKE's unit %s, which is not a known length", header[2])
	}
	count, _ := strconv.Atoi(header[3]) // too many digits give the greatest int
	l.Nodes = make([]Node, 0, room(s, s.Limit(count, "the number of nodes", Limit)))
	codes := map[int]int{}
	for s.Need("the elements") && len(s.Fields) != 3 {
		n := Node{s.Int(0, "the node's number"), s.Line, s.Float(1, "the node's x"), s.Float(2, "the node's y"), unit * depthField(s, 3, "the node's z")}
		if code := s.Int(4, "the node's boundary code"); code != 0 {
			codes[n.ID] = code
		}
		l.Nodes = append(l.Nodes, n)
		s.Limit(len(l.Nodes), "the number of nodes", Limit)
	}
	if len(l.Nodes) != count {
		s.FailAt(headerLine, "correct the count, or restore the missing lines", "the header counts %d nodes, but the file lists %d", count, len(l.Nodes))
	}
	count, headerLine = s.Count(0, "the number of elements", Limit), s.Line
	corners := s.Int(1, "the most nodes of an element")
	if corners != 3 && corners != 4 {
		s.Fail("export the 2D mesh", "the elements have %d nodes, and only triangles and quadrilaterals are read", corners)
	}
	for s.Next() {
		e := Element{ID: s.Int(0, "the element's number"), Line: s.Line, Corners: 3}
		for i := range min(max(len(s.Fields)-1, 3), 4) {
			e.Nodes[i] = s.Int(1+i, "a node of the element")
		}
		if e.Nodes[3] != 0 {
			e.Corners = 4
		}
		l.Elements = append(l.Elements, e)
		s.Limit(len(l.Elements), "the number of elements", Limit)
	}
	if len(l.Elements) != count {
		s.FailAt(headerLine, "correct the count, or check that the file is not cut short", "the header counts %d elements, but the file lists %d", count, len(l.Elements))
	}
	l.Mark = func(from, to int) Mark {
		const land = 1
		if codes[from] <= land || codes[to] <= land {
			return Mark{Name: "code1", Tag: "1"}
		}
		return Mark{Name: fmt.Sprint("code", codes[to]), Tag: strconv.Itoa(codes[to]), Role: Open}
	}
	return l
}
