package adcirc

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"swe-da/mesh"
)

// Dry is ADCIRC's level at a dry point.
const Dry = -99999.0

// Levels lays out a fort.61 or a fort.63: a header, and then a record for each
// time. It keeps no state, so a resumed run can cut a file to Size and append.
type Levels struct {
	Title string
	// Mesh is that of a fort.63, whose records follow the numbering of the mesh's
	// file. A fort.61 has none, and Stations points numbered from 1.
	Mesh     *mesh.File
	Stations int
	// Step is the model's time step and Every the interval of the records, in seconds.
	Step, Every float64
}

// Lines have fixed lengths, their ends included.
const (
	headerBytes = 80 + 88
	timeBytes   = 38
	valueBytes  = 33
)

func (l Levels) points() int {
	if l.Mesh == nil {
		return l.Stations
	}
	return len(l.Mesh.IDs) + len(l.Mesh.Unused)
}

// idWidth is ADCIRC's 10, or more where a node's number needs it.
func (l Levels) idWidth() int {
	width := 10
	if l.Mesh != nil {
		for id := range listed(l.Mesh) {
			if id >= 1e10 || id <= -1e9 {
				width = 20
			}
		}
	}
	return width
}

// Size returns the bytes in a file of that many records.
func (l Levels) Size(records int) int64 {
	return headerBytes + int64(records)*(timeBytes+int64(l.points())*int64(valueBytes-10+l.idWidth()))
}

// WriteHeader writes the header of a file of that many records. Its length is
// always Size(0), so it can be written again over the old one.
func (l Levels) WriteHeader(w io.Writer, records int) error {
	title := []byte(titleLine(l.Title))
	for i, c := range title {
		if c < ' ' || c > '~' {
			title[i] = '?'
		}
	}
	_, err := fmt.Fprintf(w, "  %-77.77s\n %10d %10d %15.7E %10d %10d FileFmtVersion:    1050624\n",
		title, records, l.points(), l.Every, int(math.Round(l.Every/l.Step)), 1)
	return err
}

// WriteRecord writes the level at each station or node, t seconds after the
// start. NaN stands for a dry point. ADCIRC's own files have no record at t = 0.
func (l Levels) WriteRecord(w io.Writer, t float64, levels []float64) error {
	text := make([]byte, 0, l.Size(1)-l.Size(0))
	text = fmt.Appendf(appendReal(text, t), " %14d\n", int(math.Round(t/l.Step)))
	width := l.idWidth()
	line := func(id int, level float64) {
		if math.IsNaN(level) || math.IsInf(level, 0) {
			level = Dry
		}
		text = append(appendReal(fmt.Appendf(text, "%*d", width, id), level), '\n')
	}
	if l.Mesh == nil {
		for i, level := range levels {
			line(i+1, level)
		}
	} else {
		for id, n := range listed(l.Mesh) {
			level := Dry
			if n >= 0 {
				level = levels[n]
			}
			line(id, level)
		}
	}
	_, err := w.Write(text)
	return err
}

// appendReal writes v as Fortran's 1PE22.10E3 does.
func appendReal(dst []byte, v float64) []byte {
	var buffer [24]byte
	digits := strconv.AppendFloat(buffer[:0], v, 'E', 10, 64)
	if n := len(digits); digits[n-4] == 'E' {
		digits = append(digits[:n-2], '0', digits[n-2], digits[n-1])
	}
	return append(append(dst, "                      "[len(digits):]...), digits...)
}
