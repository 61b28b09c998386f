package rough_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/internal/rough"
)

// logistic solves z' = θ + z (1 − z) for each entry, by Euler's method.
type logistic struct {
	step  float64
	theta float64
	steps int // taken
}

const entries = 6

func (m *logistic) Shape() adjoint.Shape {
	return adjoint.Shape{State: entries, Levels: 1, Params: []adjoint.Block{{Name: "source", Len: 1}}}
}

func (m *logistic) SetParams(params []float64) error {
	m.theta = params[0]
	return nil
}

func (m *logistic) Step(dst []float64, _ adjoint.Clock, past [][]float64) error {
	m.steps++
	for i, z := range past[0] {
		dst[i] = z + m.step*(m.theta+z*(1-z))
	}
	return nil
}

type slopes struct {
	byState []float64
	step    float64
}

func (m *logistic) Linearise(_ adjoint.Linear, _ adjoint.Clock, _ []float64, past [][]float64) (adjoint.Linear, error) {
	l := slopes{step: m.step}
	for _, z := range past[0] {
		l.byState = append(l.byState, 1+m.step*(1-2*z))
	}
	return l, nil
}

func (slopes) Bytes() int { return 0 }

func (l slopes) Tangent(dst adjoint.Columns, past []adjoint.Columns, params adjoint.Columns) error {
	for j := range dst {
		floats.AddConst(l.step*params[j][0], floats.MulTo(dst[j], l.byState, past[0][j]))
	}
	return nil
}

func (l slopes) Adjoint(past []adjoint.Columns, params, seed adjoint.Columns) error {
	for j := range seed {
		params[j][0] += l.step * floats.Sum(seed[j])
		for i, s := range seed[j] {
			past[0][j][i] += l.byState[i] * s
		}
	}
	return nil
}

var watched = []int{4, 1, 0, 1}

// follow records a run. It also returns the stride, once a rough sweep has taken one.
func follow(t *testing.T, start, steps, most int, step float64) (tape *rough.Tape, stride *int) {
	t.Helper()
	run, stride := adjoint.Run{Start: start, Steps: steps, State: []float64{0.1, 0.5, 1.4, 0.3, 0.8, 1.1}, Params: []float64{0.2}}, new(int)
	tape = rough.NewTape(&logistic{step: step}, &rough.Model{Stride: most, New: func(n int) (adjoint.Model, error) {
		*stride = n
		return &logistic{step: step * float64(n)}, nil
	}}, watched, adjoint.Budget{})
	if err := tape.Record(t.Context(), run, nil); err != nil {
		t.Fatal(err)
	}
	return tape, stride
}

func TestAdjointIsTheTranspose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	normal := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = random.NormFloat64()
		}
		return x
	}
	for _, test := range [][3]int{{0, 1, 1}, {0, 2, 1}, {0, 25, 2}, {0, 48, 4}, {0, 50, 4}, {50, 50, 2}, {7, 60, 1}} {
		start, steps := test[0], test[1]
		tape, stride := follow(t, start, steps, 4, 0.02)
		state, params := adjoint.Columns{normal(6), normal(6)}, adjoint.Columns{normal(1), normal(1)}
		var seeds adjoint.Columns
		var forward [2]float64
		err := tape.Tangent(t.Context(), rough.Roughly, state, params, -1, func(k int, dz adjoint.Columns) {
			seeds = append(seeds, normal(len(watched)))
			for j := range dz {
				for i, index := range watched {
					forward[j] += seeds[k][i] * dz[j][index]
				}
			}
		})
		if err != nil || len(seeds) != steps+1 {
			t.Fatalf("%d of %d states were shown: %v", len(seeds), steps+1, err)
		}
		if *stride != test[2] {
			t.Errorf("%d steps from %d take a stride of %d, want %d", steps, start, *stride, test[2])
		}
		byState, byParams := adjoint.Columns{normal(6), normal(6)}, adjoint.Columns{normal(1), normal(1)}
		err = tape.Adjoint(t.Context(), rough.Roughly, byState, byParams, func(k int, column func(int) []float64) {
			for j := range byState {
				for i, index := range watched {
					column(j)[index] += seeds[k][i]
				}
			}
		})
		for j, want := range forward {
			if got := floats.Dot(byState[j], state[j]) + byParams[j][0]*params[j][0]; err != nil || !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%d steps from %d: the products are %v and %v (%v)", steps, start, got, want, err)
			}
		}
	}
}

