package dg

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/mesh"
	"swe-da/wetdry"
)

// Each of these must run through, with no water standing far above the tide.
func TestHardBeaches(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for name, c := range map[string]struct {
			nx                     int
			east, tide, step, ramp float64
			alpha                  float64 // 0 for wetdry.Auto
			hours                  float64
		}{
			"fine mesh, where SWEMniCS stops": {48, 0, 2, 600, 48 * hour, 0.36, 48},
			"above datum":                     {12, -4, 2, 600, 12 * hour, 0.36, 48},
			"steep cliff":                     {12, -40, 3, 600, 12 * hour, 0, 36},
			"hour steps with no ramp":         {24, -2, 3, 3600, 0, 0, 12},
			"three-hour steps":                {12, -2, 3, 10800, 0, 0.2, 24},
			"small α":                         {12, -1, 2, 600, 6 * hour, 0.1, 36},
			"the mouth almost falls dry":      {12, 0, 4, 600, 12 * hour, 0, 36},
		} {
			t.Run(name, func(t *testing.T) {
				if testing.Short() && c.nx > 12 {
					t.Skip("a fine mesh is slow without the vector kernels")
				}
				config := beach(t, c.nx, 5, c.east, c.tide)
				config.Step, config.Boundaries[0].Ramp, config.Alpha = c.step, c.ramp, nodal(config.Mesh, constant(c.alpha))
				if c.alpha == 0 {
					config.Alpha = wetdry.Auto(config.Mesh, config.Depth)
				}
				r, highest := start(t, config, 0), 0.0
				for range int(c.hours * hour / c.step) {
					r.advance(1)
					r.eachCorner(func(_ mesh.Point, bed float64, z []float64) {
						if z[0] > 0 {
							highest = max(highest, z[0]-bed)
						}
					})
				}
				t.Logf("%d steps: %+v", r.k, r.count)
				below(t, "highest level over the tide", highest/c.tide, 1.6)
			})
		}
	})
}

// A minimiser tries states that are far from any balance.
func TestStepsFromWildStates(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		c := beach(t, 12, 5, 0, 0.75)
		for range 10 {
			r := start(t, c, 0)
			floats.Add(r.states[0], noisy(len(r.states[0]), 2, rng))
			r.advance(6)
			_, speed := r.miss(stillAt(0), 0)
			t.Logf("%+v", r.count)
			below(t, "speed after an hour", speed, 0.5)
		}
	})
}

// The continuation must end at the step's own equations.
func TestRescueFindsTheSameSolution(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		r := start(t, everything(t, 5), 0)
		r.advance(4)
		want := slices.Clone(r.z)
		if !r.relax(6/r.config.Step, r.states[1]) {
			t.Fatal("no solution")
		}
		below(t, "difference", floats.Distance(r.z, want, math.Inf(1)), 1e-11)
	})
}

// With hour steps BDF2 has no solution as this beach drains.
func TestDerivativeOfFirstOrderStep(t *testing.T) {
	c := beach(t, 24, 5, -2, 3)
	c.Step, c.Boundaries[0].Ramp, c.Alpha, c.Tolerance = hour, 0, nodal(c.Mesh, constant(0.17)), tight
	r := start(t, c, 0)
	for r.advance(3); r.scheme.(*paper).second; r.advance(1) {
		if r.k > 12 {
			t.Fatal("no step was of first order")
		}
	}
	at, n := adjoint.Clock{K: r.k}, r.shape.State
	l, err := r.Clone().Linearise(nil, at, r.states[0], r.states[1:])
	if err != nil {
		t.Fatal(err)
	}
	change, tangent := noisy(n, 1e-3, rand.New(rand.NewPCG(1, 1))), r.vector()
	if err := l.Tangent(adjoint.Columns{tangent}, []adjoint.Columns{{change}, {change}}, nil); err != nil {
		t.Fatal(err)
	}
	var remainders []float64
	for _, h := range []float64{1, 0.5} {
		z, past := r.vector(), [][]float64{r.vector(), r.vector()}
		for age := range past {
			floats.AddScaledTo(past[age], r.states[1+age], h, change)
		}
		if err := r.Step(z, at, past); err != nil {
			t.Fatal(err)
		}
		floats.AddScaled(z, -h, tangent)
		remainders = append(remainders, floats.Distance(z, r.states[0], 2))
	}
	atLeast(t, 1.95, remainders)
}

