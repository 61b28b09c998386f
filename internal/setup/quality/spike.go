package quality

import (
	"cmp"
	"math"
	"slices"

	"swe-da/stations"
)

const (
	widestSpike = 3      // values in a row
	nearby      = 12     // values on either side that show how rough the signal is
	madToSigma  = 1.4826 // a Gaussian's standard deviation over its median absolute deviation
)

// burst is a run of values that may be a spike.
type burst struct {
	first, width int
	score        float64 // in standard deviations
}

// spikes marks runs of up to three values that leave the cubic through the two
// values on either side. A spike also leaves the line that comes in from each
// side and the chord across it, which tells it from a bore. The worst go first, since they distort the
// curves of their neighbours, and the rest are judged again without them.
func spikes(s stations.Series, sigma, threshold float64) []bool {
	marked := make([]bool, len(s.Values))
	for range 4 {
		var index []int
		for i, out := range marked {
			if !out {
				index = append(index, i)
			}
		}
		c := curve{without(s.Times, marked), without(s.Values, marked)}
		var found []burst
		for width := 1; width <= widestSpike; width++ {
			found = append(found, c.bursts(width, sigma, threshold)...)
		}
		if len(found) == 0 {
			break
		}
		slices.SortStableFunc(found, func(a, b burst) int { return cmp.Compare(b.score, a.score) })
		for _, b := range found {
			if !slices.ContainsFunc(index[b.first-2:b.first+b.width+2], func(i int) bool { return marked[i] }) {
				for _, i := range index[b.first:][:b.width] {
					marked[i] = true
				}
			}
		}
	}
	return marked
}

type curve struct{ t, y []float64 }

// miss returns how far value i lies above the polynomial through some others,
// and the standard deviation of that for unit noise.
func (c curve) miss(i int, through ...int) (miss, gain float64) {
	miss, gain = c.y[i], 1
	for _, j := range through {
		w := 1.0
		for _, k := range through {
			if k != j {
				w *= (c.t[i] - c.t[k]) / (c.t[j] - c.t[k])
			}
		}
		miss, gain = miss-w*c.y[j], gain+w*w
	}
	return miss, math.Sqrt(gain)
}

// bursts returns the runs of that width which pass the threshold.
func (c curve) bursts(width int, sigma, threshold float64) []burst {
	n := len(c.y) - width - 3
	if n < nearby/2 {
		return nil // too few to tell a spike from the signal
	}
	sizes, roughness := make([]float64, n), make([]float64, n)
	for k := range n {
		sizes[k], roughness[k] = c.measure(k+2, width)
	}
	var found []burst
	overall := max(sigma, madToSigma*quantile(slices.Clone(roughness), 0.5))
	for k, size := range sizes {
		if size <= threshold*overall || c.spansGap(k, k+width+3) {
			continue
		}
		local := madToSigma * quantile(slices.Clone(roughness[max(k-nearby, 0):min(k+nearby+1, n)]), 0.5)
		if size > threshold*local {
			found = append(found, burst{k + 2, width, size / overall})
		}
	}
	return found
}

// measure returns how far all of a run stands out to one side, and how far its
// middle misses the cubic. Both are scaled to the noise of one value.
func (c curve) measure(first, width int) (size, roughness float64) {
	before, after := first-1, first+width
	low, high := math.Inf(1), math.Inf(-1)
	for i := first; i < after; i++ {
		miss, gain := c.miss(i, before-1, before, after, after+1)
		left, _ := c.miss(i, before-1, before)
		right, _ := c.miss(i, after, after+1)
		chord, _ := c.miss(i, before, after)
		low, high = min(low, miss/gain), max(high, miss/gain)
		if !(min(left/miss, right/miss, chord/miss) > 1.0/3) {
			low, high = min(low, 0), max(high, 0)
		}
		if i == first+width/2 {
			roughness = math.Abs(miss / gain)
		}
	}
	return max(low, -high, 0), roughness
}

// spansGap reports whether the values from first to last are too unevenly spaced for a curve.
func (c curve) spansGap(first, last int) bool {
	shortest, longest := math.Inf(1), 0.0
	for i := first; i < last; i++ {
		shortest, longest = min(shortest, c.t[i+1]-c.t[i]), max(longest, c.t[i+1]-c.t[i])
	}
	return longest > 2.5*shortest
}
