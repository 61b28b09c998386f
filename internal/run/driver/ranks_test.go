package driver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/experiment"
	"swe-da/internal/sharedtest/outtest"
)

// onRanks runs or resumes c. It returns the first rank's results, and every rank's error.
// change, unless nil, gives a rank its own context and options.
func onRanks(t *testing.T, size int, c *experiment.Case, out string, change func(rank int, o *Options) context.Context) (r *results.Results, errs []error) {
	t.Helper()
	errs = make([]error, size)
	must(t, ranks.Simulate(size, func(g *ranks.Group) error {
		ctx, o := t.Context(), Options{Out: out, Resume: true}
		if !g.Leads() && out != "" {
			o.Out = filepath.Join(os.DevNull, "only the first rank has the folder")
		}
		if change != nil {
			ctx = change(g.Rank(), &o)
		}
		errs[g.Rank()] = Read(On(ctx, g), c, experiment.Run, func(ctx context.Context, e *experiment.Experiment) error {
			own, err := Run(ctx, e, o)
			if g.Leads() {
				r = own
			}
			return err
		})
		return nil
	}))
	return r, errs
}

func finishOn(t *testing.T, size int, c *experiment.Case, out string) *results.Results {
	t.Helper()
	r, errs := onRanks(t, size, c, out, nil)
	must(t, errors.Join(errs...))
	return r
}

// forThree has just enough cells for three ranks.
func forThree(t *testing.T, sets ...string) *experiment.Case {
	return small(t, append([]string{"mesh.rectangle.nx=6", "mesh.rectangle.ny=4", "time.duration=10h"}, sets...)...)
}

func near(t *testing.T, got, want string, limit float64, bases ...string) {
	t.Helper()
	apart, where := outtest.Apart(t, got, want, bases...)
	if t.Logf("%.2g apart, in %s", apart, where); !(apart <= limit) {
		t.Errorf("that is over %g", limit)
	}
}

// lastDigits allows for deviations that are written to four figures.
const lastDigits = 2e-4

// tight leaves little to the solver's and the minimiser's own errors.
var tight = []string{"solver.tolerance=1e-9", "assimilation.tolerance=1e-6"}

func TestRanksWriteWhatOneProcessDoes(t *testing.T) {
	c, one, three := forThree(t, slices.Concat(tight, variants["calibration"])...), t.TempDir(), t.TempDir()
	want, got := finish(t, c, one), finishOn(t, 3, c, three)
	near(t, three, one, 1e-4, "stations.csv", "observations.csv", "fields.nc", "fort.61", "fort.63", "fort.13")
	near(t, three, one, lastDigits, "estimates.csv", "bands.csv")
	for _, name := range []string{results.Free, "4dvar", "dc"} {
		a, b := got.Run(name), want.Run(name)
		if !(math.Abs(a.Total.RMSE-b.Total.RMSE) < 1e-6 && math.Abs(a.Forecast.Misfit-b.Forecast.Misfit) < 1e-5) {
			t.Errorf("%s scores %+v and %+v, want %+v and %+v", name, a.Total, a.Forecast, b.Total, b.Forecast)
		}
	}
	if !slices.Equal(got.Warnings, want.Warnings) {
		t.Errorf("the warnings are %q, want %q", got.Warnings, want.Warnings)
	}
}

// stopping ends one rank's context once so much of the work is done.
func stopping(t *testing.T, rank, percent int) func(int, *Options) context.Context {
	return func(own int, o *Options) context.Context {
		ctx, stop := context.WithCancel(t.Context())
		t.Cleanup(stop)
		o.Progress = func(done, total int) {
			if own == rank && 100*done >= percent*total {
				stop()
			}
		}
		return ctx
	}
}

func TestRanksStopTogetherAndResumeToTheSameBytes(t *testing.T) {
	for _, name := range []string{"calibration", "sliding", "chosen"} {
		t.Run(name, func(t *testing.T) {
			c, unbroken, broken := forThree(t, variants[name]...), t.TempDir(), t.TempDir()
			finishOn(t, 3, c, unbroken)
			replace(t, &restart.Pause, func(time.Duration) time.Duration { return 0 })
			for i, percent := range []int{8, 25, 45} {
				_, errs := onRanks(t, 3, c, broken, stopping(t, i, percent))
				if i < 2 && slices.ContainsFunc(errs, func(err error) bool { return !errors.Is(err, context.Canceled) }) {
					t.Fatalf("at %d%%: %v", percent, errs)
				}
			}
			finishOn(t, 3, c, broken)
			sameResults(t, broken, unbroken)
		})
	}
}

