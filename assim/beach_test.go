package assim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
	"swe-da/stations"
)

const stepsPerHour = 6

// beach is a twin experiment on the sloped beach, with stations A reading depth.
type beach struct {
	Problem
	mesh         *mesh.Mesh
	rest         []float64
	truth        columns
	observations []Observation // hourly
}

type beachSettings struct {
	nx, steps              int
	tide, sigma, tolerance float64
	state                  float64 // the prior deviation of every unknown, or 0
	fields                 bool    // friction and bed are estimated
}

func newBeach(t testing.TB, s beachSettings) *beach {
	t.Helper()
	m, err := mesh.Rectangle(13800, 7200, s.nx, s.nx/2)
	must(t, err)
	everywhere := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(m.Nodes)) }
	model := func(west float64, friction dg.Friction, controls dg.Controls) *dg.Model {
		tide := dg.Constituent{Frequency: 2 * math.Pi / (12 * 3600), Amplitude: []float64{s.tide}, Phase: []float64{math.Pi / 2}}
		c := dg.Config{
			Mesh: m, Alpha: everywhere(0.36), Step: 600, Friction: friction, Controls: controls, Tolerance: s.tolerance,
			Boundaries: []dg.Boundary{{Name: "west", Ramp: 2 * 86400, Tide: []dg.Constituent{tide}}},
		}
		for _, p := range m.Nodes {
			c.Depth = append(c.Depth, west*(1-p.X/13800))
		}
		model, err := dg.New(c)
		must(t, err)
		return model
	}
	ours := model(5, dg.Manning{N: everywhere(0.02)}, dg.Controls{Friction: s.fields, Bed: s.fields})
	b := &beach{Problem: Problem{Model: ours, Probes: beachProbes(t, m)}, mesh: m, rest: ours.Rest(0)}
	var state []float64
	if s.state > 0 {
		state = slices.Repeat([]float64{s.state}, len(b.rest))
	}
	if b.Prior = (Diagonal{State: state}); s.fields {
		b.Prior = fieldRoot{state, m, matern.New(m, 7000, nil)}
	}

	truth, random := model(5.3, dg.Linear{Drag: everywhere(0.025)}, dg.Controls{}), newRandom(1)
	run := adjoint.Run{Steps: s.steps, State: truth.Rest(0)}
	must(t, adjoint.NewTape(truth, adjoint.Budget{}).Record(t.Context(), run, func(k int, z []float64) error {
		b.truth = append(b.truth, slices.Clone(z))
		for i := 0; k%stepsPerHour == 0 && i < len(b.Probes); i++ {
			value := b.Probes[i].Value(z, nil) + s.sigma*random.NormFloat64()
			b.observations = append(b.observations, Observation{i, float64(k), value, s.sigma})
		}
		return nil
	}))
	return b
}

func beachProbes(t testing.TB, m *mesh.Mesh) (probes []Probe) {
	list, err := stations.Read(sharedtest.Root(t) + "/cases/balzano/stationsA.csv")
	must(t, err)
	var points []mesh.Point
	for _, s := range list.Stations {
		points = append(points, mesh.Point{X: s.X, Y: s.Y})
	}
	places, err := stations.Locate(m, points)
	must(t, err)
	for _, place := range places {
		var p Probe
		for i, index := range place.Indices(stations.Depth) {
			p.State = append(p.State, Term{index, place.Weights[i]})
		}
		probes = append(probes, p)
	}
	return probes
}

// fieldRoot doubts log friction by 1 and the bed by 0.5 m, and keeps the level as the bed moves.
type fieldRoot struct {
	state       []float64
	mesh        *mesh.Mesh
	correlation *matern.Root
}

func (r fieldRoot) Columns() (state, params int) { return len(r.state), 2 * len(r.mesh.Nodes) }

func (r fieldRoot) fields(x []float64) (friction, bed []float64) {
	n := len(r.mesh.Nodes)
	return x[len(x)-2*n : len(x)-n], x[len(x)-n:]
}

