package coast

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/tide"
)

const (
	degree = math.Pi / 180
	// highestTide is about the greatest amplitude on any coast, in metres.
	highestTide = 9
	// fewSteps is the number of steps in a period at which BDF2's frequency is 3% off.
	fewSteps = 20
)

// tide returns the constituents of a boundary of so many nodes.
func (b builder) tide(boundary string, kind dg.BoundaryKind, given []casefile.Constituent, nodes int) ([]dg.Constituent, error) {
	var waves []dg.Constituent
	largest := 0.0
	for i, t := range given {
		key := fmt.Sprintf("%s.tide.%d", boundary, i)
		wave, err := b.constituent(key, t, nodes)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(waves, func(old dg.Constituent) bool { return old.Frequency == wave.Frequency }) {
			b.warn(b.c.Errorf(key, "list it once, unless their sum is meant", "the constituent %s is listed twice", label(wave)))
		}
		waves, largest = append(waves, wave), max(largest, slices.Max(wave.Amplitude))
	}
	if largest > highestTide && kind != dg.Discharge {
		b.warn(b.c.Errorf(boundary+".tide", "give it in metres, as half the range", "an amplitude of %.4g m is more than any tide's", largest))
	}
	for i, wave := range waves {
		if size := slices.Max(wave.Amplitude); size > largest/10 { // small overtides need not be resolved
			if err := b.checkWave(fmt.Sprintf("%s.tide.%d", boundary, i), wave); err != nil {
				return nil, err
			}
		}
	}
	return waves, nil
}

func (b builder) constituent(key string, t casefile.Constituent, nodes int) (dg.Constituent, error) {
	wave := dg.Constituent{Name: t.Name, Frequency: t.Frequency}
	if t.Period != 0 {
		wave.Frequency = 2 * math.Pi / t.Period.Seconds()
	}
	known, ok := tide.Frequency(t.Name)
	switch {
	case !ok && (wave.Frequency == 0 || t.Greenwich):
		return wave, b.c.Errorf(key+".name", input.Suggest(t.Name, tide.Names()), "%s is no constituent that we know, so it needs a period", input.Quote(t.Name))
	case wave.Frequency == 0:
		wave.Frequency = known
	case ok && math.Abs(wave.Frequency-known) > 0.05*known:
		b.warn(b.c.Errorf(key, "leave the period or frequency out, and the name gives it", "%s is given a period of %s, but its own is %s",
			t.Name, input.FormatDuration(2*math.Pi/wave.Frequency), input.FormatDuration(2*math.Pi/known)))
	}
	for name, values := range [][]float64{t.Amplitude, t.Phase} {
		if word := []string{"amplitude", "phase"}[name]; len(values) != 1 && len(values) != nodes {
			return wave, b.c.Errorf(key+"."+word, "give one, or one for each node in the boundary's order", "the constituent has %s, and its boundary has %d nodes", plural(len(values), word), nodes)
		}
	}
	factor, argument := t.Factor, t.Argument*degree
	if t.Greenwich {
		// The factor is that of the start, so that lengthening a run does not change its past.
		factor, argument, _ = tide.Astronomy(t.Name, b.c.Time.Start, b.c.Time.Start)
	} else if factor == 0 {
		factor = 1
	}
	for i := range max(len(t.Amplitude), len(t.Phase)) {
		wave.Amplitude = append(wave.Amplitude, factor*t.Amplitude[i%len(t.Amplitude)])
		wave.Phase = append(wave.Phase, t.Phase[i%len(t.Phase)]*degree-argument)
	}
	return wave, nil
}

func period(wave dg.Constituent) float64 { return 2 * math.Pi / wave.Frequency }

func label(wave dg.Constituent) string {
	if wave.Name != "" {
		return wave.Name
	}
	return "of period " + input.FormatDuration(period(wave))
}

// checkWave looks for a constituent that is too quick for the time step.
func (b builder) checkWave(key string, wave dg.Constituent) error {
	steps := period(wave) / b.Config.Step
	shorter := "shorten time.step to " + input.FormatDuration(period(wave)/48) + " or less"
	switch {
	case steps <= 2:
		return b.c.Errorf(key, `a bare period is in seconds and a frequency in rad/s: write period = "12.42h", or `+shorter,
			"the tide's period, %s, is too short for steps of %v to follow", input.FormatDuration(period(wave)), b.c.Time.Step)
	case steps < fewSteps:
		b.warn(b.c.Errorf("time.step", shorter, "the step is too long for the constituent %s: with %.3g steps in a period it will be damped and delayed", label(wave), steps))
	}
	return nil
}

// readWaves finds the constituents of output.harmonics, among the boundaries' first.
func (co *Coast) readWaves() error {
	const key = "output.harmonics"
	for _, name := range co.Case.Output.Harmonics {
		frequency, ok := tide.Frequency(name)
		for _, boundary := range co.Model.Config.Boundaries {
			for _, wave := range boundary.Tide {
				if strings.EqualFold(wave.Name, name) {
					frequency, ok = wave.Frequency, true
				}
			}
		}
		switch {
		case !ok:
			return co.Case.Errorf(key, input.Suggest(name, tide.Names()), "%s is no constituent that we know", input.Quote(name))
		case len(co.Stations) == 0:
			return co.Case.Errorf(key, "add [stations]", "harmonics are fitted at stations, and there are none")
		case slices.ContainsFunc(co.Waves, func(w tide.Wave) bool { return w.Frequency == frequency }):
			return co.Case.Errorf(key, "list it once", "the constituent %s is listed twice", name)
		}
		co.Waves = append(co.Waves, tide.Wave{Name: strings.ToUpper(name), Frequency: frequency})
	}
	return nil
}

// WrittenBoundaries returns a copy of the case's boundaries in which the waves
// of a file of constants are written out in Tide, after the case's own. So its
// constituents are those of the model, in the same order.
func (co *Coast) WrittenBoundaries() []casefile.Boundary {
	all, open := slices.Clone(co.Case.Boundaries), co.Model.Config.Boundaries
	for i := range all {
		b := &all[i]
		if b.Tide, b.Constants = slices.Clone(b.Tide), nil; b.Type == "wall" {
			continue
		}
		for _, wave := range open[0].Tide[len(b.Tide):] {
			factor, argument, _ := tide.Astronomy(wave.Name, co.Case.Time.Start, co.Case.Time.Start)
			written := casefile.Constituent{Name: wave.Name, Greenwich: true}
			for n := range wave.Amplitude {
				written.Amplitude = append(written.Amplitude, wave.Amplitude[n]/factor)
				written.Phase = append(written.Phase, math.Mod((wave.Phase[n]+argument)/degree+720, 360))
			}
			b.Tide = append(b.Tide, written)
		}
		open = open[1:]
	}
	return all
}
