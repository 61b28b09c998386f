// Package netcdf reads NetCDF-4 and the classic formats (CDF-1, CDF-2 and CDF-5),
// and writes CDF-2, the one with 64-bit offsets.
//
// A classic file is a header, then each fixed variable in one piece, then the
// records. A record holds one slab of every variable whose first dimension is
// the unlimited one. Everything is big-endian and padded to four bytes.
package netcdf

import (
	"swe-da/internal/format/binfile"
	"swe-da/internal/format/hdf5"
)

// Header describes what a file holds.
type Header struct {
	Dims  []Dim
	Attrs Attrs
	Vars  []Var
}

// Var returns the variable of that name, or nil.
func (h *Header) Var(name string) *Var {
	for i := range h.Vars {
		if h.Vars[i].Name == name {
			return &h.Vars[i]
		}
	}
	return nil
}

// Dim is a dimension. In a file that was read, the Len of the unlimited one is
// the number of records; the writer ignores it.
type Dim struct {
	Name      string
	Len       int
	Unlimited bool
}

// Var is an array, stored with its last dimension varying fastest.
type Var struct {
	Name  string
	Type  Type
	Dims  []Dim
	Attrs Attrs

	begin int64         // in a classic file, where its values, or those of its first record, start
	data  *hdf5.Dataset // in NetCDF-4
}

// Shape returns the lengths of its dimensions.
func (v *Var) Shape() []int {
	shape := make([]int, len(v.Dims))
	for i, d := range v.Dims {
		shape[i] = d.Len
	}
	return shape
}

// Chunk returns the shape of the pieces that are unpacked whole, or nil if it
// has none. Reading by whole chunks is the fastest way through a large variable.
func (v *Var) Chunk() []int {
	if v.data == nil {
		return nil
	}
	return v.data.Chunk
}

func (v *Var) isRecord() bool { return len(v.Dims) > 0 && v.Dims[0].Unlimited }

// piece is the number of values that lie together in the file: one record's
// for a record variable, and otherwise all.
func (v *Var) piece() int64 {
	if v.isRecord() {
		return product(v.Dims[1:])
	}
	return product(v.Dims)
}

func (v *Var) pieceBytes() int64 { return v.piece() * v.Type.size() }

// huge is beyond any real file, yet far from overflow when scaled or added to.
const huge = binfile.Huge

// product multiplies the lengths, stopping at huge.
func product(dims []Dim) int64 {
	n := int64(1)
	for _, d := range dims {
		n = times(n, int64(d.Len))
	}
	return n
}

// times multiplies two counts, stopping at huge.
func times(a, b int64) int64 {
	if b != 0 && a > huge/b {
		return huge
	}
	return a * b
}

func padded(n int64) int64 { return (n + 3) &^ 3 }

// recordBytes is the distance between records. The format leaves out the
// padding where there is only one record variable.
func (h *Header) recordBytes() int64 {
	var sum, last, count int64
	for i := range h.Vars {
		if v := &h.Vars[i]; v.isRecord() {
			last = v.pieceBytes()
			sum = min(sum+padded(last), huge)
			count++
		}
	}
	if count == 1 {
		return last
	}
	return sum
}

// Attr is an attribute: Text where Type is Char, and otherwise Values.
type Attr struct {
	Name   string
	Type   Type
	Text   string
	Values []float64
}

// Text makes a text attribute.
func Text(name, text string) Attr { return Attr{Name: name, Type: Char, Text: text} }

// Numbers makes a numeric attribute.
func Numbers(name string, t Type, values ...float64) Attr {
	return Attr{Name: name, Type: t, Values: values}
}

// Attrs are the attributes of a file or a variable.
type Attrs []Attr

func (as Attrs) find(name string) Attr {
	for _, a := range as {
		if a.Name == name {
			return a
		}
	}
	return Attr{}
}

// Text returns a text attribute, or "" where there is none.
func (as Attrs) Text(name string) string { return as.find(name).Text }

// Numbers returns the values of a numeric attribute, or nil where there is none.
func (as Attrs) Numbers(name string) []float64 { return as.find(name).Values }

// Number returns the first value of a numeric attribute, if there is one.
func (as Attrs) Number(name string) (float64, bool) {
	if values := as.find(name).Values; len(values) > 0 {
		return values[0], true
	}
	return 0, false
}

// The tags that open the header's three kinds of list.
const (
	tagDims  = 10
	tagVars  = 11
	tagAttrs = 12
)
