package netcdf

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/hdf5"
	"swe-da/internal/format/input"
)

// File is a NetCDF file open for reading. Its methods are safe for concurrent use.
type File struct {
	Header
	Groups []Group // of NetCDF-4, at any depth. The File reads their variables too.

	file   *os.File
	in     binfile.File
	stride int64 // bytes from one record to the next
}

// Group is a part of a NetCDF-4 file with names of its own.
type Group struct {
	Name string // such as "outer/inner"
	Header
}

// Is reports whether a file's first bytes are those of NetCDF.
func Is(start []byte) bool { return isClassic(start) || bytes.HasPrefix(start, []byte("\x89HDF")) }

func isClassic(start []byte) bool {
	return len(start) >= 4 && string(start[:3]) == "CDF" && slices.Contains([]byte{1, 2, 5}, start[3])
}

// Open reads the header of the file at path, and checks that the file is as
// long as it promises. Its errors, and those of the File, are *input.Error.
func Open(path string) (*File, error) {
	file, size, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	f := &File{file: file, in: binfile.File{ReaderAt: file, Size: size, Path: path, Format: "NetCDF"}}
	if err := f.readHeader(); err != nil {
		_ = file.Close() // nothing was written
		return nil, err
	}
	return f, nil
}

// Close releases the file.
func (f *File) Close() error { return f.file.Close() }

// Errorf describes a fault in the file.
func (f *File) Errorf(fix, format string, args ...any) *input.Error {
	return &input.Error{File: f.in.Path, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

func (f *File) readHeader() (err error) {
	defer f.in.Catch(&err)
	start := f.in.Start()
	if !isClassic(start) {
		if _, found := hdf5.Find(&f.in); !found {
			return f.otherFormat(start)
		}
		root, err := hdf5.Open(&f.in)
		if err == nil {
			f.fromHDF5(root)
		}
		return err
	}
	p := parser{in: bufio.NewReader(io.NewSectionReader(f.file, 0, f.in.Size)), size: f.in.Size, version: start[3]}
	p.bytes(4)
	var records int64
	if f.Header, records = p.header(); p.err == nil {
		p.err = f.locate(records, p.at, p.size)
	}
	if p.err != nil {
		binfile.Damaged("%v", p.err)
	}
	return nil
}

// otherFormat names what a file is from its first bytes.
func (f *File) otherFormat(start []byte) error {
	if err := input.Foreign(f.in.Path, start); err != nil {
		return err
	}
	const fix = "give a NetCDF file"
	switch {
	case len(start) == 0:
		return f.Errorf(fix, "the file is empty")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return f.Errorf("unpack it first", "this is a zip archive, not NetCDF")
	case bytes.HasPrefix(start, []byte("netcdf ")):
		return f.Errorf("convert it with `ncgen -o OUT.nc IN.cdl`", "this is the text (CDL) of a NetCDF file")
	}
	return f.Errorf(fix, "this is not a NetCDF file")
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

// IsFile is [Is] for the file at path. One that cannot be read is no NetCDF.
func IsFile(path string) bool {
	f, _, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // nothing was written
	magic := make([]byte, 8)
	_, _ = io.ReadFull(f, magic) // a short file is no NetCDF
	return Is(magic)
}
