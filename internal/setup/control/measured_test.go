package control_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/control"
	"swe-da/internal/sharedtest"
	"swe-da/study"
)

// A measured coast is a case with real gauges.
type measured struct {
	name, file string
	sets       []string
}

var (
	merimbula = measured{"merimbula", "merimbula/case.toml", []string{"boundary.open.type=level"}}
	ike       = measured{"ike", "ike/case.toml", nil}
	constants = measured{"constants", "north-sea/dense.toml", []string{
		"observations={constants='original/ticon'}", "assimilation.uncertainty=", "assimilation.iterations=",
	}}
	northSea = measured{"north-sea", "north-sea/case.toml", nil}
)

// settings keep the case's own times and held-out gauges, and leave the controls and the errors to the program.
func (m measured) settings(more ...string) []string {
	unset := []string{"observations.sigma=", "assimilation.friction=", "assimilation.bed=", "assimilation.tide=", "assimilation.datum="}
	return slices.Concat(unset, m.sets, more)
}

func (m measured) path(tb testing.TB) string {
	return sharedtest.Path(tb, filepath.Join("data", "measured", m.file))
}

func (m measured) bare(tb testing.TB, sets ...string) *casefile.Case {
	tb.Helper()
	c, err := casefile.Load(m.path(tb), m.settings(sets...)...)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

// manning returns the range of a run's estimate of friction.
func manning(r *results.Run) (least, most float64) {
	for _, f := range r.Fields {
		if f.Control == "friction" {
			return f.Min, f.Max
		}
	}
	return math.NaN(), math.NaN()
}

func largestOffset(r *results.Run) (largest float64) {
	for _, e := range r.Estimates {
		if e.Control == control.DatumBlock {
			largest = max(largest, math.Abs(e.Value))
		}
	}
	return largest
}

// One tide of readings stands for the case's two.
func TestMerimbulaIsCalibrated(t *testing.T) {
	t.Parallel()
	r := run(t, merimbula.bare(t, "time.duration=25h", "assimilation.forecast=0"))
	free, got := r.Run("free").Holdout, r.Run("4dvar").Holdout
	if !(got.RMSE < 0.6*free.RMSE && got.Share() >= 0.7 && got.HalfWidth < 4*got.RMSE) {
		t.Errorf("the held-out error went from %.3f to %.3f m, and ±%.3f m holds %.2f of the readings", free.RMSE, got.RMSE, got.HalfWidth, got.Share())
	}
	if least, most := manning(r.Run("4dvar")); !(least >= 0.012 && most <= 0.12) {
		t.Errorf("n runs from %.3f to %.3f", least, most)
	}
}

// BenchmarkMeasured scores each method at the held-out gauges of the real coasts.
func BenchmarkMeasured(b *testing.B) {
	for _, m := range []measured{merimbula, ike, constants, northSea} {
		b.Run(m.name, func(b *testing.B) {
			for b.Loop() {
				r := run(b, m.bare(b, "assimilation.methods=['4dvar', 'dc', 'dc-wme']"))
				readings := 0
				for _, s := range r.Run("free").Stations {
					if s.Holdout {
						readings += s.Count
					}
				}
				b.Logf("free    RMSE %.4f m over %d readings", r.Run("free").Holdout.RMSE, readings)
				for _, one := range r.Runs[1:] {
					h := one.Holdout
					least, most := manning(one)
					b.Logf("%-7s RMSE %.4f m; ±%.3f m holds %.0f%%; n from %.3f to %.3f; offsets within %.3f m; converged %t",
						one.Name, h.RMSE, h.HalfWidth, 100*h.Share(), least, most, largestOffset(one), one.Windows[0].Converged)
					b.ReportMetric(h.RMSE, "m-"+one.Name)
				}
			}
		})
	}
}

func open(tb testing.TB, path string, sets ...string) *study.Case {
	tb.Helper()
	c, err := study.Load(path, sets...)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

// BenchmarkMeasuredLater runs Merimbula's calibrated case a week on, with nothing assimilated.
func BenchmarkMeasuredLater(b *testing.B) {
	// The empty list of methods leaves the spin-up out of the scores.
	later := []string{"time.start=2003-10-01T12:00:00+10:00", "time.duration=50h", "assimilation={methods=[], spinup='12.5h'}"}
	score := func(c *study.Case) float64 {
		r, err := c.Simulate(b.Context(), study.Options{})
		if err != nil {
			b.Fatal(err)
		}
		return r.Run("free").HoldoutRMSE
	}
	for b.Loop() {
		out := filepath.Join(b.TempDir(), "out")
		if _, err := open(b, merimbula.path(b), merimbula.settings()...).Run(b.Context(), study.Options{Out: out}); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(score(open(b, merimbula.path(b), merimbula.settings(later...)...)), "m-before")
		b.ReportMetric(score(open(b, filepath.Join(out, "4dvar", "calibrated", control.CaseFile), later...)), "m-after")
	}
}
