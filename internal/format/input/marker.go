package input

import (
	"math"
	"regexp"
	"slices"
	"strings"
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

// looksLikeMarker recognises 9.99, 99, 88.8, 777 and the like, and the ends of the short integers.
func looksLikeMarker(size float64) bool {
	if size < 9.985 {
		return false
	}
	return allNines(size) || slices.Contains([]float64{32767, 65535, 88.8, 88.88, 888, 888.8, 8888, 77.7, 777, 7777}, size)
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
		case looksLikeMarker(size):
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

var markerNote = regexp.MustCompile(`(?i)(?:missing|no[ _-]?data|null|fill|invalid|dummy|fehlwert|lücke|manquante?s?)[\pL _]{0,30}[:=,;\t (]+([-−]?\d[\d.]*(?:e[-+]?\d+)?)\)?\.?$|` +
	`(?:^|[ :])([-−]?\d[\d.]*) *(?:=|:|means|marks|indicates|denotes|is|for) *(?:a )?(?:missing|no[ _-]?data)`)

var rangeNote = regexp.MustCompile(`(?i)^(?:(.+?)[ _:.]+)?valid[ _](range|min|max)(?:imum)?[ \t]*[:=,;\t][ \t\[(]*([-+]?[\d.]+)(?:(?:[ \t,;]+| to )([-+]?[\d.]+))?[ \])]*$`)

// Declared is what a table's notes say is no value.
type Declared struct {
	markers []float64
	limits  []validity
}

// validity is a range of valid values, for the column of that folded name or else for all.
type validity struct {
	name      string
	low, high float64
}

// Declared reads the notes on markers and valid ranges. A small whole number is a count or a flag, and no marker.
func (t *Table) Declared() Declared {
	const most = 16
	var d Declared
	for _, note := range t.notes {
		if m := markerNote.FindStringSubmatch(note.Text); m != nil && len(d.markers) < most {
			if v, ok := Number(m[1] + m[2]); ok && (v < 0 || v >= 88 || looksLikeMarker(v)) {
				d.markers = append(d.markers, v)
			}
		}
		if m := rangeNote.FindStringSubmatch(note.Text); m != nil && len(d.limits) < most {
			ends := map[string][2]string{"range": {m[3], m[4]}, "min": {m[3], "1e300"}, "max": {"-1e300", m[3]}}[strings.ToLower(m[2])]
			low, okLow := Number(ends[0])
			if high, okHigh := Number(ends[1]); okLow && okHigh {
				d.limits = append(d.limits, validity{Fold(m[1]), low, high})
			}
		}
	}
	return d
}

// Marks returns a test of whether a number under that heading stands for no value.
func (d Declared) Marks(heading string) func(float64) bool {
	low, high := math.Inf(-1), math.Inf(1)
	for _, l := range d.limits {
		if l.name == "" || l.name == Fold(readLabel(heading).name) {
			low, high = max(low, l.low), min(high, l.high)
		}
	}
	return func(v float64) bool { return v < low || v > high || slices.Contains(d.markers, v) }
}
