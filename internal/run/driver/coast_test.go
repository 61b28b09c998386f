package driver

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

func TestNoiseIsSeededAndHasItsSigma(t *testing.T) {
	noise := func(sets ...string) (all []float64) {
		r := finish(t, small(t, append(sets, "assimilation=", "observations.every=10min", "output.every=10min")...), "")
		for i, station := range r.Stations {
			all = append(all, floats.SubTo(make([]float64, 108), station.Values, r.Run(results.Truth).Series[i].Values[1:])...)
		}
		return all
	}
	one, two := noise(), noise("truth.seed=2")
	if mean, sigma := stat.MeanStdDev(one, nil); math.Abs(mean) > 0.004 || math.Abs(sigma-0.02) > 0.003 {
		t.Errorf("the noise is %g ± %g", mean, sigma)
	}
	if !slices.Equal(one, noise()) {
		t.Error("one seed gave two draws")
	}
	for what, c := range map[string]float64{"seeds": stat.Correlation(one, two, nil), "stations": stat.Correlation(one[:108], one[108:216], nil)} {
		if math.Abs(c) > 0.3 {
			t.Errorf("the noise of two %s has the correlation %g", what, c)
		}
	}
}

func TestHeldOutStationsAreScoredAndNeverAssimilated(t *testing.T) {
	r := finish(t, small(t, "assimilation.forecast=6h"), "")
	free, fitted := r.Run(results.Free).Stations[1], r.Run("4dvar").Stations[1]
	if !fitted.Holdout || fitted.Count != 36 || fitted.TruthRMSE > free.TruthRMSE/2 || fitted.ForecastRMSE > free.ForecastRMSE/2 {
		t.Errorf("free %+v, 4dvar %+v", free, fitted)
	}
	if r.Duration != 24*3600 || r.ForecastFrom != 18*3600 || len(r.Run("4dvar").Windows) != 9 {
		t.Errorf("the forecast runs from %g to %g", r.ForecastFrom, r.Duration)
	}
	spoilt := finish(t, small(t, "assimilation.forecast=6h", "truth.offsets={middle=1}"), "").Run("4dvar")
	if *spoilt.Total != *r.Run("4dvar").Total || math.Abs(spoilt.Stations[1].Bias-fitted.Bias+1) > 1e-12 {
		t.Errorf("an offset at the held-out station gave %+v and %+v", spoilt.Total, spoilt.Stations[1])
	}
	if band := r.Run("4dvar").Series[1].Deviation; len(band) != 49 || !(floats.Min(band[1:]) > 0) || floats.HasNaN(band) {
		t.Errorf("the band is %v", band)
	}
}

func TestOnlyTheFreeRunOfAnAssimilationRestarts(t *testing.T) {
	c := small(t, "truth.physics.friction={law='manning',n=0.02}")
	run := finish(t, c, "")
	alone, err := simulate(context.Background(), c, Options{})
	must(t, err)
	truth, free := run.Run(results.Truth).Series[2].Values, run.Run(results.Free).Series[2].Values
	if len(alone.Runs) != 1 || !slices.Equal(alone.Run(results.Free).Series[2].Values, truth) {
		t.Error("simulate differs from a truth with the same physics")
	}
	if !slices.Equal(free[:5], truth[:5]) || free[5] == truth[5] {
		t.Errorf("the free run should leave the truth after the first window: %v and %v", free[:6], truth[:6])
	}
}

func TestASpikeIsLeftOutAndReported(t *testing.T) {
	out := t.TempDir()
	finish(t, small(t, "assimilation=", "observations.every=10min"), out)
	lines := strings.Split(read(t, out, "observations.csv"), "\n")
	lines[slices.IndexFunc(lines, func(l string) bool { return strings.HasPrefix(l, "36000,sea,") })] = "36000,sea,4.5"
	file := filepath.Join(t.TempDir(), "gauges.csv")
	must(t, os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o666))

	r := finish(t, small(t, append(fromFile(t, file), "observations.every=")...), "")
	if len(r.Rejected) != 1 || r.Rejected[0].Station != "sea" || r.Rejected[0].First != 36000 || r.Run("4dvar").Stations[0].RMSE > 0.03 {
		t.Errorf("left out %+v, with the score %+v", r.Rejected, r.Run("4dvar").Stations[0])
	}
}

