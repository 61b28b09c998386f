package binfile

import "slices"

// Box is a part of an array, stored by itself with its last dimension varying fastest.
type Box struct {
	Start, Count []int
}

func (b Box) offset(place []int) (n int) {
	for i, p := range place {
		n = n*b.Count[i] + p - b.Start[i]
	}
	return n
}

// Overlap visits the places from low up to high, which lie in both boxes, in
// runs of n values that lie together in both. It gives each run's offset in a and in b.
func Overlap(a, b Box, low, high []int, visit func(inA, inB, n int)) {
	n, outer := 1, len(low)
	for whole := true; whole && outer > 0; {
		outer--
		span := high[outer] - low[outer]
		n *= span
		whole = span == a.Count[outer] && span == b.Count[outer]
	}
	for place, more := slices.Clone(low), true; more; more = Advance(place[:outer], low, high) {
		visit(a.offset(place), b.offset(place), n)
	}
}

// Advance moves a place on to the next from low up to high, and reports whether there is one.
func Advance(place, low, high []int) bool {
	for i := len(place) - 1; i >= 0; i-- {
		if place[i]++; place[i] < high[i] {
			return true
		}
		place[i] = low[i]
	}
	return false
}
