package assim

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	leastVariance = 1e-12 // that is carried: less is lost in rounding
	leastLearnt   = 1e-10 // fall in variance for which a direction is carried
	leastResponse = 0.01  // fall in variance for which the state's response is too
	mostResponses = 64
)

// learn hands on what the window has added to the knowledge of the parameters.
//
// In the Root's parameter columns the covariance was C = I − Q (I − V) Qᵀ, for
// the carried directions Q and variances V. With H⁻¹ = I − W D Wᵀ, and W_p the
// parameters' rows of W, it becomes C − C^½ W_p D W_pᵀ C^½. That is again the
// identity less a low rank, of which the leading part is kept.
func (c *Cost) learn(ctx context.Context, p *Covariance, w Window, next *Carry) error {
	u, h := &c.root, p.hessian
	if err := c.space.Group.Agree(checkForgotten(w.Forget, u.params)); err != nil {
		return err
	}
	var gains columns
	for i, q := range u.directions {
		gains = append(gains, floats.ScaleTo(make([]float64, u.params), math.Sqrt(1-u.variances[i]), q))
	}
	for i, vector := range h.vectors {
		gain := floats.ScaleTo(make([]float64, u.params), math.Sqrt(h.values[i]/(1+h.values[i])), vector[u.state:])
		u.narrow(gain)
		gains = append(gains, gain)
	}
	for _, column := range w.Forget {
		for _, gain := range gains {
			gain[column] = 0
		}
	}
	learnt, _, directions, err := c.space.principal(gains)
	if err != nil {
		return err
	}
	next.Directions, next.Variances = nil, nil
	for i := 0; i < min(len(learnt), c.owner.options.Rank) && learnt[i] > leastLearnt; i++ {
		next.Directions = append(next.Directions, directions[i])
		next.Variances = append(next.Variances, max(1-learnt[i], leastVariance))
	}
	if next.Responses = nil; !w.Final {
		next.Responses, err = c.responses(ctx, h, next)
	}
	return err
}

func checkForgotten(forget []int, params int) error {
	for _, column := range forget {
		if column < 0 || column >= params {
			return fmt.Errorf("column %d is to be forgotten, but the parameters have %d", column, params)
		}
	}
	return nil
}

// responses finds how the next background state goes with each well-known
// direction of the parameters, so that a later change of them moves it too.
func (c *Cost) responses(ctx context.Context, h *curvature, next *Carry) (columns, error) {
	u := &c.root
	var moves columns
	for i, q := range next.Directions[:min(len(next.Directions), mostResponses)] {
		if next.Variances[i] > 1-leastResponse {
			break
		}
		// The expected v, given a unit move along q: H⁻¹ (0, C^½ q) / variance.
		v := make([]float64, c.Dim())
		floats.ScaleTo(v[u.state:], 1/next.Variances[i], q)
		u.narrow(v[u.state:])
		h.solve(v)
		moves = append(moves, v)
	}
	if len(moves) == 0 {
		return nil, nil
	}
	responses := newColumns(len(moves), c.owner.state)
	err := c.propagate(ctx, roughly, moves, c.handover, func(j, k int, dz, _ []float64) {
		if k == c.handover {
			copy(responses[j], dz)
		}
	})
	if err != nil {
		return nil, err
	}
	v, x := make([]float64, c.Dim()), make([]float64, u.controls)
	for i, response := range responses {
		copy(v[u.state:], next.Directions[i])
		u.root.Apply(x, v)
		floats.Sub(response, x[:len(response)])
	}
	return responses, c.space.checkDerivative(responses)
}
