package dg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"swe-da/adjoint"
	"swe-da/mesh"
)

const (
	hour  = 3600.0
	tight = 1e-13
)

type field func(x, y float64) float64

func constant(c float64) field { return func(_, _ float64) float64 { return c } }

func nodal(m *mesh.Mesh, f field) []float64 {
	values := make([]float64, len(m.Nodes))
	for i, p := range m.Nodes {
		values[i] = f(p.X, p.Y)
	}
	return values
}

func rectangle(tb testing.TB, length, breadth float64, nx, ny int) *mesh.Mesh {
	tb.Helper()
	m, err := mesh.Rectangle(length, breadth, nx, ny)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// crooked is a rectangle whose inner nodes are moved at random.
func crooked(tb testing.TB, length, breadth float64, nx, ny int) *mesh.Mesh {
	m, rng := rectangle(tb, length, breadth, nx, ny), rand.New(rand.NewPCG(1, 1))
	for i, p := range m.Nodes {
		if p.X > 0 && p.X < length*0.9999 && p.Y > 0 && p.Y < breadth*0.9999 {
			m.Nodes[i].X += 0.4 * length / float64(nx) * (rng.Float64() - 0.5)
			m.Nodes[i].Y += 0.4 * breadth / float64(ny) * (rng.Float64() - 0.5)
		}
	}
	return m
}

// underTest is the scheme of the configurations that the tests make.
var underTest = Paper

func eachScheme(t *testing.T, test func(t *testing.T)) {
	defer func() { underTest = Paper }()
	for _, underTest = range []Scheme{Paper, Coastal} {
		t.Run([...]string{"paper", "coastal"}[underTest], test)
	}
}

// onlyCoastal makes that the scheme under test, until t ends.
func onlyCoastal(t *testing.T) {
	underTest = Coastal
	t.Cleanup(func() { underTest = Paper })
}

// byScheme picks the value for the scheme under test.
func byScheme[T int | float64](paper, coastal T) T { return [...]T{paper, coastal}[underTest] }

// finer is the factor on a mesh's divisions that gives the scheme under test about as many unknowns as the paper's.
func finer() int { return byScheme(1, 2) }

func basin(m *mesh.Mesh, depth field, alpha, step float64) Config {
	return Config{Mesh: m, Depth: nodal(m, depth), Alpha: nodal(m, constant(alpha)), Step: step, Scheme: underTest}
}

func coastalBasin(m *mesh.Mesh, depth field, step float64) Config {
	c := basin(m, depth, 0.05, step)
	c.Scheme = Coastal
	return c
}

func sine(amplitude, period float64) []Constituent {
	return []Constituent{{Frequency: 2 * math.Pi / period, Amplitude: []float64{amplitude}, Phase: []float64{math.Pi / 2}}}
}

// beach is Balzano's, with Manning friction, on nx × nx/2 rectangles.
func beach(tb testing.TB, nx int, west, east, tide float64) Config {
	m := rectangle(tb, 13800, 7200, nx, nx/2)
	c := basin(m, func(x, _ float64) float64 { return west + (east-west)*x/13800 }, 0.36, 600)
	c.Friction = Manning{nodal(m, constant(0.02))}
	c.Boundaries = []Boundary{{Name: "west", Tide: sine(tide, 12*hour), Ramp: 48 * hour}}
	return c
}

// run is a model and its last two states.
type run struct {
	*Model
	tb        testing.TB
	origin, k int
	states    [3][]float64
}

func start(tb testing.TB, c Config, level float64) *run {
	tb.Helper()
	m, err := New(c)
	if err != nil {
		tb.Fatal(err)
	}
	return &run{Model: m, tb: tb, states: [3][]float64{m.Rest(level), m.Rest(level), m.Rest(level)}}
}

// eachCorner visits the position, the bed and the present (h, u, v) of every corner.
func (r *run) eachCorner(visit func(p mesh.Point, bed float64, z []float64)) {
	for cell, corners := range r.config.Mesh.Cells {
		for k, node := range corners {
			visit(r.config.Mesh.Nodes[node], r.config.Depth[node], r.states[0][9*cell+3*k:][:3])
		}
	}
}

// flow gives the level and the velocity at a point.
type flow func(x, y float64) (level, u, v float64)

func (r *run) set(f flow) {
	r.eachCorner(func(p mesh.Point, bed float64, z []float64) {
		z[0], z[1], z[2] = f(p.X, p.Y)
		z[0] += bed
	})
}

// miss is the RMS difference from f of the level and of the velocity, where both are wet by margin.
func (r *run) miss(f flow, margin float64) (level, velocity float64) {
	n := 0.0
	r.eachCorner(func(p mesh.Point, bed float64, z []float64) {
		if eta, u, v := f(p.X, p.Y); eta+bed > margin {
			h := z[0]
			if r.config.Scheme == Coastal && eta+bed > 0 {
				h = max(h, 0) // the level of its dry land means nothing
			}
			level, velocity, n = level+math.Pow(h-bed-eta, 2), velocity+math.Pow(z[1]-u, 2)+math.Pow(z[2]-v, 2), n+1
		}
	})
	return math.Sqrt(level / n), math.Sqrt(velocity / n)
}

func (r *run) step() error {
	r.k++
	s := &r.states
	s[0], s[1], s[2] = s[2], s[0], s[1]
	return r.Step(s[0], adjoint.Clock{Start: r.origin, K: r.k}, s[1:1+min(r.k, 2)])
}

// advance takes n steps and returns a copy of the last state.
func (r *run) advance(n int) []float64 {
	r.tb.Helper()
	for range n {
		if err := r.step(); err != nil {
			r.tb.Fatal(err)
		}
	}
	return slices.Clone(r.states[0])
}

// weatherFunc is weather given by a formula.
type weatherFunc struct {
	mesh *mesh.Mesh
	air  func(x, y, t float64) Air
}

func (w weatherFunc) At(dst []Air, t float64) {
	for i, p := range w.mesh.Nodes {
		dst[i] = w.air(p.X, p.Y, t)
	}
}

// potentialFunc is an equilibrium tide given by a formula.
type potentialFunc struct {
	mesh  *mesh.Mesh
	level func(x, y, t float64) float64
}

func (p potentialFunc) At(dst []float64, t float64) {
	for i, at := range p.mesh.Nodes {
		dst[i] = p.level(at.X, at.Y, t)
	}
}

// below fails unless got is a number below limit.
func below(t *testing.T, what string, got, limit float64) {
	t.Helper()
	t.Logf("%s: %.3g", what, got)
	if !(got < limit) {
		t.Errorf("%s is %.3g, and should be below %.3g", what, got, limit)
	}
}

func (r *run) vector() []float64 { return make([]float64, r.shape.State) }
