package control

import (
	"context"
	"errors"
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/evidence"
	"swe-da/stations"
)

// chosenTolerance ends a minimisation whose errors were estimated. The cost is
// then about half the number of readings, and is not known better than this.
const chosenTolerance = 1e-2

// coastalTolerance ends any other under the coastal scheme, whose steps are solved to millimetres.
const coastalTolerance = 3e-3

// Channel is one quantity at one station.
type Channel struct {
	Station  int
	Quantity stations.Quantity
}

// Memory is what a Calibration keeps from window to window, beside assim's
// Carry. It is plain data, and its zero value is the beginning.
type Memory struct {
	Priors []Prior // nil unless the program has chosen them
	Errors Errors  // zero unless they have been estimated
	// Observed is the length of the windows' observations so far, in steps.
	Observed float64
	// Unexplained is, by channel, the error of a reading that the estimates' deviation leaves out.
	Unexplained []float64
	// Ungauged is the same for a place with no gauge in the first window, by kind of quantity.
	Ungauged map[stations.Quantity]float64
	// Means describe the controls that vary in time, over the last window with observations.
	Means []results.Estimate
}

// Errors are those of the readings about a model with the right controls.
type Errors struct {
	Sigmas []float64 // by channel
	Noise  evidence.Noise
	// Least, Usual and Most describe the assimilated gauges of the first kind of quantity.
	Least, Usual, Most float64
}

// A Calibration takes one method through a coast's windows. It is assim's cycle,
// with what a real coast needs beside: choices made in the first window,
// correlated errors, controls that vary in time, and the error that is left. One goroutine uses it at a time.
type Calibration struct {
	set      *Set
	model    adjoint.Model
	rough    *assim.Rough
	channels []Channel
	options  assim.Options
	memory   *Memory
	root     *restrained
	cycler   *assim.Assimilator
}

// Options translates a case's [assimilation] table for one method.
func Options(c *casefile.Case, method string) assim.Options {
	a := c.Assimilation
	return assim.Options{
		Method:        assim.Method(method),
		Predicted:     assim.Predicted(a.Predicted),
		Minimiser:     assim.Minimiser(a.Minimiser),
		Floor:         a.Floor,
		Tolerance:     a.Tolerance,
		MaxIterations: a.Iterations,
		Rank:          a.Rank,
		Inflation:     a.Inflation.Number,
		AutoInflation: a.Inflation.Word == "auto",
		Gamma:         a.Gamma,
		Budget:        adjoint.Budget{Bytes: int(a.Memory)},
	}
}

// NewCalibration goes on from memory, and keeps it up to date. It takes p's
// models, of which the exact one was made by Configure. An observation's Probe is its index among the channels.
func (s *Set) NewCalibration(p assim.Problem, channels []Channel, o assim.Options, memory *Memory) (*Calibration, error) {
	if n := len(memory.Errors.Sigmas); n > 0 && n != len(channels) {
		return nil, errors.New("the errors that were estimated are those of other gauges")
	}
	switch {
	case o.Tolerance > 0:
	case s.EstimatesErrors():
		o.Tolerance = chosenTolerance
	case p.Rough != nil:
		o.Tolerance = coastalTolerance
	}
	c := &Calibration{set: s, model: p.Model, rough: p.Rough, channels: channels, options: o, memory: memory}
	return c, c.adopt()
}

// adopt takes up the priors in memory.
func (c *Calibration) adopt() (err error) {
	c.set = c.set.With(*c.memory)
	c.root = &restrained{prior: &c.set.prior}
	c.cycler, err = assim.New(c.problem(), c.options)
	return err
}

func (c *Calibration) problem() assim.Problem {
	probes := make([]assim.Probe, len(c.channels))
	for i, ch := range c.channels {
		probes[i] = c.set.Probe(ch.Station, ch.Quantity)
	}
	p := c.set.Problem(c.model, probes)
	p.Prior, p.Rough = c.root, c.rough
	return p
}

// Options returns assim's options, with every default filled in.
func (c *Calibration) Options() assim.Options { return c.cycler.Options() }

func (c *Calibration) step() float64 { return c.set.site.Case.Time.Step.Seconds() }

// Cycle is assim.Assimilator.Cycle. An observation's Sigma may be 0, for unknown.
// After an error the carry and the memory are as they were.
func (c *Calibration) Cycle(ctx context.Context, carry *assim.Carry, w assim.Window) (*assim.Result, error) {
	before, start := *c.memory, carry.Step
	result, err := c.cycle(ctx, carry, w)
	if err == nil {
		return result, nil
	}
	*c.memory = before
	if _, named := errors.AsType[*assim.WindowError](err); !named && ctx.Err() == nil {
		err = &assim.WindowError{Start: start, Steps: w.Steps, Err: err}
	}
	return nil, err
}

