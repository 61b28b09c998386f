package assim

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

// counted is a model that counts how often it has computed each state.
type counted struct {
	adjoint.Model
	steps []float64
}

func (m counted) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	m.steps[at.K]++
	return m.Model.Step(dst, at, past)
}

// roughly makes the model its own rough one, and counts its steps.
func (l *linear) roughly(steps int) (counts []float64) {
	exact, counts := l.Model, make([]float64, steps+1)
	l.Model, l.Rough = counted{exact, counts}, &Rough{Stride: 1, New: func(int) (adjoint.Model, error) { return exact, nil }}
	return counts
}

func TestTrialsEndAtTheLastObservation(t *testing.T) {
	l := newLinear(6, 4, 2, 3)
	w := Window{Steps: 9, Observations: l.observe(0.7, 1, 2.5, 4.5), Bands: 8}
	want, whole := l.analyse(t, Options{}, w)
	counts := l.roughly(w.Steps)
	got, result := l.analyse(t, Options{}, w)
	near(t, "analysis", got, want, 1e-6)
	near(t, "the last band", result.Bands[w.Steps], whole.Bands[w.Steps], roughlyFlat/2) // bands leave out what a rough model finds flat
	near(t, "runs past the observations", counts[6:], []float64{1, 1, 1, 1}, 0)
	if counts[5] < 2 {
		t.Errorf("the steps were taken %v times", counts)
	}
}

func TestInnovationsSpareTheBackgroundsRun(t *testing.T) {
	for _, test := range []struct {
		Options
		spared float64
	}{{Options{}, 1}, {Options{Method: DC}, 1}, {Options{Method: DCWME}, 1}, {Options{Method: DC, Predicted: Propagated}, 0}} {
		l := newLinear(6, 4, 2, 3)
		all := l.observe(0.7, 1, 2.5, 3, 5)
		w := Window{Steps: 5, Observations: all, Correlation: fading, Sensitivities: l.sensitivities(all)}
		counts := l.roughly(w.Steps)
		want, first := l.analyse(t, test.Options, w)
		runs := counts[1]
		clear(counts)
		_, residuals := l.whitened(all)
		for i, o := range all {
			w.Innovations = append(w.Innovations, -o.Sigma*residuals.At(i, 0))
		}
		got, second := l.analyse(t, test.Options, w)
		near(t, "analysis and first cost", append(got, second.CostInitial), append(want, first.CostInitial), 1e-6)
		if runs-counts[1] != test.spared {
			t.Errorf("%+v: %v runs without innovations, and %v with them", test.Options, runs, counts[1])
		}
	}
}

// The analysis's error has a squared size of 0.99 + 0.9 along the two informed directions.
func TestCurvatureServesWithinTheErrorOfTheAnalysis(t *testing.T) {
	h := &curvature{values: []float64{99, 9}, vectors: unitColumns(0, 2, 3), at: []float64{1, 1, 1}}
	for want, move := range map[bool][]float64{true: {0.1, 0.3, 5}, false: {0.1, 0.33, 0}} {
		if got := h.foundNear(floats.AddTo(slices.Clone(move), move, h.at)); got != want {
			t.Errorf("after a move of %v, foundNear is %t", move, got)
		}
	}
}