func TestARestartOpensOnAnyNumberOfRanks(t *testing.T) {
	sets := append([]string{"assimilation.bed={sigma=0.2,length=8000}", "assimilation.datum={sigma=0.1}"}, tight...)
	whole, passed := t.TempDir(), t.TempDir()
	finish(t, forThree(t, append(sets, "time.duration=14h")...), whole)
	replace(t, &truthBytes, 0)
	for i, size := range []int{3, 2, 1, 3} {
		finishOn(t, size, forThree(t, append(sets, fmt.Sprintf("time.duration=%dh", []int{4, 9, 12, 14}[i]))...), passed)
	}
	near(t, passed, whole, 1e-4, "stations.csv", "fields.nc")
	near(t, passed, whole, lastDigits, "estimates.csv", "bands.csv")
}

func TestAFileThatCannotBeWrittenEndsEveryRank(t *testing.T) {
	for _, file := range []string{"free", "free/fields.nc", "truth/vtu/.fields_000002.vtu.part", "..restart.next.part", ".observations.csv.part",
		"4dvar/.bands.csv.part", "4dvar/calibrated/.fort.13.part", ".summary.json.part"} {
		out := t.TempDir()
		// Once the run has its folder, something else takes the file's place.
		_, errs := onRanks(t, 2, forThree(t, "output.vtu=true", "time.duration=2h"), out, func(rank int, o *Options) context.Context {
			o.Progress = func(done, _ int) {
				if path := filepath.Join(out, file); rank == 0 && done == 0 && file == "free" {
					_ = os.WriteFile(path, nil, 0o666) // the errors below tell
				} else if rank == 0 && done == 0 {
					_ = os.MkdirAll(filepath.Join(path, "taken"), 0o777)
				}
			}
			return t.Context()
		})
		if errs[0] == nil || errs[1] == nil || strings.Contains(errs[0].Error(), "on rank") {
			t.Errorf("%s: %v", file, errs)
		}
	}
}

func TestWhatIsNotSpreadRunsOnTheFirstRank(t *testing.T) {
	for why, c := range map[string]*experiment.Case{
		"the mesh has 16 cells":            small(t, "time.duration=4h"),
		"the paper's scheme is not spread": forThree(t, "time.duration=2h", "solver.scheme=paper"),
		"the truth has the paper's scheme": forThree(t, "time.duration=2h", "truth.solver.scheme=paper"),
		"a Lorenz model":                   load(t, "lorenz63/series", "time.duration=2"),
	} {
		got, want := finishOn(t, 2, c, t.TempDir()), finish(t, c, "")
		if *got.Run("4dvar").Total != *want.Run("4dvar").Total || !strings.Contains(fmt.Sprint(got.Warnings), why) {
			t.Errorf("%s: the warnings are %q, or the score differs", why, got.Warnings)
		}
	}
	// Only the restart tells that the run has the paper's scheme.
	out := t.TempDir()
	finish(t, forThree(t, "solver.scheme=paper", "time.duration=2h"), out)
	if r := finishOn(t, 3, forThree(t, "time.duration=4h"), out); len(r.Warnings) == 0 || !strings.Contains(fmt.Sprint(r.Warnings), "first of the 3 ranks") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
	// A signal to a rank that only waits reaches the first.
	_, errs := onRanks(t, 2, small(t, "time.duration=3000d"), "", func(rank int, o *Options) context.Context {
		ctx, stop := context.WithCancel(t.Context())
		if t.Cleanup(stop); rank == 1 {
			stop()
		}
		return ctx
	})
	if !errors.Is(errs[0], context.Canceled) || errs[1] == nil {
		t.Errorf("the errors are %v", errs)
	}
}

func TestRanksWithDifferentCasesAreRefused(t *testing.T) {
	grid := func(last string) *experiment.Case {
		path := filepath.Join(t.TempDir(), "n.xyz")
		must(t, os.WriteFile(path, []byte("0 0 0.02\n8000 0 0.02\n0 4000 0.02\n8000 4000 "+last+"\n"), 0o666))
		return forThree(t, "physics.friction.n={file='"+path+"',scale=2}")
	}
	for want, cases := range map[string][2]*experiment.Case{
		"physics.friction.n was 0.02 and is now 0.03": {forThree(t), forThree(t, "physics.friction.n=0.03")},
		"n.xyz:4": {grid("0.02"), grid("x")},
	} {
		must(t, ranks.Simulate(2, func(g *ranks.Group) error {
			_, err := cases[g.Rank()].NewOn(g, experiment.Run)
			if text := fmt.Sprint(err); !strings.Contains(text, want) || strings.HasPrefix(text, "on rank 1: ") != g.Leads() {
				return fmt.Errorf("rank %d has the error %w", g.Rank(), err)
			}
			return nil
		}))
	}
}