func (c *Calibration) cycle(ctx context.Context, carry *assim.Carry, w assim.Window) (*assim.Result, error) {
	start, before, observed := carry.Step, carry.Params, len(w.Observations) > 0
	w.Frequencies, c.root.still = c.set.Frequencies(), nil
	if observed && c.set.EstimatesErrors() {
		if err := c.prepare(ctx, *carry, &w); err != nil {
			return nil, err
		}
	}
	var expired []int
	expired, w.Forget = c.set.expire(float64(start)*c.step(), float64(start+w.Steps-w.Overlap)*c.step())
	var watched readings
	if w.Residuals = w.Residuals || observed && w.Bands > 0; w.Residuals {
		watched = c.watch(carry, &w)
	}
	result, err := c.cycler.Cycle(ctx, carry, w)
	if err != nil {
		return nil, err
	}
	if observed {
		first, last := w.Observations[0].Step, w.Observations[len(w.Observations)-1].Step
		c.memory.Means = c.set.means(carry.Params, result.Covariance, first*c.step(), last*c.step())
		if w.Residuals {
			c.assess(result.Residuals, c.blunders(before, carry.Params), c.relativeSizes(watched.summed(c.set.site.Part.Group), int(first)-start))
		}
	}
	if len(expired) > 0 {
		carry.Params = slices.Clone(carry.Params)
	}
	for _, i := range expired {
		carry.Params[i] = 0
	}
	return result, nil
}

// watch has the window note what each channel reads in its analysis.
func (c *Calibration) watch(carry *assim.Carry, w *assim.Window) readings {
	probes, also := c.problem().Probes, w.Analysis
	watched := newReadings(len(probes), w.Steps)
	w.Analysis = func(k int, z []float64) error {
		if watched.take(probes, k, z, carry.Params); also == nil {
			return nil
		}
		return also(k, z)
	}
	return watched
}

// prepare gives a window its errors and its linearisation. The first makes the choices.
func (c *Calibration) prepare(ctx context.Context, carry assim.Carry, w *assim.Window) error {
	var frequencies []float64
	if c.memory.Errors.Sigmas == nil {
		chosen, err := c.set.first.get(len(c.set.site.Case.Assimilation.Methods), func() (*choice, error) { return c.choose(ctx, carry, *w) })
		if err != nil {
			return err
		}
		c.memory.Priors, c.memory.Errors = chosen.priors, chosen.errors
		frequencies, w.Sensitivities, w.Innovations, w.Guess = chosen.frequencies, chosen.sensitivities, chosen.innovations, chosen.guess
		if err := c.adopt(); err != nil {
			return err
		}
	} else {
		l, err := c.newLinearisation(ctx, carry, *w)
		if err == nil {
			err = l.linearise(ctx, l.mostFrequencies())
		}
		if err != nil {
			return err
		}
		frequencies, w.Sensitivities, w.Innovations = l.frequencies, l.sensitivities(), l.innovations
	}
	w.Condense = c.set.site.onlyConstants()
	if w.Condense || c.set.Harmonic() && c.set.site.chooses() {
		w.Frequencies = frequencies
	}
	if c.set.site.chooses() {
		c.restrain(carry.Params, w)
	}
	c.weigh(w)
	w.Bands += w.Bands / 2 // they now stand for the informed directions too
	return nil
}

// weigh gives the observations the errors that were estimated. Where only some
// sigmas were left to the program, the others stand.
func (c *Calibration) weigh(w *assim.Window) {
	length := w.Observations[len(w.Observations)-1].Step - w.Observations[0].Step + 1
	c.memory.Observed += length
	noise, factor := c.memory.Errors.Noise.Repeated(c.memory.Observed / length)
	estimated, step := make([]bool, len(c.channels)), c.step()
	w.Observations = slices.Clone(w.Observations)
	for i, o := range w.Observations {
		if estimated[o.Probe] = o.Sigma == 0 || c.set.site.chooses(); estimated[o.Probe] {
			w.Observations[i].Sigma = factor * math.Max(c.memory.Errors.Sigmas[o.Probe], o.Sigma)
		}
	}
	w.Correlation = func(probe int, lag float64) float64 {
		if !estimated[probe] {
			return 0
		}
		return noise.Correlation(lag * step)
	}
}

// Sigma is the standard deviation of a channel's errors: as estimated, or else
// as the case gives it. It is 0 where it is not known.
func (c *Calibration) Sigma(channel int) float64 {
	given := 0.0
	for _, o := range c.set.site.Observations {
		if (Channel{o.Index, o.Quantity}) == c.channels[channel] {
			given = o.Sigma
		}
	}
	if c.memory.Errors.Sigmas == nil || given > 0 && !c.set.site.chooses() {
		return given
	}
	return max(given, c.memory.Errors.Sigmas[channel])
}
