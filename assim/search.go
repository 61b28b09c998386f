package assim

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// search backtracks along m.step to a point that meets Armijo's condition, and
// moves there. A trial at which the model fails is a step too long.
func (m *minimiser) search(ctx context.Context, c *Cost, enough float64) error {
	armijo, trials := 0.1, 30
	slope := c.space.dot(m.gradient, m.step)
	least := max(costRounding*m.size, min(enough, -slope)/1000) // the smallest fall worth a run
	if c.sketch != nil {                                        // the tolerance is loose, and the model's solver blurs what little a short step gains
		armijo, trials, least = 0, 3, max(least, min(enough, -slope)/10)
	}
	if c.owner.problem.Rough != nil && -slope/2 <= stallMargin*enough { // a search that fails here has converged
		least = max(least, min(enough, -slope)/2)
	}
	failure, length := errNoDescent, m.reach(c, m.step)
	if c.sketch != nil { // whose own steps have taken most of the fall, so a promise of over an eighth of the cost is not believed
		length = min(length, m.size/4/-slope)
	}
	for i := 0; i < trials && -slope*length > least; i++ {
		value, err := c.Value(ctx, floats.AddScaledTo(m.trial, m.v, length, m.step))
		shorter := -slope * length / (2 * (value - m.value - slope*length)) // to the minimum of the parabola through what is known
		// With a sketch a small gain ends the minimisation, so it must not be that of a step which went past a larger one.
		overshot := c.sketch != nil && i < trials-1 && m.value-value <= enough && shorter > 0 && shorter < 1 && -slope*length*shorter/2 > enough
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			failure = fmt.Errorf("the model fails however short the step: %w", err)
			length /= 4
			if m.failures++; m.failures >= mostFailures {
				return fmt.Errorf("the model failed at %d trial points, last with: %w", m.failures, err)
			}
		case value < m.value && value <= m.value+armijo*length*slope && !overshot:
			floats.Scale(length, m.step)
			m.accept(ctx, c)
			return nil
		default:
			failure = errNoDescent
			length *= min(max(shorter, 0.1), 0.6)
		}
	}
	return failure
}
