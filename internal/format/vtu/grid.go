package vtu

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"swe-da/internal/format/ugrid"
)

const vtkTriangle = 5

var le = binary.LittleEndian

// array is one DataArray: the bytes that put appends for each of its tuples.
type array struct {
	name, kind string
	components int
	tuples     int
	put        func(b []byte, i int) []byte
}

// writeGrid writes one time. Point 3·cell + corner is that corner of that cell.
func writeGrid(out io.Writer, g ugrid.Grid, bed []float64, t float64, z []float64) error {
	coast := g.Coast
	cells := len(coast.Mesh.Cells)
	points := 3 * cells
	node := func(i int) int { return coast.Mesh.Cells[i/3][i%3] }
	at := func(i int) []float64 {
		if g.Nodal {
			i = node(i)
		}
		return z[3*i:]
	}
	scalar := func(name string, value func(i int) float64) array {
		return array{name, "Float64", 1, points, func(b []byte, i int) []byte { return floats(b, value(i)) }}
	}
	e := encoder{out: out}
	fmt.Fprint(out, "<?xml version=\"1.0\"?>\n", `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">`, "\n<UnstructuredGrid>\n")
	e.section("FieldData", "", array{"TimeValue", "Float64", 1, 1, func(b []byte, _ int) []byte { return floats(b, t) }})
	fmt.Fprintf(out, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", points, cells)
	e.section("PointData", ` Scalars="level" Vectors="velocity"`,
		scalar("level", func(i int) float64 { return at(i)[0] - bed[node(i)] }),
		scalar("depth", func(i int) float64 { return at(i)[0] }),
		scalar("bed_level", func(i int) float64 { return 0 - bed[node(i)] }),
		array{"velocity", "Float64", 3, points, func(b []byte, i int) []byte { return floats(b, at(i)[1], at(i)[2], 0) }},
		array{"wet", "UInt8", 1, points, func(b []byte, i int) []byte {
			if at(i)[0] > 0 {
				return append(b, 1)
			}
			return append(b, 0)
		}})
	e.section("Points", "", array{"Points", "Float64", 3, points, func(b []byte, i int) []byte {
		p := coast.Nodes[node(i)]
		return floats(b, p.X, p.Y, 0)
	}})
	e.section("Cells", "",
		array{"connectivity", "Int32", 1, points, func(b []byte, i int) []byte { return le.AppendUint32(b, uint32(i)) }},
		array{"offsets", "Int32", 1, cells, func(b []byte, i int) []byte { return le.AppendUint32(b, uint32(3*i+3)) }},
		array{"types", "UInt8", 1, cells, func(b []byte, _ int) []byte { return append(b, vtkTriangle) }})
	_, err := fmt.Fprint(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
	return err
}

func floats(b []byte, values ...float64) []byte {
	for _, x := range values {
		b = le.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

// encoder writes arrays as base64, which keeps the file well-formed XML.
type encoder struct {
	out       io.Writer
	raw, text []byte
}

func (e *encoder) section(tag, attrs string, arrays ...array) {
	fmt.Fprintf(e.out, "<%s%s>\n", tag, attrs)
	for _, a := range arrays {
		e.raw = le.AppendUint64(e.raw[:0], 0) // the length in bytes goes first
		for i := range a.tuples {
			e.raw = a.put(e.raw, i)
		}
		le.PutUint64(e.raw, uint64(len(e.raw)-8))
		e.text = base64.StdEncoding.AppendEncode(e.text[:0], e.raw)
		fmt.Fprintf(e.out, `<DataArray Name="%s" type="%s" NumberOfTuples="%d" format="binary"`, a.name, a.kind, a.tuples)
		if a.components > 1 {
			fmt.Fprintf(e.out, ` NumberOfComponents="%d"`, a.components)
		}
		fmt.Fprintf(e.out, ">%s</DataArray>\n", e.text)
	}
	fmt.Fprintf(e.out, "</%s>\n", tag)
}
