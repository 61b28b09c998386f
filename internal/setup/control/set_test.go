package control

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/coast"
	"swe-da/stations"
)

// basin is a small twin with every control. Its first line is line 1 of basin.toml.
const basin = `[mesh]
rectangle = { length = 12000, width = 4000, nx = 6, ny = 2 }
depth = { west = 5.0, east = 2.0 }
[physics]
friction = { law = "manning", n = 0.03 }
wetdry_alpha = 0.3
[time]
duration = "12h"
step = "30min"
[[boundary]]
name = "west"
tide = [{ name = "M2", amplitude = 1.0, phase = 90 }, { name = "K1", amplitude = 0.2, phase = 80 }]
[stations]
points = [
  { name = "sea", x = 700, y = 1500 }, { name = "mid", x = 5500, y = 2700 },
  { name = "far", x = 8600, y = 900 }, { name = "head", x = 11200, y = 3100 },
]
holdout = ["far"]
[observations]
sigma = 0.02
every = "30min"
[truth]
[assimilation]
window = "6h"
[assimilation.friction]
sigma = 0.4
length = 5000
[assimilation.bed]
sigma = 0.2
length = 4000
[assimilation.tide]
sigma_amplitude = 0.1
sigma_phase = 6
[assimilation.datum]
sigma = 0.15
`

func load(text string, sets ...string) (*Set, *coast.Coast, error) {
	c, err := casefile.Parse("basin.toml", []byte(text), sets...)
	if err != nil {
		return nil, nil, err
	}
	ground, err := coast.Load(c)
	if err != nil {
		return nil, nil, err
	}
	s, err := ForCoast(c, ground)
	return s, ground, err
}

func mustLoad(tb testing.TB, text string, sets ...string) (*Set, *coast.Coast) {
	tb.Helper()
	s, ground, err := load(text, sets...)
	if err != nil {
		tb.Fatal(err)
	}
	return s, ground
}

func normal(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func (s *Set) sizes() (state, controls, columns int) {
	a, b := s.prior.Columns()
	state = s.prior.stateLen()
	return state, state + s.prior.params, a + b
}

var priors = map[string][]string{
	"parameters":         nil,
	"white state":        {"assimilation.state={sigma_level=0.5, sigma_velocity=0.1}"},
	"correlated state":   {"assimilation.state={sigma_level=0.5, sigma_velocity=0.1, length=3000}"},
	"level alone":        {"assimilation.state={sigma_level=0.5}", "assimilation.bed.length=0"},
	"zones":              {"assimilation.friction={sigma=0.4, zones={west=0, east=6}}", "assimilation.tide.constituents=['m2']"},
	"forcing":            forced,
	"white corners":      {"assimilation.state={sigma_level=0.5, sigma_velocity=0.1}", "solver.scheme=paper"},
	"correlated corners": {"assimilation.state={sigma_level=0.5, sigma_velocity=0.1, length=3000}", "solver.scheme=paper"},
}

func TestPriorTranspose(t *testing.T) {
	for name, sets := range priors {
		s, _ := mustLoad(t, basin, sets...)
		_, controls, columns := s.sizes()
		rng := rand.New(rand.NewPCG(1, 2))
		v, x, uv, ux := normal(rng, columns), normal(rng, controls), normal(rng, controls), normal(rng, columns)
		s.Prior().Apply(uv, v)
		s.Prior().Transpose(ux, x)
		if a, b := floats.Dot(uv, x), floats.Dot(v, ux); math.Abs(a-b) > 1e-12*math.Abs(a) {
			t.Errorf("%s: ⟨Uv, x⟩ = %v but ⟨v, Uᵀx⟩ = %v", name, a, b)
		}
	}
}

func TestGramIsTheCovarianceOfTheGradients(t *testing.T) {
	for name, sets := range priors {
		s, _ := mustLoad(t, basin, sets...)
		_, controls, columns := s.sizes()
		rng, gradients := rand.New(rand.NewPCG(1, 2)), make([][]float64, 19)
		for i := range gradients {
			gradients[i] = normal(rng, controls)
		}
		got, v, x := s.prior.gram(gradients), make([]float64, columns), make([]float64, controls)
		for i := range gradients {
			s.prior.Transpose(v, gradients[i])
			s.prior.Apply(x, v)
			for j, other := range gradients {
				if want := floats.Dot(other, x); !(math.Abs(got.At(i, j)-want) < 1e-10*got.At(i, i)) {
					t.Fatalf("%s: entry %d, %d is %v, want %v", name, i, j, got.At(i, j), want)
				}
			}
		}
	}
}

// deviationOf is the prior's standard deviation of a probe.
func deviationOf(s *Set, p assim.Probe) float64 {
	state, controls, columns := s.sizes()
	x, v := make([]float64, controls), make([]float64, columns)
	for _, term := range p.State {
		x[term.Index] += term.Weight
	}
	for _, term := range p.Params {
		x[state+term.Index] += term.Weight
	}
	s.Prior().Transpose(v, x)
	return floats.Norm(v, 2)
}

func TestPriorHasTheStatedDeviations(t *testing.T) {
	for _, name := range []string{"white state", "correlated state", "white corners", "correlated corners"} {
		s, _ := mustLoad(t, basin, priors[name]...)
		const nodes = 21
		want := append(make([]float64, 2*nodes), 0.1, 6*degree, 0.1, 6*degree, 0.15, 0.15, 0, 0.15)
		floats.AddConst(0.4, want[:nodes])
		floats.AddConst(0.2, want[nodes:2*nodes])
		if got := s.Deviations(assim.Carry{}); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: Deviations = %v", name, got)
		}
		for i, w := range want {
			if got := deviationOf(s, assim.Probe{Params: []assim.Term{{Index: i, Weight: 1}}}); math.Abs(got-w) > 1e-9 {
				t.Errorf("%s: parameter %d has deviation %v, want %v", name, i, got, w)
			}
		}
		for i := range s.prior.stateLen() {
			w := [3]float64{math.Hypot(0.5, 0.2), 0.1, 0.1}[i%3] // h moves with the bed too
			if got := deviationOf(s, assim.Probe{State: []assim.Term{{Index: i, Weight: 1}}}); math.Abs(got-w) > 1e-9 {
				t.Errorf("%s: unknown %d has deviation %v, want %v", name, i, got, w)
			}
		}
	}
}

