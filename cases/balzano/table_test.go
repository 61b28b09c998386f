package balzano

import (
	"math"
	"testing"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
)

// table1 is the paper's Table 1: RMSE and misfit on days 1 to 7, then in total.
var table1 = [8][2]float64{
	{0.1262, 0.0397}, {0.1564, 0.0472}, {0.1618, 0.0496}, {0.1625, 0.0499},
	{0.1627, 0.0500}, {0.1626, 0.0499}, {0.1647, 0.0596}, {0.2528, 0.1100},
}

func runWhole(t *testing.T, file string, sets ...string) *results.Results {
	t.Helper()
	c, err := casefile.Load(file, sets...)
	if err != nil {
		t.Fatal(err)
	}
	r := casetest.Run(t, c)
	return r
}

func TestConfigA(t *testing.T) {
	r := runWhole(t, "configA.toml")
	meetsTable1(t, r, 0.0005)
	methodsAssimilate(t, r)
	pin(t, r, totals{"free": {0.252893, 0.110032}, "4dvar": {0.250037, 0.101277}, "dc": {0.249676, 0.100445}, "dc-wme": {0.249676, 0.100445}})
}

// The table is of the paper's elements, and on 144 cells the coastal scheme's differ by up to 0.0011.
func TestTheDefaultSchemeIsNearTheTable(t *testing.T) {
	meetsTable1(t, runWhole(t, "configA.toml", "solver.scheme=", "assimilation.methods=[]"), 0.0012)
}

func meetsTable1(t *testing.T, r *results.Results, tolerance float64) {
	t.Helper()
	free := r.Run(results.Free)
	if len(free.Days) != 7 {
		t.Fatalf("the free run has %d days", len(free.Days))
	}
	for i, day := range append(free.Days, results.Day{Score: *free.Total}) {
		if want := table1[i]; !(math.Abs(day.RMSE-want[0]) <= tolerance && math.Abs(day.Misfit-want[1]) <= tolerance) {
			t.Errorf("row %d of the free run is %.5f / %.5f, and the paper's %v", i+1, day.RMSE, day.Misfit, want)
		}
	}
}

func TestConfigB(t *testing.T) {
	r := runWhole(t, "configB.toml")
	methodsAssimilate(t, r)
	pin(t, r, totals{"free": {0.252893, 0.115663}, "4dvar": {0.257986, 0.121877}, "dc": {0.258402, 0.122361}, "dc-wme": {0.258402, 0.122361}})
}

// totals holds the total RMSE and misfit by run.
type totals map[string][2]float64

// pin allows for the solver's tolerance, and no more.
func pin(t *testing.T, r *results.Results, want totals) {
	t.Helper()
	for name, was := range want {
		if got := r.Run(name).Total; !(math.Abs(got.RMSE-was[0]) <= 1e-5 && math.Abs(got.Misfit-was[1]) <= 1e-5) {
			t.Errorf("%s has the totals %.6f / %.6f, and had %v", name, got.RMSE, got.Misfit, was)
		}
	}
}

func methodsAssimilate(t *testing.T, r *results.Results) {
	t.Helper()
	for _, method := range []string{"4dvar", "dc", "dc-wme"} {
		run := r.Run(method)
		if len(run.Windows) != 168 {
			t.Errorf("%s has %d windows", method, len(run.Windows))
		}
		for i, w := range run.Windows {
			if !(w.CostFinal < w.CostInitial) || !w.Converged || w.Observations != len(r.Stations) {
				t.Errorf("%s, window %d: %+v", method, i+1, w)
			}
		}
	}
}

// With the 2 m tide of the paper's text, SWEMniCS gives 0.5275 / 0.2281.
func TestTheTwoMetreTideIsFarFromTheTable(t *testing.T) {
	r := runWhole(t, "configA-2m.toml", "assimilation.methods=[]")
	pin(t, r, totals{"free": {0.527426, 0.228115}})
	total := r.Run(results.Free).Total
	if !(math.Abs(total.RMSE-0.5275) <= 0.0005 && math.Abs(total.Misfit-0.2281) <= 0.0005) {
		t.Errorf("the total is %+v", total)
	}
}
