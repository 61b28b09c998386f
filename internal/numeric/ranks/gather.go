package ranks

import "math/bits"

// Broadcast sets x to that of one rank, along a binomial tree.
func Broadcast[T Number](g *Group, from int, x []T) {
	if g == nil {
		return
	}
	place := (g.Rank() - from + g.size) % g.size
	reached := 1 << bits.Len(uint(place))
	if place > 0 {
		Receive(g, (from+place-reached/2)%g.size, x)
		g.Exchange()
	}
	for ; place+reached < g.size; reached *= 2 {
		Send(g, (from+place+reached)%g.size, x)
	}
	g.Exchange()
}

// Share returns the x of one rank, whose length the others need not know.
func Share[T Number](g *Group, from int, x []T) []T {
	n := []float64{float64(len(x))}
	if Broadcast(g, from, n); g.Rank() != from {
		x = make([]T, int(n[0]))
	}
	Broadcast(g, from, x)
	return x
}

// Gather returns every rank's x on the first rank, and nil on the others.
func Gather[T Number](g *Group, x []T) [][]T {
	if g == nil {
		return [][]T{x}
	}
	if !g.Leads() {
		Send(g, 0, []float64{float64(len(x))})
		g.Exchange()
		Send(g, 0, x)
		g.Exchange()
		return nil
	}
	all, lengths := make([][]T, g.size), make([]float64, g.size)
	for rank := 1; rank < g.size; rank++ {
		Receive(g, rank, lengths[rank:rank+1])
	}
	g.Exchange()
	all[0] = x
	for rank := 1; rank < g.size; rank++ {
		all[rank] = make([]T, int(lengths[rank]))
		Receive(g, rank, all[rank])
	}
	g.Exchange()
	return all
}
