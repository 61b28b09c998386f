package driver

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"swe-da/internal/format/results"
)

func table(t *testing.T, parts ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(read(t, parts...))).ReadAll()
	must(t, err)
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return x
}

func TestTheHoldoutScoreFollowsFromTheFiles(t *testing.T) {
	out := t.TempDir()
	r := finish(t, small(t, "assimilation.spinup=4h"), out)
	bands := table(t, out, "4dvar", "bands.csv")
	if got := strings.Join(bands[0], ","); got != "time_s,station,value,deviation,total" {
		t.Fatal(got)
	}
	byTime := map[string][]string{}
	for _, row := range bands[1:] {
		if number(t, row[4]) < math.Hypot(number(t, row[3]), 0.02)*0.999 {
			t.Fatalf("the total leaves out the deviation or the noise: %v", row)
		}
		if row[1] == "middle" {
			byTime[row[0]] = row
		}
	}
	var squares, inside, n float64
	for _, row := range table(t, out, "observations.csv")[1:] {
		if row[1] == "middle" && number(t, row[0]) > 4*3600 {
			miss := number(t, byTime[row[0]][2]) - number(t, row[2])
			if squares, n = squares+miss*miss, n+1; math.Abs(miss) <= 1.645*number(t, byTime[row[0]][4]) {
				inside++
			}
		}
	}
	if h := r.Run("4dvar").Holdout; n != 28 || math.Abs(h.RMSE-math.Sqrt(squares/n)) > 1e-6 || h.Share() != inside/n {
		t.Errorf("got %+v, want %g and %g of %g", h, math.Sqrt(squares/n), inside, n)
	}
	if free := r.Run(results.Free); free.Holdout.Coverage != nil || free.Holdout.RMSE != free.Stations[1].RMSE || free.Stations[1].Count != 28 {
		t.Errorf("the free run has %+v and %+v", free.Holdout, free.Stations[1])
	}
	alone, err := simulate(t.Context(), small(t, append(fromFile(t, filepath.Join(out, "observations.csv")), "assimilation.spinup=4h")...), Options{})
	if err != nil || alone.Runs[0].Stations[1].Count != 28 {
		t.Errorf("simulate gives %v and %+v", err, alone)
	}
}

func TestACostFarAboveTheNoiseIsWarnedOf(t *testing.T) {
	for set, want := range map[string]bool{"title=sound": false, "truth.boundary.west.mean=0.15": true} {
		r := finish(t, small(t, set, "time.duration=8h"), "")
		if got := fmt.Sprint(r.Warnings); strings.Contains(got, "4dvar: the cost is") != want {
			t.Errorf("%s: the warnings are %s", set, got)
		}
	}
}

func TestIterationsAreTold(t *testing.T) {
	var told []Iteration
	r := mustRun(t, small(t, "time.duration=6h", "assimilation.spinup=2h"), Options{Iterate: func(i Iteration) { told = append(told, i) }})
	last := r.Run("4dvar").Windows[1]
	if told[0] != (Iteration{Run: "4dvar", Window: 1, Windows: 2}) || told[len(told)-1] != (Iteration{"4dvar", 2, 2, last.Iterations, last.CostFinal}) {
		t.Errorf("got %+v, for a last window of %+v", told, last)
	}
}

// The gauge's constant is the boundary's tide made a fifth larger and 10° later.
func TestErrorsInHarmonicConstants(t *testing.T) {
	out, file := t.TempDir(), filepath.Join(t.TempDir(), "constants.csv")
	must(t, os.WriteFile(file, []byte("station,constituent,amplitude,phase\nsea,M2,0.9,100\n"), 0o666))
	finish(t, small(t, "truth=", "assimilation=", "time.start=2024-03-01T00:00:00Z", "time.duration=36h", "observations={constants='"+file+"'}",
		"boundary.west.tide=[{name='M2',amplitude=0.75,phase=90,greenwich=true}]"), out)
	rows := table(t, out, "free", "constants.csv")
	if len(rows) != 2 || rows[1][2] != "M2" || math.Abs(number(t, rows[1][5])+0.15) > 0.02 || math.Abs(number(t, rows[1][6])+10) > 2 {
		t.Errorf("got %q", rows)
	}
}
