package report

import (
	"encoding/binary"
	"math"
)

// How finely values are kept, in steps across their range.
const (
	coarseLevels = 500     // for velocities
	fineLevels   = 8000    // at most two bytes a value
	exactLevels  = 1 << 20 // for coordinates and the bed
)

// packed is a list of numbers, made small for the page. Each has a whole code:
// 0 for a gap, and otherwise one more than its distance from Low in Steps. Data
// holds each code's difference from the one before, as a signed varint, and is
// empty where every value is Low. The page's unpack is the inverse.
type packed struct {
	Low  float64 `json:"low"`
	Step float64 `json:"step"`
	Data []byte  `json:"data,omitempty"`
}

func pack(values []float64, levels int) packed {
	low, high, gaps := math.MaxFloat64, -math.MaxFloat64, false
	for _, x := range values {
		if !(math.Abs(x) < 1e100) {
			gaps = true
			continue
		}
		if x < low {
			low = x
		}
		if x > high {
			high = x
		}
	}
	if low > high {
		low, high = 0, 0
	}
	if low == high && !gaps {
		return packed{Low: low}
	}
	p := packed{Low: low, Step: max((high-low)/float64(levels), 1e-12), Data: make([]byte, 0, 2*len(values))}
	var last int64
	for _, x := range values {
		var code int64
		if math.Abs(x) < 1e100 {
			code = int64((x-low)/p.Step + 1.5)
		}
		p.Data, last = binary.AppendVarint(p.Data, code-last), code
	}
	return p
}

// packIndices packs whole numbers exactly.
func packIndices(indices []int) packed {
	p, last := packed{Step: 1}, -1
	for _, i := range indices {
		p.Data, last = binary.AppendVarint(p.Data, int64(i-last)), i
	}
	return p
}

// size is the bytes that p takes in the page.
func (p packed) size() int { return 80 + len(p.Data)*4/3 }
