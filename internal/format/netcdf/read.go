package netcdf

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/binfile"
)

// MaxValues is the most values that one call reads: 2 GB in memory.
const MaxValues = 1 << 28

// Read returns all of v's values. As the CF conventions ask, those that are
// missing or outside the valid range are NaN, and scale_factor and add_offset
// are applied to the others.
func (f *File) Read(v *Var) ([]float64, error) {
	return f.ReadBox(nil, v, make([]int, len(v.Dims)), v.Shape())
}

// ReadSlab is like Read for index i of v's first dimension, which is usually
// time. It uses dst if that has room.
func (f *File) ReadSlab(dst []float64, v *Var, i int) ([]float64, error) {
	if len(v.Dims) == 0 || i < 0 || i >= v.Dims[0].Len {
		return nil, f.Errorf("check that the file is whole", "the variable %q has no record %d", v.Name, i+1)
	}
	start, count := make([]int, len(v.Dims)), v.Shape()
	start[0], count[0] = i, 1
	return f.ReadBox(dst, v, start, count)
}

// ReadBox is like Read for count values along each dimension, from start on.
// It uses dst if that has room.
func (f *File) ReadBox(dst []float64, v *Var, start, count []int) ([]float64, error) {
	dst, err := f.ReadPacked(dst, v, start, count)
	if scale, offset := v.Packing(); scale != 1 || offset != 0 {
		for i, x := range dst {
			dst[i] = x*scale + offset
		}
	}
	return dst, err
}

// ReadPacked is like ReadBox, but does not apply scale_factor and add_offset.
func (f *File) ReadPacked(dst []float64, v *Var, start, count []int) ([]float64, error) {
	dst, err := f.readStored(dst, v, start, count)
	if err != nil {
		return nil, err
	}
	v.mask(dst)
	return dst, nil
}

func (f *File) readStored(dst []float64, v *Var, start, count []int) ([]float64, error) {
	n, err := f.boxSize(v, start, count)
	if dst = slices.Grow(dst[:0], n)[:n]; n == 0 {
		return dst, err
	}
	if v.data != nil {
		return dst, v.data.ReadNumbers(dst, start, count)
	}
	if !v.isRecord() {
		return dst, f.readClassic(dst, v, v.begin, v.Shape(), start, count)
	}
	piece := n / count[0]
	for i := 0; i < count[0] && err == nil; i++ {
		err = f.readClassic(dst[i*piece:], v, v.begin+int64(start[0]+i)*f.stride, v.Shape()[1:], start[1:], count[1:])
	}
	return dst, err
}

// boxSize checks a box, and returns its number of values.
func (f *File) boxSize(v *Var, start, count []int) (int, error) {
	inside := len(start) == len(v.Dims) && len(count) == len(v.Dims)
	for i, d := range v.Dims {
		inside = inside && start[i] >= 0 && count[i] >= 0 && start[i]+count[i] <= d.Len
	}
	// NetCDF-4 does not store what was never written, so a few bytes can promise
	// any number of values. Deflate packs no tighter than 1032 to 1.
	const always, tightest = 1 << 22, 1032
	switch n := binfile.Product(count...); {
	case !inside:
		return 0, f.Errorf("check that the file is whole", "the variable %q, of shape %v, has no %v values from %v on", v.Name, v.Shape(), count, start)
	case n > MaxValues:
		return 0, f.Errorf("cut the file down to the area and the times that you need",
			"the variable %q has %d values to read at once, above the limit of %d", v.Name, n, MaxValues)
	case n > always && int64(n)*v.Type.size()/tightest > f.in.Size:
		return 0, f.Errorf("check that its values were written", "the variable %q has %d values to read, too many for a file of %d bytes", v.Name, n, f.in.Size)
	default:
		return n, nil
	}
}

// readClassic reads a box of the array of that shape that starts at a position.
func (f *File) readClassic(dst []float64, v *Var, position int64, shape, start, count []int) (err error) {
	defer f.in.Catch(&err)
	const most = 1 << 14
	size := int(v.Type.size())
	buffer := make([]byte, min(binfile.Product(count...), most)*size)
	end := slices.Clone(start)
	for i := range end {
		end[i] += count[i]
	}
	whole := binfile.Box{Start: make([]int, len(shape)), Count: shape}
	binfile.Overlap(binfile.Box{Start: start, Count: count}, whole, start, end, func(at, from, n int) {
		for part := range slices.Chunk(dst[at:at+n], most) {
			f.in.Fill(buffer[:len(part)*size], uint64(position)+uint64(from*size))
			v.Type.decode(part, buffer)
			from += len(part)
		}
	})
	return nil
}

// ReadStrings returns the values of a String variable, or the rows of a Char
// variable along its last dimension, without the padding at their ends.
func (f *File) ReadStrings(v *Var) ([]string, error) {
	start, count := make([]int, len(v.Dims)), v.Shape()
	if v.Type == String {
		n, err := f.boxSize(v, start, count)
		if err != nil {
			return nil, err
		}
		list := make([]string, n)
		return list, v.data.ReadStrings(list, start, count)
	}
	if v.Type != Char {
		return nil, f.Errorf("name a variable of text", "the variable %q does not hold text", v.Name)
	}
	codes, err := f.readStored(nil, v, start, count)
	if err != nil || len(codes) == 0 {
		return nil, err
	}
	width := 1
	if len(count) > 0 {
		width = count[len(count)-1]
	}
	var list []string
	row := make([]byte, width)
	for part := range slices.Chunk(codes, width) {
		for i, code := range part {
			if row[i] = 0; !math.IsNaN(code) {
				row[i] = byte(code)
			}
		}
		text, _, _ := bytes.Cut(row, []byte{0})
		list = append(list, strings.TrimRight(string(text), " "))
	}
	return list, nil
}
