package hdf5

import (
	"slices"

	"swe-da/internal/format/binfile"
)

// The kinds of index that lead to a dataset's chunks.
const (
	oldChunkTree = iota
	singleChunk
	implicit // the chunks follow each other, unfiltered
	fixedArray
	growingArray
	chunkTree
)

type chunk struct {
	address uint64
	size    int
	skipped uint32 // a bit for each filter that was not applied
}

// across returns how many chunks span each of the lengths.
func (d *Dataset) across(lengths []int) []int {
	counts := make([]int, len(lengths))
	for i, n := range lengths {
		counts[i] = (n + d.Chunk[i] - 1) / d.Chunk[i]
	}
	return counts
}

// flat numbers a place in an array of that shape.
func flat(place, shape []int) (n int) {
	for i, p := range place {
		n = n*shape[i] + p
	}
	return n
}

// find returns the chunk at a place, counted in chunks, unless it was never written.
func (d *Dataset) find(place []int) (chunk, bool) {
	switch {
	case d.address == undefined:
		return chunk{}, false
	case d.index == implicit:
		offset := binfile.Product(flat(place, d.across(d.MaxShape)), d.chunkBytes())
		return chunk{address: d.address + uint64(offset), size: d.chunkBytes()}, true
	case d.chunks == nil:
		d.chunks = d.readIndex()
	}
	c, ok := d.chunks[flat(place, d.across(d.Shape))]
	return c, ok
}

func (d *Dataset) readIndex() map[int]chunk {
	f, grid := d.f, d.across(d.Shape)
	chunks, place := map[int]chunk{}, make([]int, len(grid))
	add := func(c chunk) {
		for i, p := range place {
			if p >= grid[i] { // the array has shrunk
				return
			}
		}
		if c.address != undefined {
			chunks[flat(place, grid)] = c
		}
	}
	switch d.index {
	case oldChunkTree:
		f.oldTree(d.address, 16+8*len(grid), -1, func(key *cursor, address uint64) {
			c := chunk{address, key.Int(4), uint32(key.Uint(4))}
			for i := range place {
				place[i] = key.Int(8) / d.Chunk[i]
			}
			add(c)
		})
	case singleChunk:
		add(chunk{d.address, d.single.size, d.single.skipped})
	case chunkTree:
		f.newTree(d.address, func(record *cursor) {
			c := d.entry(record.Bytes(record.Left() - 8*len(grid)))
			for i := range place {
				place[i] = record.Int(8)
			}
			add(c)
		})
	case fixedArray, growingArray:
		// Entries are numbered over the greatest shape, with an unlimited dimension slowest.
		most, slowest := d.across(d.MaxShape), max(slices.Index(d.MaxShape, Unlimited), 0)
		visit := func(n int, entry []byte) {
			for i := range slices.Backward(most) {
				if i != slowest {
					place[i], n = n%most[i], n/most[i]
				}
			}
			place[slowest] = n
			add(d.entry(entry))
		}
		if d.index == fixedArray {
			f.fixedArray(d.address, visit)
		} else {
			f.growingArray(d.address, visit)
		}
	default:
		unsupported(repack, "the variable %q has the unknown kind %d of index", d.name, d.index)
	}
	return chunks
}

// entry reads a chunk's address, and its size and skipped filters if they follow.
func (d *Dataset) entry(b []byte) chunk {
	c := d.f.over(b)
	e := chunk{address: c.address(), size: d.chunkBytes()}
	if c.Left() > 0 {
		e.size, e.skipped = c.Int(c.Left()-4), uint32(c.Uint(4))
	}
	return e
}

// entryArray reads the two kinds of array of chunks. Their large blocks are cut into pages.
type entryArray struct {
	f               *File
	entrySize, page int
	visit           func(n int, entry []byte)
}

