package input

import (
	"math"
	"slices"
)

// IsMarker recognises the numbers that stand for "no value" among values whose
// unit has that size. Those that a gauge in millimetres or a river could really
// read count only in metres or feet.
func IsMarker(v, factor float64, d Dimension) bool {
	switch size := math.Abs(v); {
	case size < 99:
		return false
	case size >= 1e30, v == -9999, v == -99999, v == -32767, v == -32768, size == 2147483647, v == -2147483648, size >= 999999 && allNines(size):
		return true
	case d == Discharge:
		return v < -999+1e-9 && allNines(size)
	case factor < 0.1:
		return v == 9999 || v == 99999 || v == -999 && factor > 0.001
	case d == Speed && factor >= 1, v < 0, size == 999, size == 9999, size == 99999:
		return allNines(size)
	}
	return false
}

// allNines reports whether a number is written with nines alone, as 99, 99.9 and 9999.99 are.
func allNines(size float64) bool {
	power := math.Pow(10, math.Ceil(math.Log10(size)))
	short := math.Log10(power - size)
	return short < 0.01 && math.Abs(short-math.Round(short)) < 1e-3
}

// LoneMarkers returns the values that could be readings or markers, such as 99
// in metres or −999 in millimetres, and that lie far from all the rest: by over
// half their own size, and over four times the largest step between the rest.
// Missing values are NaN.
func LoneMarkers(values []float64) []float64 {
	var suspects []float64
	low, high, last, step, others := math.Inf(1), math.Inf(-1), math.NaN(), 0.0, 0
	for _, v := range values {
		switch size := math.Abs(v); {
		case math.IsNaN(v):
		case size >= 99 && (size == 32767 || size == 65535 || size == 888 || size == 8888 || allNines(size)):
			if !slices.Contains(suspects, v) && len(suspects) < 16 {
				suspects = append(suspects, v)
			}
		default:
			if others++; others > 1 {
				step = max(step, math.Abs(v-last))
			}
			low, high, last = min(low, v), max(high, v), v
		}
	}
	return slices.DeleteFunc(suspects, func(v float64) bool {
		return others < 3 || max(low-v, v-high) <= max(4*step, math.Abs(v)/2)
	})
}
