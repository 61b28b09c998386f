// Package hdf5 reads the HDF5 that the NetCDF library and h5py write: groups,
// attributes, and arrays of numbers or strings.
//
// Every size and address in a file is checked against the file before it is
// used, and the structures that one call visits may add up to only a small
// multiple of the file's size. So neither a cycle nor a false length can cost
// much time or memory. All errors are *input.Error.
package hdf5

import (
	"bytes"
	"math/bits"
	"sync"

	"swe-da/internal/format/binfile"
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	undefined = ^uint64(0) // the address of what was never written
	maxRank   = 32
	maxDepth  = 32 // of any tree
)

// repack rewrites a file in the plain layout.
const repack = "rewrite it with `nccopy -d 1 IN.nc OUT.nc`"

var (
	damaged     = binfile.Damaged
	unsupported = binfile.Unsupported
)

// File is an HDF5 file. Its methods, and those of its datasets, are safe for concurrent use.
type File struct {
	in                     *binfile.File
	base                   uint64 // what addresses count from
	addressSize, countSize int
	root                   uint64
	unchecked              bool // the fuzz tests pass over checksums, to reach what lies behind them

	mu          sync.Mutex
	budget      int64 // bytes of structures that the current call may still visit
	collections map[uint64]map[int][]byte
	cache       chunkCache
}

// Find returns where the HDF5 part of a file starts, which is after the user's block if there is one.
func Find(in *binfile.File) (at int64, found bool) {
	start := make([]byte, len(signature))
	for at := int64(0); at < in.Size; at = max(512, 2*at) {
		if n, _ := in.ReadAt(start, at); string(start[:n]) == signature {
			return at, true
		}
	}
	return 0, false
}

// Open reads a file's superblock, and the groups and attributes below it.
func Open(in *binfile.File) (root *Object, err error) { return (&File{in: in}).open() }

func (f *File) open() (root *Object, err error) {
	defer f.in.Catch(&err)
	defer f.begin()()
	f.superblock()
	return f.object(f.root, map[uint64]bool{}, 0), nil
}

// begin starts a call, and returns what ends it.
func (f *File) begin() (end func()) {
	f.mu.Lock()
	f.budget = min(8*f.in.Size+1<<20, 1<<30)
	return f.mu.Unlock
}

func (f *File) spend(n int) {
	if f.budget -= int64(n) + 16; f.budget < 0 {
		damaged("its structures refer to each other without end")
	}
}

func (f *File) superblock() {
	at, found := Find(f.in)
	if !found {
		damaged("it has no superblock")
	}
	f.base = uint64(at)
	c := f.read(0, int(min(f.in.Size-at, 256)))
	c.Bytes(len(signature))
	version := c.Int(1)
	switch version {
	case 0, 1:
		c.Bytes(4)
		f.addressSize, f.countSize = c.Int(1), c.Int(1)
		c.Bytes(9 + 4*version)
	case 2, 3:
		f.addressSize, f.countSize = c.Int(1), c.Int(1)
		c.Bytes(1)
	default:
		unsupported(repack, "the file has version %d of HDF5's superblock, and 0 to 3 are read", version)
	}
	for _, size := range []int{f.addressSize, f.countSize} {
		if size != 2 && size != 4 && size != 8 {
			damaged("its addresses have %d bytes", size)
		}
	}
	base, _, end := c.address(), c.address(), c.address()
	if version < 2 {
		c.Bytes(f.addressSize + f.countSize) // the driver's block, and the root's name
	}
	f.root = c.address()
	if version >= 2 {
		c.verify()
	}
	if end-base > uint64(f.in.Size-at) {
		damaged("it should have %d bytes, and has %d", end-base+f.base, f.in.Size)
	}
}

// cursor reads a structure whose fields depend on the superblock.
type cursor struct {
	binfile.Cursor
	f *File
}

func (f *File) over(data []byte) *cursor { return &cursor{binfile.Cursor{Data: data}, f} }

// position turns an address into a place in the file.
func (f *File) position(address uint64) uint64 { return min(address, binfile.Huge) + f.base }

// read fetches a structure of n bytes.
func (f *File) read(address uint64, n int) *cursor {
	f.in.Need(f.position(address), uint64(n))
	f.spend(n)
	return f.over(f.in.Bytes(f.position(address), uint64(n)))
}

// signed fetches a structure of n bytes, and passes over the signature that it must start with.
func (f *File) signed(address uint64, n int, want string) *cursor {
	c := f.read(address, n)
	if string(c.Bytes(4)) != want {
		damaged("there is no %s block at byte %d", want, f.position(address))
	}
	return c
}

// checked is like signed for a structure of n bytes and then their checksum.
func (f *File) checked(address uint64, n int, want string) *cursor {
	c := f.signed(address, n+4, want)
	c.At = n
	c.verify()
	c.Data, c.At = c.Data[:n], min(4, n)
	return c
}

func (c *cursor) address() uint64 {
	size := c.f.addressSize
	if a := c.Uint(size); a != undefined>>(64-8*size) {
		return a
	}
	return undefined
}

func (c *cursor) count() int { return c.Int(c.f.countSize) }

// verify compares all that has been read with the checksum that comes next.
func (c *cursor) verify() {
	sum := lookup3(c.Data[:c.At])
	c.f.compare(sum, uint32(c.Uint(4)))
}

func (f *File) compare(computed, stored uint32) {
	if computed != stored && !f.unchecked {
		damaged("a checksum does not match")
	}
}

// text returns b up to its first zero byte.
func text(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return string(b)
}

func log2(n int) int { return max(bits.Len(uint(n))-1, 0) }

// bytesFor is the size of a field that holds counts up to n.
func bytesFor(n int) int { return log2(n)/8 + 1 }

func powerOfTwo(n int) bool { return n > 0 && n&(n-1) == 0 }
