package adjoint

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/numeric/ranks"
)

// Conform tests a model's derivatives along a run: one Check for the initial
// state and one for each block of θ. scale is the size of the largest random
// change to each value, and 0 means 0.01. An implicit model needs tight solves.
func Conform(ctx context.Context, m Model, run Run, scale float64) ([]Check, error) {
	shape, tape := m.Shape(), NewTape(m, Budget{})
	if err := tape.layout.Group.Agree(run.validate(shape)); err != nil {
		return nil, err
	}
	if run.Params == nil {
		run.Params = make([]float64, shape.ParamLen())
	}
	c := conformance{tape: tape, state: tape.layout.Cut(0, 1), run: run, random: rand.New(rand.NewPCG(1, 2))}
	blocks := slices.Concat([]Block{{StateBlock, shape.State}}, shape.Params)
	blocks = slices.DeleteFunc(blocks, func(b Block) bool { return b.Len == 0 })

	// Each block has its own column, so that sweeps of several are tested too.
	changes, first := grow(nil, len(blocks), shape.State+shape.ParamLen()), 0
	for j, b := range blocks {
		copy(changes[j][first:], c.draw(tape.layout.Cut(j, j+1), b.Len, cmp.Or(scale, 0.01)))
		first += b.Len
	}
	if err := c.sweep(ctx, changes); err != nil {
		return nil, err
	}
	checks := make([]Check, len(blocks))
	for j, b := range blocks {
		checks[j] = Check{Name: b.Name, Mismatch: c.mismatches[j]}
		err := checks[j].Taylor(ctx, c.norm(c.base), func(h float64) (float64, error) {
			return c.remainder(ctx, h, changes[j], c.tangents[j])
		})
		if err != nil {
			return nil, err
		}
	}
	return checks, nil
}

// conformance tests the map from (z₀, θ) to the sum of the later states.
type conformance struct {
	tape   *Tape
	state  ranks.Layout
	run    Run
	random *rand.Rand

	base       []float64 // the map's value
	tangents   Columns   // its change for each column
	mismatches []float64
}

// draw returns the caller's n values of a random vector.
func (c *conformance) draw(l ranks.Layout, n int, scale float64) []float64 {
	x := make([]float64, l.Whole(n))
	for i := range x {
		x[i] = scale * (2*c.random.Float64() - 1)
	}
	return l.Pick(x)
}

// norm is that of a whole state.
func (c *conformance) norm(z []float64) float64 {
	z = slices.Clone(z)
	c.state.ClearCopies(z)
	own := floats.Norm(z, 2)
	return math.Sqrt(c.state.Group.Total(own * own))
}

// split views columns over (z₀, θ) as their two parts.
func (c *conformance) split(both Columns) (state, params Columns) {
	for _, x := range both {
		state, params = append(state, x[:len(c.run.State)]), append(params, x[len(c.run.State):])
	}
	return state, params
}

func (c *conformance) value(ctx context.Context, run Run) ([]float64, error) {
	sum := make([]float64, len(run.State))
	err := c.tape.Record(ctx, run, func(k int, z []float64) error {
		if k > 0 {
			floats.Add(sum, z)
		}
		return nil
	})
	return sum, err
}

// sweep finds the map's value and tangents, and takes the dot-product test.
func (c *conformance) sweep(ctx context.Context, changes Columns) (err error) {
	if c.base, err = c.value(ctx, c.run); err != nil {
		return err
	}
	c.tangents = grow(nil, len(changes), len(c.base))
	state, params := c.split(changes)
	err = c.tape.Tangent(ctx, state, params, func(k int, dz Columns) {
		for j := 0; k > 0 && j < len(dz); j++ {
			floats.Add(c.tangents[j], dz[j])
		}
	})
	if err != nil {
		return err
	}

	// A seed is half the tangent itself, so that the product is not small by chance.
	seeds := make(Columns, len(changes))
	for j := range seeds {
		seeds[j] = c.draw(c.state, len(c.base), 1)
		if norm := c.norm(c.tangents[j]); norm > 0 {
			floats.AddScaled(seeds[j], 2*c.norm(seeds[j])/norm, c.tangents[j])
		}
		c.state.ClearCopies(seeds[j])
	}
	gradients := grow(nil, len(changes), len(changes[0]))
	state, params = c.split(gradients)
	err = c.tape.Adjoint(ctx, state, params, func(k int, s *Sweep) {
		for j := 0; k > 0 && j < len(seeds); j++ {
			floats.Add(s.Column(j), seeds[j])
		}
	})
	for j := range changes {
		forth, back := c.state.Group.Dot(c.tangents[j], seeds[j]), c.state.Group.Dot(changes[j], gradients[j])
		size := max(math.Abs(forth), math.Abs(back), math.SmallestNonzeroFloat64)
		c.mismatches = append(c.mismatches, math.Abs(forth-back)/size)
	}
	return err
}

func (c *conformance) remainder(ctx context.Context, h float64, change, tangent []float64) (float64, error) {
	x := slices.Concat(c.run.State, c.run.Params)
	floats.AddScaled(x, h, change)
	run := c.run
	run.State, run.Params = x[:len(run.State)], x[len(run.State):]
	value, err := c.value(ctx, run)
	floats.Sub(value, c.base)
	floats.AddScaled(value, -h, tangent)
	return c.norm(value), err
}
