package netcdf

import (
	"math"
	"slices"
	"strings"
)

// Packing returns what turns a stored value x into the physical one, x·scale + offset.
func (v *Var) Packing() (scale, offset float64) {
	scale, scaled := v.Attrs.Number("scale_factor")
	if !scaled {
		scale = 1
	}
	offset, _ = v.Attrs.Number("add_offset")
	return scale, offset
}

// mask puts NaN in place of the stored values that are missing or not valid.
func (v *Var) mask(values []float64) {
	missing := append([]float64{v.fill()}, v.Attrs.Numbers("missing_value")...)
	for i, x := range missing {
		missing[i] = v.stored(x)
	}
	wrap := 0.0
	if v.Type <= Int && strings.EqualFold(v.Attrs.Text("_Unsigned"), "true") {
		wrap = math.Ldexp(1, 8*int(v.Type.size()))
	}
	low, high := v.validRange(wrap)
	for i, x := range values {
		if slices.Contains(missing, x) {
			x = math.NaN()
		} else if x < 0 {
			x += wrap
		}
		if x < low || x > high {
			x = math.NaN()
		}
		values[i] = x
	}
}

// stored rounds an attribute's value as v's own are: it is often a Double on a Float.
func (v *Var) stored(x float64) float64 {
	if v.Type == Float {
		return float64(float32(x))
	}
	return x
}

// validRange returns the least and the greatest valid value, as stored.
func (v *Var) validRange(wrap float64) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if len(v.Dims) == 1 && v.Dims[0].Name == v.Name {
		return low, high // an axis has no gaps, and often keeps the range of the file that it was cut from
	}
	// CF wants the limits as stored. Older archives give those of packed integers as
	// physical values, which shows in their type.
	scale, offset := v.Packing()
	limit := func(a Attr, i int, outward float64) {
		if i >= len(a.Values) {
			return
		}
		x := v.stored(a.Values[i])
		if a.Type.isFloat() && !v.Type.isFloat() && (scale != 1 || offset != 0) {
			outward *= math.Copysign(1, scale)
			x = (x-offset)/scale + outward/2
		} else if x < 0 {
			x += wrap
		}
		if outward < 0 {
			low = x
		} else {
			high = x
		}
	}
	limit(v.Attrs.find("valid_min"), 0, -1)
	limit(v.Attrs.find("valid_max"), 0, 1)
	if both := v.Attrs.find("valid_range"); len(both.Values) == 2 {
		limit(both, 0, -1)
		limit(both, 1, 1)
	}
	return low, high
}

func (t Type) isFloat() bool { return t == Float || t == Double }
