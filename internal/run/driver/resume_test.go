package driver

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
)

var variants = map[string][]string{
	"calibration": {"assimilation.methods=['4dvar','dc']", "assimilation.bed={sigma=0.2,length=8000}", "assimilation.datum={sigma=0.1}",
		"assimilation.forecast=3h", "assimilation.spinup=50min", "output.vtu=true", "output.adcirc=true", "output.fields_every=3h"},
	"sliding":       {"assimilation.friction=", "assimilation.state={sigma_level=0.1,sigma_velocity=0.1}", "assimilation.slide=1h"},
	"long windows":  {"assimilation.window=10h"},
	"between steps": {"observations.every=25min"},
	"chosen":        {"assimilation.friction=", "assimilation.spinup=2h"},
	"no method":     {"assimilation="},
}

func TestStoppedRunsResumeToTheSameBytes(t *testing.T) {
	for name, sets := range variants {
		t.Run(name, func(t *testing.T) {
			c, unbroken, broken := small(t, sets...), t.TempDir(), t.TempDir()
			finish(t, c, unbroken)
			replace(t, &restart.Pause, func(time.Duration) time.Duration { return 0 })
			for _, percent := range []int{2, 7, 13, 35, 60, 80} {
				ctx, stop := context.WithCancel(context.Background())
				r, err := runCase(ctx, c, Options{Out: broken, Resume: true, Threads: 1 + percent%2, Progress: func(done, total int) {
					if 100*done >= percent*total {
						stop()
					}
				}})
				stop()
				// The program chooses one window, which may be the whole of the method's work.
				if (percent < 15 || percent < 50 && name != "chosen") && (!errors.Is(err, context.Canceled) || r.Status != results.Stopped) {
					t.Fatalf("at %d%%: %v", percent, err)
				}
			}
			finish(t, c, broken)
			sameResults(t, broken, unbroken)
		})
	}
}

func TestAnExtendedRunEqualsALongOne(t *testing.T) {
	for name, sets := range variants {
		t.Run(name, func(t *testing.T) {
			long, extended := t.TempDir(), t.TempDir()
			finish(t, small(t, sets...), long)
			for _, duration := range []string{"8h", "690min", "18h"} {
				finish(t, small(t, slices.Concat(sets, []string{"time.duration=" + duration})...), extended)
			}
			sameResults(t, extended, long)
		})
	}
}

func TestARepeatedTruthScoresAsAStoredOne(t *testing.T) {
	stored, repeated := t.TempDir(), t.TempDir()
	finish(t, small(t), stored)
	replace(t, &truthBytes, 0)
	finish(t, small(t, "time.duration=10h"), repeated)
	finish(t, small(t), repeated)
	sameResults(t, repeated, stored)
}

func TestNewObservationsAreTakenUp(t *testing.T) {
	twin, whole, daily := t.TempDir(), t.TempDir(), t.TempDir()
	finish(t, small(t), twin)
	all, file := read(t, twin, "observations.csv"), filepath.Join(t.TempDir(), "gauges.csv")
	day := func(text, out string, sets ...string) *results.Results {
		must(t, os.WriteFile(file, []byte(text), 0o666))
		return finish(t, small(t, append(fromFile(t, file), sets...)...), out)
	}
	day(all, whole)
	if read(t, whole, "4dvar/stations.csv") != read(t, twin, "4dvar/stations.csv") {
		t.Error("observations.csv, fed back, gives another analysis")
	}

	// The first day's gauges end within a window, and before the run does.
	day(all[:strings.Index(all, "\n27000,")+1], daily, "time.duration=12h")
	day(all, daily)
	sameResults(t, daily, whole)

	first := strings.Index(all, "\n") + 1
	r := day(all[:first]+all[first+strings.Index(all[first:], "\n")+1:], daily)
	if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "only scored") }) {
		t.Errorf("a change to assimilated observations gave the warnings %q", r.Warnings)
	}
}

