package ranks

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Layout says which entries of a whole vector a rank holds. Each has one owner,
// and other ranks may hold copies. With no Group it is the whole vector, whatever its Segments.
//
// In a state, a set of parameters or a change of either, a copy equals the owner's
// entry. In a gradient the true entry is the sum of the owner's and all copies. So
// Group.Dot of a change and a gradient is their true product, and no sweep need tidy its gradients.
type Layout struct {
	Group    *Group
	Segments []Segment
}

// Spread is a model, or a square root of a covariance, that may lie on several ranks.
// A model's Layout is of its state and then its parameters. A root's is of its columns, and has no copies.
type Spread interface {
	Layout() Layout
}

// Segment is a stretch of a whole vector: Items things of Width values each.
type Segment struct {
	Items, Width int
	// The rank holds Held of them, and owns the first Owned of those.
	Held, Owned int
	Index       []int32 // which they are; nil for the first so many
}

// Copied is n values that every rank holds, and the first owns.
func Copied(g *Group, n int) Segment {
	s := OnFirst(g, n)
	s.Held = n
	return s
}

// OnFirst is n values that only the first rank holds.
func OnFirst(g *Group, n int) Segment {
	if !g.Leads() {
		return Segment{Items: n, Width: 1}
	}
	return Segment{Items: n, Width: 1, Held: n, Owned: n}
}

func (s Segment) item(i int) int {
	if s.Index == nil {
		return i
	}
	return int(s.Index[i])
}

// Whole is the length of the whole of a vector of which the caller holds n values.
func (l Layout) Whole(n int) int {
	if l.Group == nil {
		return n
	}
	n = 0
	for _, s := range l.Segments {
		n += s.Items * s.Width
	}
	return n
}

// Pick returns what the caller holds of a whole vector. With no Group that is whole itself.
func (l Layout) Pick(whole []float64) []float64 {
	if l.Group == nil {
		return whole
	}
	n := 0
	for _, s := range l.Segments {
		n += s.Held * s.Width
	}
	x := make([]float64, 0, n)
	for _, s := range l.Segments {
		for i := range s.Held {
			x = append(x, whole[s.item(i)*s.Width:][:s.Width]...)
		}
		whole = whole[s.Items*s.Width:]
	}
	return x
}

// Gather returns the whole of x, from its owners, on the first rank, and nil on the others. With no Group that is x itself.
func (l Layout) Gather(x []float64) []float64 {
	if l.Group == nil {
		return x
	}
	var whole []float64
	if l.Group.Leads() {
		whole = make([]float64, l.Whole(0))
	}
	rest := whole
	for _, s := range l.Segments {
		owned := make([]int32, s.Owned)
		for i := range owned {
			owned[i] = int32(s.item(i))
		}
		items, values := Gather(l.Group, owned), Gather(l.Group, x[:s.Owned*s.Width])
		for rank := range items {
			for i, item := range items[rank] {
				copy(rest[int(item)*s.Width:], values[rank][i*s.Width:][:s.Width])
			}
		}
		if x = x[s.Held*s.Width:]; l.Group.Leads() {
			rest = rest[s.Items*s.Width:]
		}
	}
	return whole
}

// GatherAll is Gather for every rank.
func (l Layout) GatherAll(x []float64) []float64 { return Share(l.Group, 0, l.Gather(x)) }

// ClearCopies leaves only the owners' entries. That makes a gradient of a vector whose copies were equal.
func (l Layout) ClearCopies(x []float64) {
	for _, s := range l.Segments {
		if l.Group != nil {
			clear(x[s.Owned*s.Width : s.Held*s.Width])
			x = x[s.Held*s.Width:]
		}
	}
}

// Dot is the product of two whole vectors, from their owners' entries.
func (l Layout) Dot(x, y []float64) float64 {
	if l.Group == nil {
		return floats.Dot(x, y)
	}
	sum := 0.0
	for _, s := range l.Segments {
		sum += floats.Dot(x[:s.Owned*s.Width], y[:s.Owned*s.Width])
		x, y = x[s.Held*s.Width:], y[s.Held*s.Width:]
	}
	return l.Group.Total(sum)
}

// Cut returns the layout of the segments from lo up to hi.
func (l Layout) Cut(lo, hi int) Layout {
	if l.Group == nil {
		return l
	}
	return Layout{l.Group, slices.Clip(l.Segments[lo:hi])}
}
