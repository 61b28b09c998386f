// Package binfile is what the readers of binary files share: reads that are
// checked against the file's size, stored numbers, decompression, and the names
// of formats that are not read.
//
// A parser stops at its first fault by calling [Damaged] or [Unsupported], and
// each of its entry points turns that into an error with [Catch].
package binfile

import (
	"encoding/binary"
	"fmt"
	"io"

	"swe-da/internal/format/input"
)

// File is a binary file of a known size.
type File struct {
	io.ReaderAt
	Size   int64
	Path   string // as the user named it
	Format string // such as "GeoTIFF", for messages
}

type fault struct {
	problem, fix string
}

// Damaged stops the parser at something that the format does not allow.
func Damaged(format string, args ...any) { panic(fault{problem: fmt.Sprintf(format, args...)}) }

// Unsupported stops the parser at something that the format allows and that is not read.
func Unsupported(fix, format string, args ...any) {
	panic(fault{fmt.Sprintf(format, args...), fix})
}

// Catch is deferred. It sets *err to an *input.Error if the parser was stopped.
func (f *File) Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case fault:
		if r.fix == "" {
			r = fault{"the " + f.Format + " file is damaged or cut short: " + r.problem, "download or write it again"}
		}
		*err = &input.Error{File: f.Path, Problem: r.problem, Fix: r.fix}
	default:
		panic(r)
	}
}

// Start returns the first bytes, which tell a file's format.
func (f *File) Start() []byte {
	start := make([]byte, 128)
	n, _ := f.ReadAt(start, 0) // a reader of the format reports what is short or unreadable
	return start[:n]
}

// Need stops the parser unless the file has n bytes at a position.
func (f *File) Need(at, n uint64) {
	if size := uint64(f.Size); at > size || n > size-at {
		Damaged("it points to %d bytes at byte %d, and has %d in all", n, at, size)
	}
}

// Bytes reads n bytes at a position. It allocates only once it knows that they exist.
func (f *File) Bytes(at, n uint64) []byte {
	f.Need(at, n)
	b := make([]byte, n)
	f.Fill(b, at)
	return b
}

// Fill reads len(b) bytes at a position.
func (f *File) Fill(b []byte, at uint64) {
	f.Need(at, uint64(len(b)))
	if n, err := f.ReadAt(b, int64(at)); n < len(b) {
		Unsupported("check the disk, and that nothing else is writing the file", "cannot read the file: %v", err)
	}
}

// Cursor reads the fields of a structure in turn, and stops the parser at its end.
type Cursor struct {
	Data      []byte
	At        int
	BigEndian bool
}

// Left is the number of bytes not yet read.
func (c *Cursor) Left() int { return len(c.Data) - c.At }

// Bytes returns the next n bytes.
func (c *Cursor) Bytes(n int) []byte {
	if n < 0 || n > c.Left() {
		Damaged("a structure of %d bytes ends before its last field", len(c.Data))
	}
	c.At += n
	return c.Data[c.At-n : c.At : c.At]
}

// Uint reads an unsigned integer of up to 8 bytes.
func (c *Cursor) Uint(size int) uint64 {
	if size > 8 {
		Damaged("it has an integer of %d bytes", size)
	}
	var wide [8]byte
	b := c.Bytes(size)
	if c.BigEndian {
		copy(wide[8-size:], b)
		return binary.BigEndian.Uint64(wide[:])
	}
	copy(wide[:], b)
	return binary.LittleEndian.Uint64(wide[:])
}

// Int is Uint for a count, which it holds to [Huge].
func (c *Cursor) Int(size int) int { return int(min(c.Uint(size), Huge)) }

// Huge is beyond any count in a real file, yet far from overflow when added to.
const Huge = 1 << 56

// Product multiplies counts, stopping at [Huge].
func Product(counts ...int) int {
	n := 1
	for _, c := range counts {
		if c != 0 && n > Huge/c {
			n = Huge
		} else {
			n *= c
		}
	}
	return n
}
