package adcirc_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/format/scan"
	"swe-da/internal/setup/adcirc"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// simulate imports a folder of testdata and runs it.
func simulate(t *testing.T, name string) (*results.Run, *adcirc.Imported) {
	imported, err := adcirc.Import(filepath.Join("testdata", name), t.TempDir())
	check(t, err)
	c, err := casefile.Load(imported.Path)
	check(t, err)
	return casetest.Simulate(t, c).Runs[0], imported
}

// levels returns the times of ADCIRC's output, and the run's level and ADCIRC's then, at their one station.
func levels(t *testing.T, name string, run *results.Run) (times, ours, theirs []float64) {
	const adcircStep = 30
	var series interp.PiecewiseLinear
	check(t, series.Fit(run.Times, run.Series[0].Values))
	s, err := scan.Open(filepath.Join("testdata", name, "adcirc.61"), input.MaxTable)
	check(t, err)
	s.NextLine()
	for s.Next(); s.Next(); {
		at := adcircStep * s.Float(1, "the step")
		s.Need("the station")
		times, ours, theirs = append(times, at), append(ours, series.Predict(at)), append(theirs, s.Float(1, "the level"))
	}
	check(t, s.Err())
	return times, ours, theirs
}

// The limit is a twentieth of the range of ADCIRC's level.
func TestRunsFollowADCIRC(t *testing.T) {
	for _, name := range []string{
		"nws8-best-then-ofcl", "storm-statim", "weather-ramp", "tide-plus-fort19", "manning-zero-uses-cf",
		"nws3", "nws6", "owi-nested", "owi-powell", "roughness-canopy", "hot-start",
	} {
		t.Run(name, func(t *testing.T) {
			run, imported := simulate(t, name)
			_, ours, theirs := levels(t, name, run)
			if lost := map[string]int{"hot-start": 1, "roughness-canopy": 1}[name]; len(imported.Lost) != lost {
				t.Errorf("the import has lost %v", imported.Lost)
			}
			sum := 0.0
			for i := range ours {
				sum += (ours[i] - theirs[i]) * (ours[i] - theirs[i])
			}
			rms, size := math.Sqrt(sum/float64(len(ours))), slices.Max(theirs)-slices.Min(theirs)
			t.Logf("%s: %.4f m RMS from ADCIRC, whose range is %.3f m; the highest level is %.3f m against %.3f m", name, rms, size, slices.Max(ours), slices.Max(theirs))
			if !(rms <= size/20) {
				t.Error("that is too far")
			}
		})
	}
}

func TestAsymmetricStormsArriveOnTime(t *testing.T) {
	for _, name := range []string{"nws19-asym", "nws20-time-column"} {
		run, imported := simulate(t, name)
		times, ours, theirs := levels(t, name, run)
		peak := func(levels []float64) float64 { return times[slices.Index(levels, slices.Max(levels))] / 3600 }
		t.Logf("%s peaks at %.2f m after %.1f h, and in ADCIRC at %.2f m after %.1f h", name, slices.Max(ours), peak(ours), slices.Max(theirs), peak(theirs))
		if math.Abs(peak(ours)-peak(theirs)) > 1 || len(imported.Lost) != 1 || !strings.Contains(imported.Lost[0].Problem, "asymmetric") {
			t.Errorf("%s is over an hour off, or does not say what it lost: %v", name, imported.Lost)
		}
	}
}

func TestHarmonicsHaveTheRunsFactorAndArgument(t *testing.T) {
	run, _ := simulate(t, "harmonic-factor")
	if h := run.Harmonics[0]; math.Abs(h.Amplitude-0.5623) > 0.005 || math.Abs(h.Phase-103.03) > 0.5 {
		t.Errorf("got %+v, and adcirc.51 has 0.5623 m and 103.03°", h)
	}
}
