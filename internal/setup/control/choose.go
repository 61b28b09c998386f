package control

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/assim"
	"swe-da/internal/numeric/evidence"
	"swe-da/stations"
)

const (
	// leastError is the smallest that a gauge's error is taken to be, in m or m/s.
	leastError = 0.002
	// mostReadings is how many of a gauge's readings the likelihood takes. A denser series is thinned.
	mostReadings = 100
)

// choice is what the first window's observations decide. It is the same for every method.
type choice struct {
	priors             []Prior
	errors             Errors
	frequencies        []float64
	sensitivities      []assim.Sensitivity
	innovations, guess []float64
}

// chooser finds a choice by the marginal likelihood of a linearisation.
type chooser struct {
	*Calibration
	*linearisation
	posed     evidence.Problem
	kept      [][]int   // for each gauge, the observations that the likelihood takes
	sizes     []float64 // by channel
	fit       *evidence.Fit
	roughened bool // friction was found to be far too low
}

// choose makes the choices from a linearisation near the answer.
func (c *Calibration) choose(ctx context.Context, carry assim.Carry, w assim.Window) (*choice, error) {
	l, err := c.newLinearisation(ctx, carry, w)
	if err != nil {
		return nil, err
	}
	ch := &chooser{Calibration: c, linearisation: l}
	if err := ch.approach(ctx); err != nil {
		return nil, err
	}
	if err := ch.pose(ctx, l.mostFrequencies()); err != nil {
		return nil, err
	}
	v, err := ch.settle(ctx)
	if err != nil {
		return nil, err
	}
	return &choice{ch.priors(), ch.errors(), l.frequencies, l.sensitivities(), l.innovations, v}, nil
}

// pose linearises the run on the tape, and sets all of the problem but its innovations.
func (ch *chooser) pose(ctx context.Context, frequencies int) error {
	if err := ch.linearise(ctx, frequencies); err != nil {
		return err
	}
	first, _ := ch.between(ch.observations[0].Step)
	ch.sizes = ch.relativeSizes(ch.readings, first)
	ch.posed, ch.kept = evidence.Problem{Frequency: ch.set.site.tidalFrequencies()[0]}, nil
	groups := ch.groups()
	for _, g := range ch.gauges {
		one := evidence.Gauge{
			Group: slices.Index(groups, kindOf(ch.channels[g.probe].Quantity)), Size: ch.sizes[g.probe],
			Least: max(ch.observations[g.indices[0]].Sigma, leastError), Patterns: make([][]float64, len(g.patterns)),
		}
		var kept []int
		for i := 0; i < len(g.steps); i += 1 + (len(g.steps)-1)/mostReadings {
			kept, one.Times = append(kept, g.indices[i]), append(one.Times, g.steps[i]*ch.linearisation.step)
			for j, pattern := range g.patterns {
				one.Patterns[j] = append(one.Patterns[j], pattern[i])
			}
		}
		ch.kept, ch.posed.Gauges = append(ch.kept, kept), append(ch.posed.Gauges, one)
	}
	if !ch.set.site.chooses() {
		ch.posed.Known = ch.set.prior.gram(ch.gradients)
	}
	for _, c := range ch.set.candidates {
		component := evidence.Component{Usual: c.usual, Shapes: make([]*mat.SymDense, len(c.lengths))}
		for i, length := range c.lengths {
			component.Shapes[i] = ch.set.withPriors([]Prior{{Key: c.key, Sigma: 1, Length: length}}).prior.gram(ch.gradients)
		}
		ch.posed.Components = append(ch.posed.Components, component)
	}
	return nil
}

// groups lists the kinds of quantity that are assimilated.
func (ch *chooser) groups() (kinds []stations.Quantity) {
	for _, g := range ch.gauges {
		if kind := kindOf(ch.channels[g.probe].Quantity); !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// solve chooses, and returns the linear model's analysis as v and
// as x. A sigma that leads to an implausible estimate is lowered until it does not.
func (ch *chooser) solve() (v, x []float64, err error) {
	const tries, lower = 20, 0.8
	const margin = 1.1 // for the minimiser to go further than the linear model did
	innovations := ch.linearInnovations()
	for i, kept := range ch.kept {
		ch.posed.Gauges[i].Innovations = pick(innovations, kept)
	}
	for j, c := range ch.set.candidates {
		if ch.posed.Components[j].Most = c.most; ch.roughened && (c.key == "bed" || c.key == "weather.stress") {
			ch.posed.Components[j].Most = c.usual / 5 // either would stand in for friction
		}
	}
	for try := 0; ; try++ {
		if ch.fit, err = ch.posed.Choose(ch.fit); err != nil {
			return nil, nil, err
		}
		set := ch.set.withPriors(ch.priors())
		state, params := set.prior.Columns()
		v, x = make([]float64, state+params), make([]float64, ch.controls())
		for i, weight := range ch.fit.Weights {
			floats.AddScaled(x, weight, ch.gradients[i])
		}
		set.prior.Transpose(v, x)
		set.prior.Apply(x, v)
		outside := set.incredible(x[len(ch.background.State):], margin)
		if len(outside) == 0 || try == tries || !ch.set.site.chooses() {
			return v, x, nil
		}
		for j, c := range ch.set.candidates {
			if slices.ContainsFunc(outside, func(e excess) bool { return e.key == c.key }) {
				ch.posed.Components[j].Most = lower * ch.fit.Sigmas[j]
			}
		}
	}
}

func (ch *chooser) priors() (all []Prior) {
	for j, c := range ch.set.candidates {
		all = append(all, Prior{c.key, ch.fit.Sigmas[j], c.lengths[ch.fit.Shapes[j]], ch.posed.Components[j].Most < c.most})
	}
	return all
}

// errors gives a channel with no readings yet the error of its kind.
func (ch *chooser) errors() Errors {
	e, groups := Errors{Noise: ch.fit.Noise, Sigmas: make([]float64, len(ch.channels))}, ch.groups()
	for i, channel := range ch.channels {
		group := max(slices.Index(groups, kindOf(channel.Quantity)), 0)
		e.Sigmas[i] = math.Max(ch.fit.Groups[group]*ch.sizes[i], leastError)
	}
	var main []float64
	for i, g := range ch.gauges {
		if e.Sigmas[g.probe] = ch.fit.Errors[i]; ch.posed.Gauges[i].Group == 0 {
			main = append(main, ch.fit.Errors[i])
		}
	}
	e.Least, e.Usual, e.Most = slices.Min(main), median(main), slices.Max(main)
	return e
}