func TestAGaugesOffsetIsWarnedOf(t *testing.T) {
	out := t.TempDir()
	twin := finish(t, small(t, "truth.offsets={sea=0.5}", "assimilation.methods=[]"), out)
	files := finish(t, small(t, append(fromFile(t, filepath.Join(out, "observations.csv")), "assimilation.datum={sigma=0.3}")...), "")
	for want, r := range map[string]*results.Results{"[assimilation.datum]": twin, "is being estimated": files} {
		if all := strings.Join(r.Warnings, " "); !strings.Contains(all, `"sea" lies 0.50 m above`) || !strings.Contains(all, want) {
			t.Errorf("got the warnings %q, want %q", r.Warnings, want)
		}
	}
}

func TestSimulateNeedsNothingToAssimilate(t *testing.T) {
	r, err := simulate(context.Background(), small(t, "time.duration=600s"), Options{})
	if err != nil || r.Runs[0].Reached != 600 {
		t.Errorf("got %v", err)
	}
}

func TestStationsFile(t *testing.T) {
	const name = `=cmd|"a", b`
	out := t.TempDir()
	r, err := simulate(context.Background(), small(t, "stations.points.0.name='"+name+"'", "time.start=2024-02-28T23:00:00Z",
		"output.harmonics=['M2','S2']", "output.harmonics_from=5h"), Options{Out: out})
	must(t, err)
	rows, err := csv.NewReader(strings.NewReader(read(t, out, "free", "stations.csv"))).ReadAll()
	must(t, err)
	if len(rows) != 1+3*37 || strings.Join(rows[0], ",") != "time_s,station,level,depth,u,v,time" {
		t.Fatalf("%d rows under %v", len(rows), rows[0])
	}
	row := rows[1+3*2]
	level, _ := strconv.ParseFloat(row[2], 64)
	depth, _ := strconv.ParseFloat(row[3], 64)
	if row[0] != "3600" || row[1][0] == '=' || input.Unescape(row[1]) != name || row[6] != "2024-02-29T00:00:00Z" ||
		level != r.Runs[0].Series[0].Values[2] || math.Abs(depth-level-(5-5.5*1300/8000)) > 1e-12 {
		t.Errorf("the row is %q", row)
	}
	if len(r.Runs[0].Harmonics) != 3 || !strings.Contains(strings.Join(r.Warnings, " "), "cannot resolve S2") {
		t.Errorf("13 hours cannot tell S2 from M2, yet the warnings are %q", r.Warnings)
	}
	if h := r.Runs[0].Harmonics[0]; math.Abs(h.Amplitude-0.75) > 0.02 || math.Abs(h.Phase-90) > 2 {
		t.Errorf("near the boundary the tide is %+v", h)
	}
}

func TestLongWindowsWarnOfDCWME(t *testing.T) {
	for window, want := range map[string]bool{"2h": false, "12h": true} {
		e, err := small(t, "assimilation.methods=['dc-wme']", "assimilation.window="+window).New(experiment.Run)
		must(t, err)
		if warned := strings.Contains(fmt.Sprint(e.Warnings), "keeps only 3%"); warned != want {
			t.Errorf("a window of %s: warned is %v", window, warned)
		}
	}
}

// One corner of the station's cell is dry land, 0.5 m above the sea.
func TestAGaugeInACellOfTheShoreReadsTheSameInEveryRun(t *testing.T) {
	r := finish(t, small(t, "stations.points.shore.x=6500", "boundary.west.tide.M2.amplitude=1e-6", "time.duration=2h", "observations.sigma=1e-3"), "")
	for _, run := range r.Runs {
		if levels := run.Series[2].Values; !(floats.Norm(levels, math.Inf(1)) < 1e-3) {
			t.Errorf("%s reads still water as %.3g", run.Name, levels)
		}
	}
}
