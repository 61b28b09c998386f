package control

import (
	"math"

	"swe-da/dg"
)

// knots makes a correction smooth in time: a quadratic B-spline whose
// coefficients are independent, scaled to the same variance at every time. Its
// correlation is about 0.4 after one spacing, and 0 after three.
//
// Only the coefficients that one window feels are kept, in a ring of slots, so
// a long run has no more parameters than a short one.
type knots struct {
	spacing float64 // s
	slots   int
}

// knot is a slot and its weight at some time.
type knot struct {
	slot   int
	weight float64
}

func (s *site) knots(spacing float64) knots {
	return knots{spacing, int(math.Ceil(s.longestWindow()/spacing)) + 4}
}

func (k knots) at(t float64) [3]knot {
	whole, u := math.Modf(t / k.spacing)
	a, c := (1-u)*(1-u)/2, u*u/2
	b := 1 - a - c
	size, first := math.Sqrt(a*a+b*b+c*c), int(whole)
	return [3]knot{{first % k.slots, a / size}, {(first + 1) % k.slots, b / size}, {(first + 2) % k.slots, c / size}}
}

// expired lists the slots that are felt from the first time on, but not from the second.
func (k knots) expired(from, to float64) (slots []int) {
	for i := int(from / k.spacing); i < int(to/k.spacing); i++ {
		slots = append(slots, i%k.slots)
	}
	return slots
}

// A varying control is one that changes in time. Its values, and its prior's
// columns, end with a stretch of equal length for each slot of its knots.
type varying interface {
	dg.Correction
	// ring gives the knots, and the values and the columns that each slot has.
	ring() (k knots, values, columns int)
	// means describes it over a stretch of time, in seconds.
	means(from, to float64) []mean
}

// mean is base plus a weighted sum of a block's values, in the user's terms.
type mean struct {
	name, unit string
	base       float64
	weights    []float64
}

// samples yields evenly spaced times between two, each with its share of 1.
func samples(from, to float64) func(yield func(t, share float64) bool) {
	const count = 24
	return func(yield func(t, share float64) bool) {
		for i := 0; i < count && yield(from+(to-from)*(float64(i)+0.5)/count, 1.0/count); i++ {
		}
	}
}

// expire lists the parameters and the prior's parameter columns that a window
// from the first time feels, and that the next, from the second, has afresh.
func (s *Set) expire(from, to float64) (params, columns []int) {
	for _, b := range s.prior.blocks {
		v, ok := b.control.(varying)
		if !ok {
			continue
		}
		k, height, width := v.ring()
		for _, slot := range k.expired(from, to) {
			for i := range height {
				params = append(params, b.at+b.rows()-(k.slots-slot)*height+i)
			}
			for i := 0; i < width && s.site.Part.Group.Leads(); i++ { // which alone holds them
				columns = append(columns, b.column+b.columns()-(k.slots-slot)*width+i)
			}
		}
	}
	return params, columns
}
