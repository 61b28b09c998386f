package meshfile

import (
	"fmt"
	"strings"

	"swe-da/internal/format/scan"
)

// An SMS 2dm file has a card on each line, in any order.

func is2dm(text string) bool {
	s := scan.New("", text)
	for seen := 0; seen < 5 && s.Next(); seen++ {
		card := strings.ToUpper(s.Fields[0])
		_, element := smsElements[card]
		if card == "MESH2D" && !isFort14(text) || (element || card == "ND") && s.Line > 1 {
			return true
		}
	}
	return false
}

// smsElements gives each element card's corners, and the stride between them in its list of nodes.
var smsElements = map[string]struct{ corners, stride int }{
	"E3T": {3, 1}, "E6T": {3, 2}, "E4Q": {4, 1}, "E8Q": {4, 2}, "E9Q": {4, 2},
}

func parse2dm(s *scan.Scanner) *Lists {
	l := &Lists{Format: "SMS 2dm", HasZ: true, Up: true}
	var str String // the node string being read
	curved, linear := 0, 0
	for s.Next() {
		switch card := strings.ToUpper(s.Fields[0]); card {
		case "ND":
			l.Nodes = append(l.Nodes, Node{s.Int(1, "the node's number"), s.Line,
				s.Float(2, "the node's x"), s.Float(3, "the node's y"), depthField(s, 4, "the node's z")})
			s.Limit(len(l.Nodes), "the number of nodes", Limit)
		case "NS":
			if readNodeString(s, &str, len(l.Strings)+1) {
				l.Strings, str = append(l.Strings, str), String{}
			}
		case "MESHNAME":
			l.Title = strings.Join(s.Fields[1:], " ")
		case "E2L", "E3L":
			linear++
		default:
			shape, ok := smsElements[card]
			if !ok {
				continue // materials and a model's parameters
			}
			e := Element{ID: s.Int(1, "the element's number"), Line: s.Line, Corners: shape.corners}
			for i := range shape.corners {
				e.Nodes[i] = s.Int(2+i*shape.stride, "a node of the element")
			}
			l.Elements = append(l.Elements, e)
			s.Limit(len(l.Elements), "the number of elements", Limit)
			curved += shape.stride - 1
		}
	}
	if len(str.Nodes) > 0 {
		s.FailAt(str.Lines[len(str.Lines)-1], "the last node of a string has a minus sign", "the node string has no end, so the file may be cut short")
	}
	if linear > 0 {
		s.WarnAt(0, "", "%s of one dimension left out", scan.Plural(linear, "element"))
	}
	warnCurved(s, curved)
	return l
}

// readNodeString adds an NS card to str and reports whether that ends it. After
// the last node, which is negative, may come the string's number and its name.
func readNodeString(s *scan.Scanner, str *String, number int) bool {
	for i := 1; i < len(s.Fields); i++ {
		id := s.Int(i, "a node of the string")
		str.Nodes = append(str.Nodes, max(id, -id))
		str.Lines = append(str.Lines, s.Line)
		if !strings.HasPrefix(s.Fields[i], "-") {
			continue
		}
		name := s.Fields[i+1:]
		if len(name) > 0 && isWhole(name[0]) {
			number, name = s.Int(i+1, "the string's number"), name[1:]
		}
		str.Name, str.Tag = strings.Join(name, " "), fmt.Sprint(number)
		if str.Name == "" {
			str.Name, str.Tag = str.Tag, ""
		}
		return true
	}
	return false
}
