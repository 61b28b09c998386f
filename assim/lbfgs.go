package assim

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// lbfgs is the limited-memory BFGS method (Nocedal, 1980). Its first guess of
// the inverse Hessian is the cost's low-rank curvature where there is one, and
// else the identity scaled by the last step.
type lbfgs struct {
	space    space
	pairs    []secant   // oldest first
	scale    float64    // of the identity
	age      int        // steps since the last reset
	promised [5]float64 // the falls that the last steps promised
	weights  [lbfgsMemory]float64
	scratch  []float64
}

const lbfgsMemory = 10

// secant is a step and the change of the gradient over it.
type secant struct {
	step, change []float64
	product      float64
}

func (l *lbfgs) reset() bool {
	had := l.age > 0
	l.pairs, l.age = l.pairs[:0], 0
	return had
}

func (l *lbfgs) propose(ctx context.Context, c *Cost, step, v, gradient []float64, enough float64) (float64, error) {
	// Parameters need the curvature in the end, so it may as well shorten the search.
	if c.root.learns() && c.sketch == nil && l.due(c) {
		if err := c.measureCurvature(ctx); err != nil {
			return 0, err
		}
		l.reset()
	}
	if c.sketch != nil || c.curvature != nil && c.owner.problem.Rough != nil {
		l.damp(c, gradient)
	} else if c.curvature != nil {
		l.scale = 1
	} else if l.age == 0 {
		if err := l.firstScale(ctx, c, v, gradient); err != nil {
			return 0, err
		}
	}
	fall := l.direction(step, gradient, c.curvature, l.scale)
	l.promised[l.age%len(l.promised)] = fall
	if fall > enough || c.curvature != nil && c.root.learns() {
		return fall, nil
	}
	// The first guess suits the steep directions, so one small promise proves little.
	// Either several in a row must be small together, or the promise must stay
	// small with every unexplored direction taken to be as flat as the prior.
	l.scratch = zeros(l.scratch, len(step))
	most := l.direction(l.scratch, gradient, nil, 1)
	if l.age >= len(l.promised) {
		most = min(most, floats.Sum(l.promised[:]))
	}
	return max(fall, most), nil
}

// due reports whether the steps so far have cost as much as a new curvature. A rough model's is had from the start.
func (l *lbfgs) due(c *Cost) bool {
	const roughColumnsPerStep = 50
	if c.owner.problem.Rough == nil {
		return l.age >= 2*c.curvature.patience()
	}
	least := 2
	if c.weighing.meansAlone() { // where the pairs know of a curvature that Gauss-Newton's leaves out
		least = 4
	}
	return c.curvature == nil || l.age >= max(least, c.curvature.swept/roughColumnsPerStep)
}

// firstScale makes the first step end at the minimum of the linearised cost along the gradient.
func (l *lbfgs) firstScale(ctx context.Context, c *Cost, v, gradient []float64) error {
	if err := c.moveTo(ctx, v); err != nil {
		return err
	}
	l.scratch = zeros(l.scratch, c.misfit.rows())
	err := c.hessianRoot(roughly).apply(ctx, columns{l.scratch}, columns{gradient})
	l.scale = 1
	if steepness := l.space.squared(gradient); steepness > 0 {
		l.scale = 1 / (1 + squared(l.scratch)/steepness)
	}
	return err
}

// damp sets the scale where the curvature is a sketch's or a rough model's, whose errors make
// even the directions that it finds flat steeper than the prior. At first there
// is only a bound, from the part of the gradient Gᵀ s that it cannot give.
// After that the first guess is made to agree with the last step.
func (l *lbfgs) damp(c *Cost, gradient []float64) {
	h := c.curvature
	if len(l.pairs) == 0 {
		l.scratch = floats.SubTo(zeros(l.scratch, len(gradient)), gradient, c.partial.v)
		l.space.project(l.scratch, h.vectors)
		l.scale = 1 / (1 + l.space.squared(l.scratch)/max(squared(c.partial.s), 1))
		return
	}
	last := l.pairs[len(l.pairs)-1]
	parts, beyond := l.space.dots(h.vectors, last.change), l.space.squared(last.change)
	for i, part := range parts {
		parts[i], beyond = part*part, beyond-part*part
	}
	const least, lower = 1e-6, 0.8
	for l.scale = 1; l.scale > least; l.scale *= lower {
		product := beyond
		for i, part := range parts {
			product += part / (1 + l.scale*h.values[i])
		}
		if l.scale*product <= last.product {
			return
		}
	}
}

// direction is the two-loop recursion. It returns the fall that the step promises.
func (l *lbfgs) direction(step, gradient []float64, h *curvature, scale float64) float64 {
	floats.ScaleTo(step, -1, gradient)
	for i, p := range slices.Backward(l.pairs) {
		l.weights[i] = l.space.dot(p.step, step) / p.product
		floats.AddScaled(step, -l.weights[i], p.change)
	}
	floats.Scale(scale, step)
	h.solveScaled(step, scale)
	for i, p := range l.pairs {
		floats.AddScaled(step, l.weights[i]-l.space.dot(p.change, step)/p.product, p.step)
	}
	return -l.space.dot(gradient, step) / 2
}

func (l *lbfgs) taken(step, change []float64) {
	l.age++
	product := l.space.dot(step, change)
	if !(product > 1e-8*l.space.squared(step)) { // the cost is not convex here: forget it, and go further
		l.pairs, l.scale = l.pairs[:0], 2*l.scale
		return
	}
	if len(l.pairs) == lbfgsMemory {
		oldest := l.pairs[0]
		l.pairs[copy(l.pairs, l.pairs[1:])] = oldest
	} else {
		l.pairs = slices.Grow(l.pairs, 1)[:len(l.pairs)+1]
	}
	p := &l.pairs[len(l.pairs)-1]
	p.step, p.change, p.product = append(p.step[:0], step...), append(p.change[:0], change...), product
	l.scale = product / l.space.squared(change)
}
