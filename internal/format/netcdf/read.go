package netcdf

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"swe-da/internal/format/input"
)

// MaxValues is the most values that one call reads: 2 GB in memory.
const MaxValues = 1 << 28

// File is a NetCDF file open for reading. Its methods are safe for concurrent use.
type File struct {
	Header
	path   string
	file   *os.File
	stride int64 // bytes from one record to the next
}

// Open reads the header of the file at path, and checks that all the data that
// it promises are there. Its errors, and those of the File, are *input.Error.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	f := &File{path: path, file: file}
	if err := f.readHeader(); err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	return f, nil
}

// Close releases the file.
func (f *File) Close() error { return f.file.Close() }

func unreadable(path string, err error) error {
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return &input.Error{File: path, Problem: "cannot read the file: " + err.Error(), Fix: "check the path"}
}

func (f *File) readHeader() error {
	info, err := f.file.Stat()
	if err != nil {
		return unreadable(f.path, err)
	}
	in := bufio.NewReader(f.file)
	start, err := in.Peek(8)
	if err != nil && !errors.Is(err, io.EOF) {
		return unreadable(f.path, err)
	}
	if len(start) < 4 || string(start[:3]) != "CDF" || !slices.Contains([]byte{1, 2, 5}, start[3]) {
		return otherFormat(f.path, start)
	}
	p := parser{in: in, size: info.Size(), version: start[3]}
	p.bytes(4)
	var records int64
	if f.Header, records = p.header(); p.err == nil {
		p.err = f.locate(records, p.at, p.size)
	}
	if p.err != nil {
		return &input.Error{File: f.path, Problem: "the NetCDF file is damaged or cut short: " + p.err.Error(),
			Fix: "download or write it again"}
	}
	return nil
}

// otherFormat names what a file is from its first bytes.
func otherFormat(path string, start []byte) error {
	is := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	problem, fix := "this is not a NetCDF file", "give a file in a classic NetCDF format"
	switch {
	case len(start) == 0:
		problem = "the file is empty"
	case is("\x89HDF"):
		problem = "this is a NetCDF-4 (HDF5) file, and only the classic formats can be read"
		fix = "convert it with `nccopy -k cdf5 IN.nc OUT.nc`, or with xarray's to_netcdf(format=\"NETCDF3_64BIT\")"
	case is("GRIB"):
		problem, fix = "this is a GRIB file, not NetCDF", "convert it with `cdo -f nc2 copy IN OUT.nc`"
	case is("\x1f\x8b"), is("PK\x03\x04"), is("BZh"):
		problem, fix = "this is a compressed archive, not NetCDF", "unpack it first"
	case is("netcdf "):
		problem, fix = "this is the text (CDL) of a NetCDF file", "convert it with `ncgen -o OUT.nc IN.cdl`"
	}
	return &input.Error{File: path, Problem: problem, Fix: fix}
}

// locate sets the number of records, and checks that every variable lies
// between the header's end and the file's.
func (f *File) locate(records, headerEnd, size int64) error {
	f.stride = f.recordBytes()
	if records < 0 {
		records = 0
		if i := slices.IndexFunc(f.Vars, func(v Var) bool { return v.isRecord() }); i >= 0 {
			records = max(size-f.Vars[i].begin, 0) / f.stride
		}
	}
	for i := range f.Dims {
		if f.Dims[i].Unlimited {
			f.Dims[i].Len = int(records)
		}
	}
	for i := range f.Vars {
		v := &f.Vars[i]
		end := v.begin + v.pieceBytes()
		if v.isRecord() {
			v.Dims[0].Len = int(records)
			if records == 0 {
				continue
			}
			end += times(records-1, f.stride)
		}
		if v.begin < headerEnd {
			return fmt.Errorf("the variable %q starts inside the header", v.Name)
		}
		if end > size {
			return fmt.Errorf("the variable %q needs %d bytes, and the file has %d", v.Name, end, size)
		}
	}
	return nil
}

// Read returns all of v's values. As the CF conventions ask, missing ones are
// NaN, and scale_factor and add_offset are applied to the others.
func (f *File) Read(v *Var) ([]float64, error) {
	values, err := f.room(nil, v, product(v.Dims))
	if err != nil {
		return nil, err
	}
	at := v.begin
	for piece := range slices.Chunk(values, int(v.piece())) {
		if err := f.readAt(piece, v, at); err != nil {
			return nil, err
		}
		at += f.stride
	}
	return values, nil
}

// ReadSlab is like Read for index i of v's first dimension, which is usually
// time. It uses dst if that has room.
func (f *File) ReadSlab(dst []float64, v *Var, i int) ([]float64, error) {
	if len(v.Dims) == 0 || i < 0 || i >= v.Dims[0].Len {
		return nil, &input.Error{File: f.path, Problem: fmt.Sprintf("the variable %q has no record %d", v.Name, i+1)}
	}
	dst, err := f.room(dst, v, product(v.Dims[1:]))
	if err != nil {
		return nil, err
	}
	stride := f.stride
	if !v.isRecord() {
		stride = int64(len(dst)) * v.Type.size()
	}
	return dst, f.readAt(dst, v, v.begin+int64(i)*stride)
}

func (f *File) room(dst []float64, v *Var, n int64) ([]float64, error) {
	if n > MaxValues {
		return nil, &input.Error{File: f.path,
			Problem: fmt.Sprintf("the variable %q has %d values to read at once, above the limit of %d", v.Name, n, MaxValues),
			Fix:     "cut the file down to the area and the times that you need"}
	}
	return slices.Grow(dst[:0], int(n))[:n], nil
}

func (f *File) readAt(dst []float64, v *Var, at int64) error {
	const chunk = 1 << 14
	size := v.Type.size()
	buffer := make([]byte, int64(min(len(dst), chunk))*size)
	for part := range slices.Chunk(dst, chunk) {
		raw := buffer[:int64(len(part))*size]
		if _, err := f.file.ReadAt(raw, at); err != nil {
			return unreadable(f.path, err)
		}
		v.Type.decode(part, raw)
		at += int64(len(raw))
	}
	v.unpack(dst)
	return nil
}

// unpack turns stored values into physical ones.
func (v *Var) unpack(values []float64) {
	missing := append([]float64{v.fill()}, v.Attrs.find("missing_value").Values...)
	if v.Type == Float { // the attribute is often a Double
		for i, x := range missing {
			missing[i] = float64(float32(x))
		}
	}
	scale, scaled := v.Attrs.Number("scale_factor")
	if !scaled {
		scale = 1
	}
	offset, shifted := v.Attrs.Number("add_offset")
	wrap := 0.0
	if v.Type <= Int && v.Attrs.Text("_Unsigned") == "true" {
		wrap = math.Ldexp(1, 8*int(v.Type.size()))
	}
	for i, x := range values {
		switch {
		case slices.Contains(missing, x):
			values[i] = math.NaN()
		case x < 0 && wrap != 0:
			values[i] = (x+wrap)*scale + offset
		case scaled || shifted:
			values[i] = x*scale + offset
		}
	}
}
