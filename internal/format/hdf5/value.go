package hdf5

import (
	"strings"

	"swe-da/internal/format/binfile"
)

// Class is what kind of value a type holds.
type Class uint8

// The classes. Enumerations are numbers, and compounds are among the others.
const (
	Other Class = iota
	Numeric
	FixedString
	VaryingString
	reference
	referenceList
)

// Type describes the values of an attribute or a dataset.
type Type struct {
	Class Class
	binfile.Number
	spacePadded bool
}

// valueType reads a datatype message. Nested says that it is the base of another type.
func (c *cursor) valueType(nested bool) Type {
	class, flags := c.Int(1)&15, c.Int(3)
	t := Type{Number: binfile.Number{Size: c.Int(4), BigEndian: flags&1 != 0}}
	if t.Size == 0 {
		damaged("a type has no size")
	}
	switch class {
	case 0, 1:
		offset, precision := c.Int(2), c.Int(2)
		t.Kind = binfile.Unsigned + binfile.Kind(flags>>3&1)
		ordinary := offset == 0 && precision == 8*t.Size
		if class == 1 {
			t.Kind = binfile.Float
			c.Bytes(3)
			const vax = 64
			ordinary = ordinary && flags&vax == 0 && c.Int(1) == map[int]int{2: 10, 4: 23, 8: 52}[t.Size] // bits of the fraction
		}
		if ordinary && t.Valid() {
			t.Class = Numeric
		}
	case 3:
		t.Class, t.spacePadded = FixedString, flags&15 == 2
	case 7:
		if flags&15 == 0 && t.Size >= c.f.addressSize {
			t.Class = reference
		}
	case 8:
		if !nested {
			if base := c.valueType(true); base.Size == t.Size {
				return base
			}
		}
	case 9:
		if flags&15 == 1 {
			t.Class = VaryingString
		} else if !nested && c.valueType(true).Class == reference {
			t.Class = referenceList
		}
	}
	return t
}

// Unlimited is the greatest length of a dimension that can grow without bound.
const Unlimited = binfile.Huge

// space reads a dataspace message. A scalar has no dimensions; the empty space is given one, of length 0.
func (c *cursor) space() (shape, maxShape []int) {
	version, rank, flags := c.Int(1), c.Int(1), c.Int(1)
	if rank > maxRank {
		damaged("an array has %d dimensions", rank)
	}
	if version == 1 {
		c.Bytes(5)
	} else if c.Int(1) == 2 {
		return []int{0}, []int{0}
	}
	lengths := func() []int {
		list := make([]int, rank)
		for i := range list {
			if list[i] = c.count(); uint64(list[i]) == undefined>>(64-8*c.f.countSize) {
				list[i] = Unlimited
			}
		}
		return list
	}
	if shape = lengths(); flags&1 == 0 {
		return shape, shape
	}
	return shape, lengths()
}

// Attr is an attribute. Its class says which of the lists holds its values.
type Attr struct {
	Name       string
	Type       Type
	Numbers    []float64
	Strings    []string
	References []uint64 // of each list of references the first, or 0
}

func (f *File) attr(c *cursor) Attr {
	version, flags := c.Int(1), c.Int(1)
	nameSize, typeSize, spaceSize := c.Int(2), c.Int(2), c.Int(2)
	if version >= 3 {
		c.Bytes(1) // the character set
	}
	part := func(size int) []byte {
		b := c.Bytes(size)
		if version == 1 {
			c.Bytes(-size & 7)
			flags = 0
		}
		return b
	}
	a := Attr{Name: text(part(nameSize))}
	a.Type = f.body(message{msgType, flags & 1 * sharedFlag, part(typeSize)}).valueType(false)
	shape, _ := f.body(message{msgSpace, flags & sharedFlag, part(spaceSize)}).space()
	n, size := binfile.Product(shape...), a.Type.Size
	raw := c.Bytes(binfile.Product(n, size))
	switch a.Type.Class {
	case Numeric:
		a.Numbers = make([]float64, n)
		a.Type.Decode(a.Numbers, raw, size)
	case FixedString, VaryingString:
		a.Strings = make([]string, n)
		f.decodeStrings(a.Strings, raw, a.Type)
	case referenceList:
		a.References = make([]uint64, n)
		for i := range n {
			if list := f.varying(raw[i*size:][:size], f.addressSize); list != nil {
				a.References[i] = f.over(list).address()
			}
		}
	}
	return a
}

func (f *File) decodeStrings(dst []string, raw []byte, t Type) {
	for i := range dst {
		value := raw[i*t.Size:][:t.Size]
		if t.Class == VaryingString {
			value = f.varying(value, 1)
		}
		if dst[i] = text(value); t.spacePadded {
			dst[i] = strings.TrimRight(dst[i], " ")
		}
	}
}
