package ranks

import (
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sum replaces each value by its sum over the ranks.
func Sum[T Real](g *Group, x []T) {
	if g != nil {
		reduce(g, x, func(dst, src []T) {
			for i, value := range src {
				dst[i] += value
			}
		})
	}
}

// SumAll is Sum for several vectors, in one reduction.
func SumAll(g *Group, shares ...[]float64) {
	if g == nil {
		return
	}
	all := slices.Concat(shares...)
	Sum(g, all)
	for _, x := range shares {
		all = all[copy(x, all):]
	}
}

// Max replaces each value by its largest on any rank, or by NaN if it is that on any.
func Max(g *Group, x []float64) {
	if g != nil {
		reduce(g, x, func(dst, src []float64) {
			for i, value := range src {
				dst[i] = max(dst[i], value)
			}
		})
	}
}

// Total is the sum of x over the ranks.
func (g *Group) Total(x float64) float64 {
	if g == nil {
		return x
	}
	one := []float64{x}
	Sum(g, one)
	return one[0]
}

// Largest is the largest x of any rank.
func Largest[T int | float64](g *Group, x T) T {
	if g == nil {
		return x
	}
	one := []float64{float64(x)}
	Max(g, one)
	return T(one[0])
}

// TotalAndLargest is Total and Largest in one exchange.
func (g *Group) TotalAndLargest(term, size float64) (total, largest float64) {
	if g == nil {
		return term, size
	}
	both := []float64{term, size}
	reduce(g, both, func(dst, src []float64) { dst[0], dst[1] = dst[0]+src[0], max(dst[1], src[1]) })
	return both[0], both[1]
}

// Any reports whether yes holds on any rank.
func (g *Group) Any(yes bool) bool {
	count := 0.0
	if yes {
		count = 1
	}
	return g.Total(count) > 0
}

// Dot is the sum over the ranks of x·y.
func (g *Group) Dot(x, y []float64) float64 { return g.Total(floats.Dot(x, y)) }

// Worst replaces x by that of the rank whose x[0] is largest, the first if several are. x[0] must not be NaN.
func Worst(g *Group, x []float64) {
	if g == nil {
		return
	}
	n := len(x)
	ranked := append(x[:n:n], float64(g.Rank()))
	reduce(g, ranked, func(dst, src []float64) {
		if src[0] > dst[0] || src[0] == dst[0] && src[n] < dst[n] {
			copy(dst, src)
		}
	})
	copy(x, ranked)
}

// reduce is recursive doubling. merge must commute. The ranks beyond a power of
// two hand their values in first, and are told the result. One more value goes along, for Context.
func reduce[T Real](g *Group, x []T, merge func(dst, src []T)) {
	n, rank, doubling := len(x), g.Rank(), 1<<(bits.Len(uint(g.size))-1)
	own, other := scratch[T](g, 0, n+1), scratch[T](g, 1, n+1)
	if own[copy(own, x)] = 0; g.wantsToStop() {
		own[n] = 1
	}
	take := func(peer int) {
		Receive(g, peer, other)
		g.Exchange()
		merge(own[:n], other[:n])
		own[n] = max(own[n], other[n])
	}
	if rank >= doubling {
		Send(g, rank-doubling, own)
		Receive(g, rank-doubling, other)
		g.Exchange()
		own = other
	} else {
		helps := rank+doubling < g.size
		if helps {
			take(rank + doubling)
		}
		for bit := 1; bit < doubling; bit *= 2 {
			Send(g, rank^bit, own)
			take(rank ^ bit)
		}
		if helps {
			Send(g, rank+doubling, own)
			g.Exchange()
		}
	}
	if copy(x, own); own[n] > 0 {
		g.stop()
	}
}
