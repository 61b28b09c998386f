package main

import (
	"fmt"
	"os"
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
	draws := read(t, "out/configA/draws.csv")

	expect(t, 0, append([]string{"run", "--out", "one", "--set", "physics.friction.n=0.05", "--set", "truth.seed=2"}, short...)...)
	r, err := results.ReadSummary(strings.NewReader(read(t, "one/summary.json")))
	if err != nil {
		t.Fatal(err)
	}
	contains(t, draws, fmt.Sprintf("\n0.05,4dvar,2,%v,finished,1,0,\n", r.Run("4dvar").Total.RMSE))

	expect(t, 0, append(args, "--resume")...)
	if read(t, "out/configA/draws.csv") != draws {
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
