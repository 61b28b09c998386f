package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// lookup3 is Bob Jenkins's hash, which guards the newer structures.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	v := [3]uint32{start, start, start}
	for len(data) > 0 {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range v {
			v[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) > 0 {
			for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
				a, b, c := &v[i%3], &v[(i+1)%3], &v[(i+2)%3]
				*a = (*a - *c) ^ bits.RotateLeft32(*c, turn)
				*c += *b
			}
			continue
		}
		for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
			a, b := &v[(i+2)%3], v[(i+1)%3]
			*a = (*a ^ b) - bits.RotateLeft32(b, turn)
		}
	}
	return v[2]
}

// fletcher32 sums big-endian pairs of bytes in ones' complement.
func fletcher32(data []byte) uint32 {
	fold := func(x uint32) uint32 { return x&0xffff + x>>16 }
	var a, b uint32
	for i := 0; i < len(data); i += 2 {
		word := uint32(data[i]) << 8
		if i+1 < len(data) {
			word |= uint32(data[i+1])
		}
		a = fold(a + word)
		b = fold(b + a)
	}
	return fold(b)<<16 | fold(a)
}
