package coast

import (
	"math"

	"swe-da/dg"
)

// Surface is the range of the levels that drive the water: those at the start and
// those of the open boundaries. Dry land counts towards the lowest, at its bed.
func (p *Physics) Surface() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for node, level := range p.Level {
		bed := -p.Config.Depth[node]
		if low = min(low, max(level, bed)); level > bed {
			high = max(high, level)
		}
	}
	for i, s := range p.spans {
		if p.Config.Boundaries[i].Kind != dg.Discharge {
			low, high = min(low, s.low), max(high, s.high)
		}
	}
	return low, max(low, high)
}
