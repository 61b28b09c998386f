package tide

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Forced is a wave as it drives one run: with its nodal factor, and its
// equilibrium argument at the start in radians.
type Forced struct {
	Wave
	Factor, Argument float64
}

// overtides are the waves that shallow water makes from others, as sums of their parents.
// Those of the parents' own species are left out, since astronomical tides share their frequencies.
var overtides = []struct {
	name    string
	parents []string // "-" takes one off
}{
	{"M4", []string{"M2", "M2"}}, {"MS4", []string{"M2", "S2"}}, {"MN4", []string{"M2", "N2"}}, {"MK4", []string{"M2", "K2"}},
	{"S4", []string{"S2", "S2"}}, {"SN4", []string{"S2", "N2"}}, {"N4", []string{"N2", "N2"}},
	{"MK3", []string{"M2", "K1"}}, {"MO3", []string{"M2", "O1"}}, {"2MK3", []string{"M2", "M2", "-K1"}},
	{"2MK5", []string{"M2", "M2", "K1"}}, {"2MO5", []string{"M2", "M2", "O1"}},
	{"M6", []string{"M2", "M2", "M2"}}, {"2MS6", []string{"M2", "M2", "S2"}}, {"2MN6", []string{"M2", "M2", "N2"}},
	{"2MK6", []string{"M2", "M2", "K2"}}, {"2SM6", []string{"S2", "S2", "M2"}}, {"MSN6", []string{"M2", "S2", "N2"}},
	{"S6", []string{"S2", "S2", "S2"}}, {"M8", []string{"M2", "M2", "M2", "M2"}},
}

// Canonical returns a constituent's name as this package spells it, or in upper case if it is unknown.
func Canonical(name string) string {
	if c, ok := find(name); ok {
		return c.name
	}
	return strings.ToUpper(strings.TrimSpace(name))
}

// Overtides returns the waves that a model makes from those that force it, less any that force it too.
func Overtides(forcing []Forced) []Forced {
	var made []Forced
next:
	for _, o := range overtides {
		wave := Forced{Wave: Wave{Name: o.name}, Factor: 1}
		for _, name := range o.parents {
			name, minus := strings.CutPrefix(name, "-")
			i := slices.IndexFunc(forcing, func(f Forced) bool { return f.Name == name })
			if i < 0 {
				continue next
			}
			sign := 1.0
			if minus {
				sign = -1
			}
			wave.Frequency += sign * forcing[i].Frequency
			wave.Argument += sign * forcing[i].Argument
			wave.Factor *= forcing[i].Factor
		}
		if !slices.ContainsFunc(forcing, func(f Forced) bool { return f.Name == wave.Name }) {
			made = append(made, wave)
		}
	}
	return made
}

// Term is a gauge's published constant for one wave of a run.
type Term struct {
	Forced
	Amplitude float64 // m
	Lag       float64 // Greenwich phase lag, rad
}

func (w Term) at(t float64) complex128 {
	return cmplx.Rect(w.Factor*w.Amplitude, w.Frequency*t+w.Argument-w.Lag)
}

// Prediction is the tide at a gauge during one run, about its mean. A term of
// no amplitude stands for a wave that the model has and the gauge's constants lack.
type Prediction []Term

// At returns the level at t seconds after the start.
func (p Prediction) At(t float64) float64 { return real(p.analytic(t)) }

func (p Prediction) analytic(t float64) (z complex128) {
	for _, w := range p {
		z += w.at(t)
	}
	return z
}

// Comparison sets a model's tide against a gauge's constant. Amplitudes are in
// metres, free of the nodal factor, and phases are Greenwich lags in degrees.
type Comparison struct {
	Constituent string
	// With lists the smaller constituents that the run is too short to tell from
	// this one. The model's values assume that they share its relative error.
	With                       []string
	Amplitude, Phase           float64 // the gauge's
	ModelAmplitude, ModelPhase float64
}

// AmplitudeError is the model's amplitude less the gauge's.
func (c Comparison) AmplitudeError() float64 { return c.ModelAmplitude - c.Amplitude }

// PhaseError is from −180° to 180°, and positive where the model is late.
func (c Comparison) PhaseError() float64 { return math.Remainder(c.ModelPhase-c.Phase, 360) }

// Distance is the length of the difference between the two as vectors, in metres.
func (c Comparison) Distance() float64 {
	return cmplx.Abs(cmplx.Rect(c.ModelAmplitude, c.PhaseError()*degree) - complex(c.Amplitude, 0))
}

// Compare finds the constants of a model's levels, the largest first. It returns
// none where the record is too short to resolve the largest.
//
// A day cannot tell M2 from S2, and a plain fit of M2 would return their sum.
// So constituents that cannot be told apart form a group, and the levels are
// fitted by a mean and one complex gain on each group's predicted signal. As the
// record lengthens the groups split, and this becomes a plain harmonic analysis.
func (p Prediction) Compare(times, levels []float64) []Comparison {
	groups, x := p.fit(times, levels)
	var all []Comparison
	for k, g := range groups {
		if g[0].Amplitude == 0 || g.cancels(times) {
			continue
		}
		amplitude, lead := cmplx.Polar(complex(x.AtVec(1+2*k), x.AtVec(2+2*k)))
		c := Comparison{Constituent: g[0].Name, Amplitude: g[0].Amplitude, Phase: degrees(g[0].Lag), ModelAmplitude: amplitude, ModelPhase: degrees(g[0].Lag - lead)}
		for _, w := range g[1:] {
			if w.Amplitude > 0 {
				c.With = append(c.With, w.Name)
			}
		}
		all = append(all, c)
	}
	return all
}

// Mean returns that of a model's levels, free of the part of a tide that the
// record may end with. It fails where Compare returns nothing for a short record.
func (p Prediction) Mean(times, levels []float64) (mean float64, ok bool) {
	if _, x := p.fit(times, levels); x != nil {
		return x.AtVec(0), true
	}
	return 0, false
}

// fit returns the groups, with the mean and then two coefficients for each, or nil.
func (p Prediction) fit(times, levels []float64) ([]Prediction, *mat.VecDense) {
	if len(times) < 3 {
		return nil, nil
	}
	span := times[len(times)-1] - times[0]
	interval := span / float64(len(times)-1)
	groups, rest := p.group(span+interval, interval)
	if len(groups) == 0 || len(times) < 1+2*len(groups) {
		return nil, nil
	}
	basis, target := mat.NewDense(len(times), 1+2*len(groups), nil), mat.NewVecDense(len(times), nil)
	for i, t := range times {
		target.SetVec(i, levels[i]-rest.At(t))
		basis.Set(i, 0, 1)
		for k, g := range groups {
			z := cmplx.Rect(1, g[0].Frequency*t)
			if g[0].Amplitude > 0 {
				z = g.analytic(t) / complex(g[0].Amplitude, 0)
			}
			basis.Set(i, 1+2*k, real(z))
			basis.Set(i, 2+2*k, -imag(z))
		}
	}
	var x mat.VecDense
	if x.SolveVec(basis, target) != nil || math.IsNaN(mat.Sum(&x)) {
		return nil, nil
	}
	return groups, &x
}

func degrees(angle float64) float64 { return math.Mod(math.Mod(angle/degree, 360)+360, 360) }

// group gathers each term under the nearest of its species that a record can
// resolve. The rest are too slow or too quick for the record, and are taken as right.
func (p Prediction) group(span, interval float64) (groups []Prediction, rest Prediction) {
	terms := slices.SortedStableFunc(slices.Values(p), func(a, b Term) int { return cmp.Compare(b.Amplitude, a.Amplitude) })
	waves := make([]Wave, len(terms))
	for i, w := range terms {
		waves[i] = w.Wave
	}
	kept, _ := Resolvable(waves, span, interval)
	if len(kept) == 0 || kept[0] != waves[0] {
		return nil, nil
	}
	groups = make([]Prediction, len(kept))
	for i, wave := range kept {
		groups[i] = Prediction{terms[slices.Index(waves, wave)]}
	}
	species := func(w Wave) float64 { return math.Round(w.Frequency * 86400 / (2 * math.Pi) / 0.98) }
	for _, w := range terms {
		if slices.Contains(kept, w.Wave) {
			continue
		}
		nearest := slices.MinFunc(kept, func(a, b Wave) int {
			return cmp.Compare(math.Abs(a.Frequency-w.Frequency), math.Abs(b.Frequency-w.Frequency))
		})
		if i := slices.Index(kept, nearest); species(nearest) == species(w.Wave) {
			groups[i] = append(groups[i], w)
		} else {
			rest = append(rest, w)
		}
	}
	return groups, rest
}

// cancels reports whether a group's waves so nearly cancel during the record, as
// K1 and O1 may, that a gain on what is left says little about any of them.
func (p Prediction) cancels(times []float64) bool {
	sum := 0.0
	for _, t := range times {
		sum += square(cmplx.Abs(p.analytic(t)))
	}
	return math.Sqrt(sum/float64(len(times))) < p[0].Factor*p[0].Amplitude/3
}