func TestResumingAFinishedRunComputesNothing(t *testing.T) {
	out := t.TempDir()
	want := finish(t, small(t), out).Run("4dvar").Total
	// An attempt that was killed before its first restart does not hide the results.
	must(t, os.Mkdir(filepath.Join(out, "unfinished"), 0o777))
	var ticks atomic.Int32
	r, err := runCase(context.Background(), small(t), Options{Out: out, Resume: true, Progress: func(int, int) { ticks.Add(1) }})
	if err != nil || ticks.Load() > 0 || *r.Run("4dvar").Total != *want {
		t.Errorf("%d ticks, error %v", ticks.Load(), err)
	}
}

func TestAnotherCaseIsRefusedWithTheDifference(t *testing.T) {
	out, grid := t.TempDir(), filepath.Join(t.TempDir(), "n.xyz")
	roughness := func(n string) string {
		must(t, os.WriteFile(grid, []byte("0 0 0.02\n8000 0 0.02\n0 4000 0.02\n8000 4000 "+n+"\n"), 0o666))
		return "physics.friction.n={file='" + grid + "'}"
	}
	fromGrid := roughness("0.03")
	finish(t, small(t, fromGrid), out)
	before := read(t, out, summaryFile)
	refused := func(want string, sets ...string) {
		_, err := runCase(context.Background(), small(t, append(sets, fromGrid)...), Options{Out: out, Resume: true})
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", sets, err, want)
		}
	}
	refused("mesh.rectangle.nx was 4 and is now 5", "mesh.rectangle.nx=5")
	refused("physics.wetdry_alpha was 0.5 and is now 0.4", "physics.wetdry_alpha=0.4")
	refused("truth.seed", "truth.seed=2")
	refused(`solver.scheme was "coastal"`, "solver.scheme=paper")
	// A list's new item and a table's new name are no defaults of a later release, however they are spelt.
	refused(`stations.holdout was ["middle"] and is now ["middle","sea"]`, "stations.holdout=middle,sea")
	refused("assimilation.methods was", "assimilation.methods=4dvar,dc")
	refused("time.duration is now only", "time.duration=4h")
	roughness("0.04")
	refused("friction")
	if _, err := simulate(context.Background(), small(t, fromGrid), Options{Out: out, Resume: true}); err == nil {
		t.Error("simulate went on from the restart of run")
	}
	if read(t, out, summaryFile) != before {
		t.Error("a refusal changed the results")
	}
}

// The fixture is the restart that release 0.1.0 wrote for the first 10 hours.
// It stays as it is, since every later release must go on from it.
func TestARestartOfVersion1IsReadable(t *testing.T) {
	c, out := small(t, "output.fields=false"), withRestart(t, "coast-v1.bin")
	file, err := restart.Read(out)
	must(t, err)
	saved, err := restart.Decode[checkpoint](file)
	must(t, err)

	resumed := finish(t, c, out)
	got, want := resumed.Run("4dvar"), finish(t, small(t, "solver.scheme=paper"), "").Run("4dvar")
	// The restart that takes its place names the scheme, and the case still need not.
	for _, r := range []*results.Results{resumed, finish(t, small(t, "output.fields=false", "time.duration=20h"), out)} {
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], `goes on with that scheme`) || string(restart.Lookup(r.Case, "solver.scheme")) != `"paper"` {
			t.Errorf("the warnings are %q, and the case %s", r.Warnings, r.Case)
		}
	}
	if r := finish(t, small(t, "output.fields=false", "solver.scheme=paper"), withRestart(t, "coast-v1.bin")); len(r.Warnings) > 0 {
		t.Errorf("a case that names the scheme gets the warnings %q", r.Warnings)
	}
	_, err = runCase(t.Context(), small(t, "output.fields=false", "solver.scheme=coastal"), Options{Out: withRestart(t, "coast-v1.bin"), Resume: true})
	wantBadInput(t, err, `solver.scheme was "paper" and is now "coastal"`)
	if old := saved.Records["4dvar"].Windows; len(old) != 5 || got.Windows[4].CostFinal != old[4].CostFinal {
		t.Errorf("the run did not go on from the fixture's %d windows", len(old))
	}
	if miss := got.Total.RMSE/want.Total.RMSE - 1; !(miss*miss < 0.05*0.05) {
		t.Errorf("the RMSE is %g, and %g in a fresh run", got.Total.RMSE, want.Total.RMSE)
	}
}
