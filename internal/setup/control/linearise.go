package control

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/numeric/fourier"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/rough"
	"swe-da/internal/setup/coast"
)

const (
	// patternBudget is about how many patterns a window's gauges have between them. Each costs an adjoint column.
	patternBudget = 64
	// leastFrequencies is what a measured series has even so, up to four times that budget.
	leastFrequencies = 3
)

// linearisation is a window's model, made linear about a run in a few
// patterns in time at each gauge. One adjoint sweep gives their derivatives by
// every control, whatever its prior, so it serves to choose the priors too.
type linearisation struct {
	tape         *rough.Tape
	group        *ranks.Group
	problem      assim.Problem
	background   adjoint.Run // its Params are all of them, and not θ alone
	observations []assim.Observation

	step        float64   // s
	bytes       int       // of memory
	columnBytes int       // of a gradient, on the rank that has most
	species     int       // of the tide, that matter
	innovations []float64 // of the background

	gauges      []gauge
	frequencies []float64   // of the patterns, in radians a step
	gradients   [][]float64 // by the controls, of each gauge's patterns in turn

	// The run on the tape: its departure from the background, each observation less it, and its values by probe and step.
	x, left  []float64
	readings [][]float64
}

// gauge is the observations of one probe.
type gauge struct {
	probe    int
	indices  []int
	steps    []float64
	patterns [][]float64
	// predicted says that they come from harmonic constants, and so have no mean of their own.
	predicted bool
}

func gaugesOf(observations []assim.Observation) (all []gauge) {
	for i, o := range observations {
		j := slices.IndexFunc(all, func(g gauge) bool { return g.probe == o.Probe })
		if j < 0 {
			j, all = len(all), append(all, gauge{probe: o.Probe})
		}
		all[j].indices, all[j].steps = append(all[j].indices, i), append(all[j].steps, o.Step)
	}
	return all
}

// newLinearisation runs the background, as far as the last observation.
func (c *Calibration) newLinearisation(ctx context.Context, carry assim.Carry, w assim.Window) (*linearisation, error) {
	last := int(math.Ceil(w.Observations[len(w.Observations)-1].Step - 1e-6))
	l := &linearisation{
		group: c.set.site.Part.Group, problem: c.problem(), step: c.step(), species: c.set.site.species(),
		background:   adjoint.Run{Start: carry.Step, Steps: max(last-carry.Step, 1), State: carry.State, Params: make([]float64, c.set.Len())},
		observations: w.Observations, gauges: gaugesOf(w.Observations),
	}
	var watched []int
	for i, g := range l.gauges {
		for _, t := range l.problem.Probes[g.probe].State {
			watched = append(watched, t.Index)
		}
		l.gauges[i].predicted = slices.ContainsFunc(c.set.site.Observations, func(o coast.Series) bool {
			return o.Tide != nil && Channel{o.Index, o.Quantity} == c.channels[g.probe]
		})
	}
	copy(l.background.Params, carry.Params)
	l.tape = rough.NewTape(c.model, (*rough.Model)(c.rough), watched, c.options.Budget)
	l.bytes, l.columnBytes = cmp.Or(c.options.Budget.Bytes, adjoint.DefaultBytes), 8*ranks.Largest(l.group, l.controls())
	err := l.run(ctx, make([]float64, l.controls()))
	l.innovations = l.left
	return l, err
}

// mostFrequencies is how many the budget allows, where the readings are enough to leave some over.
func (l *linearisation) mostFrequencies() int {
	within := func(budget int) int { return (budget/len(l.gauges) - 1) / 2 }
	least := min(leastFrequencies, within(4*patternBudget))
	if l.predicted() {
		least = l.species
	}
	return max(min(max(within(patternBudget), least), l.mostReadings()/6), 1)
}

// predicted reports whether all the readings come from harmonic constants.
func (l *linearisation) predicted() bool {
	return !slices.ContainsFunc(l.gauges, func(g gauge) bool { return !g.predicted })
}

func (l *linearisation) mostReadings() (most int) {
	for _, g := range l.gauges {
		most = max(most, len(g.steps))
	}
	return most
}

// linearise sweeps the run on the tape for a mean, and for so many frequencies: those at which it and
// the background err most. The former take in what an earlier step, with fewer patterns, has done unseen.
func (l *linearisation) linearise(ctx context.Context, frequencies int) error {
	l.choosePatterns(frequencies)
	return l.sweep(ctx)
}

func (l *linearisation) controls() int { return len(l.background.State) + len(l.background.Params) }

// run puts the run from the background plus x on the tape.
func (l *linearisation) run(ctx context.Context, x []float64) error {
	run, all := l.background, slices.Concat(l.background.State, l.background.Params)
	floats.Add(all, x)
	params := all[len(run.State):]
	run.State, run.Params = all[:len(run.State)], params[:l.problem.Model.Shape().ParamLen()]
	read := newReadings(len(l.problem.Probes), run.Steps)
	err := l.tape.Record(ctx, run, func(k int, z []float64) error {
		read.take(l.problem.Probes, k, z, params)
		return nil
	})
	if err != nil {
		return err
	}
	l.x, l.readings, l.left = x, read.summed(l.group), make([]float64, len(l.observations))
	for i, o := range l.observations {
		k, late := l.between(o.Step)
		l.left[i] = o.Value - (1-late)*l.readings[o.Probe][k] - late*l.readings[o.Probe][k+1]
	}
	return nil
}

