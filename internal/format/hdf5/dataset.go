package hdf5

import (
	"slices"

	"swe-da/internal/format/binfile"
)

// Dataset is an array, stored with its last dimension varying fastest.
type Dataset struct {
	Type            Type
	Shape, MaxShape []int
	Chunk           []int // the shape of the pieces that are read whole; nil if there are none

	f       *File
	name    string
	fill    []byte // one value, for what was never written; nil is zero
	layout  int
	compact []byte
	address uint64 // of the values, or of the chunks' index
	filters []filter

	index      int  // the kind of the chunks' index
	plainEdges bool // chunks that reach past the array are not filtered
	single     chunk
	chunks     map[int]chunk // by their place in the array; nil until the first read
}

// The layouts.
const (
	compact = iota
	contiguous
	chunked
	elsewhere // in other files
)

func (f *File) dataset(messages []message) *Dataset {
	find := func(kind int) *cursor {
		if i := slices.IndexFunc(messages, func(m message) bool { return m.kind == kind }); i >= 0 {
			return f.body(messages[i])
		}
		return nil
	}
	valueType, space := find(msgType), find(msgSpace)
	if valueType == nil || space == nil {
		damaged("an array has no type or no shape")
	}
	d := &Dataset{f: f, Type: valueType.valueType(false)}
	d.Shape, d.MaxShape = space.space()
	for i, n := range d.Shape {
		if n > d.MaxShape[i] || n == Unlimited {
			damaged("an array is longer than its greatest length")
		}
	}
	if c := find(msgFill); c != nil {
		d.fill = c.fillValue()
	} else if c := find(msgOldFill); c != nil {
		d.fill = c.Bytes(c.Int(4))
	}
	if len(d.fill) != d.Type.Size {
		d.fill = nil
	}
	if c := find(msgFilters); c != nil {
		d.filters = c.filters()
	}
	if d.readLayout(find(msgLayout)); find(msgExternal) != nil {
		d.layout = elsewhere
	}
	return d
}

func (c *cursor) fillValue() []byte {
	var defined bool
	if version := c.Int(1); version < 3 {
		defined = c.Bytes(3)[2] != 0
	} else {
		defined = c.Int(1)&32 != 0
	}
	if !defined {
		return nil
	}
	return c.Bytes(c.Int(4))
}

func (d *Dataset) readLayout(c *cursor) {
	version := c.Int(1)
	if version < 3 {
		rank := c.Int(1)
		if d.layout = int(c.Bytes(6)[0]); d.layout != compact {
			d.address = c.address()
		}
		if d.layout == chunked {
			d.readChunkShape(c, rank, 4)
		} else if c.Bytes(4 * rank); d.layout == compact {
			d.compact = c.Bytes(c.Int(4))
		}
		return
	}
	switch d.layout = c.Int(1); {
	case d.layout == compact:
		d.compact = c.Bytes(c.Int(2))
	case d.layout == contiguous:
		d.address = c.address()
	case d.layout == chunked && version == 3:
		rank := c.Int(1)
		d.address = c.address()
		d.readChunkShape(c, rank, 4)
	case d.layout == chunked:
		flags := c.Int(1)
		d.readChunkShape(c, c.Int(1), c.Int(1))
		d.plainEdges, d.index, d.single.size = flags&1 != 0, c.Int(1), d.chunkBytes()
		if d.index == singleChunk && flags&2 != 0 {
			d.single.size, d.single.skipped = c.count(), uint32(c.Uint(4))
		}
		c.Bytes(map[int]int{fixedArray: 1, growingArray: 5, chunkTree: 6}[d.index]) // the index repeats these settings
		d.address = c.address()
	}
}

// readChunkShape reads n lengths, of which the last is the size of a value.
func (d *Dataset) readChunkShape(c *cursor, n, width int) {
	if n != len(d.Shape)+1 || n == 1 {
		damaged("an array of %d dimensions has chunks of %d", len(d.Shape), n-1)
	}
	for range d.Shape {
		d.Chunk = append(d.Chunk, c.Int(width))
	}
	if c.Int(width) != d.Type.Size || d.chunkBytes() == 0 {
		damaged("an array's chunks have the wrong size")
	}
}

func (d *Dataset) chunkBytes() int { return binfile.Product(binfile.Product(d.Chunk...), d.Type.Size) }
