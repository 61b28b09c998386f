package sweep_test

import (
	"context"
	"encoding/xml"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
	"swe-da/internal/present/terminal"
	"swe-da/internal/run/driver"
	"swe-da/internal/run/sweep"
	"swe-da/internal/setup/experiment"
)

const twin = `
lorenz = { model = 63, start = [1] }
time = { duration = 1, step = 0.01 }
observations.sigma = 1
truth.seed = 1
assimilation = { methods = ["4dvar", "dc"], window = 0.1, state.variance = 1 }
`

func parse(t *testing.T, sets ...string) *experiment.Case {
	t.Helper()
	c, err := experiment.From(casefile.Parse("twin.toml", []byte(twin), sets...))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// scripted stands in for an experiment. 4dvar scores sigma times the seed, and
// gives up in window 2 at seed 1. dc scores 2.5, fails at seed 2 and gives NaN at seed 3.
func scripted(_ context.Context, e *experiment.Experiment, _ driver.Options) (*results.Results, error) {
	seed := e.Case.Seed
	run := func(name string, rmse float64) *results.Run {
		return &results.Run{Name: name, Status: results.Finished, Total: &results.Score{RMSE: rmse}}
	}
	fourDVar, dc := run("4dvar", e.Series[0].Sigma*float64(seed)), run("dc", 2.5)
	fourDVar.Windows = []results.Window{{Converged: true}, {Converged: seed != 1, Problem: "out of iterations"}}
	r := &results.Results{Runs: results.Runs{run(results.Free, 9), fourDVar, dc}}
	switch seed {
	case 2:
		dc.Status, dc.Error = results.Failed, "window 7 diverged"
		return r, errors.New("dc failed")
	case 3:
		dc.Total.RMSE = math.NaN()
	}
	return r, nil
}

func options(t *testing.T) sweep.Options {
	sweep.Script(t, scripted)
	return sweep.Options{Sweep: experiment.Sweep{Vary: []string{"observations.sigma=1,2"}, Seeds: 5},
		Options: driver.Options{Out: filepath.Join(t.TempDir(), "out")}, Plot: report.SweepPlot}
}

func mustSweep(t *testing.T, c *experiment.Case, o sweep.Options) *sweep.Table {
	t.Helper()
	table, err := sweep.Run(t.Context(), c, o)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// output is all that a sweep printed and wrote.
func output(t *testing.T, table *sweep.Table, dir string) string {
	t.Helper()
	var b strings.Builder
	if err := terminal.PrintSweep(&b, table); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"sweep.csv", "draws.csv", "sweep.svg"} {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if name == "sweep.svg" {
			if err := xml.Unmarshal(data, new(struct{})); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
		b.Write(data)
	}
	return b.String()
}

func TestTroubledDrawsAreCountedAndNamed(t *testing.T) {
	o := options(t)
	text := output(t, mustSweep(t, parse(t), o), o.Out)
	for _, want := range []string{
		"6.000 (4.000 to 8.000) [1 unconverged]",
		"2.500 (2.500 to failed) [2 failed]",
		"observations.sigma=2, seed 2, dc: failed: window 7 diverged",
		"observations.sigma=1, seed 3, dc: failed: the run has no finite RMSE",
		"observations.sigma=1, seed 1, 4dvar: no convergence in window 2 of 2: out of iterations",
		"\n1,4dvar,rmse,3,2,4,1,5,3,5,0,1,3\n",
		"\n1,dc,rmse,2.5,2.5,failed,2.5,failed,2.5,5,2,0,2\n",
		"\n2,dc,2,failed,failed,0,0,failed: window 7 diverged\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text[:strings.Index(text, "<svg")])
		}
	}
	if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Error("the output holds a NaN or an infinity")
	}
}

func TestACaseThatFailsOutrightFailsEveryRun(t *testing.T) {
	o := options(t)
	sweep.Script(t, func(context.Context, *experiment.Experiment, driver.Options) (*results.Results, error) {
		return nil, errors.New("the truth diverged")
	})
	table := mustSweep(t, parse(t), o)
	if text := output(t, table, o.Out); !table.AllFailed() || strings.Count(text, "failed,failed,0,0,failed: the truth diverged") != 2*3*5 {
		t.Error(text)
	}
}