func TestBedMovesDepthButNotLevel(t *testing.T) {
	s, _ := mustLoad(t, basin)
	state, controls, columns := s.sizes()
	x := make([]float64, controls)
	s.Prior().Apply(x, normal(rand.New(rand.NewPCG(3, 4)), columns))
	z, params := x[:state], x[state:]
	for i := range s.prior.points() {
		z[3*i] += s.site.Model.Config.Depth[s.prior.nodeOf(i)] + 0.7
		z[3*i+1], z[3*i+2] = 0.3, -0.4
	}
	for i, g := range s.site.Stations {
		offset := s.Offset(params, i)
		if (offset == 0) != g.Holdout {
			t.Errorf("%s has offset %v", g.Name, offset)
		}
		want := map[string]float64{"level": 0.7 + offset, "depth": 0.7 + offset + g.Nodal(s.Depth(params)), "u": 0.3, "v": -0.4}
		for quantity, w := range want {
			p := s.Probe(i, stations.Quantity(quantity))
			if got := p.Value(z, params); math.Abs(got-w) > 1e-12 {
				t.Errorf("%s at %s is %v, want %v", quantity, g.Name, got, w)
			}
		}
	}
}

func TestBadControls(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{`{ law = "manning", n = 0.03 }`, `{ law = "none" }`, "basin.toml:25: friction is estimated as a factor"},
		{"sigma_phase = 6", "constituents = ['M4']", `basin.toml:33: "M4" is no constituent`},
		{"0.1\nsigma_phase = 6", "0\nsigma_phase = 0", "basin.toml:31: sigma_amplitude and sigma_phase are both 0"},
		{"tide = [", "# [", "basin.toml:31: the tide is to be estimated, but no boundary"},
		{"sigma = 0.15", "stations = ['far']", `basin.toml:35: station "far" is held out`},
		{"sigma = 0.15", "stations = ['haed']", `head`},
		{"length = 5000", "length = 5000\nzones = 1", "basin.toml:27:"},
		{"sigma = 0.15", "[assimilation.state]", "basin.toml:35: the initial state has no standard deviation"},
		{"sigma = 0.15", "[assimilation.state]\nsigma = 1", "basin.toml:36: assimilation.state.sigma is for a Lorenz model"},
	} {
		_, _, err := load(strings.Replace(basin, test.old, test.new, 1))
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.new, err, test.want)
		}
	}
}
