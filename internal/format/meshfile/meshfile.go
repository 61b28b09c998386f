// Package meshfile parses mesh files into plain lists, in the file's own
// numbering. Package mesh turns those into a mesh.
package meshfile

import (
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
)

// Limit is the most nodes, and the most elements, that a file may have.
const Limit = 50_000_000

// Lists is the content of a mesh file.
type Lists struct {
	Format, Title string
	Nodes         []Node
	Elements      []Element
	Strings       []String
	// HasZ says that the nodes have a third value, and Up that the format takes it for an elevation.
	HasZ, Up bool
	// Complete says that the strings are meant to cover the whole outline.
	Complete bool
	// Unfinished says that the last line has no end.
	Unfinished bool
	Warnings   []*input.Error
}

// Node is a node as listed. Line is 0 in a binary file, here and below.
type Node struct {
	ID, Line int
	X, Y, Z  float64
}

// Element is a triangle or a quadrilateral.
type Element struct {
	ID, Line int
	Nodes    [4]int // ids
	Corners  int
}

// Kind is what a file says of a boundary.
type Kind int

// The kinds of boundary.
const (
	Tagged Kind = iota // the file only names it
	Open
	Land
	River
	Radiating
	Weir
)

// String is a named path of nodes. Strings of one name make one boundary.
type String struct {
	Name  string
	Tag   string // another name for it, or empty
	Kind  Kind
	Code  int        // ADCIRC's type code, for all but Tagged and Open
	Nodes []int      // ids
	Lines []int      // of each node
	Weir  []WeirNode // of each node, if the kind is Weir
}

// formats holds a reader for each kind of file. The first that recognises the text reads it.
var formats = []struct {
	recognise func(text string) bool
	parse     func(*scan.Scanner) *Lists
}{
	{isGmsh, parseGmsh},
	{is2dm, parse2dm},
	{isFort14, parseFort14},
}

// Read parses a mesh file. Its content tells its format, whatever its name.
func Read(path string) (*Lists, error) {
	data, err := input.ReadBytes(path, input.MaxData)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Read for a file's content.
func Parse(path string, data []byte) (*Lists, error) {
	text, err := Decode(path, data)
	if err != nil {
		return nil, err
	}
	for _, format := range formats {
		if !format.recognise(text) {
			continue
		}
		s := scan.New(path, text)
		lists := format.parse(s)
		if !s.OK() {
			return nil, s.Err()
		}
		lists.Warnings, lists.Unfinished = s.Warnings, !strings.HasSuffix(text, "\n")
		return lists, nil
	}
	s := scan.New(path, text)
	if s.Need("the mesh begins") {
		s.Fail("a fort.14 or gr3 has the numbers of elements and nodes on its second line, a Gmsh file starts with $MeshFormat and a 2dm with MESH2D",
			"this is no mesh in a format that we read, or it is cut short: it starts with %s", s.Quoted())
	}
	return nil, s.Err()
}

// Decode is input.Decode, but leaves a binary Gmsh file as it is.
func Decode(path string, data []byte) (string, error) {
	if isBinaryGmsh(data) {
		return string(data), nil
	}
	return input.Decode(path, data)
}

// Recognise reports whether a decoded text is a mesh. It asks more of a fort.14
// than Parse does, so that a table of three numbers a row is not taken for one.
func Recognise(text string) bool {
	header := fort14Header(text)
	s := scan.New("", text)
	for s.Line < header && s.NextLine() {
	}
	return isGmsh(text) || is2dm(text) || header > 0 && s.Numbers() == 2 && s.Next() && s.Numbers() > 2
}

// room is the capacity to reserve for a count that a header claims: no more than the rest of the file could hold.
func room(s *scan.Scanner, claimed int) int { return min(claimed, len(s.Rest())/16) }

// warnCurved says, if n > 0, that n elements have lost their mid-side nodes.
func warnCurved(s *scan.Scanner, n int) {
	if n > 0 {
		s.WarnAt(0, "export a first-order mesh to keep every node", "%s of higher order: only the corners are used", scan.Plural(n, "element"))
	}
}
