package dg

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// on is c for one of a group's ranks.
func on(g *ranks.Group, c Config) Config {
	c.Nodal, c.Part = true, domain.New(g, c.Mesh, c.Weirs)
	points := &mesh.Mesh{}
	for _, node := range c.Part.Nodes {
		points.Nodes = append(points.Nodes, c.Mesh.Nodes[node])
	}
	if w, ok := c.Weather.(weatherFunc); ok {
		c.Weather = weatherFunc{points, w.air}
	}
	if p, ok := c.Potential.(potentialFunc); ok {
		c.Potential = potentialFunc{points, p.level}
	}
	return c
}

// outcome is a run's last state, a tangent of it, a gradient, and its volume and inflow, all whole.
type outcome struct {
	state, tangent, gradient, water []float64
	count                           counts
}

func spreadRun(t *testing.T, size int, c Config, steps int) (out outcome) {
	t.Helper()
	err := ranks.Simulate(size, func(g *ranks.Group) error {
		m, err := New(on(g, c))
		if err != nil {
			return err
		}
		all, states, n := m.Layout(), m.Layout().Cut(0, 1), m.shape.State
		rng := rand.New(rand.NewPCG(1, 1))
		change, seed := all.Pick(noisy(all.Whole(n+len(m.params)), 1, rng)), states.Pick(noisy(states.Whole(n), 1, rng))
		states.ClearCopies(seed)
		var got outcome
		tape := adjoint.NewTape(m, adjoint.Budget{})
		err = tape.Record(t.Context(), adjoint.Run{Steps: steps, State: m.Rest(0)}, func(k int, z []float64) error {
			if k == steps {
				got.state, got.water, got.count = slices.Clone(states.Gather(z)), []float64{m.Volume(z), m.Inflow()}, m.count
			}
			return nil
		})
		tangent, gradient := make([]float64, n), make([]float64, len(change))
		err = errors.Join(err,
			tape.Tangent(t.Context(), adjoint.Columns{change[:n]}, adjoint.Columns{change[n:]}, func(_ int, dz adjoint.Columns) { copy(tangent, dz[0]) }),
			tape.Adjoint(t.Context(), adjoint.Columns{gradient[:n]}, adjoint.Columns{gradient[n:]}, func(k int, s *adjoint.Sweep) {
				if k == steps {
					copy(s.Column(0), seed)
				}
			}))
		got.tangent, got.gradient = states.Gather(tangent), []float64{g.Dot(tangent, seed), g.Dot(change, gradient)}
		if !slices.Equal(tangent, states.Pick(states.GatherAll(tangent))) {
			err = errors.Join(err, errors.New("the tangent's copies differ from their owners'"))
		}
		if g.Leads() {
			out = got
		}
		return err
	})
	if err != nil {
		t.Fatalf("%d ranks: %.500v", size, err)
	}
	return out
}

func relativeDistance(got, want []float64) float64 {
	return floats.Distance(got, want, math.Inf(1)) / max(floats.Norm(want, math.Inf(1)), 1e-6)
}

func TestRanksAgreeWithOneProcess(t *testing.T) {
	onlyCoastal(t)
	closed := everything(t, 9)
	closed.Boundaries = closed.Boundaries[1:2]
	for name, c := range map[string]Config{"everything": everything(t, 14), "a weir": overtopped(t), "a closed basin": closed} {
		c.Tolerance = tight
		want := spreadRun(t, 1, c, 12)
		for _, size := range []int{2, 3, 8} {
			got, what := spreadRun(t, size, c, 12), fmt.Sprintf("%s on %d ranks: ", name, size)
			below(t, what+"state", relativeDistance(got.state, want.state), 1e-10)
			below(t, what+"tangent", relativeDistance(got.tangent, want.tangent), 1e-8)
			below(t, what+"volume", relativeDistance(got.water[:1], want.water[:1]), 1e-12)
			below(t, what+"inflow", relativeDistance(got.water[1:], want.water[1:]), 1e-8)
			below(t, what+"dot product", relativeDistance(got.gradient[:1], got.gradient[1:]), adjoint.MaxMismatch)
		}
	}
}

// The factorisation is complete on any number of ranks, so they take no more solves.
func TestRanksTakeTheSameSolvesAndRepeatTheirBits(t *testing.T) {
	onlyCoastal(t)
	c := everything(t, 40)
	c.Tolerance = 0
	want := spreadRun(t, 1, c, 10)
	got := spreadRun(t, 64, c, 10)
	below(t, "solves on 64 ranks over those on one", float64(got.count.solves)/float64(want.count.solves), 1.1)
	below(t, "their states' difference", floats.Distance(got.state, want.state, math.Inf(1)), coastalNewton)
	if again := spreadRun(t, 64, c, 10); !slices.Equal(got.state, again.state) || !slices.Equal(got.tangent, again.tangent) {
		t.Error("the same ranks gave other bits")
	}
}

func TestEveryRankNamesTheCellWhereAStepFails(t *testing.T) {
	onlyCoastal(t)
	c := everything(t, 8)
	c.Weather = weatherFunc{c.Mesh, func(x, y, _ float64) Air {
		if x > 5900 && y > 3900 {
			return Air{WindX: math.NaN()}
		}
		return Air{}
	}}
	failures := make([]*StepError, 3)
	err := ranks.Simulate(len(failures), func(g *ranks.Group) error {
		failures[g.Rank()], _ = errors.AsType[*StepError](start(t, on(g, c), 0).step())
		return nil
	})
	for _, f := range failures {
		if err != nil || f == nil || *f != *failures[0] || f.Where.X < 4000 || f.Where.Y < 2500 {
			t.Fatalf("error %v, and the failure %v", err, f)
		}
	}
}
