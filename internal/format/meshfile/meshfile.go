// Package meshfile parses mesh files into plain lists, in the file's own
// numbering. Package mesh turns those into a mesh.
package meshfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/geotiff"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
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
	// Positive is "up" or "down" where the file says that z is a bed, and which way it counts.
	Positive string
	// Variables names what a Selafin or NetCDF file has that could be z.
	Variables []string
	CRS       geo.CRS
	// Mark, unless nil, says what each edge of the boundary belongs to. The water is on the left from one node to the other.
	Mark func(from, to int) Mark
	// Complete says that the strings are meant to cover the whole boundary.
	Complete bool
	// Unfinished says that the last line has no end.
	Unfinished bool
	Warnings   []*input.Error
}

// Node is a node as listed. Line is 0 in a binary file, here and below. A Z that is missing is NaN.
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
	{isMIKE, parseMIKE},
	{isFort14, parseFort14},
}

// Read parses a mesh file. Its content tells its format, whatever its name. In a
// Selafin or NetCDF file a variable, unless "", names what is taken for z in place of the bed.
func Read(path, variable string) (*Lists, error) {
	l, err := read(path, variable)
	if err != nil {
		return nil, err
	}
	if unit := l.CRS.Unit; unit != 0 && unit != 1 {
		for i := range l.Nodes {
			l.Nodes[i].X, l.Nodes[i].Y = unit*l.Nodes[i].X, unit*l.Nodes[i].Y
		}
		l.CRS.Unit = 0
		l.Warnings = append(l.Warnings, &input.Error{File: path, Problem: fmt.Sprintf("the file's x and y are in units of %.7g m, and are converted", unit),
			Fix: "give all other positions in metres"})
	}
	return l, nil
}

func read(path, variable string) (*Lists, error) {
	file, size, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	in := &binfile.File{ReaderAt: file, Size: size, Path: path}
	start := in.Start()
	switch err := input.Foreign(path, start); {
	case err != nil:
		return nil, err
	case IsSelafin(start):
		return readSelafin(in, variable)
	case netcdf.Is(start):
		return readUGRID(path, variable)
	case geotiff.Is(start):
		return nil, &input.Error{File: path, Problem: "this is a GeoTIFF grid, not a mesh", Fix: "give it as mesh.depth, with a mesh or a rectangle to lay it on"}
	case variable != "":
		return nil, noVariable(path, variable, nil)
	}
	text, err := readText(path, start)
	if err != nil {
		return nil, err
	}
	return parse(path, text)
}

// readText is Decode for a file that starts so. It holds a text in memory only once.
func readText(path string, start []byte) (string, error) {
	if !isBinaryGmsh(start) {
		return input.ReadText(path, input.MaxData)
	}
	data, err := input.ReadBytes(path, input.MaxData)
	return string(data), err
}

func noVariable(path, variable string, names []string) error {
	fix := "name none"
	if names != nil {
		fix = input.Suggest(variable, names)
	}
	return &input.Error{File: path, Problem: "the mesh has no variable " + input.Quote(variable), Fix: fix}
}

func parse(path, text string) (*Lists, error) {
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
		return lists.detached(), nil
	}
	s := scan.New(path, text)
	if s.Need("the mesh begins") {
		s.Fail("a fort.14 or gr3 has the numbers of elements and nodes on its second line, a Gmsh file starts with $MeshFormat, a 2dm with MESH2D and a MIKE mesh with 100079",
			"this is no mesh in a format that we read, or it is cut short: it starts with %s", s.Quoted())
	}
	return nil, s.Err()
}

// detached returns lists that keep neither their parser nor the file's text in memory.
func (l Lists) detached() *Lists {
	l.Title, l.CRS.Name = strings.Clone(l.Title), strings.Clone(l.CRS.Name)
	for i, s := range l.Strings {
		l.Strings[i].Name, l.Strings[i].Tag = strings.Clone(s.Name), strings.Clone(s.Tag)
	}
	return &l
}

// Decode is input.Decode, but leaves a binary Gmsh file as it is.
func Decode(path string, data []byte) (string, error) {
	if isBinaryGmsh(data) {
		return string(data), nil
	}
	return input.Decode(path, data)
}

// Recognise reports whether a decoded text is a mesh. It asks more of a fort.14
// than Read does, so that a table of numbers with a short row is not taken for one.
func Recognise(text string) bool {
	if isGmsh(text) || is2dm(text) || isMIKE(text) {
		return true
	}
	header, f := fort14Header(text), fort14{Scanner: scan.New("", text)}
	for f.Line < header && f.NextLine() {
	}
	if header == 0 || f.Numbers() != 2 || f.Int(0, "") < 1 || f.Int(1, "") < 3 {
		return false
	}
	numbered := true // from 1, as the nodes of a mesh that is cut short would be
	for id := 1; f.Next(); id++ {
		if numbered = numbered && f.Fields[0] == strconv.Itoa(id) && len(f.Fields) == 4; numbered && id == 3 || f.atElement() && (f.Fields[1] == "3" || f.Fields[1] == "4") {
			return true
		}
	}
	return false
}

// depthField is like s.Float, but takes NaN for a value that is missing.
func depthField(s *scan.Scanner, i int, what string) float64 {
	if i < len(s.Fields) && len(s.Fields[i]) <= 4 && strings.EqualFold(strings.TrimLeft(s.Fields[i], "+-"), "nan") {
		return math.NaN()
	}
	return s.Float(i, what)
}

// room is the capacity to reserve for a count that a header claims: no more than the rest of the file could hold.
func room(s *scan.Scanner, claimed int) int { return min(claimed, len(s.Rest())/16) }

// warnCurved says, if n > 0, that n elements have lost their mid-side nodes.
func warnCurved(s *scan.Scanner, n int) {
	if n > 0 {
		s.WarnAt(0, "export a first-order mesh to keep every node", "%s of higher order: only the corners are used", scan.Plural(n, "element"))
	}
}
