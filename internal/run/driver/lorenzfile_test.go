package driver

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
	"swe-da/internal/sharedtest"
)

// lorenzFile returns a case that reads its observations from a file, and a function that fills the file.
func lorenzFile(t *testing.T) (*experiment.Case, func(text string)) {
	path := filepath.Join(t.TempDir(), "seen.csv")
	write := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("empty")
	return load(t, series, "time.duration=1", "truth=", "observations.file="+path), write
}

func TestObservationsReadBackInAnyOrderAndDress(t *testing.T) {
	c, write := lorenzFile(t)
	sharedtest.Property(t, func(t *rapid.T) {
		var want []assim.Observation
		var lines []string
		semicolons := rapid.Bool().Draw(t, "semicolons")
		for _, slot := range slices.Sorted(slices.Values(rapid.SliceOfNDistinct(rapid.IntRange(0, 302), 1, 20, rapid.ID).Draw(t, "slots"))) {
			o := assim.Observation{Probe: slot % 3, Step: float64(slot / 3), Value: rapid.Float64Range(-50, 50).Draw(t, "value"), Sigma: 2}
			want = append(want, o)
			lines = append(lines, fmt.Sprintf("%.2f,%c,%.17e", o.Step/100, "xYz"[o.Probe], o.Value))
		}
		text := "A title\r\nTime_s,Station,State\r\n" + strings.Join(rapid.Permutation(lines).Draw(t, "order"), "\r\n\r\n")
		if semicolons {
			text = strings.NewReplacer(",", ";", ".", ",").Replace(text)
		}
		write(text)
		e, err := c.New(experiment.Run)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.Assimilated(); !slices.Equal(got, want) {
			t.Fatalf("got %v; want %v", got, want)
		}
	})
}

func TestBadObservationsNameTheirLine(t *testing.T) {
	c, write := lorenzFile(t)
	const header = "time_s,station,state\n"
	for text, want := range map[string]string{
		header + "0,x,1\n0.1,w,2\n":   "seen.csv:3: the model has no component",
		header + "0,x,1\n0.0,x,2\n":   "seen.csv:3: x at time 0 is already on line 2",
		header + "0,x,1\n0.1,x,inf\n": "seen.csv:3:",
		header + "-1,x,1\n":           "seen.csv:2: the time -1 is negative",
		header + "7,x,1\n":            "no observation lies within the run",
		"time_s,station,depth\n0,x,1": "seen.csv:1: a column",
	} {
		write(text)
		_, err := runCase(t.Context(), c, Options{})
		wantBadInput(t, err, want)
	}
}

func TestObservationBetweenStepsIsInterpolated(t *testing.T) {
	c, write := lorenzFile(t)
	write("time_s,station,state\n0.0125,z,0\n")
	free := mustRun(t, c, Options{}).Run(results.Free)
	z := free.Series[2].Values
	if got, want := free.Stations[0].Bias, 0.75*z[1]+0.25*z[2]; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}
