package hdf5

import "swe-da/internal/format/binfile"

// fractalHeap holds the links or attributes of an object that has many. Its
// blocks form a table, whose rows double in size from the third on. Those past
// maxDirect are tables in their turn.
type fractalHeap struct {
	f                       *File
	width, first, maxDirect int
	offsetSize, lengthSize  int // in an object's ID
	root                    uint64
	rows                    int // of the root; 0 if that is a block of objects
	summed                  bool
	hugeTree                uint64
	huge                    map[uint64]extent
	blocks                  map[uint64][]byte
}

type extent struct {
	address uint64
	size    int
}

func (f *File) fractalHeap(address uint64) *fractalHeap {
	c := f.signed(address, 26+12*f.countSize+3*f.addressSize, "FRHP")
	c.Bytes(3)
	if c.Int(2) != 0 {
		unsupported(repack, "the file compresses its lists of names, which are then not read")
	}
	h := &fractalHeap{f: f, summed: c.Int(1)&2 != 0, blocks: map[uint64][]byte{}}
	maxManaged := c.Int(4)
	c.count()
	h.hugeTree = c.address()
	c.Bytes(9*f.countSize + f.addressSize) // statistics
	h.width, h.first, h.maxDirect = c.Int(2), c.count(), c.count()
	h.offsetSize, h.lengthSize = (c.Int(2)+7)/8, min((log2(h.maxDirect)+7)/8, bytesFor(maxManaged))
	c.Bytes(2)
	h.root, h.rows = c.address(), c.Int(2)
	c.verify()
	if !powerOfTwo(h.width) || !powerOfTwo(h.first) || !powerOfTwo(h.maxDirect) || h.first > h.maxDirect || h.rows > 64 {
		damaged("the heap at byte %d has blocks of impossible sizes", f.position(address))
	}
	return h
}

// get returns the object with that ID.
func (h *fractalHeap) get(id []byte) []byte {
	c := h.f.over(id)
	switch first := c.Int(1); first >> 4 {
	case 0:
		offset, size := c.Int(h.offsetSize), c.Int(h.lengthSize)
		h.f.spend(size)
		block := h.blockOf(offset)
		return block.Bytes(size)
	case 1:
		return h.getHuge(c)
	default:
		return c.Bytes(first&15 + 1)
	}
}

// blockOf returns a cursor at an offset in the heap.
func (h *fractalHeap) blockOf(offset int) *cursor {
	f := h.f
	head := 5 + f.addressSize + h.offsetSize
	address, size := h.root, h.first
	for rows := h.rows; rows > 0; {
		row := 0
		for size = h.first; offset >= binfile.Product(size, h.width) && row < rows; row++ {
			offset -= binfile.Product(size, h.width)
			size = binfile.Product(size, min(row+1, 2))
		}
		if h.blocks[address] == nil {
			h.blocks[address] = f.checked(address, head+rows*h.width*f.addressSize, "FHIB").Data
		}
		table := f.over(h.blocks[address])
		table.Bytes(head + (row*h.width+offset/size)*f.addressSize)
		address, offset = table.address(), offset%size
		f.spend(0)
		if rows = 0; size > h.maxDirect {
			rows = log2(size) - log2(h.first) - log2(h.width) + 1
		}
	}
	if h.blocks[address] == nil {
		c := f.signed(address, size, "FHDB")
		if c.Bytes(head - 4); h.summed {
			stored := uint32(c.Uint(4))
			clear(c.Data[head:c.At])
			f.compare(lookup3(c.Data), stored)
		}
		h.blocks[address] = c.Data
	}
	c := f.over(h.blocks[address])
	c.Bytes(offset)
	return c
}

// getHuge returns an object that is too large for the blocks, such as a long history.
func (h *fractalHeap) getHuge(id *cursor) []byte {
	f := h.f
	if id.Left() >= f.addressSize+f.countSize {
		return f.read(id.address(), id.count()).Data
	}
	if h.huge == nil {
		h.huge = map[uint64]extent{}
		f.newTree(h.hugeTree, func(record *cursor) {
			e := extent{record.address(), record.count()}
			h.huge[record.Uint(f.countSize)] = e
		})
	}
	e, ok := h.huge[id.Uint(min(id.Left(), 8))]
	if !ok {
		damaged("a long attribute is missing")
	}
	return f.read(e.address, e.size).Data
}

// varying returns the content of a value of varying length, whose items have that size.
func (f *File) varying(value []byte, itemSize int) []byte {
	c := f.over(value)
	size, address, index := binfile.Product(c.Int(4), itemSize), c.address(), c.Int(4)
	if size == 0 || address == 0 || address == undefined {
		return nil
	}
	content := f.collection(address)[index]
	if len(content) < size {
		damaged("a string or list is missing from the heap at byte %d", f.position(address))
	}
	f.spend(size)
	return content[:size]
}

// collection reads a block of the global heap.
func (f *File) collection(address uint64) map[int][]byte {
	if items, ok := f.collections[address]; ok {
		return items
	}
	const head = 16 // of the block and of each item, with padding
	c := f.signed(address, head, "GCOL")
	c.Bytes(4)
	c = f.read(address, c.count())
	c.Bytes(head)
	items := map[int][]byte{}
	for c.Left() >= head {
		item := f.over(c.Bytes(head))
		index := item.Int(2)
		if index == 0 {
			break
		}
		item.Bytes(6)
		items[index] = c.Bytes(item.count())
		c.Bytes(min(-c.At&7, c.Left()))
	}
	if f.collections == nil {
		f.collections = map[uint64]map[int][]byte{}
	}
	f.collections[address] = items
	return items
}