func TestFailedStepSaysWhenAndWhere(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for reason, b := range map[string]Boundary{
			"not a finite number": {Name: "east", Series: func(t float64) float64 { return math.Sqrt(1500 - t) }},
			"does not converge":   {Name: "east", Kind: Discharge, Series: func(t float64) float64 { return -1e7 * math.Floor(t/1500) }},
		} {
			c := beach(t, 4, 50, 40, 0)
			c.Boundaries = []Boundary{b}
			r := start(t, c, 0)
			r.advance(2)
			failure, ok := errors.AsType[*StepError](r.step())
			if !ok {
				t.Fatalf("%s: no StepError", reason)
			}
			if text := failure.Error(); failure.Time != 1800 || failure.Where.X < 13800/2 || !strings.Contains(text, reason) || !strings.Contains(text, "shorter time step") {
				t.Error(text)
			}
			r.k, r.states[0] = 0, r.Rest(0) // the model is none the worse
			r.advance(2)
		}
	})
}

func TestNewModelGoesOnWithTheSameBits(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := beach(t, 8, 5, -1, 2)
		unbroken, resumed := start(t, c, 0), start(t, c, 0)
		unbroken.advance(2 * RestartEvery)
		resumed.k, resumed.states[0], resumed.states[1] = unbroken.k, slices.Clone(unbroken.states[0]), slices.Clone(unbroken.states[1])
		if !floats.Equal(resumed.advance(20), unbroken.advance(20)) {
			t.Error("the resumed run differs")
		}
	})
}

func TestStepsAllocateNothing(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for _, threads := range []int{1, 2} {
			c := everything(t, 18)
			c.Threads, c.Tolerance = threads, 0
			r := start(t, c, 0)
			r.advance(3)
			var l adjoint.Linear
			x, params := adjoint.Columns{r.Rest(0)}, adjoint.Columns{make([]float64, len(r.params))}
			past := []adjoint.Columns{{r.vector()}, {r.vector()}}
			all := func() {
				err := r.step()
				if err == nil {
					l, err = r.Linearise(l, adjoint.Clock{K: r.k}, r.states[0], r.states[1:])
				}
				if err != nil || l.Adjoint(past, params, x) != nil || l.Tangent(past[0], past, params) != nil {
					t.Fatal("a step failed")
				}
			}
			for range 5 {
				all() // the workspace grows to its size
			}
			if n := testing.AllocsPerRun(20, all); n != 0 {
				t.Errorf("%d threads: %g allocations a step", threads, n)
			}
		}
	})
}

func TestBadConfigIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"no mesh":              func(c *Config) { c.Mesh = nil },
		"step cannot be -1":    func(c *Config) { c.Step = -1 },
		"Depth has 2 values":   func(c *Config) { c.Depth = c.Depth[:2] },
		"Depth[1] cannot":      func(c *Config) { c.Depth[1] = math.NaN() },
		"Alpha[3] cannot be 0": func(c *Config) { c.Alpha[3] = 0 },
		"Friction has 1":       func(c *Config) { c.Friction = Manning{[]float64{0.02}} },
		"Break and Theta":      func(c *Config) { c.Friction = Hybrid{Cf: c.Alpha} },
		"there is none":        func(c *Config) { c.Friction, c.Controls.Friction = nil, true },
		`no boundary "sea"`:    func(c *Config) { c.Boundaries[0].Name = "sea" },
		"share an edge":        func(c *Config) { c.Boundaries = append(c.Boundaries, c.Boundaries[0]) },
		"has 2 values and":     func(c *Config) { c.Boundaries[0].Tide[0].Phase = []float64{0, 1} },
		"kind 7":               func(c *Config) { c.Boundaries[0].Kind = 7 },
	} {
		c := beach(t, 4, 5, 0, 1)
		spoil(&c)
		if _, err := New(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
