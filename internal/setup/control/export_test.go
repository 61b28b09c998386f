package control

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
)

// advance returns the state after some steps of a model from z.
func advance(t *testing.T, config dg.Config, theta, z []float64) []float64 {
	t.Helper()
	config.Tolerance = 1e-11
	m, err := dg.New(config)
	if err == nil {
		err = m.SetParams(theta)
	}
	past := [][]float64{z}
	for k := 1; k <= 12 && err == nil; k++ {
		next := make([]float64, len(z))
		err = m.Step(next, adjoint.Clock{K: k}, past)
		past = [][]float64{next, past[0]}
	}
	if err != nil {
		t.Fatal(err)
	}
	return past[0]
}

func TestExportedCaseIsTheCalibratedModel(t *testing.T) {
	for _, law := range []string{"law='manning', n=0.03", "law='linear', drag=0.002", "law='quadratic', cf=0.003", "law='hybrid', cf=0.003, break_depth=2"} {
		s, co := mustLoad(t, basin, "physics.friction={"+law+"}", "mesh.min_depth=2.5", "assimilation.forecast=3h")
		state, controls, columns := s.sizes()
		x := make([]float64, controls)
		s.Prior().Apply(x, normal(rand.New(rand.NewPCG(5, 6)), columns))
		params, z := x[state:], co.Model.Initial()
		floats.Add(z, x[:state])
		before := co.Case.TOML(".")

		staged, home := filepath.Join(t.TempDir(), "unfinished", "calibrated"), filepath.Join(t.TempDir(), "calibrated")
		if _, err := s.Export(staged, home, params); err != nil {
			t.Fatal(err)
		}
		if err := os.Rename(staged, home); err != nil {
			t.Fatal(err)
		}
		c, err := casefile.Load(filepath.Join(home, CaseFile))
		if err != nil {
			t.Fatal(err)
		}
		ready, err := coast.Load(c)
		if err != nil {
			t.Fatal(err)
		}

		config := s.Configure(co.Model.Config)
		want, got := advance(t, config, s.Theta(params), z), advance(t, ready.Model.Config, nil, ready.Model.Initial())
		if d := floats.Distance(got, want, math.Inf(1)); !(d < 1e-7) {
			t.Errorf("%s: the exported case is %g from the calibrated model", law, d)
		}
		if d := floats.Distance(advance(t, ready.Truth.Config, nil, ready.Truth.Initial()), advance(t, co.Truth.Config, nil, co.Truth.Initial()), 2); d != 0 {
			t.Errorf("%s: the truth has moved by %g", law, d)
		}
		if got := c.Observations.Offsets; len(got) != 3 || got["head"] != s.Offset(params, 3) {
			t.Errorf("%s: offsets %v", law, got)
		}
		if c.Assimilation != nil || c.Time.Duration != 15*3600 {
			t.Errorf("%s: the case lasts %v, with assimilation %v", law, c.Time.Duration, c.Assimilation)
		}
		if !bytes.Equal(before, co.Case.TOML(".")) {
			t.Errorf("%s: Export changed the original case", law)
		}
	}
}

func TestEstimatesAreInTheUsersTerms(t *testing.T) {
	s, _ := mustLoad(t, basin, "assimilation.friction={sigma=0.4, zones=7}", "assimilation.bed=", "assimilation.tide.constituents=['K1']")
	const nodes = 21
	params := append(make([]float64, nodes), 0, 0, math.Log(1.5), -10*degree, 0, 0.25, 0, 0)
	floats.AddConst(math.Ln2, params[:nodes])
	// The columns are the zone, K1's amplitude and phase, and three offsets.
	carry := assim.Carry{Params: params, Directions: [][]float64{{1, 0, 0, 0, 0, 0}, {0, 0, 0.6, 0, 0.8, 0}}, Variances: []float64{0.01, 0}}
	run := &results.Run{Name: "4dvar"}
	run.Estimates, run.Fields = s.Estimates(carry, nil)
	var b strings.Builder
	for _, f := range run.Fields {
		fmt.Fprintf(&b, "\n%s %.3g %.3g ± %.2g", f.Name, f.PriorMean, f.Mean, f.MeanDeviation)
	}
	for _, e := range run.Estimates {
		fmt.Fprintf(&b, "\n%s %.3g ± %.2g %.3g ± %.2g %s", e.Name, e.Prior, e.PriorDeviation, e.Value, e.Deviation, e.Unit)
	}
	for _, want := range []string{
		"Manning's n 0.03 0.06 ± 0.0024",
		"Manning's n in zone 7 0.03 ± 0.012 0.06 ± 0.0024",
		"west K1 amplitude 0.2 ± 0.02 0.3 ± 0.03 m",
		"west K1 phase 80 ± 6 70 ± 4.8 °",
		"mid 0 ± 0.15 0.25 ± 0.09 m",
	} {
		if !strings.Contains(strings.Join(strings.Fields(b.String()), " "), want) {
			t.Errorf("no %q in%s", want, &b)
		}
	}
	if len(run.Estimates) != 6 {
		t.Errorf("%d estimates, want one for each column", len(run.Estimates))
	}
}
