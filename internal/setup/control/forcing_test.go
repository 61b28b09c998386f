package control

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/coast"
	"swe-da/stations"
)

// forced gives the basin a second boundary, wind, and every correction to the forcing.
var forced = []string{
	"boundary=[{name='west', tide=[{name='M2', amplitude=1.0, phase=90}, {name='K1', amplitude=0.2, phase=80}]}, " +
		"{name='east', type='flather', mean=0.1, ramp='2h', tide=[{name='M2', amplitude=0.7, phase=100}]}]",
	"weather.wind=[9, -4]",
	"assimilation.tide.length=3000", "assimilation.bed.relative=0.05", "assimilation.boundary={time='2h'}",
	"assimilation.weather={sigma_stress=0.05, length=6000, length_stress=9000, time='2h'}",
}

func mustModel(tb testing.TB, s *Set, tolerance float64) *dg.Model {
	tb.Helper()
	config := s.Configure(s.site.Model.Config)
	config.Tolerance = tolerance
	m, err := dg.New(config)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func levels(s *Set) (channels []Channel) {
	for i := range s.site.Stations {
		channels = append(channels, Channel{i, stations.Level})
	}
	return channels
}

func TestEveryControlHasExactDerivatives(t *testing.T) {
	s, co := mustLoad(t, basin, forced...)
	var probes []assim.Probe
	w := assim.Window{Steps: 8, Frequencies: []float64{0.25}}
	for i := range co.Stations {
		probes = append(probes, s.Probe(i, stations.Level))
	}
	for k := range 4 * len(probes) {
		w.Observations = append(w.Observations, assim.Observation{Probe: k % 4, Step: float64(2 + 2*(k/4)), Value: 0.3, Sigma: 0.05})
	}
	for _, method := range []assim.Method{assim.FourDVar, assim.DC, assim.DCWME} {
		a, err := assim.New(s.Problem(mustModel(t, s, 1e-13), probes), assim.Options{Method: method})
		if err != nil {
			t.Fatal(err)
		}
		cost, err := a.Cost(t.Context(), assim.Carry{State: co.Model.Initial()}, w)
		if err != nil {
			t.Fatal(err)
		}
		checks, err := cost.Check(t.Context())
		if err != nil || len(checks) != 7 {
			t.Fatalf("%s: %v, %v", method, checks, err)
		}
		for _, c := range checks {
			if !c.Passed() {
				t.Errorf("%s: %v", method, c)
			}
		}
	}
}

func TestVaryingCorrectionHasOneVarianceAndFades(t *testing.T) {
	k := knots{spacing: 100, slots: 7}
	correlation := func(a, b float64) (sum float64) {
		for _, p := range k.at(a) {
			for _, q := range k.at(b) {
				if p.slot == q.slot {
					sum += p.weight * q.weight
				}
			}
		}
		return sum
	}
	for at := 0.0; at < 900; at += 37 {
		if same, next, far := correlation(at, at), correlation(at, at+100), correlation(at, at+300); math.Abs(same-1) > 1e-12 || next < 0.3 || next > 0.51 || far != 0 {
			t.Errorf("at %v: correlations %v, %v and %v", at, same, next, far)
		}
	}
	if got := k.expired(550, 820); !slices.Equal(got, []int{5, 6, 0}) {
		t.Errorf("slots %v expire", got)
	}
}

// The gauges read a surge that the boundary lacks. It must pass into the next window, and be gone a day later.
func TestBoundaryCorrectionCarriesAndFades(t *testing.T) {
	s, co := mustLoad(t, basin, "assimilation={window='6h', boundary={sigma_mean=0, sigma=0.3, time='6h'}}", "boundary.west.tide=[]")
	c, err := s.NewCalibration(assim.Problem{Model: mustModel(t, s, 0)}, levels(s), assim.Options{}, &Memory{})
	if err != nil {
		t.Fatal(err)
	}
	carry, sea := assim.Carry{State: co.Model.Initial()}, s.Probe(0, stations.Level)
	var level, deviation []float64 // two steps into each window
	for window := range 7 {
		w := assim.Window{Steps: 12, Bands: 64, Analysis: func(k int, z []float64) error {
			if k == 2 {
				level = append(level, sea.Value(z, carry.Params))
			}
			return nil
		}}
		for k := 1; window < 2 && k <= 12; k++ {
			w.Observations = append(w.Observations, assim.Observation{Step: float64(12*window + k), Value: 0.3, Sigma: 0.02})
		}
		result, err := c.Cycle(t.Context(), &carry, w)
		if err != nil {
			t.Fatal(err)
		}
		deviation = append(deviation, result.Bands[2][0])
	}
	if math.Abs(level[2]-0.3) > 0.05 || deviation[2] > 0.1 || math.Abs(level[6]) > 0.01 || math.Abs(deviation[6]-0.3) > 0.05 || len(carry.Directions) > 0 {
		t.Errorf("levels %.3f ± %.3f, with %d directions left", level, deviation, len(carry.Directions))
	}
}

func TestLastingCorrectionsAreExported(t *testing.T) {
	s, co := mustLoad(t, basin, append(slices.Clone(forced[:4]), "assimilation.boundary={sigma=0}")...)
	state, controls, columns := s.sizes()
	x := make([]float64, controls)
	s.Prior().Apply(x, normal(rand.New(rand.NewPCG(5, 6)), columns))
	params, z, dir := x[state:], co.Model.Initial(), t.TempDir()
	floats.Add(z, x[:state])
	if _, err := s.Export(dir, dir, params); err != nil {
		t.Fatal(err)
	}
	c, err := casefile.Load(filepath.Join(dir, CaseFile))
	if err != nil {
		t.Fatal(err)
	}
	ready, err := coast.Load(c)
	if err != nil {
		t.Fatal(err)
	}
	want := advance(t, s.Configure(co.Model.Config), s.Theta(params), z)
	for name, model := range map[string]dg.Config{"case": ready.Model.Config, "model": s.Calibrated(params)} {
		if d := floats.Distance(advance(t, model, nil, ready.Model.Initial()), want, math.Inf(1)); !(d < 1e-7) {
			t.Errorf("the calibrated %s is %g from the analysis", name, d)
		}
	}
}