func (f *File) entryArray(entrySize, pageBits int, visit func(int, []byte)) entryArray {
	if entrySize < f.addressSize || pageBits > 32 {
		damaged("an index of chunks has impossible sizes")
	}
	return entryArray{f, entrySize, 1 << pageBits, visit}
}

// pageCount is 0 for a block that is not cut into pages.
func (a entryArray) pageCount(entries int) int {
	if entries <= a.page {
		return 0
	}
	return (entries + a.page - 1) / a.page
}

func (a entryArray) entries(c *cursor, first, n int) {
	for i := range n {
		a.visit(first+i, c.Bytes(a.entrySize))
	}
}

// pages reads n entries from the pages that a bitmap, from the given bit on, marks as written.
func (a entryArray) pages(address uint64, first, n int, bitmap []byte, bit int) {
	for p := range a.pageCount(n) {
		entries := min(a.page, n-p*a.page)
		a.f.spend(0)
		if at := bit + p; at/8 < len(bitmap) && bitmap[at/8]<<(at%8)&0x80 != 0 {
			c := a.f.read(address, entries*a.entrySize+4)
			a.entries(c, first+p*a.page, entries)
			c.verify()
		}
		address += uint64(entries*a.entrySize + 4)
	}
}

func (f *File) fixedArray(address uint64, visit func(int, []byte)) {
	c := f.checked(address, 8+f.countSize+f.addressSize, "FAHD")
	c.Bytes(2)
	a := f.entryArray(c.Int(1), c.Int(1), visit)
	n, block := c.count(), c.address()
	head := 6 + f.addressSize
	switch pages := a.pageCount(n); {
	case block == undefined:
	case pages == 0:
		c = f.checked(block, head+n*a.entrySize, "FADB")
		c.At = head
		a.entries(c, 0, n)
	default:
		c = f.checked(block, head+(pages+7)/8, "FADB")
		a.pages(block+uint64(len(c.Data)+4), 0, n, c.Data[head:], 0)
	}
}

// growingArray reads an extensible array. After a few entries in the index
// block come levels of data blocks, which double by turns in size and in number.
// The index block points to the first levels' blocks, and to a list for each later level.
func (f *File) growingArray(address uint64, visit func(int, []byte)) {
	c := f.checked(address, 12+6*f.countSize+f.addressSize, "EAHD")
	c.Bytes(2)
	entrySize, indexBits, inline, smallest, fewest := c.Int(1), c.Int(1), c.Int(1), c.Int(1), c.Int(1)
	a := f.entryArray(entrySize, c.Int(1), visit)
	c.Bytes(6 * f.countSize)
	levels, direct := 1+indexBits-log2(smallest), 2*log2(fewest)
	if !powerOfTwo(smallest) || !powerOfTwo(fewest) || indexBits > 56 || levels < direct {
		damaged("an index of chunks has impossible sizes")
	}
	if address = c.address(); address == undefined {
		return
	}
	head := 6 + f.addressSize
	index := f.checked(address, head+inline*entrySize+(2*(fewest-1)+levels-direct)*f.addressSize, "EAIB")
	index.At = head
	a.entries(index, 0, inline)
	head += (indexBits + 7) / 8
	first := inline
	for level := range levels {
		blocks, n := 1<<(level/2), smallest<<((level+1)/2)
		pages := a.pageCount(n)
		list, bitmap := index, []byte(nil)
		if level >= direct {
			if address = index.address(); address == undefined {
				first += blocks * n
				continue
			}
			list = f.checked(address, head+blocks*((pages+7)/8+f.addressSize), "EASB")
			list.At = head
			bitmap = list.Bytes(blocks * ((pages + 7) / 8))
		}
		for b := range blocks {
			switch block := list.address(); {
			case block == undefined:
			case pages == 0:
				c := f.checked(block, head+n*entrySize, "EADB")
				c.At = head
				a.entries(c, first, n)
			default:
				a.pages(block+uint64(head+4), first, n, bitmap, b*pages)
			}
			first += n
		}
	}
}
