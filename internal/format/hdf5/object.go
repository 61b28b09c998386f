package hdf5

import (
	"cmp"
	"slices"

	"swe-da/internal/format/binfile"
)

// Object is a group or a dataset.
type Object struct {
	Name    string
	Address uint64 // what references to it hold
	Attrs   []Attr
	Members []*Object // of a group, in the order of their making if the file keeps it, and else by name
	Data    *Dataset  // nil in a group
}

// The kinds of message in an object's header.
const (
	msgSpace        = 0x01
	msgLinkInfo     = 0x02
	msgType         = 0x03
	msgOldFill      = 0x04
	msgFill         = 0x05
	msgLink         = 0x06
	msgExternal     = 0x07
	msgLayout       = 0x08
	msgFilters      = 0x0b
	msgAttr         = 0x0c
	msgContinuation = 0x10
	msgSymbols      = 0x11
	msgAttrInfo     = 0x15
)

const sharedFlag = 2 // the message says only where the real one is

type message struct {
	kind, flags int
	body        []byte
}

// messages reads an object's header with all its continuations.
func (f *File) messages(address uint64) (list []message) {
	first, modern, prefix := f.headerStart(address)
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		for c := blocks[0]; c.Left() >= prefix; {
			end := c.At + prefix
			var m message
			if m.kind = c.Int(1); !modern {
				m.kind |= c.Int(1) << 8
			}
			size := c.Int(2)
			m.flags, c.At = c.Int(1), end
			m.body = c.Bytes(size)
			if m.kind != msgContinuation {
				f.spend(0)
				list = append(list, m)
				continue
			}
			to := f.over(m.body)
			if at, n := to.address(), to.count(); modern {
				blocks = append(blocks, f.checked(at, max(n-4, 4), "OCHK"))
			} else {
				blocks = append(blocks, f.read(at, n))
			}
		}
	}
	return list
}

// headerStart returns a header's first messages, and the size of what precedes each.
func (f *File) headerStart(address uint64) (c *cursor, modern bool, prefix int) {
	if c = f.read(address, 6); string(c.Data[:4]) != "OHDR" {
		if c.Data[0] != 1 {
			damaged("there is no object at byte %d", f.position(address))
		}
		return f.read(address+16, f.read(address+8, 4).Int(4)), false, 8
	}
	flags := int(c.Data[5])
	start := 6 + 16*(flags>>5&1) + 4*(flags>>4&1) // times, and limits on attributes
	width := 1 << (flags & 3)
	size := f.read(address+uint64(start), width).Int(width)
	c = f.checked(address, start+width+size, "OHDR")
	c.At = start + width
	return c, true, 4 + 2*(flags>>2&1)
}

// body returns a cursor on a message, which may be kept in another object.
func (f *File) body(m message) *cursor {
	c := f.over(m.body)
	if m.flags&sharedFlag == 0 {
		return c
	}
	switch version, place := c.Int(1), c.Int(1); {
	case version == 1:
		c.Bytes(6 + f.countSize)
	case version == 3 && place == 1:
		unsupported(repack, "the file keeps its headers in HDF5's table of shared messages, which is not read")
	}
	for _, other := range f.messages(c.address()) {
		if other.kind == m.kind && other.flags&sharedFlag == 0 {
			return f.over(other.body)
		}
	}
	damaged("a shared message is missing")
	return nil
}

// object reads an object and all below it. A group is entered once, however many links lead to it.
func (f *File) object(address uint64, entered map[uint64]bool, depth int) *Object {
	if depth > maxDepth {
		damaged("its groups are nested more than %d deep", maxDepth)
	}
	o := &Object{Address: address}
	messages := f.messages(address)
	var links []link
	for _, m := range messages {
		switch m.kind {
		case msgLayout:
			if o.Data == nil {
				o.Data = f.dataset(messages)
			}
		case msgAttr:
			o.Attrs = append(o.Attrs, f.attr(f.body(m)))
		case msgAttrInfo:
			f.dense(f.body(m), 2, func(record *cursor, heap *fractalHeap) {
				m := message{kind: msgAttr, body: heap.get(record.Bytes(8)), flags: record.Int(1)}
				o.Attrs = append(o.Attrs, f.attr(f.body(m)))
			})
		case msgLink:
			links = append(links, f.body(m).link())
		case msgLinkInfo:
			f.dense(f.body(m), 8, func(record *cursor, heap *fractalHeap) {
				record.Bytes(4) // the name's hash
				links = append(links, f.over(heap.get(record.Bytes(record.Left()))).link())
			})
		case msgSymbols:
			links = append(links, f.symbols(f.body(m))...)
		}
	}
	entered[address] = o.Data == nil
	slices.SortFunc(links, func(a, b link) int { return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.name, b.name)) })
	for _, l := range links {
		if l.address != undefined && !entered[l.address] {
			member := f.object(l.address, entered, depth+1)
			if member.Name = l.name; member.Data != nil {
				member.Data.name = l.name
			}
			o.Members = append(o.Members, member)
		}
	}
	return o
}

// dense visits the links or attributes that have outgrown an object's header.
func (f *File) dense(info *cursor, orderSize int, visit func(record *cursor, heap *fractalHeap)) {
	if _, flags := info.Int(1), info.Int(1); flags&1 != 0 {
		info.Bytes(orderSize)
	}
	if heapAt, index := info.address(), info.address(); heapAt != undefined {
		heap := f.fractalHeap(heapAt)
		f.newTree(index, func(record *cursor) { visit(record, heap) })
	}
}

type link struct {
	name    string
	order   uint64
	address uint64 // undefined in a link by name, whose target has a name of its own or is in another file
}

func (c *cursor) link() link {
	l, hard := link{address: undefined}, true
	_, flags := c.Int(1), c.Int(1)
	if flags&8 != 0 {
		hard = c.Int(1) == 0
	}
	if flags&4 != 0 {
		l.order = c.Uint(8)
	}
	c.Bytes(flags >> 4 & 1) // the character set
	if l.name = string(c.Bytes(c.Int(1 << (flags & 3)))); hard {
		l.address = c.address()
	}
	return l
}

// symbols reads the links of a group in the old style.
func (f *File) symbols(table *cursor) (links []link) {
	tree := table.address()
	heap := f.signed(table.address(), 8+2*f.countSize+f.addressSize, "HEAP")
	heap.Bytes(4)
	size, _ := heap.count(), heap.count()
	names := f.read(heap.address(), size).Data
	f.oldTree(tree, f.countSize, -1, func(_ *cursor, node uint64) {
		head := f.signed(node, 8, "SNOD")
		head.Bytes(2)
		for c := f.read(node+8, binfile.Product(head.Int(2), f.countSize+f.addressSize+24)); c.Left() > 0; c.Bytes(24) {
			l := link{name: text(names[min(c.count(), len(names)):]), address: c.address()}
			f.spend(len(l.name))
			links = append(links, l)
		}
	})
	return links
}