// between gives the state before a time, and how far that lies towards the next.
func (l *linearisation) between(step float64) (k int, late float64) {
	t := step - float64(l.background.Start)
	k = min(max(int(t), 0), l.background.Steps-1)
	return k, t - float64(k)
}

// choosePatterns gives every gauge the same frequencies. Past the most patterns that memory holds, the later gauges get none.
func (l *linearisation) choosePatterns(count int) {
	const (
		finer                = 8            // than one cycle in the span
		leastCycles, fastest = 12, 3.1 * m2 // to look up to
		mostGauges           = 16           // to look at
	)
	var all []fourier.Series
	first, last, most := l.observations[0].Step, l.observations[len(l.observations)-1].Step, l.bytes/l.columnBytes
	for i, g := range l.gauges {
		if i%(1+len(l.gauges)/mostGauges) == 0 {
			all = append(all, fourier.Series{Times: g.steps, Values: pick(l.innovations, g.indices)},
				fourier.Series{Times: g.steps, Values: pick(l.left, g.indices)})
		}
	}
	var candidates []float64
	if last > first {
		cycles := min(float64(l.mostReadings())/2, max(leastCycles, fastest*l.step*(last-first)/(2*math.Pi)))
		for i := finer / 2; float64(i) < finer*cycles; i++ {
			candidates = append(candidates, 2*math.Pi*float64(i)/finer/(last-first))
		}
	}
	l.frequencies = fourier.Strongest(all, candidates, count)
	for i := range l.gauges {
		patterns := fourier.Basis(l.gauges[i].steps, l.frequencies)
		if l.gauges[i].predicted && len(patterns) > 1 {
			patterns = patterns[1:]
		}
		if most -= len(patterns); most < 0 && i > 0 {
			patterns = nil
		}
		l.gauges[i].patterns = patterns
	}
}

// seed is a pattern as weights on a probe's value at each step.
type seed struct {
	probe   *assim.Probe
	weights []float64
}

func (l *linearisation) seeds() (all []seed) {
	for _, g := range l.gauges {
		for _, pattern := range g.patterns {
			s := seed{&l.problem.Probes[g.probe], make([]float64, l.background.Steps+1)}
			for i, step := range g.steps {
				k, late := l.between(step)
				s.weights[k] += (1 - late) * pattern[i]
				s.weights[k+1] += late * pattern[i]
			}
			all = append(all, s)
		}
	}
	return all
}

// sweep sets the gradients, from the run on the tape.
func (l *linearisation) sweep(ctx context.Context) error {
	const batchBytes = 512 << 20
	n, theta := len(l.background.State), l.problem.Model.Shape().ParamLen()
	l.gradients = nil
	for batch := range slices.Chunk(l.seeds(), max(batchBytes/(8*3*ranks.Largest(l.group, n)), 1)) {
		var state, params, whole adjoint.Columns
		for range batch {
			x := make([]float64, l.controls())
			state, params, whole = append(state, x[:n]), append(params, x[n:n+theta]), append(whole, x)
		}
		err := l.tape.Adjoint(ctx, rough.Roughly, state, params, func(k int, column func(int) []float64) {
			for j, s := range batch {
				if s.weights[k] != 0 {
					addTerms(column(j), s.weights[k], s.probe.State)
				}
			}
		})
		if err != nil {
			return err
		}
		for j, s := range batch {
			addTerms(whole[j][n:], floats.Sum(s.weights), s.probe.Params)
		}
		l.gradients = append(l.gradients, whole...)
	}
	return nil
}

func addTerms(dst []float64, weight float64, terms []assim.Term) {
	for _, t := range terms {
		dst[t.Index] += weight * t.Weight
	}
}

// sensitivities gives the linearisation as assim takes it.
func (l *linearisation) sensitivities() (all []assim.Sensitivity) {
	for _, g := range l.gauges {
		for _, pattern := range g.patterns {
			s := assim.Sensitivity{Pattern: make([]float64, len(l.observations)), Gradient: l.gradients[len(all)]}
			for i, index := range g.indices {
				s.Pattern[index] = pattern[i]
			}
			all = append(all, s)
		}
	}
	return all
}

// linearInnovations are those of a model that is linear, and agrees with the run on the tape.
func (l *linearisation) linearInnovations() []float64 {
	values := l.change(l.x)
	floats.Add(values, l.left)
	return values
}

// change is what a change of the controls makes of each reading.
func (l *linearisation) change(x []float64) []float64 {
	values, sizes := make([]float64, len(l.observations)), make([]float64, len(l.gradients))
	for i, gradient := range l.gradients {
		sizes[i] = floats.Dot(gradient, x)
	}
	ranks.Sum(l.group, sizes)
	for _, g := range l.gauges {
		for _, pattern := range g.patterns {
			for i, index := range g.indices {
				values[index] += sizes[0] * pattern[i]
			}
			sizes = sizes[1:]
		}
	}
	return values
}

func pick(x []float64, indices []int) []float64 {
	part := make([]float64, len(indices))
	for i, index := range indices {
		part[i] = x[index]
	}
	return part
}
