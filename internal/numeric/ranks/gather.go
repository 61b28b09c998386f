package ranks

import "math/bits"

// longMessage is the number of bytes from which a network's rate matters more than its latency.
const longMessage = 64 << 10

// Broadcast sets x to that of one rank. A short x goes down a binomial tree. A long one goes down it
// in pieces, which the ranks then pass among themselves, so that none sends more than twice its length.
func Broadcast[T Number](g *Group, from int, x []T) {
	if g == nil {
		return
	}
	n, place, long := g.size, (g.Rank()-from+g.size)%g.size, g.size > 2 && len(bytesOf(x)) >= longMessage
	peer := func(place int) int { return (from + place + n) % n }
	pieces := func(lo, hi int) []T { return x[len(x)*min(lo, n)/n : len(x)*min(hi, n)/n] }
	below := func(place, count int) []T { // what a branch of the tree is sent
		if long {
			return pieces(place, place+count)
		}
		return x
	}
	count := 1 << bits.Len(uint(n-1))
	if place > 0 {
		count = place & -place
		Receive(g, peer(place-count), below(place, count))
		g.Exchange()
	}
	for count /= 2; count > 0; count /= 2 {
		if place+count < n {
			Send(g, peer(place+count), below(place+count, count))
		}
	}
	g.Exchange()
	for held := 1; long && held < n; held *= 2 { // Bruck's all-gather; the pieces wrap round
		count, next := min(held, n-held), (place+held)%n
		Send(g, peer(place-held), pieces(place, place+count))
		Send(g, peer(place-held), pieces(0, max(place+count-n, 0)))
		Receive(g, peer(next), pieces(next, next+count))
		Receive(g, peer(next), pieces(0, max(next+count-n, 0)))
		g.Exchange()
	}
}

// Hand sends x to a rank that need not know its length, and calls Take.
func Hand[T Number](g *Group, to int, x []T) {
	Send(g, to, []float64{float64(len(x))})
	Send(g, to, x)
	g.Exchange()
}

// Take returns what another rank hands the caller.
func Take[T Number](g *Group, from int) []T {
	n := []float64{0}
	Receive(g, from, n)
	g.Exchange()
	x := make([]T, int(n[0]))
	Receive(g, from, x)
	g.Exchange()
	return x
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

// ShareText returns the first rank's text.
func ShareText(g *Group, text string) string { return string(Share(g, 0, []byte(text))) }

// Gather returns every rank's x on the first rank, and nil on the others.
func Gather[T Number](g *Group, x []T) [][]T {
	if !g.Leads() {
		Hand(g, 0, x)
		return nil
	}
	all := [][]T{x}
	for rank := 1; rank < g.Size(); rank++ {
		all = append(all, Take[T](g, rank))
	}
	return all
}
