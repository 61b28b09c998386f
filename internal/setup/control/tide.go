package control

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
)

const degree = math.Pi / 180

// tide is the logarithm of a factor on the amplitude, and an addition to the
// phase, of each constituent of each boundary.
type tide struct {
	*site
	root spread
}

func newTide(s *site, a *casefile.Assimilation) (control, error) {
	t := a.Tide
	if t == nil {
		return nil, nil
	}
	var names []string
	for _, h := range harmonics(s.Model.Config) {
		names = append(names, h.Name)
	}
	if len(names) == 0 {
		return nil, s.Case.Errorf("assimilation.tide", "give a [[boundary]] a tide, or remove this table",
			"the tide is to be estimated, but no boundary has a constituent")
	}
	chosen, err := match(s.Case, "assimilation.tide.constituents", "constituent of the boundaries", t.Constituents, names)
	if err == nil && t.Length > 0 {
		return newTideAlong(s, t, chosen)
	}
	sigma := make([]float64, 2*len(names))
	for i, yes := range chosen {
		if yes {
			sigma[2*i], sigma[2*i+1] = t.SigmaAmplitude, t.SigmaPhase*degree
		}
	}
	return &tide{s, independent(sigma)}, err
}

func (t *tide) prior() spread     { return t.root }
func (*tide) enable(c *dg.Config) { c.Controls.Tide = true }

// estimate gives each constituent's amplitude and phase as the case file has
// them, and their means where they vary along the boundary.
func (t *tide) estimate(out *estimates, p posterior) {
	written, deviation := writtenTide(t.WrittenBoundaries()), p.deviations()
	for i, h := range harmonics(t.Model.Config) {
		if sigma := t.root.deviation(2 * i); sigma > 0 {
			prior := stat.Mean(written[i].Amplitude, nil)
			value := prior * math.Exp(p.values[2*i])
			out.scalars = append(out.scalars, h.amplitude(prior, prior*sigma, value, value*deviation[2*i]))
		}
		if sigma := t.root.deviation(2*i + 1); sigma > 0 {
			out.scalars = append(out.scalars, h.phase(meanAngle(written[i].Phase), sigma, p.values[2*i+1], deviation[2*i+1]))
		}
	}
}

func (*tide) export(out *calibrated, values []float64) {
	for i := range len(values) / 2 {
		out.shiftTide(i, []float64{math.Exp(values[2*i])}, values[2*i+1:2*i+2])
	}
}

// shiftTide changes one of the harmonics.
func (c *calibrated) shiftTide(index int, factor, lag []float64) {
	h, written := harmonics(c.model)[index], writtenTide(c.c.Boundaries)[index]
	wave := &c.model.Boundaries[h.boundary].Tide[h.place]
	wave.Amplitude, wave.Phase = shiftHarmonic(wave.Amplitude, wave.Phase, factor, lag, 1)
	written.Amplitude, written.Phase = shiftHarmonic(written.Amplitude, written.Phase, factor, lag, degree)
}

// shiftHarmonic returns new amplitudes and phases. Each list has one value, or
// one for each node. The lags are in radians, and the phases in the given unit.
func shiftHarmonic(amplitude, phase, factor, lag []float64, unit float64) (a, p []float64) {
	for i := range max(len(amplitude), len(factor)) {
		a = append(a, amplitude[i%len(amplitude)]*factor[i%len(factor)])
	}
	for i := range max(len(phase), len(lag)) {
		p = append(p, phase[i%len(phase)]+lag[i%len(lag)]/unit)
	}
	return a, p
}

// harmonic is a constituent of one boundary.
type harmonic struct {
	dg.Constituent
	boundary, place int // in dg.Config.Boundaries, and in that one's Tide
	label, unit     string
}

// harmonics lists a model's constituents in the order of θ. One without a name
// is called after its period.
func harmonics(model dg.Config) []harmonic {
	var all []harmonic
	for i, b := range model.Boundaries {
		unit := "m"
		if b.Kind == dg.Discharge {
			unit = "m³/s"
		}
		for j, c := range b.Tide {
			if c.Name == "" {
				c.Name = fmt.Sprintf("%.4gh", 2*math.Pi/c.Frequency/3600)
			}
			all = append(all, harmonic{c, i, j, b.Name + " " + c.Name, unit})
		}
	}
	return all
}

func (h harmonic) amplitude(prior, priorDeviation, value, deviation float64) results.Estimate {
	return results.Estimate{
		Control: dg.TideBlock, Name: h.label + " amplitude", Unit: h.unit,
		Prior: prior, PriorDeviation: priorDeviation, Value: value, Deviation: deviation,
	}
}

// phase takes its prior in degrees, and the rest in radians.
func (h harmonic) phase(prior, priorDeviation, lag, deviation float64) results.Estimate {
	return results.Estimate{
		Control: dg.TideBlock, Name: h.label + " phase", Unit: "°",
		Prior: prior, PriorDeviation: priorDeviation / degree, Value: prior + lag/degree, Deviation: deviation / degree,
	}
}

// writtenTide points to the case's entry for each of the model's constituents, in the order of θ.
func writtenTide(boundaries []casefile.Boundary) []*casefile.Constituent {
	var all []*casefile.Constituent
	for _, b := range boundaries {
		for i := range b.Tide {
			all = append(all, &b.Tide[i])
		}
	}
	return all
}

// meanAngle averages degrees, each taken within half a turn of the first.
func meanAngle(angles []float64) float64 {
	if len(angles) == 0 {
		return 0
	}
	sum := 0.0
	for _, a := range angles {
		sum += math.Remainder(a-angles[0], 360)
	}
	return angles[0] + sum/float64(len(angles))
}
