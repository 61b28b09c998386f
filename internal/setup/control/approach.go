package control

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// approach takes a Gauss-Newton step or two with few patterns. The
// background may be far from the truth: a gauge may even be dry in it.
func (ch *chooser) approach(ctx context.Context) error {
	const (
		fewFrequencies = 2
		// A step is taken again where it cost few columns, and the model missed it by more than this part.
		fewColumns, wideMiss = patternBudget / 2, 0.3
	)
	for stage, stages := 0, 2; stage < stages; stage++ {
		if err := ch.pose(ctx, min(fewFrequencies, ch.mostFrequencies())); err != nil {
			return err
		}
		_, x, err := ch.solve()
		if err == nil && stage == 0 {
			if ch.roughened, err = ch.roughen(ctx); ch.roughened {
				stages, ch.fit = stages+1, nil
				continue
			}
		}
		if err != nil {
			return err
		}
		if miss, err := ch.advance(ctx, x); err != nil || miss <= wideMiss || len(ch.gradients) > fewColumns {
			return err
		}
	}
	return nil
}

// roughen tries far more friction everywhere, and stays there if that removes a third of the
// misfit. Friction that is much too low hardly moves the gauges, so no linear model would find that.
func (ch *chooser) roughen(ctx context.Context) (moved bool, err error) {
	b := ch.set.friction
	if b == nil || !ch.set.site.chooses() {
		return false, nil
	}
	x := make([]float64, ch.controls())
	params := x[len(ch.background.State):]
	floats.AddConst(math.Log(4), b.of(params))
	for len(ch.set.incredible(params, 1)) > 0 {
		floats.Scale(0.8, b.of(params))
	}
	from, left := ch.x, ch.left
	if err := ch.run(ctx, x); err == nil && ch.misfit(ch.left) < ch.misfit(left)*2/3 {
		return true, nil
	}
	ch.x, ch.left = from, left // the next run replaces the tape's
	return false, ctx.Err()
}

// settle takes steps with the linearisation that it has, and chooses anew before
// each, until one would hardly move the gauges. It returns that one's analysis.
func (ch *chooser) settle(ctx context.Context) ([]float64, error) {
	const steps = 3
	for step := 0; ; step++ {
		v, x, err := ch.solve()
		if err != nil {
			return nil, err
		}
		moved := ch.inPatterns(ch.change(floats.SubTo(make([]float64, len(x)), x, ch.x)))
		if step == steps || moved <= ch.misfit(ch.left)/2 {
			return v, nil
		}
		if _, err := ch.advance(ctx, x); err != nil {
			return nil, err
		}
	}
}

// advance runs the model from the linear model's analysis, or from as far towards it as
// leaves the misfit little worse. It returns the part of the change at the gauges that the linear model missed.
func (ch *chooser) advance(ctx context.Context, x []float64) (miss float64, err error) {
	const tries, worse = 5, 1.2
	from, left, linear := ch.x, ch.left, ch.linearInnovations()
	most := worse * ch.misfit(left)
	for range tries {
		if err = ch.run(ctx, x); ctx.Err() != nil {
			return 0, err
		}
		if err == nil && ch.misfit(ch.left) <= most {
			missed := ch.inPatterns(floats.SubTo(linear, linear, ch.linearInnovations()))
			return missed / ch.inPatterns(floats.SubTo(linear, left, ch.left)), nil
		}
		floats.Add(x, from)
		floats.Scale(0.5, x)
	}
	return 0, ch.run(ctx, from)
}

// misfit is the norm of some residuals, each over its gauge's error.
func (ch *chooser) misfit(residuals []float64) (norm float64) {
	for i, g := range ch.gauges {
		norm = math.Hypot(norm, floats.Norm(pick(residuals, g.indices), 2)/ch.fit.Errors[i])
	}
	return norm
}

// inPatterns is the misfit of their part that lies in the patterns.
func (ch *chooser) inPatterns(residuals []float64) (norm float64) {
	for i, g := range ch.gauges {
		own := pick(residuals, g.indices)
		for _, pattern := range g.patterns {
			norm = math.Hypot(norm, floats.Dot(pattern, own)/ch.fit.Errors[i])
		}
	}
	return norm
}
