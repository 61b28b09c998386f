package netcdf

import (
	"encoding/binary"
	"math"

	"swe-da/internal/format/binfile"
)

// Type is the type of the values in a file. In memory they are all float64.
type Type int32

// The types, numbered as in the file. Those after Double are only in CDF-5
// and NetCDF-4, and cannot be written.
const (
	Byte Type = iota + 1
	Char
	Short
	Int
	Float
	Double
	UByte
	UShort
	UInt
	Int64
	UInt64
	String // only in NetCDF-4
)

// FillDouble marks a missing Double or Float where no attribute says otherwise.
const FillDouble = 15.0 * (1 << 119)

var be = binary.BigEndian

func (t Type) size() int64 {
	return [...]int64{Byte: 1, Char: 1, Short: 2, Int: 4, Float: 4, Double: 8,
		UByte: 1, UShort: 2, UInt: 4, Int64: 8, UInt64: 8, String: 8}[t]
}

// defaultFill is what the NetCDF library leaves in values never written. By
// convention the one-byte types have none, since every value may be needed.
func (t Type) defaultFill() float64 {
	none := math.NaN()
	return [...]float64{Byte: none, Char: none, Short: -32767, Int: -2147483647,
		Float: FillDouble, Double: FillDouble, UByte: none, UShort: 65535, UInt: 4294967295,
		Int64: -9223372036854775806, UInt64: 18446744073709551614, String: none}[t]
}

// number says how a classic file stores the type.
func (t Type) number() binfile.Number {
	kind := binfile.Unsigned
	switch t {
	case Float, Double:
		kind = binfile.Float
	case Byte, Short, Int, Int64:
		kind = binfile.Signed
	}
	return binfile.Number{Kind: kind, Size: int(t.size()), BigEndian: true}
}

// decode fills dst from raw.
func (t Type) decode(dst []float64, raw []byte) { t.number().Decode(dst, raw, int(t.size())) }

// encode appends values to b, with fill in place of NaN.
func (t Type) encode(b []byte, values []float64, fill float64) []byte {
	for _, x := range values {
		if math.IsNaN(x) {
			x = fill
		}
		switch t {
		case Double:
			b = be.AppendUint64(b, math.Float64bits(x))
		case Float:
			b = be.AppendUint32(b, math.Float32bits(float32(x)))
		case Int:
			b = be.AppendUint32(b, uint32(int32(x)))
		case Short:
			b = be.AppendUint16(b, uint16(int16(x)))
		default:
			b = append(b, byte(int16(x)))
		}
	}
	return b
}

// fill is the value that marks a gap in v.
func (v *Var) fill() float64 {
	if x, ok := v.Attrs.Number("_FillValue"); ok {
		return x
	}
	return v.Type.defaultFill()
}
