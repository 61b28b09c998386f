package driver

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/run/watch"
	"swe-da/internal/setup/adcirc"
	"swe-da/internal/setup/experiment"
	"swe-da/internal/sharedtest"
)

// damBreak has water of the given depth behind a dam, and a dry, flat bed before it.
func damBreak(t *testing.T, depth float64, sets ...string) *experiment.Case {
	dir, length := t.TempDir(), 100*depth
	var points strings.Builder
	for i := range 41 {
		level := depth
		if i > 20 {
			level = -depth / 10
		}
		fmt.Fprintf(&points, "%[1]g 0 %[2]g\n%[1]g %[3]g %[2]g\n", length*float64(i)/40, level, length/20)
	}
	must(t, os.WriteFile(filepath.Join(dir, "level.xyz"), []byte(points.String()), 0o666))
	step := length / 100 / (3 * math.Sqrt(9.81*depth))
	c, err := experiment.From(casefile.Parse(filepath.Join(dir, "dam.toml"), fmt.Appendf(nil, `
mesh = { rectangle = { length = %g, width = %g, nx = 40, ny = 2 }, depth = 0 }
physics = { friction = { law = "manning", n = 0.005 }, wetdry_alpha = %g }
initial.level = "level.xyz"
time = { duration = %v, step = %v }`, length, length/20, depth/50, 150*step, step), sets...))
	must(t, err)
	return c
}

func TestDamBreaksAreSound(t *testing.T) {
	for _, scheme := range []string{"paper", "coastal"} {
		for _, depth := range []float64{0.2, 40} {
			r, err := simulate(t.Context(), damBreak(t, depth, "solver.scheme="+scheme), Options{})
			must(t, err)
			if strings.Contains(fmt.Sprint(r.Warnings), "doubtful") {
				t.Errorf("%s, %g m: %q", scheme, depth, r.Warnings)
			}
		}
	}
}

func TestTheVolumeIsAccountedFor(t *testing.T) {
	const tight = "solver.tolerance=1e-5"
	out := t.TempDir()
	_, err := simulate(t.Context(), small(t, tight, "time.duration=9h"), Options{Out: out})
	must(t, err)
	file, err := restart.Read(out)
	must(t, err)
	saved, err := restart.Decode[checkpoint](file)
	must(t, err)

	// Water that came from nowhere: a decimetre over the mesh.
	free := saved.Records[results.Free]
	free.Watched.Volume -= 0.1 * 8000 * 4000
	saved.Records[results.Free] = free
	var vectors [][]float64
	for x, err := file.Vector(); err == nil; x, err = file.Vector() {
		vectors = append(vectors, x)
	}
	must(t, restart.Write(out, saved, slices.Values(vectors)))
	r, err := simulate(t.Context(), small(t, tight), Options{Out: out, Resume: true})
	if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "the volume is out by a layer of 0.1 m") {
		t.Errorf("got %v and %q", err, r.Warnings)
	}
}

func TestThePapersBoundaryIsWarnedOfOnARoughPlain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rough.toml")
	_, err := adcirc.Import(sharedtest.Path(t, "data/adcirc-runs/floodplain-rough"), path)
	must(t, err)
	for kind, warned := range map[string]bool{"level": true, "flather": false} {
		c, err := experiment.Load(path, "solver.scheme=paper", "physics.viscosity=", "physics.friction.min_cf=", "time.duration=19h", "time.step=10min", "boundary.open1.type="+kind)
		must(t, err)
		r, err := simulate(t.Context(), c, Options{})
		must(t, err)
		if got := fmt.Sprint(r.Warnings); strings.Contains(got, `water races in through the boundary "open1"`) != warned {
			t.Errorf("%s: the warnings are %s", kind, got)
		}
	}
}

// Gauges that read a current of 60 m/s, and are believed, wreck the analysis.
func TestAnAnalysisThatBlowsUpFails(t *testing.T) {
	file := filepath.Join(t.TempDir(), "currents.csv")
	must(t, os.WriteFile(file, []byte("time_s,station,u\n1,sea,60\n"), 0o666))
	c := forThree(t, append(fromFile(t, file), "time={step=1,duration=2}", "observations.every=", "output.every=1", "observations.quality.background=0",
		"assimilation={window=2,state={sigma_velocity=50,length=8000}}", "assimilation.friction=")...)
	for _, size := range []int{1, 3} {
		r, errs := onRanks(t, size, c, t.TempDir(), nil)
		for _, err := range errs {
			if _, blown := errors.AsType[*watch.BlowUp](err); !blown || r.Run("4dvar").Status != results.Failed || r.Run(results.Free).Status != results.Finished {
				t.Fatalf("got %v", err)
			}
			for _, want := range []string{"4dvar: window 1 of 1", "after 0", "at x = ", "m/s", "check the units"} {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("no %q in %q", want, err)
				}
			}
		}
	}
}
