package rough

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

// order is how many of the model's states an exact one is interpolated from.
const order = 4

// stencil gives an exact state as a weighted sum of the model's, from first to last.
type stencil struct {
	first, last int
	weights     [order]float64
}

func (t *Tape) stencil(k int) stencil {
	s := stencil{first: max(min(k/t.stride-1, t.last()+1-order), 0)}
	s.last = min(s.first+order-1, t.last())
	at := float64(k) / float64(t.stride)
	for i := s.first; i <= s.last; i++ {
		weight := 1.0
		for j := s.first; j <= s.last; j++ {
			if j != i {
				weight *= (at - float64(j)) / float64(i-j)
			}
		}
		s.weights[i-s.first] = weight
	}
	return s
}

// ring holds the watched entries of some columns, at the model's last few states.
type ring struct {
	values         []float64
	columns, width int
}

func (t *Tape) newRing(columns int) ring {
	return ring{make([]float64, order*columns*len(t.watched)), columns, len(t.watched)}
}

func (r ring) at(k, column int) []float64 {
	return r.values[(k%order*r.columns+column)*r.width:][:r.width]
}

// Tangent is that of an adjoint.Tape. At the state numbered whole, visit sees every entry.
func (t *Tape) Tangent(ctx context.Context, how Accuracy, state, params adjoint.Columns, whole int, visit func(k int, dz adjoint.Columns)) error {
	if how == Exactly || t.model == nil {
		return t.exact.Tangent(ctx, state, params, visit)
	}
	if err := t.follow(ctx); err != nil {
		return err
	}
	n := len(state)
	shown, recent, mixed, k, around := take(&t.shown, n, t.state), t.newRing(n), make([]float64, len(t.watched)), 0, t.stencil(whole)
	var sums adjoint.Columns
	if whole >= 0 {
		sums = take(&t.sums, n, t.state)
	}
	for _, sum := range sums {
		clear(sum)
	}
	return t.tape.Tangent(ctx, state, params, func(now int, dz adjoint.Columns) {
		for j, column := range dz {
			values := recent.at(now, j)
			for i, index := range t.watched {
				values[i] = column[index]
			}
			if whole >= 0 && around.first <= now && now <= around.last {
				floats.AddScaled(sums[j], around.weights[now-around.first], column)
			}
		}
		for s := t.stencil(k); k <= t.run.Steps && s.last == now; k, s = k+1, t.stencil(k+1) {
			if k == whole {
				visit(k, sums)
				continue
			}
			for j, column := range shown {
				clear(mixed)
				for i := s.first; i <= s.last; i++ {
					floats.AddScaled(mixed, s.weights[i-s.first], recent.at(i, j))
				}
				for i, index := range t.watched {
					column[index] = mixed[i]
				}
			}
			visit(k, shown)
		}
	})
}

// Adjoint is the transpose of Tangent. seed adds to the watched entries of the
// columns that it asks for, which must be the same ones on every rank.
func (t *Tape) Adjoint(ctx context.Context, how Accuracy, state, params adjoint.Columns, seed func(k int, column func(j int) []float64)) error {
	if how == Exactly || t.model == nil {
		return t.exact.Adjoint(ctx, state, params, func(k int, s *adjoint.Sweep) { seed(k, s.Column) })
	}
	if err := t.follow(ctx); err != nil {
		return err
	}
	n := len(state)
	shown, pending, given, k := take(&t.shown, n, t.state), t.newRing(n), make([]float64, len(t.watched)), t.run.Steps
	asked, joins := make([]bool, n), slices.Repeat([]int{-1}, n) // at this step; and the latest state that each has a share in
	column := func(j int) []float64 {
		for i := 0; !asked[j] && i < len(t.watched); i++ {
			shown[j][t.watched[i]] = 0
		}
		asked[j] = true
		return shown[j]
	}
	return t.tape.Adjoint(ctx, state, params, func(now int, sweep *adjoint.Sweep) {
		for s := t.stencil(k); k >= 0 && s.last == now; k, s = k-1, t.stencil(k-1) {
			clear(asked)
			seed(k, column)
			for j := range shown {
				if !asked[j] {
					continue
				}
				for i, index := range t.watched {
					given[i] = shown[j][index]
				}
				for i := s.first; i <= s.last; i++ {
					if weight := s.weights[i-s.first]; weight != 0 {
						floats.AddScaled(pending.at(i, j), weight, given)
						joins[j] = max(joins[j], i)
					}
				}
			}
		}
		for j := range shown {
			if joins[j] < now {
				continue
			}
			z, values := sweep.Column(j), pending.at(now, j)
			for i, index := range t.watched {
				z[index] += values[i]
			}
			clear(values)
		}
	})
}