func (r fieldRoot) Apply(x, v []float64) {
	Diagonal{State: r.state}.Apply(x, v)
	friction, bed := r.fields(x)
	vFriction, vBed := r.fields(v)
	r.correlation.Apply(friction, vFriction)
	r.correlation.Apply(bed, vBed)
	floats.Scale(0.5, bed)
	for i := range 3 * len(r.mesh.Cells) {
		x[3*i] += bed[r.mesh.Cells[i/3][i%3]]
	}
}

func (r fieldRoot) Transpose(v, x []float64) {
	Diagonal{State: r.state}.Transpose(v, x)
	friction, bed := r.fields(x)
	vFriction, vBed := r.fields(v)
	copy(vBed, bed)
	for i := range 3 * len(r.mesh.Cells) {
		vBed[r.mesh.Cells[i/3][i%3]] += x[3*i]
	}
	floats.Scale(0.5, vBed)
	r.correlation.Transpose(vFriction, friction)
	r.correlation.Transpose(vBed, vBed)
}

// free returns the model's own state at a step.
func (b *beach) free(t testing.TB, step int) Carry {
	a, err := New(b.Problem, Options{})
	must(t, err)
	carry := Carry{State: b.rest}
	_, err = a.Cycle(t.Context(), &carry, Window{Steps: step})
	must(t, err)
	return carry
}

func TestCostsHaveExactGradientsThroughWettingAndDrying(t *testing.T) {
	const start, steps = 50 * stepsPerHour, 7 * stepsPerHour
	b := newBeach(t, beachSettings{nx: 12, steps: start + steps, tide: 2, sigma: 0.5, tolerance: 1e-13, state: 1, fields: true})
	all := slices.Clone(After(b.observations, start, start+steps))
	for i := range 2 * len(b.Probes) { // two of the times lie between steps
		all[i].Step -= 0.3
	}
	carry, shore := b.free(t, start), len(b.rest)-9
	for _, method := range methods {
		var depths []float64
		w := Window{Steps: steps, Observations: all, Background: func(_ int, z []float64) error {
			depths = append(depths, z[shore])
			return nil
		}}
		checks, err := open(t, b.Problem, Options{Method: method, Predicted: Propagated}, carry, w).Check(t.Context())
		must(t, err)
		if floats.Min(depths) > 0 || floats.Max(depths) < 0 {
			t.Fatalf("the shore does not wet and dry: %v", depths)
		}
		t.Log(checks)
		if len(checks) != 4 || slices.ContainsFunc(checks, func(c adjoint.Check) bool { return !c.Passed() || c.Exact }) {
			t.Errorf("%s: %v", method, checks)
		}
	}
}

// longGradient returns the gradient of a window of the whole twin, and the steps that it took.
func (b *beach) longGradient(t testing.TB, budget adjoint.Budget) (gradient []float64, steps int) {
	p := b.Problem
	p.Model = counting{p.Model.(*dg.Model), &steps}
	a, err := New(p, Options{Budget: budget})
	must(t, err)
	c, err := a.Cost(t.Context(), Carry{State: b.rest}, Window{Steps: len(b.truth) - 1, Observations: b.observations})
	must(t, err)
	gradient = make([]float64, c.Dim())
	must(t, c.Gradient(t.Context(), gradient, make([]float64, c.Dim())))
	return gradient, steps
}

type counting struct {
	*dg.Model
	steps *int
}

func (c counting) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	*c.steps++
	return c.Model.Step(dst, at, past)
}

func relativeDistance(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

func TestCheckpointsGiveTheFullTapesGradient(t *testing.T) {
	b := newBeach(t, beachSettings{nx: 6, steps: 1008, tide: 0.75, sigma: 0.05, state: 1, fields: true})
	want, _ := b.longGradient(t, adjoint.Budget{})
	got, steps := b.longGradient(t, adjoint.Budget{Checkpoints: 20})
	if d := relativeDistance(got, want); d > 10*dg.DefaultTolerance || steps > 3*1008 {
		t.Errorf("the gradients differ by %.2g, after %d steps", d, steps)
	}
}
