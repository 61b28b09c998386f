package netcdf

import (
	"fmt"
	"math"
	"slices"
)

// recordCountAt is where the number of records stands in the file.
const recordCountAt = 4

// layOut gives every variable its place, and returns the encoded header and
// where the records start.
func (h *Header) layOut() (encoded []byte, recordsAt int64, err error) {
	for i := range h.Vars {
		if err := h.checkVar(&h.Vars[i]); err != nil {
			return nil, 0, err
		}
	}
	at := int64(len(h.encode()))
	for _, record := range []bool{false, true} {
		recordsAt = at
		for i := range h.Vars {
			if v := &h.Vars[i]; v.isRecord() == record {
				v.begin = at
				at += padded(v.pieceBytes())
			}
		}
	}
	return h.encode(), recordsAt, nil
}

func (h *Header) checkVar(v *Var) error {
	if v.Type < Byte || v.Type > Double {
		return fmt.Errorf("variable %q has a type that cannot be written", v.Name)
	}
	for i, d := range v.Dims {
		if !slices.Contains(h.Dims, d) || (d.Unlimited && i > 0) || (!d.Unlimited && d.Len < 1) {
			return fmt.Errorf("variable %q cannot have the dimension %q", v.Name, d.Name)
		}
	}
	if v.pieceBytes() > math.MaxUint32-3 {
		return fmt.Errorf("variable %q is above the format's limit of 4 GB", v.Name)
	}
	return nil
}

// encode returns the header of a file with no records.
func (h *Header) encode() []byte {
	b := appendCount([]byte("CDF\x02"), 0)
	b = appendList(b, tagDims, len(h.Dims))
	for _, d := range h.Dims {
		if d.Unlimited {
			d.Len = 0
		}
		b = appendCount(appendText(b, d.Name), d.Len)
	}
	b = appendAttrs(b, h.Attrs)
	b = appendList(b, tagVars, len(h.Vars))
	for _, v := range h.Vars {
		b = appendCount(appendText(b, v.Name), len(v.Dims))
		for _, d := range v.Dims {
			b = appendCount(b, slices.Index(h.Dims, d))
		}
		b = appendCount(appendAttrs(b, v.Attrs), int(v.Type))
		b = appendCount(b, int(padded(v.pieceBytes())))
		b = be.AppendUint64(b, uint64(v.begin))
	}
	return b
}

func appendAttrs(b []byte, as Attrs) []byte {
	b = appendList(b, tagAttrs, len(as))
	for _, a := range as {
		b = appendCount(appendText(b, a.Name), int(a.Type))
		if a.Type == Char {
			b = appendText(b, a.Text)
		} else {
			b = pad(a.Type.encode(appendCount(b, len(a.Values)), a.Values, math.NaN()))
		}
	}
	return b
}

func appendList(b []byte, tag, n int) []byte {
	if n == 0 {
		tag = 0
	}
	return appendCount(appendCount(b, tag), n)
}

func appendCount(b []byte, n int) []byte { return be.AppendUint32(b, uint32(n)) }

func appendText(b []byte, s string) []byte { return pad(append(appendCount(b, len(s)), s...)) }

func pad(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }
