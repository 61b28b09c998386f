package assim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func fading(probe int, lag float64) float64 { return 0.8 * math.Exp(-lag/float64(2+probe)) }

// leastSquares returns the v that fits observations whose errors are correlated by fading, and its covariance.
func (l *linear) leastSquares(t *testing.T, all []Observation) (v, covariance *mat.Dense) {
	t.Helper()
	c := identity(len(all))
	for i, a := range all {
		for j, b := range all {
			if i != j && a.Probe == b.Probe {
				c.Set(i, j, fading(a.Probe, math.Abs(a.Step-b.Step)))
			}
		}
	}
	g, r0 := l.whitened(all)
	hessian := product(g.T(), inverted(t, c), g)
	hessian.Add(hessian, identity(hessian.RawMatrix().Rows))
	v = product(inverted(t, hessian), g.T(), inverted(t, c), r0)
	v.Scale(-1, v)
	return v, inverted(t, hessian)
}

// sensitivities is the whole derivative, an observation at a time.
func (l *linear) sensitivities(all []Observation) (s []Sensitivity) {
	for i, o := range all {
		s = append(s, Sensitivity{unitColumns(i, 1, len(all))[0], entries(product(l.h.RowView(o.Probe).T(), l.power(o.Step)))})
	}
	return s
}

func TestCorrelatedErrorsGiveGeneralisedLeastSquares(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	all := l.observe(0.7, 1, 2.5, 3, 5)
	v, covariance := l.leastSquares(t, all)
	want := entries(product(l.u, v))
	floats.Add(want, l.background)
	for name, w := range map[string]Window{
		"swept":    {},
		"screened": {Screen: func(all []Observation, _ []float64) []Observation { return all }},
		"given":    {Sensitivities: l.sensitivities(all), Guess: entries(v)},
	} {
		w.Steps, w.Observations, w.Correlation = 5, all, fading
		got, result := l.analyse(t, Options{}, w)
		near(t, name, got, want, 1e-6)
		near(t, name+" covariance", entries(dense(result.Covariance)), entries(product(l.u, covariance, l.u.T())), 1e-9)
		if w.Guess != nil && result.Iterations != 1 {
			t.Errorf("%d iterations from the minimum itself", result.Iterations)
		}
	}
}

func TestRoughSensitivitiesLeaveTheMinimumAlone(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	all := l.observe(0.7, 1, 2.5, 3, 5)
	want, _ := l.analyse(t, Options{}, Window{Steps: 5, Observations: all})
	for _, minimiser := range []Minimiser{LBFGS, GaussNewton} {
		got, _ := l.analyse(t, Options{Minimiser: minimiser}, Window{Steps: 5, Observations: all, Sensitivities: l.sensitivities(all)[3:9]})
		near(t, string(minimiser), got, want, 1e-5)
	}
}

func TestResidualsAreThoseOfLeavingEachProbeOut(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	all := l.observe(0.7, 1, 2.5, 3, 5)
	_, result := l.analyse(t, Options{}, Window{Steps: 5, Observations: all, Correlation: fading, Residuals: true})
	whole, _ := l.leastSquares(t, all)
	for i, r := range result.Residuals {
		v, covariance := l.leastSquares(t, slices.DeleteFunc(slices.Clone(all), func(o Observation) bool { return o.Probe == r.Probe }))
		g, r0 := l.whitened(all[i : i+1])
		near(t, "fitted, left out and variance", []float64{r.Fitted, r.LeftOut, r.Variance}, []float64{
			r.Sigma * (r0.At(0, 0) + product(g, whole).At(0, 0)),
			r.Sigma * (r0.At(0, 0) + product(g, v).At(0, 0)),
			r.Sigma * r.Sigma * product(g, covariance, g.T()).At(0, 0),
		}, 1e-5)
	}
	if len(result.Residuals) != len(all) {
		t.Errorf("%d residuals of %d observations", len(result.Residuals), len(all))
	}
}

// With as many weights as times, DC-WME loses nothing, and is DC with a joint L.
func TestEnoughFrequenciesMakeWMEJointDC(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	all := l.observe(0.7, 1, 2, 3, 4, 5)
	for _, correlation := range []func(int, float64) float64{nil, fading} {
		w := Window{Steps: 5, Observations: all, Correlation: correlation, Frequencies: []float64{1, 2.2}}
		want, _ := l.analyse(t, Options{Method: DC, Predicted: Joint}, w)
		got, result := l.analyse(t, Options{Method: DCWME}, w)
		near(t, "analysis", got, want, 1e-5)
		w.Sensitivities = l.sensitivities(all)
		got, _ = l.analyse(t, Options{Method: DCWME}, w)
		near(t, "analysis from sensitivities", got, want, 1e-5)
		if result.Spectrum.Size != len(all) {
			t.Errorf("L has %d rows", result.Spectrum.Size)
		}
	}
}

func TestWeightedCostsHaveExactGradients(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	w := Window{Steps: 5, Observations: l.observe(0.7, 1, 2, 3.5, 4, 5), Correlation: fading, Frequencies: []float64{1}}
	for _, method := range methods {
		for _, form := range []Predicted{Joint, Propagated, Static} {
			a, err := New(l.Problem, Options{Method: method, Predicted: form})
			must(t, err)
			cost, err := a.Cost(t.Context(), l.carry(), w)
			must(t, err)
			checks, err := cost.Check(t.Context())
			must(t, err)
			for _, c := range checks {
				if !c.Passed() {
					t.Errorf("%s, %s: %v", method, form, c)
				}
			}
		}
	}
}

func TestForgottenColumnsAreAsUncertainAsAtFirst(t *testing.T) {
	l := newLinear(6, 0, 2, 3)
	var variances [2][]float64
	for i, forget := range [][]int{nil, {1}} {
		a, err := New(l.Problem, Options{})
		must(t, err)
		carry := l.carry()
		_, err = a.Cycle(t.Context(), &carry, Window{Steps: 5, Observations: l.observe(0.7, 1, 3, 5), Forget: forget})
		must(t, err)
		variances[i] = []float64{1, 1, 1}
		for j, q := range carry.Directions {
			for k, x := range q {
				variances[i][k] -= (1 - carry.Variances[j]) * x * x
			}
		}
	}
	if variances[0][1] > 0.5 {
		t.Fatalf("nothing was learnt to forget: %v", variances[0])
	}
	near(t, "variances", variances[1], []float64{variances[0][0], 1, variances[0][2]}, 1e-10)
}

// One frequency leaves part of each series unseen, and noise in that part then changes nothing.
func TestCondensedCostSeesOnlyTheWeightedMeans(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	w := Window{Steps: 4, Observations: l.observe(0.7, 1, 2, 3, 4), Frequencies: []float64{math.Pi / 2}}
	shaken := w
	shaken.Observations = slices.Clone(w.Observations)
	for i, o := range shaken.Observations {
		shaken.Observations[i].Value += math.Cos(math.Pi * o.Step)
	}
	for _, condense := range []bool{false, true} {
		w.Condense, shaken.Condense = condense, condense
		before, _ := l.analyse(t, Options{}, w)
		after, _ := l.analyse(t, Options{}, shaken)
		if moved := floats.Distance(before, after, 2); moved < 1e-5 != condense {
			t.Errorf("with Condense %t the analysis moves by %g", condense, moved)
		}
	}
}
