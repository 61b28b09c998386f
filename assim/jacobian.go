package assim

import (
	"cmp"
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

var errDerivative = errors.New("the model's derivative is not finite")

// jacobian is G, the derivative of a misfit with respect to v along the run on the tape.
type jacobian struct {
	cost   *Cost
	misfit *misfit
	how    accuracy
}

var _ operator = jacobian{}

func (g jacobian) dims() (rows int, cols space) { return g.misfit.rows(), g.cost.space }

func (g jacobian) flat() float64 {
	if g.how == roughly && g.cost.owner.problem.Rough != nil {
		return roughlyFlat
	}
	return negligible
}

// batchOf is how many columns of so many controls go through one sweep: enough to share the work on
// each step's matrices, in a bounded part of memory. A rough sweep costs much the same for 16 as for one.
func (a *Assimilator) batchOf(controls int) int {
	const most, roughLeast, bytes, copies = 64, 16, 512 << 20, 4
	batch := min(most, bytes/(8*copies*controls))
	if a.problem.Rough != nil {
		batch = max(batch, min(roughLeast, cmp.Or(a.options.Budget.Bytes, adjoint.DefaultBytes)/(8*copies*controls)))
	}
	return max(batch, 1)
}

// split views columns of controls as the state and θ of a sweep.
func (c *Cost) split(x columns) (state, theta columns) {
	a := c.owner
	c.views = c.views[:0]
	for _, column := range x {
		c.views = append(c.views, column[:a.state])
	}
	if !c.root.learns() {
		return c.views, nil
	}
	for _, column := range x {
		c.views = append(c.views, column[a.state:a.state+a.theta])
	}
	return c.views[:len(x)], c.views[len(x):]
}

// propagate shows visit, for each column j of v, the change that it makes to
// the parameters and to each state of the run: at least to what the probes read, and to all of the state numbered whole.
func (c *Cost) propagate(ctx context.Context, how accuracy, v columns, whole int, visit func(j, k int, dz, params []float64)) error {
	a := c.owner
	for first := 0; first < len(v); first += a.batch {
		x := a.columns.take(min(a.batch, len(v)-first), c.root.controls)
		for j := range x {
			c.root.apply(x[j], v[first+j])
		}
		state, theta := c.split(x)
		err := a.tape.Tangent(ctx, how, state, theta, whole, func(k int, dz columns) {
			for j := range dz {
				visit(first+j, k, dz[j], x[j][a.state:])
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (g jacobian) apply(ctx context.Context, dst, v columns) error {
	sums := g.misfit.sums(dst)
	for _, column := range sums {
		clear(column)
	}
	err := g.cost.propagate(ctx, g.how, v, -1, func(j, k int, dz, params []float64) {
		g.misfit.gather(sums[j], k, dz, params)
	})
	if err != nil {
		return err
	}
	g.cost.space.sum(sums...)
	for j := range dst {
		g.misfit.weigh(dst[j], sums[j])
	}
	return checkDerivative(dst)
}

func (g jacobian) transpose(ctx context.Context, dst, rows columns) error {
	c, a, sums := g.cost, g.cost.owner, g.misfit.sums(rows)
	for j := range rows {
		g.misfit.unweigh(sums[j], rows[j])
	}
	for first := 0; first < len(rows); first += a.batch {
		x := a.columns.take(min(a.batch, len(rows)-first), c.root.controls)
		direct := c.direct.take(len(x), a.params) // what the probes read of the parameters
		for j := range x {
			clear(x[j][a.state:])
			clear(direct[j])
		}
		state, theta := c.split(x)
		err := a.tape.Adjoint(ctx, g.how, state, theta, func(k int, column func(j int) []float64) {
			for j := range x {
				g.misfit.scatter(column, j, direct[j], k, sums[first+j])
			}
		})
		if err != nil {
			return err
		}
		for j := range x {
			floats.Add(x[j][a.state:], direct[j])
			c.root.transpose(dst[first+j], x[j])
		}
	}
	return c.space.checkDerivative(dst)
}

func checkDerivative(c columns) error {
	for _, x := range c {
		if !finite(squared(x)) {
			return errDerivative
		}
	}
	return nil
}