func TestSeveralAxesAndVaryingMethods(t *testing.T) {
	o := options(t)
	o.Vary = []string{"assimilation.methods=['dc'],['4dvar']", "title:observations.sigma==a:1,<b>:3"}
	o.Seeds = 1
	table := mustSweep(t, parse(t), o)
	if len(table.Rows) != 4 || table.Rows[3].Cell("4dvar").Median != 3 || table.Rows[3].Cell("dc") != nil {
		t.Errorf("rows: %+v", table.Rows)
	}
	if text := output(t, table, o.Out); strings.Contains(text, ",=a") {
		t.Error("a value would be a formula in a spreadsheet")
	}
}

func TestResumedSweepMatchesAnUnbrokenOne(t *testing.T) {
	whole := options(t)
	whole.Threads = 4
	want := output(t, mustSweep(t, parse(t), whole), whole.Out)

	const before = 4
	var calls atomic.Int32
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o := options(t)
	o.Resume = true
	sweep.Script(t, func(ctx context.Context, e *experiment.Experiment, o driver.Options) (*results.Results, error) {
		if calls.Add(1) == before+1 {
			stop()
		}
		return scripted(ctx, e, o)
	})
	if _, err := sweep.Run(ctx, parse(t), o); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v from a stopped sweep", err)
	}
	for range 2 { // the second finds it finished
		if got := output(t, mustSweep(t, parse(t), o), o.Out); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
	if got := calls.Load(); got != 10+1 {
		t.Errorf("%d runs, want the 10 draws and the one that was stopped", got)
	}
	o.Seeds++
	mustSweep(t, parse(t), o)
	if got := calls.Load(); got != 11+2 {
		t.Errorf("%d runs, want only 2 more for another seed", got)
	}
}

func TestRestartOfVersion1Opens(t *testing.T) {
	o := options(t)
	want := output(t, mustSweep(t, parse(t), o), o.Out)
	old, err := os.ReadFile("testdata/restart-v1.bin")
	if err == nil {
		err = os.WriteFile(filepath.Join(o.Out, restart.Name), old, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	o.Resume = true
	sweep.Script(t, func(context.Context, *experiment.Experiment, driver.Options) (*results.Results, error) {
		return nil, errors.New("a draw ran again")
	})
	if got := output(t, mustSweep(t, parse(t), o), o.Out); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestResumeNamesWhatChanged(t *testing.T) {
	o := options(t)
	file := filepath.Join(t.TempDir(), "seen.csv")
	observe := func(value string) {
		if err := os.WriteFile(file, []byte("time_s,station,state\n0.1,x,"+value), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	parse := func(t *testing.T, sets ...string) *experiment.Case {
		return parse(t, append(sets, "observations.file="+file)...)
	}
	observe("1")
	want := output(t, mustSweep(t, parse(t), o), o.Out)
	o.Resume = true
	_, err := sweep.Run(t.Context(), parse(t, "lorenz.scheme=euler"), o)
	wantBadInput(t, err, "lorenz.scheme was")
	observe("2")
	_, err = sweep.Run(t.Context(), parse(t), o)
	wantBadInput(t, err, "other values for the observations")
	observe("1")
	if output(t, mustSweep(t, parse(t), o), o.Out) != want {
		t.Error("a refused resume changed the results")
	}
}

func TestBadSweepsStopBeforeAnyDraw(t *testing.T) {
	for want, change := range map[string]func(*sweep.Options){
		"observations.sigma":     func(o *sweep.Options) { o.Vary = []string{"observations.sigma=1,-1"} },
		"observations.sigmaa":    func(o *sweep.Options) { o.Vary = []string{"observations.sigmaa=1,2"} },
		"there is no score":      func(o *sweep.Options) { o.Score = "rmsd" },
		"needs a [lorenz.bound]": func(o *sweep.Options) { o.Score = "bound" },
	} {
		o := options(t)
		sweep.Script(t, func(context.Context, *experiment.Experiment, driver.Options) (*results.Results, error) {
			t.Error("a draw ran")
			return nil, nil
		})
		change(&o)
		_, err := sweep.Run(t.Context(), parse(t), o)
		wantBadInput(t, err, want)
	}
	_, err := sweep.Run(t.Context(), parse(t, "truth=", "observations=", "assimilation="), sweep.Options{Sweep: experiment.Sweep{Seeds: 2, Score: "seconds"}})
	wantBadInput(t, err, "no [truth]")
}

func wantBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}
