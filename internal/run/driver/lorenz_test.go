package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
)

const series = "lorenz63/series"

func TestScoresFollowFromTheSeries(t *testing.T) {
	r := mustRun(t, load(t, series, "time.duration=2.05", "assimilation.spinup=0.1", "assimilation.forecast=0.5"), Options{})
	truth := r.Run(results.Truth)
	for _, run := range r.Runs[1:] {
		rmse := make([]float64, len(run.Times))
		for i := range rmse {
			for component, s := range run.Series {
				rmse[i] += math.Pow(s.Values[i]-truth.Series[component].Values[i], 2) / 3
			}
			rmse[i] = math.Sqrt(rmse[i])
		}
		got, want := []float64{run.Total.RMSE, run.Forecast.RMSE}, []float64{stat.Mean(rmse[:206], nil), stat.Mean(rmse[206:], nil)}
		if len(rmse) != 256 || !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: %v over %d states, want %v over 256", run.Name, got, len(rmse), want)
		}
	}
}

// The noise is all that an exact first guess can be corrected by, so precise
// observations leave a run on the truth only if every time lines up.
func TestTimesLineUp(t *testing.T) {
	for _, sets := range [][]string{
		{"lorenz.observe_start=true"},
		{"lorenz.observe_start=false", "assimilation.spinup=0.08"},
		{"lorenz.observe_start=false", "assimilation.slide=0.08", "lorenz.score=window-ends"},
		{"lorenz.observe_start=true", "assimilation.slide=0.04"},
	} {
		c := load(t, series, append(sets, "time.duration=1.1", "truth.lorenz=", "observations.sigma=1e-6", "assimilation.state.variance=1e-11")...)
		for _, run := range mustRun(t, c, Options{}).Runs[2:] {
			used := 0
			for _, w := range run.Windows {
				used += w.Observations
			}
			want := 2 * 27
			switch {
			case sets[0] == "lorenz.observe_start=true":
				want += 2
			case slices.Contains(sets, "assimilation.spinup=0.08"):
				want -= 4
			}
			if run.Total.RMSE > 1e-5 || run.Total.RMSE == 0 || used != want || len(run.Times) != 111 {
				t.Errorf("%v, %s: RMSE %g from %d observations over %d states", sets, run.Name, run.Total.RMSE, used, len(run.Times))
			}
		}
	}
}

func TestRepeatedNoise(t *testing.T) {
	for repeat, want := range map[string]bool{"true": true, "false": false} {
		r := mustRun(t, load(t, series, "time.duration=0.4", "lorenz.repeat_noise="+repeat), Options{})
		noise := slices.Clone(r.Stations[0].Values)
		for i := range noise {
			noise[i] -= r.Run(results.Truth).Series[0].Values[4*i]
		}
		if floats.EqualApprox(noise[:5], noise[5:], 1e-12) != want {
			t.Errorf("repeat_noise = %s gives %v", repeat, noise)
		}
	}
}

func sameSeries(t *testing.T, got, want string) {
	t.Helper()
	for _, run := range []string{"free", "4dvar", "dc", "dc-wme"} {
		if read(t, got, run, "stations.csv") != read(t, want, run, "stations.csv") {
			t.Errorf("%s/stations.csv differs", run)
		}
	}
}

func TestResumeGivesTheSameBytes(t *testing.T) {
	for _, slide := range []string{"assimilation.slide=0.2", "assimilation.slide=0.08"} {
		whole, broken := t.TempDir(), t.TempDir()
		c := load(t, series, slide, "time.duration=3")
		afresh := 0
		want := mustRun(t, c, Options{Out: whole, Progress: func(int, int) { afresh++ }})

		mustRun(t, load(t, series, slide, "time.duration=0.93"), Options{Out: broken, Resume: true, Threads: 3})
		ctx, stop := context.WithCancel(t.Context())
		r, err := runCase(ctx, c, Options{Out: broken, Resume: true, Progress: func(done, total int) {
			if 2*done > total {
				stop()
			}
		}})
		stop()
		if !errors.Is(err, context.Canceled) || r.Status != results.Stopped {
			t.Fatalf("got %v from a stopped run", err)
		}
		for range 2 { // the second finds it finished
			reports := 0
			got := mustRun(t, c, Options{Out: broken, Resume: true, Progress: func(int, int) { reports++ }})
			sameSeries(t, broken, whole)
			if *got.Run("dc").Lorenz != *want.Run("dc").Lorenz || *got.Run("dc").Total != *want.Run("dc").Total || reports > afresh-15 {
				t.Errorf("the scores differ, or the run began again, with %d reports of progress", reports)
			}
		}
	}
}

