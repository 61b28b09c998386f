package dg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/simd"
)

// everything is a half-dry beach with every term, boundary and control.
func everything(tb testing.TB, nx int) Config {
	m := crooked(tb, 6000, 4000, nx, nx-1)
	m.Scale = nodal(m, func(_, y float64) float64 { return 1 - y/1e5 })
	c := basin(m, func(x, y float64) float64 { return 4 - x/1000 + math.Sin(y/900) }, 0, 400)
	c.Alpha = nodal(m, func(x, _ float64) float64 { return 0.4 + x/20000 })
	c.Friction = Manning{nodal(m, func(x, y float64) float64 { return 0.03 + 0.01*math.Sin((x+y)/1000) })}
	c.Coriolis = nodal(m, func(_, y float64) float64 { return 1e-4 + y*1e-9 })
	c.Weather = weatherFunc{m, func(x, y, t float64) Air { return Air{10 + x/1000, 5 - t/1000, 1e5 + x/20 - y/30} }}
	second := Constituent{Frequency: 4e-4, Phase: []float64{1}}
	for i := range m.Boundary("west").Nodes {
		second.Amplitude = append(second.Amplitude, 0.1+0.05/float64(i+1))
	}
	c.Boundaries = []Boundary{
		{Name: "west", Tide: append(sine(1.2, 6*hour), second), Ramp: hour},
		{Name: "south", Kind: Discharge, Mean: 200, Tide: sine(100, 3*hour)},
		{Name: "north", Kind: Flather, Tide: sine(0.5, 6*hour)},
	}
	c.Controls, c.Tolerance = Controls{Friction: true, Bed: true, Tide: true}, tight
	c.Potential = potentialFunc{m, func(x, y, t float64) float64 { return 0.05 * math.Sin(x/3000+y/5000+t/4000) }}
	c.Corrections = []Correction{drift{}}
	if underTest == Coastal {
		c.MinDrag, c.Viscosity, c.Smagorinsky, c.MaxViscosity = nodal(m, constant(0.007)), nodal(m, constant(5)), nodal(m, constant(0.2)), 20
	}
	return c
}

// drift is a Correction: a rise of each boundary's signal with time, and a factor on the wind's stress.
type drift struct{}

func (drift) Block() adjoint.Block { return adjoint.Block{Name: "drift", Len: 2} }

func (drift) Apply(dst, base *Forcing, t float64, params []float64) {
	for _, signal := range dst.Signal {
		floats.AddConst(params[0]*t/hour, signal)
	}
	for k, stress := range dst.Stress {
		floats.AddScaled(stress, params[1], base.Stress[k])
	}
}

func (drift) Transpose(params []float64, base, seed *Forcing, t float64) {
	for _, signal := range seed.Signal {
		params[0] += floats.Sum(signal) * t / hour
	}
	for k, stress := range seed.Stress {
		params[1] += floats.Dot(stress, base.Stress[k])
	}
}

// conform fails unless the state and every block of θ pass the dot-product and the Taylor test on a run.
func conform(t *testing.T, m *Model, run adjoint.Run) {
	t.Helper()
	checks, err := adjoint.Conform(t.Context(), m, run, 0)
	if err != nil || len(checks) != 1+len(m.shape.Params) {
		t.Fatalf("%d checks, error %v", len(checks), err)
	}
	for _, check := range checks {
		if !check.Passed() || check.Exact {
			t.Errorf("%T: %v", m.config.Friction, check)
		}
	}
}

func eachLevel(t *testing.T, test func(t *testing.T)) {
	defer func(l simd.Level) { simd.Use = l }(simd.Use)
	for _, simd.Use = range simd.Available() {
		t.Run(simd.Use.String(), test)
	}
}

func noisy(n int, size float64, rng *rand.Rand) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = size * rng.NormFloat64()
	}
	return x
}

func TestDerivativesAreExact(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		eachLevel(t, func(t *testing.T) {
			c := everything(t, 5)
			coefficient := c.Friction.(Manning).N
			for _, c.Friction = range []Friction{c.Friction, Linear{coefficient}, Quadratic{coefficient}, Hybrid{coefficient, 1, 10, 1.0 / 3}} {
				r := start(t, c, 0)
				conform(t, r.Model, adjoint.Run{Start: 8, Steps: 5, State: r.advance(8), Params: noisy(len(r.params), 0.05, rand.New(rand.NewPCG(1, 1)))})
			}
		})
	})
}

// More columns than are solved at once, some of them zero, give what each gives alone.
func TestColumnsAreIndependent(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		r, rng := start(t, everything(t, 4), 0), rand.New(rand.NewPCG(1, 1))
		r.advance(5)
		l, err := r.Linearise(nil, adjoint.Clock{K: 5}, r.states[0], r.states[1:])
		if err != nil {
			t.Fatal(err)
		}
		const n = maxSweepColumns + 5
		columns := func(length int, size float64) (c adjoint.Columns) {
			for j := range n {
				c = append(c, noisy(length, size*float64(j%7), rng))
			}
			return c
		}
		state, params := r.shape.State, len(r.params)
		past, dparams, seed := []adjoint.Columns{columns(state, 1), columns(state, 1)}, columns(params, 1), columns(state, 1)
		sweep := func(stride int) []float64 {
			out := []adjoint.Columns{columns(state, 0), columns(state, 0), columns(state, 0), columns(params, 0)}
			for lo := 0; lo < n; lo += stride {
				cut := func(c adjoint.Columns) adjoint.Columns { return c[lo : lo+stride] }
				if err := errors.Join(
					l.Tangent(cut(out[0]), []adjoint.Columns{cut(past[0]), cut(past[1])}, cut(dparams)),
					l.Adjoint([]adjoint.Columns{cut(out[1]), cut(out[2])}, cut(out[3]), cut(seed)),
				); err != nil {
					t.Fatal(err)
				}
			}
			return slices.Concat(slices.Concat(out...)...)
		}
		alone, together := sweep(1), sweep(n)
		below(t, "relative difference", floats.Distance(alone, together, 2)/floats.Norm(alone, 2), 1e-11)
	})
}

