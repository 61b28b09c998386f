package control_test

import (
	"math"
	"testing"

	"swe-da/internal/format/results"
)

// Two days of the beach stand for its seven. The free run's RMSE is then 0.158.
func TestBeachIsCalibrated(t *testing.T) {
	for _, test := range []struct {
		sigma, method string
		most          float64
	}{{"0.05", "4dvar", 0.04}, {"0.05", "dc", 0.04}, {"1.5", "4dvar", 0.10}} {
		t.Run(test.method+" "+test.sigma, func(t *testing.T) {
			t.Parallel()
			r := run(t, load(t, beach, "time.duration=2d", "assimilation.rank=40", "observations.sigma="+test.sigma,
				"assimilation.methods=['"+test.method+"']", "assimilation.uncertainty=false")).Run(test.method)
			if got := lastDay(r); !(got <= test.most) {
				t.Errorf("day 2's RMSE is %.4f, want at most %v", got, test.most)
			}
		})
	}
}

func TestPatchyFrictionWrongTideAndOffsetAreFound(t *testing.T) {
	t.Parallel()
	c := load(t, bay, "assimilation.bed=", "observations.sigma=0.02", "truth.offsets={inner=0.2}",
		"truth.physics.friction.n={west=0.02, east=0.06}",
		"truth.boundary.west.tide.M2.amplitude=0.9", "truth.boundary.west.tide.M2.phase=98")
	r := run(t, c)
	free, fitted := scoreHeldOut(r.Run("free")), scoreHeldOut(r.Run("4dvar"))
	if !(3*fitted.observed < free.observed && 3*fitted.truth < free.truth && 3*fitted.forecast < free.forecast) {
		t.Errorf("held-out errors went from %+v to %+v", free, fitted)
	}
	if miss := worstOffset(c, r.Run("4dvar")); !(miss <= 0.03) {
		t.Errorf("an offset is %.3f m out", miss)
	}
	for i, want := range []float64{0.9, 98} {
		e := r.Run("4dvar").Estimates[i]
		if !(math.Abs(e.Value-want) < 4*e.Deviation && e.Deviation < e.PriorDeviation/5) {
			t.Errorf("%+v, want %v", e, want)
		}
	}
}

// The limits are wider than the benchmark's, since the twins are few and short.
// Bands too wide by half would hold 99%, and too narrow by a third 73%.
func TestBandsHoldTheTruth(t *testing.T) {
	t.Parallel()
	v := cover(t, 40, bay, "time.duration=1d", "assimilation.forecast=3h")["4dvar"]
	for name, got := range map[string]float64{"bands": v.series.percent(), "fields' error bars": v.fields.percent()} {
		if !(got >= 82 && got <= 97) {
			t.Errorf("the 90%% %s hold the truth %.1f%% of the time", name, got)
		}
	}
}

// What the windows learn one after another is what one long window finds.
func TestCyclingMatchesOneWindow(t *testing.T) {
	t.Parallel()
	var runs [2]*results.Run
	for i, window := range []string{"6h", "1d"} {
		c := load(t, bay, "time.duration=1d", "assimilation.forecast=0", "assimilation.window="+window)
		drawTruth(t, c, 1)
		runs[i] = run(t, c).Run("4dvar")
	}
	for i, want := range runs[1].Estimates {
		got := runs[0].Estimates[i]
		if !(math.Abs(got.Value-want.Value) < want.Deviation && math.Abs(got.Deviation/want.Deviation-1) < 0.2) {
			t.Errorf("%s: %.4g ± %.2g from four windows, but %.4g ± %.2g from one", got.Name, got.Value, got.Deviation, want.Value, want.Deviation)
		}
	}
}
