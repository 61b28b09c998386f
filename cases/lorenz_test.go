package cases_test

import (
	"math"
	"testing"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/run/sweep"
	"swe-da/internal/setup/experiment"
)

func sweepLorenz(t *testing.T, path string, o experiment.Sweep, sets ...string) []sweep.Row {
	t.Helper()
	c, err := casefile.Load(path, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return casetest.Sweep(t, c, o).Rows
}

// medians is a row's medians for 4D-Var, DC and DC-WME, or for the first of them.
type medians []float64

func wantMedians(t *testing.T, rows []sweep.Row, whose string, tolerance float64, want ...medians) {
	t.Helper()
	if len(rows) != len(want) {
		t.Fatalf("%d rows, want %d", len(rows), len(want))
	}
	for i, row := range rows {
		for j, median := range want[i] {
			method := []string{"4dvar", "dc", "dc-wme"}[j]
			if got := row.Cell(method).Median; !(math.Abs(got/median-1) <= tolerance) {
				t.Errorf("%v, %s: the median is %.7g, and %s %.7g", row.Setting, method, got, whose, median)
			}
		}
	}
}

// pin holds the medians to those recorded on amd64. Where the compiler fuses
// multiplication and addition, chaos turns the last bits into another draw.
func pin(t *testing.T, rows []sweep.Row, want ...medians) {
	t.Helper()
	tolerance := 1e-6
	if fuses(1+0x1p-30, 1-0x1p-30, -1) {
		tolerance = 0.15
	}
	wantMedians(t, rows, "was", tolerance, want...)
}

//go:noinline
func fuses(a, b, c float64) bool { return a*b+c != float64(a*b)+c }

// matchReference compares with the reference implementation, whose noise draws are not ours.
func matchReference(t *testing.T, rows []sweep.Row, want ...medians) {
	t.Helper()
	wantMedians(t, rows, "the reference implementation has", 0.1, want...)
}

func TestLorenz63Noise(t *testing.T) {
	rows := sweepLorenz(t, "lorenz63/noise.toml", experiment.Sweep{Vary: []string{"observations.sigma=0.5,1.5,3"}})
	matchReference(t, rows, medians{0.25, 0.49, 0.27}, medians{0.74, 1.14, 0.74}, medians{1.48, 2.11, 1.46})
	pin(t, rows, medians{0.2485040, 0.4854293, 0.2728357}, medians{0.7254721, 1.134762, 0.7440738}, medians{1.446431, 2.092552, 1.460602})
}

func TestLorenz63Series(t *testing.T) {
	rows := sweepLorenz(t, "lorenz63/series.toml", experiment.Sweep{})
	matchReference(t, rows, medians{0.91, 1.80, 0.98})
	pin(t, rows, medians{0.9052082, 1.777802, 0.9817353})
}

func TestLorenz96Size(t *testing.T) {
	rows := sweepLorenz(t, "lorenz96/size.toml", experiment.Sweep{Vary: []string{"lorenz.size=12,36,64"}})
	// At 64 components about half of DC-WME's draws diverge, so its median is no stable figure.
	matchReference(t, rows, medians{0.85, 1.43, 1.19}, medians{0.83, 1.44, 1.19}, medians{0.89, 1.49})
	pin(t, rows, medians{0.8439036, 1.434238, 1.242924}, medians{0.8310717, 1.438937, 1.184016}, medians{0.8782941, 1.475510})
	if wme := rows[2].Cell("dc-wme"); wme.Failed < 5 || wme.Failed > 16 || wme.Finished < 1.1 || wme.Finished > 1.7 {
		t.Errorf("%d of DC-WME's draws failed, and the rest have the median %.2f", wme.Failed, wme.Finished)
	}
}

func TestDapperBenchmark(t *testing.T) {
	rows := sweepLorenz(t, "lorenz96/dapper.toml", experiment.Sweep{Seeds: 1})
	wantMedians(t, rows, "DAPPER has", 0.06, medians{0.46}, medians{0.39}, medians{0.37}, medians{0.385})
	pin(t, rows, medians{0.4428430}, medians{0.3884292}, medians{0.3758334}, medians{0.3843632})
}

func TestLorenz63Bound(t *testing.T) {
	bound := sweepLorenz(t, "lorenz63/bound.toml", experiment.Sweep{Seeds: 3}, "time.duration=0.1")[0].Cells[0]
	if !(math.Abs(bound.Median-51.21840) < 1e-5) {
		t.Errorf("the mean bound over 0.1 time units has the median %.7g", bound.Median)
	}
}

func TestLorenz96Bias(t *testing.T) {
	pin(t, sweepLorenz(t, "lorenz96/bias.toml", experiment.Sweep{}), medians{0.08179332, 0.1921157})
}

func TestLorenz96Window(t *testing.T) {
	pin(t, sweepLorenz(t, "lorenz96/window.toml", experiment.Sweep{Vary: []string{"assimilation.window=0.02,0.05"}}),
		medians{3.533239, 4.239656, 6.752689}, medians{1.149492, 1.361586, 2.112203})
}
