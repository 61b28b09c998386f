package quality

import (
	"math"

	"swe-da/stations"
)

const (
	flatCount = 4 // the fewest equal values that make a flat line
	// flatMotion is how far, in m or m/s, the signal must move beside a flat
	// line. Still water and a steady river are no faults.
	flatMotion = 0.05
)

// flatLines marks the repeats of a value at which a gauge stuck for the given
// time or longer. A record that never changes is one flat line.
func flatLines(s stations.Series, duration float64) []bool {
	marked := make([]bool, len(s.Values))
	for first, end := 0, 0; first < len(s.Values); first = end {
		for end < len(s.Values) && s.Values[end] == s.Values[first] {
			end++
		}
		if end-first < flatCount || s.Times[end-1]-s.Times[first] < duration {
			continue
		}
		if end-first == len(s.Values) || moves(s, first, -1, duration) || moves(s, end-1, 1, duration) {
			for i := first + 1; i < end; i++ {
				marked[i] = true
			}
			marked[first] = first == 0 // nothing shows that it was ever right
		}
	}
	return marked
}

// moves reports whether the signal leaves its value at i within the given time, in one direction of time.
func moves(s stations.Series, i, direction int, within float64) bool {
	for j := i + direction; j >= 0 && j < len(s.Values) && math.Abs(s.Times[j]-s.Times[i]) <= within; j += direction {
		if math.Abs(s.Values[j]-s.Values[i]) > flatMotion {
			return true
		}
	}
	return false
}
