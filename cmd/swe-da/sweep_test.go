package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"swe-da/internal/format/results"
)

func TestSweepOfACoastAgreesWithRun(t *testing.T) {
	atTheBeach(t)
	short := []string{configA, "--quiet", "--set", "time.duration=1h", "--set", "assimilation.methods=['4dvar']"}
	args := append([]string{"sweep", "--vary", "physics.friction.n=0.02,0.05", "--seeds", "2"}, short...)
	stdout, _ := expect(t, 0, args...)
	contains(t, stdout, "over 2 seeds", "physics.friction.n", "4dvar", "sweep.svg")
	draws := read(t, "out/configA-sweep/draws.csv")

	expect(t, 0, append([]string{"run", "--out", "one", "--set", "physics.friction.n=0.05", "--set", "truth.seed=2"}, short...)...)
	r, err := results.ReadSummary(strings.NewReader(read(t, "one/summary.json")))
	if err != nil {
		t.Fatal(err)
	}
	contains(t, draws, fmt.Sprintf("\n0.05,4dvar,2,%v,finished,1,0,\n", r.Run("4dvar").Total.RMSE))

	expect(t, 0, append(args, "--resume")...)
	if read(t, "out/configA-sweep/draws.csv") != draws {
		t.Error("resuming a finished sweep changed its draws")
	}
	write(t, "balzano/stationsA.csv", "name,x,y\nonly,1000,1000\n")
	_, stderr := expect(t, exitBadInput, append(args, "--resume")...)
	contains(t, stderr, "different case", "stations")
}

func TestSweepExitStatus(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, 0, "init", "lorenz63")
	const series = "lorenz63/series.toml"
	for _, bad := range [][]string{{"--seeds", "0"}, {"--vary", "observations.sigma"}, {"--vary", "observations.sigma=1,nan"}, {"--score", "holdout"}} {
		expect(t, exitBadInput, append([]string{"sweep", series}, bad...)...)
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a refused sweep left a folder")
	}
	stdout, _ := expect(t, 0, "sweep", series, "--seeds", "2", "--vary", "time.step=0.01,0.04")
	contains(t, stdout, "time.step=0.04, seed 2, dc: failed: truth: the Lorenz model diverged")
	expect(t, exitFailed, "sweep", series, "--seeds", "2", "--set", "time.step=0.04")
}

func TestSweepAndRunKeepEachOthersResults(t *testing.T) {
	t.Chdir(t.TempDir())
	expect(t, 0, "init", "lorenz63")
	short := []string{"lorenz63/series.toml", "--set", "time.duration=0.4"}
	expect(t, 0, append([]string{"run"}, short...)...)
	expect(t, 0, append([]string{"sweep", "--seeds", "1", "--resume"}, short...)...)
	contains(t, read(t, "out/series/summary.json"), `"dc-wme"`)
	expect(t, 0, append([]string{"run"}, short...)...)
	contains(t, read(t, "out/series-sweep/draws.csv"), "dc-wme")

	// A sweep that lies in the run's folder is resumed there.
	if err := errors.Join(os.RemoveAll("out/series"), os.Rename("out/series-sweep", "out/series")); err != nil {
		t.Fatal(err)
	}
	stdout, _ := expect(t, 0, append([]string{"sweep", "--seeds", "2", "--resume"}, short...)...)
	contains(t, stdout, filepath.Join("out", "series")+":")
}

func TestLevelsAndCurrentsAreNotPooled(t *testing.T) {
	atTheBeach(t)
	write(t, "level.csv", "time_s,station,level\n600,A01,0.03\n1200,A01,0.03\n")
	write(t, "current.csv", "time_s,station,u\n600,A02,0.5\n1200,A02,0.5\n")
	args := []string{configA, "--set", "time.duration=20min", "--set", "truth=", "--set", "assimilation=",
		"--set", "observations={source=[{file='level.csv'},{file='current.csv'}]}"}
	stdout, _ := expect(t, 0, append([]string{"run"}, args...)...)
	r, err := results.ReadSummary(strings.NewReader(read(t, "out/configA/summary.json")))
	if err != nil {
		t.Fatal(err)
	}
	level := r.Runs[0].Stations[0].RMSE
	if len(r.Runs[0].Stations) != 2 || r.Runs[0].Stations[1].RMSE < 5*level {
		t.Fatalf("the scores are %+v", r.Runs[0].Stations)
	}
	contains(t, strings.Join(strings.Fields(stdout), " "), fmt.Sprintf("all %.4f", level))
	contains(t, read(t, "out/configA/report.html"), fmt.Sprintf("is %.4f m", level))
	expect(t, 0, append([]string{"sweep"}, args...)...)
	contains(t, read(t, "out/configA-sweep/draws.csv"), fmt.Sprintf("free,1,%.6f", math.Floor(level*1e6)/1e6))
}
