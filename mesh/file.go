package mesh

import (
	"fmt"
	"math"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/numeric/geo"
)

// File is a mesh together with the rest of what its file says. Nodes keep the
// file's order, less those that no element uses. Its fields are for reading only.
type File struct {
	*Mesh
	Path, Format, Title string
	// LonLat says that the file is in degrees. The mesh then lies on a Mercator map centred on it.
	LonLat bool
	// CRS names the coordinate system that the file states, if it does, and UTMZone its zone, such as "30N", if it has one.
	CRS, UTMZone string
	// Turned counts the elements that ran clockwise in the file.
	Turned int

	IDs         []int     // the file's number for each node
	Coordinates []Point   // of each node, as in the file
	Depth       []float64 // at each node, positive down; nil if the file has none, or only zeros
	CellIDs     []int     // the file's number for each cell; the halves of a quadrilateral share one
	Unused      []UnusedNode

	// Open, Rivers and Radiating name the boundaries that the file gives those
	// roles. Gmsh and 2dm files give none.
	Open, Rivers, Radiating []string
	// Strings are the boundaries of a fort.14 or gr3, as it lists them.
	Strings []NodeString
	// Weirs are the barriers that a fort.14 lists.
	Weirs []Weir

	Warnings []*input.Error

	index                numbering
	nodeLines, cellLines []int32
	tags                 map[string]string // the name of the boundary that has each tag
	projection           geo.Mercator
	westmost             float64 // the file's longitudes run from here to 360° further
}

// UnusedNode is a node of the file that belongs to no element.
type UnusedNode struct {
	ID          int
	Before      int // the node of the mesh that follows it in the file
	Coordinates Point
	Depth       float64
}

// NodeString is a boundary as a fort.14 lists it.
type NodeString struct {
	Name string
	Open bool
	Code int   // ADCIRC's type code, where it is not open
	IDs  []int // the file's numbers of its nodes
}

// ReadOptions says what a mesh file does not. The zero value suits a file in metres.
type ReadOptions struct {
	// LonLat says that x and y are longitude and latitude in degrees.
	LonLat bool
	// Positive is "down" where the third coordinate is a depth, and "up" where it
	// is an elevation. By default fort.14 and gr3 hold depths, a NetCDF file says
	// which it holds, and the other formats hold elevations.
	Positive string
	// Variable names what a Selafin or NetCDF file gives as the third coordinate, in place of its bed.
	Variable string
	// OptionalDepth has a file that lacks the depths of some nodes read as one with none, and not refused.
	OptionalDepth bool
}

// Read reads an ADCIRC fort.14, a SCHISM gr3, a Gmsh file (2.2 or 4.1, text or
// binary), an SMS 2dm, a MIKE mesh, a UGRID or D-Flow FM NetCDF file, or a Selafin
// file with the .cli beside it. It cuts cells into triangles and turns clockwise
// ones. An error names the file, the line and the remedy.
func Read(path string, options ReadOptions) (*File, error) {
	if p := options.Positive; p != "" && p != "up" && p != "down" {
		return nil, fmt.Errorf(`mesh: Positive is %q, and must be "up", "down" or empty`, p)
	}
	lists, err := meshfile.Read(path, options.Variable)
	if err != nil {
		return nil, err
	}
	f, err := assemble(path, lists, options)
	if err == nil && lists.Format == meshfile.Selafin {
		err = f.findConditions()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Wrap returns a mesh that came from no file as a File in metres, numbered from 1.
func Wrap(m *Mesh) *File {
	f := &File{Mesh: m, Coordinates: m.Nodes, IDs: make([]int, len(m.Nodes)), CellIDs: make([]int, len(m.Cells))}
	f.index = newNumbering(1, len(m.Nodes), len(m.Nodes))
	for i := range f.IDs {
		f.IDs[i] = i + 1
		f.index.set(i+1, i)
	}
	for i := range f.CellIDs {
		f.CellIDs[i] = i + 1
	}
	return f
}

// Node returns the node that has the file's number id, or false if no element uses one.
func (f *File) Node(id int) (int, bool) {
	n := f.index.get(id)
	return max(n, 0), n >= 0
}

// NodeLine returns the line of the file that gives a node, or 0.
func (f *File) NodeLine(node int) int {
	if f.nodeLines == nil {
		return 0
	}
	return int(f.nodeLines[node])
}

// Boundary returns the boundary with that name or, in a file that numbers them, with
// that number. Failing those it ignores letter case. It returns nil if there is none.
func (f *File) Boundary(name string) *Boundary {
	if b := f.Mesh.Boundary(name); b != nil {
		return b
	}
	for i, b := range f.Boundaries {
		if b.Name == f.tags[name] || strings.EqualFold(b.Name, name) {
			return &f.Boundaries[i]
		}
	}
	return nil
}

// ToMap returns the place on the mesh's map of a point in the file's coordinates.
func (f *File) ToMap(x, y float64) Point {
	if f.LonLat {
		x, y = f.projection.Forward(x, y)
	}
	return Point{x, y}
}

// FromMap is the inverse of ToMap. Its longitudes have the range of the file's.
func (f *File) FromMap(p Point) (x, y float64) {
	if !f.LonLat {
		return p.X, p.Y
	}
	lon, lat := f.projection.Inverse(p.X, p.Y)
	return lon - 360*math.Floor((lon-f.westmost)/360), lat
}

func (f *File) errorAt(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: f.Path, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

func (f *File) warnAt(line int, fix, format string, args ...any) {
	f.Warnings = append(f.Warnings, f.errorAt(line, fix, format, args...))
}

// numbering maps a file's numbers to indices: by a table where they are dense, else by hashing.
type numbering struct {
	first  int
	dense  []int32 // index + 1
	sparse map[int]int32
}

func newNumbering(first, last, count int) numbering {
	if span := uint(last - first); span < uint(4*count) {
		return numbering{first: first, dense: make([]int32, span+1)}
	}
	return numbering{sparse: make(map[int]int32, count)}
}

func (n *numbering) set(id, index int) {
	if n.sparse != nil {
		n.sparse[id] = int32(index + 1)
		return
	}
	n.dense[id-n.first] = int32(index + 1)
}

// get returns -1 for a number that has no index.
func (n *numbering) get(id int) int {
	if i := uint(id - n.first); i < uint(len(n.dense)) {
		return int(n.dense[i]) - 1
	}
	return int(n.sparse[id]) - 1
}
