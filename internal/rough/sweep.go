package rough

import (
	"context"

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
func (t *Tape) Tangent(ctx context.Context, state, params adjoint.Columns, whole int, visit func(k int, dz adjoint.Columns)) error {
	n := len(state)
	shown, own := take(&t.shown, n, len(t.model.Places)), take(&t.own, 2*n, t.follower.Shape().State)
	initial, sums := own[:n], own[n:]
	for j := range state {
		t.restrict(initial[j], state[j])
		clear(sums[j])
	}
	recent, mixed, k, around := t.newRing(n), make([]float64, len(t.watched)), 0, t.stencil(whole)
	return t.tape.Tangent(ctx, initial, params, func(now int, dz adjoint.Columns) {
		for j, column := range dz {
			values := recent.at(now, j)
			for i, index := range t.watched {
				values[i] = column[t.model.Places[index]]
			}
			if whole >= 0 && around.first <= now && now <= around.last {
				floats.AddScaled(sums[j], around.weights[now-around.first], column)
			}
		}
		for s := t.stencil(k); k <= t.steps && s.last == now; s = t.stencil(k) {
			for j, column := range shown {
				clear(mixed)
				for i := s.first; i <= s.last; i++ {
					floats.AddScaled(mixed, s.weights[i-s.first], recent.at(i, j))
				}
				for i, index := range t.watched {
					column[index] = mixed[i]
				}
				for i := 0; k == whole && i < len(column); i++ {
					column[i] = sums[j][t.model.Places[i]]
				}
			}
			visit(k, shown)
			k++
		}
	})
}

// Adjoint is the transpose of Tangent. seed adds to the watched entries of the columns that it asks for.
func (t *Tape) Adjoint(ctx context.Context, state, params adjoint.Columns, seed func(k int, column func(j int) []float64)) error {
	n := len(state)
	shown, initial := take(&t.shown, n, len(t.model.Places)), take(&t.own, n, t.follower.Shape().State)
	pending, given, k, joined := t.newRing(n), make([]float64, len(t.watched)), t.steps, make([]bool, n)
	column := func(j int) []float64 {
		if !joined[j] {
			joined[j] = true
			clear(shown[j])
		}
		return shown[j]
	}
	err := t.tape.Adjoint(ctx, initial, params, func(now int, sweep *adjoint.Sweep) {
		for s := t.stencil(k); k >= 0 && s.last == now; s = t.stencil(k) {
			seed(k, column)
			for j := range shown {
				if !joined[j] {
					continue
				}
				for i, index := range t.watched {
					given[i], shown[j][index] = shown[j][index], 0
				}
				for i := s.first; i <= s.last; i++ {
					floats.AddScaled(pending.at(i, j), s.weights[i-s.first], given)
				}
			}
			k--
		}
		for j := range shown {
			values := pending.at(now, j)
			for i, value := range values {
				if value != 0 {
					sweep.Column(j)[t.model.Places[t.watched[i]]] += value
				}
			}
			clear(values)
		}
	})
	for j := range state {
		for i, place := range t.model.Places {
			state[j][i] = t.shares[place] * initial[j][place]
		}
	}
	return err
}