// gradient is that of a cost like a gauge's, by a run's first state and θ: the
// square of the depth's change at every seventh cell, after every sixth step.
func gradient(tb testing.TB, m *Model, tape *adjoint.Tape, run adjoint.Run) []float64 {
	state, params := adjoint.Columns{make([]float64, m.shape.State)}, adjoint.Columns{make([]float64, len(m.params))}
	changes := map[int][]float64{}
	err := tape.Record(tb.Context(), run, func(k int, z []float64) error {
		for i := 0; i < len(z) && k%6 == 0; i += 7 * 9 {
			changes[k] = append(changes[k], z[i]-run.State[i])
		}
		return nil
	})
	if err == nil {
		err = tape.Adjoint(tb.Context(), state, params, func(k int, s *adjoint.Sweep) {
			for j, change := range changes[k] {
				s.Column(0)[7*9*j] += change
			}
		})
	}
	if err != nil {
		tb.Fatal(err)
	}
	return slices.Concat(state[0], params[0])
}

func TestThreadsKernelsAndToleranceAgree(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		compute := func(threads int, tolerance float64) []float64 {
			c := everything(t, 24) // three parts
			c.Threads, c.Tolerance = threads, tolerance
			m := start(t, c, 0).Clone()
			return gradient(t, m, adjoint.NewTape(m, adjoint.Budget{}), adjoint.Run{Steps: 6, State: m.Rest(0)})
		}
		want := compute(1, tight)
		relative := func(got []float64) float64 { return floats.Distance(got, want, 2) / floats.Norm(want, 2) }
		if !floats.Equal(compute(3, tight), want) {
			t.Error("three threads give other bits than one")
		}
		eachLevel(t, func(t *testing.T) {
			below(t, "difference", relative(compute(2, tight)), 1e-10)
			below(t, "difference at the default tolerance", relative(compute(1, 0)), byScheme(1e-4, 1e-2))
		})
	})
}

// A wide sweep is the exact derivative, to single precision, on any ranks and threads.
func TestWideSweepsAgreeWithExactOnes(t *testing.T) {
	onlyCoastal(t)
	eachLevel(t, func(t *testing.T) {
		for name, c := range map[string]Config{"everything": everything(t, 9), "a weir": overtopped(t)} {
			for _, size := range []int{1, 3} {
				if err := ranks.Simulate(size, func(g *ranks.Group) error { return compareWide(t, name, on(g, c)) }); err != nil {
					t.Errorf("%s on %d ranks: %v", name, size, err)
				}
			}
		}
	})
}

func compareWide(t *testing.T, name string, c Config) error {
	const n = maxWideColumns + 5
	c.Threads = 2
	r := start(t, c, 0)
	sweep := func(m *Model, k int) (out []adjoint.Columns, err error) {
		rng, all := rand.New(rand.NewPCG(1, 1)), m.Layout()
		columns := func(size float64) (state, params adjoint.Columns) {
			for range n {
				x := all.Pick(noisy(all.Whole(m.shape.State+len(m.params)), size, rng))
				state, params = append(state, x[:m.shape.State]), append(params, x[m.shape.State:])
			}
			return state, params
		}
		newer, params := columns(1)
		older, _ := columns(1)
		tangent, _ := columns(0)
		byNewer, byParams := columns(0)
		byOlder, _ := columns(0)
		l, err := m.Linearise(nil, adjoint.Clock{K: k}, r.states[0], r.states[1:1+min(k, 2)])
		if err != nil {
			return nil, err
		}
		return []adjoint.Columns{tangent, byNewer, byOlder, byParams}, errors.Join(
			l.Tangent(tangent, []adjoint.Columns{newer, older}[:min(k, 2)], params),
			l.Adjoint([]adjoint.Columns{byNewer, byOlder}[:min(k, 2)], byParams, newer))
	}
	c.Tolerance = roughTolerance
	rough := start(t, c, 0)
	for _, k := range []int{1, 6} {
		r.advance(k - r.k)
		want, exactErr := sweep(r.Model, k)
		got, err := sweep(rough.Model, k)
		if rough.scheme.(*coastal).wide.unknowns.Width == 0 {
			err = errors.Join(err, errors.New("the sweep was not wide"))
		}
		if err = errors.Join(err, exactErr); err != nil {
			return err
		}
		for i := range want {
			if miss := relativeDistance(slices.Concat(got[i]...), slices.Concat(want[i]...)); !(miss < 2e-4) {
				t.Errorf("%s, step %d: result %d is off by %.2g", name, k, i, miss)
			}
		}
	}
	return nil
}