// The stored run has two windows of DC. Its observations come from a file, so
// that they are the same bits on every processor.
func TestRestartOfVersion1Opens(t *testing.T) {
	c, write := lorenzFile(t)
	write("time_s,station,state\n0.1,x,5\n0.3,y,-2\n0.5,x,-7\n")
	begun := map[bool]int{}
	run := func(resume bool) *results.Run {
		o := Options{Out: withRestart(t, "lorenz-v1.bin"), Resume: resume, Iterate: func(i Iteration) {
			if i.Number == 0 {
				begun[resume]++
			}
		}}
		return mustRun(t, c, o).Run("dc")
	}
	if got, want := run(true), run(false); begun[true] != begun[false]-2 || !floats.EqualApprox(got.Series[0].Values, want.Series[0].Values, 0.05) {
		t.Errorf("%v windows were begun, and x is %v; want %v", begun, got.Series[0].Values, want.Series[0].Values)
	}
	write("time_s,station,state\n0.1,x,6\n")
	_, err := runCase(t.Context(), c, Options{Out: withRestart(t, "lorenz-v1.bin"), Resume: true})
	wantBadInput(t, err, "observations up to t = 0.4 differ")
}

func TestResumeRefusesAnotherCase(t *testing.T) {
	o := Options{Out: t.TempDir(), Resume: true}
	mustRun(t, load(t, series, "time.duration=1"), o)
	for set, want := range map[string]string{"lorenz.rho=27": "lorenz.rho", "truth.seed=2": "truth.seed", "time.duration=0.5": "time.duration is now only t = 0.5"} {
		_, err := runCase(t.Context(), load(t, series, "time.duration=1", set), o)
		wantBadInput(t, err, want)
	}
}

func TestObservationsFeedBack(t *testing.T) {
	twin, fed := t.TempDir(), t.TempDir()
	mustRun(t, load(t, series, "time.duration=1"), Options{Out: twin})
	file := filepath.Join(twin, "observations.csv")
	c := load(t, series, "time.duration=1", "truth=", "observations.file="+file)
	mustRun(t, c, Options{Out: fed})
	sameSeries(t, fed, twin)

	if err := os.WriteFile(file, []byte("time_s,station,state\n0,x,1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := runCase(t.Context(), c, Options{Out: fed, Resume: true})
	wantBadInput(t, err, "observations up to t = 1 differ")
}

func TestDivergenceNamesItsWindowAndSparesTheOthers(t *testing.T) {
	var r *results.Results
	var err error
	for seed := 1; err == nil && seed <= 40; seed++ { // about one draw in four diverges
		r, err = runCase(t.Context(), load(t, "lorenz96/size", "lorenz.size=12", fmt.Sprint("truth.seed=", seed)), Options{})
	}
	wme := r.Run("dc-wme")
	if err == nil || r.Status != results.Failed || wme.Total != nil || !strings.HasPrefix(wme.Error, "window ") || r.Run("dc").Total == nil {
		t.Errorf("got %v, and the run's error is %q", err, wme.Error)
	}
	for _, curve := range wme.Curves {
		if size := floats.Norm(curve.Values, math.Inf(1)); !(size < 1000) {
			t.Errorf("the %s reaches %g", curve.Name, size)
		}
	}
	if err := r.WriteSummary(io.Discard); err != nil {
		t.Error(err)
	}
}

// Just before a run fails its values are finite, but their squares are not.
func TestDivergingRunsGiveOnlyFiniteScores(t *testing.T) {
	failures := 0
	for steps := 1; steps < 16; steps++ {
		c := load(t, series, "assimilation=", "lorenz.start=[900]", fmt.Sprintf("time.duration=%de-2", steps))
		r, err := runCase(t.Context(), c, Options{Out: t.TempDir()})
		if err != nil {
			failures++
		}
		if err := r.WriteSummary(io.Discard); err != nil {
			t.Errorf("%d steps: %v", steps, err)
		}
	}
	if failures == 0 {
		t.Error("no run diverged")
	}
}

// Over one Euler step from the origin, Q = H (I + Δt J) has a closed form.
func TestBoundAtTheOrigin(t *testing.T) {
	r := mustRun(t, load(t, "lorenz63/bound", "time.duration=0.01", "lorenz.bound={starts=2,range=1e-12}"), Options{})
	const a, b, c, d = 0.9, 0.1, 0.28, 0.99
	trace, determinant := a*a+b*b+c*c+d*d, (a*d-b*c)*(a*d-b*c)
	want := 0.1 * 16 / (5 * (trace - math.Sqrt(trace*trace-4*determinant)) / 2)
	if !floats.EqualApprox(r.Bounds, []float64{want, want}, 1e-10) {
		t.Errorf("got %v, want %g", r.Bounds, want)
	}
}

// With the static L the bound is γ σ⁴ / N = 0.32 here.
func TestToolkitFromTheCaseFile(t *testing.T) {
	c := load(t, series, "time.duration=0.4", "assimilation.state.variance=0.04", "assimilation.inflation=auto", "assimilation.diagnostics=true")
	for _, run := range mustRun(t, c, Options{}).Runs[2:] {
		w := run.Windows[1]
		got, want := []float64{run.Inflation, w.Bound, w.BoundFactor, w.Gamma}, []float64{8, 0.32, 8, 0.1 / 8}
		if !floats.EqualApprox(got, want, 1e-9) || w.Ratio == nil || len(w.Eigenvalues) == 0 {
			t.Errorf("%s: got %v, want %v, in %+v", run.Name, got, want, w)
		}
	}
}