// The error is that of the longer steps, so it falls with them at Euler's first order.
func TestTangentTendsToTheExactOne(t *testing.T) {
	worst := func(steps, most int) (miss float64) {
		tape, _ := follow(t, 0, steps, most, 2/float64(steps))
		state, params, whole := adjoint.Columns{{1, -1, 2, 1, -1, 2}}, adjoint.Columns{{1}}, steps/2+1
		var want adjoint.Columns
		err := tape.Tangent(t.Context(), rough.Exactly, state, params, -1, func(_ int, dz adjoint.Columns) { want = append(want, append([]float64(nil), dz[0]...)) })
		if err == nil {
			err = tape.Tangent(t.Context(), rough.Roughly, state, params, whole, func(k int, dz adjoint.Columns) {
				for _, index := range watched {
					miss = max(miss, math.Abs(dz[0][index]-want[k][index]))
				}
				if k == whole {
					miss = max(miss, floats.Distance(dz[0], want[k], math.Inf(1)))
				}
			})
		}
		if err != nil {
			t.Fatal(err)
		}
		return miss
	}
	if same, coarse, fine := worst(100, 1), worst(100, 3), worst(200, 3); !(same < 1e-13 && coarse < 0.05 && math.Abs(coarse/fine-2) < 0.2) {
		t.Errorf("the error is %g with the same steps, %g with three in one, and %g with half of those", same, coarse, fine)
	}
}

func TestASavedRunIsNotComputedAgain(t *testing.T) {
	start := []float64{0.1, 0.5, 1.4, 0.3, 0.8, 1.1}
	cheaper := &rough.Model{Stride: 1}
	for name, test := range map[string]struct {
		cheaper *rough.Model
		bytes   int
		again   adjoint.Run
		steps   int
	}{
		"the same":         {cheaper, 0, adjoint.Run{Steps: 10, State: start, Params: []float64{0.2}}, 0},
		"longer":           {cheaper, 0, adjoint.Run{Steps: 14, State: start, Params: []float64{0.2}}, 4},
		"later":            {cheaper, 0, adjoint.Run{Start: 1, Steps: 10, State: start, Params: []float64{0.2}}, 10},
		"other parameters": {cheaper, 0, adjoint.Run{Steps: 10, State: start, Params: []float64{0.3}}, 10},
		"another state":    {cheaper, 0, adjoint.Run{Steps: 10, State: make([]float64, entries), Params: []float64{0.2}}, 10},
		"no room":          {cheaper, 30 * 8 * entries, adjoint.Run{Steps: 10, State: start, Params: []float64{0.2}}, 10},
		"no cheaper model": {nil, 0, adjoint.Run{Steps: 10, State: start, Params: []float64{0.2}}, 10},
	} {
		m := &logistic{step: 0.1}
		tape := rough.NewTape(m, test.cheaper, nil, adjoint.Budget{Bytes: test.bytes})
		states := func(tape *rough.Tape, run adjoint.Run) (all []float64) {
			if err := tape.Record(t.Context(), run, func(_ int, z []float64) error { all = append(all, z...); return nil }); err != nil {
				t.Fatal(err)
			}
			return all
		}
		states(tape, adjoint.Run{Steps: 10, State: start, Params: []float64{0.2}})
		tape.Save(t.Context())
		states(tape, adjoint.Run{Steps: 10, State: start, Params: []float64{-1}})
		m.steps = 0
		got, want := states(tape, test.again), states(rough.NewTape(&logistic{step: 0.1}, nil, nil, adjoint.Budget{}), test.again)
		if m.steps != test.steps || !floats.Equal(got, want) {
			t.Errorf("%s: %d steps, want %d, and the states are %g from a fresh run's", name, m.steps, test.steps, floats.Distance(got, want, 2))
		}
	}
}
