package ranks

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func onEachSize(t *testing.T, body func(g *Group) error) {
	t.Helper()
	for _, size := range []int{1, 2, 3, 4, 7, 12} {
		if err := Simulate(size, body); err != nil {
			t.Errorf("%d ranks: %.300v", size, err)
		}
	}
}

func differ[T Number](what string, got []T, want ...T) error {
	if slices.Equal(got, want) {
		return nil
	}
	return fmt.Errorf("%s is %v, and should be %v", what, got, want)
}

func TestReductions(t *testing.T) {
	onEachSize(t, func(g *Group) error {
		me, n := float64(g.Rank()), float64(g.Size())
		sum, most, worst := []float32{1, float32(me)}, []float64{me, -me}, []float64{min(me, 2), me}
		Sum(g, sum)
		Max(g, most)
		Worst(g, worst)
		total, largest := g.TotalAndLargest(me, me)
		rounded := []float64{g.Total(math.Pow(-3.7, me))}
		if !g.Any(me == n-1) || g.Any(false) || !math.IsNaN(Largest(g, math.Sqrt(n-me-2))) {
			return errors.New("the last rank was not heard")
		}
		return errors.Join(
			differ("the sum", sum, float32(n), float32(n*(n-1)/2)), differ("the largest", most, n-1, 0),
			differ("the worst", worst, min(n-1, 2), min(n-1, 2)), differ("both", []float64{total, largest}, n*(n-1)/2, n-1),
			differ("a rounded sum", rounded, Share(g, 0, rounded)...),
		)
	})
}

func TestGroupsWithinOneAndBroadcastsFromEveryRank(t *testing.T) {
	onEachSize(t, func(g *Group) (err error) {
		lo, hi := 0, g.Size()
		if g.Rank() > 0 {
			lo = 1
		} else {
			hi = 1
		}
		rest := g.Within(lo, hi)
		for from := range rest.Size() {
			got := Share(rest, from, slices.Repeat([]int32{int32(g.Rank())}, g.Rank()))
			err = errors.Join(err, differ("what was shared", got, slices.Repeat([]int32{int32(lo + from)}, lo+from)...))
		}
		long := make([]int32, longMessage/4+5)
		for i := range long {
			long[i] = int32(i * (1 + g.Rank()))
		}
		Broadcast(g, g.Size()/2, long)
		for i, value := range long {
			if value != int32(i*(1+g.Size()/2)) {
				return fmt.Errorf("entry %d of a long broadcast is %d", i, value)
			}
		}
		return err
	})
}

func TestLayoutsPickAndGather(t *testing.T) {
	onEachSize(t, func(g *Group) error {
		n, me := g.Size(), int32(g.Rank())
		ring := Segment{Items: n, Width: 2, Held: 2, Owned: 1, Index: []int32{me, (me + 1) % int32(n)}}
		l, whole := Layout{g, []Segment{Copied(g, 2), ring, OnFirst(g, 1)}}, make([]float64, 2*n+3)
		squares := 0.0
		for i := range whole {
			whole[i], squares = float64(i+1), squares+float64((i+1)*(i+1))
		}
		x := l.Pick(whole)
		gradient := slices.Clone(x)
		l.ClearCopies(gradient)
		return errors.Join(differ("the whole", l.GatherAll(x), whole...), differ("the products", []float64{l.Dot(x, x), g.Dot(x, gradient)}, squares, squares))
	})
}

func TestAllRanksHearOfOnesError(t *testing.T) {
	full := errors.New("the disk is full")
	onEachSize(t, func(g *Group) error {
		var own error
		if g.Rank() == g.Size()-1 {
			own = full
		}
		if err := g.Agree(own); err == nil || !strings.Contains(err.Error(), full.Error()) || own != nil && !errors.Is(err, full) {
			return fmt.Errorf("rank %d was not told of the error", g.Rank())
		}
		return g.Lead(func() error { return nil })
	})
}

func TestAContextEndsOnAllRanksInOneReduction(t *testing.T) {
	err := Simulate(5, func(g *Group) error {
		parent, cancel := context.WithCancel(t.Context())
		defer cancel()
		ctx, sums := g.Context(parent), 0.0
		for ; ctx.Err() == nil && sums < 10; sums++ {
			if g.Rank() == 4 && sums == 3 {
				cancel()
			}
			if g.Rank() >= 3 {
				g.Within(3, 5).Total(1)
			}
			if ctx.Err() == nil {
				g.Total(1)
			}
		}
		return differ("the number of sums", []float64{sums, g.Total(1)}, 4, 5)
	})
	if err != nil {
		t.Error(err)
	}
}

func TestSimulateReportsRanksThatPartWays(t *testing.T) {
	for want, body := range map[string]func(g *Group){
		"has ended": func(g *Group) {
			if g.Leads() {
				g.Total(1)
			}
		},
		"expects": func(g *Group) { Sum(g, make([]float64, 1+g.Rank())) },
	} {
		if err := Simulate(2, func(g *Group) error { body(g); return nil }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, and not an error with %q", err, want)
		}
	}
}
