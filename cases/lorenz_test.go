package cases_test

import (
	"context"
	"math"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/lorenzrun"
	"swe-da/internal/run/sweep"
)

func sweepLorenz(t *testing.T, path string, o sweep.Options, sets ...string) []sweep.Row {
	t.Helper()
	c, err := casefile.Load(path, sets...)
	if err != nil {
		t.Fatal(err)
	}
	o.Threads = 2
	o.Run = func(ctx context.Context, c *casefile.Case) (*results.Results, error) {
		return lorenzrun.Run(ctx, c, lorenzrun.Options{})
	}
	table, err := sweep.Run(t.Context(), c, o)
	if err != nil {
		t.Fatal(err)
	}
	return table.Rows
}

// wantMedians holds each row's medians, for 4D-Var, DC and DC-WME, to within 15%.
func wantMedians(t *testing.T, rows []sweep.Row, want ...[]float64) {
	t.Helper()
	if len(rows) != len(want) {
		t.Fatalf("%d rows, want %d", len(rows), len(want))
	}
	for i, row := range rows {
		for j, median := range want[i] {
			method := []string{"4dvar", "dc", "dc-wme"}[j]
			if got := row.Cell(method).Median; !(math.Abs(got/median-1) <= 0.15) {
				t.Errorf("%v, %s: median %.3f, want %.2f", row.Setting, method, got, median)
			}
		}
	}
}

// The next three tests take their figures from an independent implementation.

func TestLorenz63Noise(t *testing.T) {
	o := sweep.Options{Vary: []string{"observations.sigma=0.5,1.5,3"}}
	wantMedians(t, sweepLorenz(t, "lorenz63/noise.toml", o),
		[]float64{0.25, 0.49, 0.27}, []float64{0.74, 1.14, 0.74}, []float64{1.48, 2.11, 1.46})
}

func TestLorenz63Series(t *testing.T) {
	wantMedians(t, sweepLorenz(t, "lorenz63/series.toml", sweep.Options{}), []float64{0.91, 1.80, 0.98})
}

func TestLorenz96Size(t *testing.T) {
	rows := sweepLorenz(t, "lorenz96/size.toml", sweep.Options{Vary: []string{"lorenz.size=12,36,64"}})
	wantMedians(t, rows, []float64{0.85, 1.43, 1.19}, []float64{0.83, 1.44, 1.19}, []float64{0.89, 1.49})
	// At 64 components about half of DC-WME's draws diverge, so its median is no stable figure.
	if wme := rows[2].Cell("dc-wme"); wme.Failed < 5 || wme.Failed > 16 || wme.Finished < 1.1 || wme.Finished > 1.7 {
		t.Errorf("%d of DC-WME's draws failed, and the rest have the median %.2f", wme.Failed, wme.Finished)
	}
}

func TestDapperBenchmark(t *testing.T) {
	rows := sweepLorenz(t, "lorenz96/dapper.toml", sweep.Options{Seeds: 1})
	for i, want := range []float64{0.46, 0.39, 0.37, 0.385} {
		if got := rows[i].Cell("4dvar").Median; !(math.Abs(got-want) <= 0.03) {
			t.Errorf("%v: RMSE %.3f, and DAPPER has %g", rows[i].Setting, got, want)
		}
	}
}

// The other tests pin our own figures.

func TestLorenz63Bound(t *testing.T) {
	bound := sweepLorenz(t, "lorenz63/bound.toml", sweep.Options{Seeds: 3}, "time.duration=0.1")[0].Cells[0]
	if bound.Min < 44 || bound.Max > 62 {
		t.Errorf("the mean bound over 0.1 time units runs from %.1f to %.1f, want about 52", bound.Min, bound.Max)
	}
}

func TestLorenz96Bias(t *testing.T) {
	wantMedians(t, sweepLorenz(t, "lorenz96/bias.toml", sweep.Options{}), []float64{0.088, 0.19})
}

func TestLorenz96Window(t *testing.T) {
	wantMedians(t, sweepLorenz(t, "lorenz96/window.toml", sweep.Options{Vary: []string{"assimilation.window=0.02,0.05"}}),
		[]float64{3.6, 4.3, 6.9}, []float64{1.27, 1.52, 2.14})
}
