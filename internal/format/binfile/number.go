package binfile

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Kind is the family of a stored number.
type Kind uint8

// The kinds of number. Floats are IEEE 754's.
const (
	Unsigned Kind = iota + 1
	Signed
	Float
)

// Number describes how a number is stored.
type Number struct {
	Kind      Kind
	Size      int // bytes
	BigEndian bool
}

// Valid reports whether Decode can read it.
func (n Number) Valid() bool {
	return n.Kind != 0 && (n.Size == 2 || n.Size == 4 || n.Size == 8 || n.Size == 1 && n.Kind != Float)
}

// Decode fills dst from raw, where a number starts every stride bytes.
func (n Number) Decode(dst []float64, raw []byte, stride int) {
	shift := 64 - 8*n.Size
	for i := range dst {
		var u uint64
		switch b := raw[i*stride:]; n.Size {
		case 1:
			u = uint64(b[0])
		case 2:
			u = uint64(binary.LittleEndian.Uint16(b))
		case 4:
			u = uint64(binary.LittleEndian.Uint32(b))
		default:
			u = binary.LittleEndian.Uint64(b)
		}
		if n.BigEndian {
			u = bits.ReverseBytes64(u) >> shift
		}
		switch {
		case n.Kind == Unsigned:
			dst[i] = float64(u)
		case n.Kind == Signed:
			dst[i] = float64(int64(u<<shift) >> shift)
		case n.Size == 4:
			dst[i] = float64(math.Float32frombits(uint32(u)))
		case n.Size == 8:
			dst[i] = math.Float64frombits(u)
		default:
			dst[i] = half(u)
		}
	}
}

func half(u uint64) float64 {
	sign := 1 - 2*float64(u>>15)
	exponent, fraction := int(u>>10&31), float64(u&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
