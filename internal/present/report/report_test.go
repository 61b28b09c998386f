package report

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
	"swe-da/internal/sharedtest"
)

func TestAnswer(t *testing.T) {
	only := func(r *results.Results, names ...string) {
		r.Runs = slices.DeleteFunc(r.Runs, func(run *results.Run) bool { return !slices.Contains(names, run.Name) })
	}
	noTruth := func(r *results.Results) {
		only(r, "free", "4dvar")
		for _, run := range r.Runs {
			run.Total, run.Days = nil, nil
		}
	}
	for _, c := range []struct {
		change func(r *results.Results)
		want   []string
	}{
		{func(*results.Results) {}, []string{"helped: 4D-Var cut the error against the truth by 75%", "50% lower at the held-out", "DC-WME is worse"}},
		{func(r *results.Results) { only(r, "truth", "free", "dc-wme") }, []string{"did harm: the error against the truth is at least 50% higher", "steady amount"}},
		{func(r *results.Results) {
			only(r, "truth", "free", "dc")
			dc := r.Run("dc")
			dc.Total.RMSE, dc.Fields, dc.Estimates, dc.Windows[0].RaisedEigenvalues, dc.Windows[0].Converged = 0.198, nil, nil, 2, false
		}, []string{"little difference: at best the error against the truth is 1.0% lower", "Only the initial state", "too narrow", "not converge in 1 of 1 window for DC"}},
		{noTruth, []string{"cut the error at the held-out stations by 50%", "0.224 m with no assimilation and 0.112 m with 4D-Var"}},
		{func(r *results.Results) {
			noTruth(r)
			for i := range r.Stations {
				r.Runs[0].Stations[i].Holdout, r.Runs[1].Stations[i].Holdout = false, false
			}
		}, []string{"No station was held out"}},
		{func(r *results.Results) {
			run := r.Run("4dvar")
			r.Status, run.Status, run.Reached, run.Error = results.Failed, results.Failed, 1.5*day, "halve the step"
		}, []string{"The run failed", "DC cut the error", "4D-Var failed after reaching 1 d 12 h 00 min", "halve the step"}},
		{func(r *results.Results) {
			r.Warnings, r.InputWarnings = append(slices.Repeat([]string{"a station is moved"}, 40), "the run free is doubtful"), 40
		}, []string{"the run free is doubtful", "28 more warnings"}},
		{func(r *results.Results) { r.Status, r.Runs = results.Stopped, nil }, []string{"stopped", "--resume"}},
		{func(r *results.Results) { only(r, "free") }, []string{"with no assimilation", "highest water level was 0.200 m, at x = 0 m, y = 0 m, at 0 d 00 h 00 min"}},
		{func(r *results.Results) {
			for _, s := range r.Run("dc").Series {
				copy(s.Deviation, slices.Repeat([]float64{0.01}, len(s.Deviation)))
			}
			r.Run("dc").Holdout = &results.Holdout{Coverage: new(0.25), HalfWidth: 0.1}
		}, []string{"hold the truth only 0.0% of the time for DC.", "bands is 25% with DC (±0.100 m)", "bands of DC are too narrow"}},
	} {
		tw := newTwin(t, 2, 4, 2)
		c.change(tw.Results)
		page := render(t, tw.Results, tw.dir)
		top := page[strings.Index(page, "<main>"):strings.Index(page, "<nav")]
		for _, want := range c.want {
			if !strings.Contains(top, want) {
				t.Errorf("no %q in\n%s", want, top)
			}
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	tw := newTwin(t, 2, 2, 2)
	tw.Warnings, tw.Rejected = []string{hostile}, []results.Rejection{{Station: hostile, Reason: hostile}}
	tw.Runs[2].Status, tw.Runs[2].Error = results.Failed, hostile
	for _, page := range []string{render(t, tw.Results, tw.dir), render(t, lorenz("lorenz63", 3), "")} {
		if strings.Contains(page, "<script>console") || strings.Contains(page, "<img") || !strings.Contains(page, "&lt;img src=a.png&gt;") {
			t.Error("the text was taken for markup, or lost")
		}
	}
}

func TestLorenzHasItsOwnFigures(t *testing.T) {
	for page, wants := range map[string][]string{
		render(t, lorenz("lorenz63", 3), ""): {"x, observed", "z, not observed", "x–z plane", "The variance bound"},
		render(t, lorenz("lorenz96", 8), ""): {"x0, observed", "DC minus truth", "data:image/png", "Error against time"},
	} {
		for _, want := range wants {
			if !strings.Contains(page, want) || strings.Contains(page, `id="atlas"`) {
				t.Errorf("no %q, or a map", want)
			}
		}
	}
}

func TestLargeExperimentFitsIn10MB(t *testing.T) {
	tw := newTwin(t, 320, 400, 5)
	page := render(t, tw.Results, tw.dir)
	if len(page) >= 10e6 || !strings.Contains(page, "102,400 triangles") || !strings.Contains(page, `id="station-400"`) || strings.Contains(page, "There is room for") {
		t.Errorf("the page has %d bytes, or lacks a part", len(page))
	}
}

func TestMapsKeepToTheirRoom(t *testing.T) {
	tw := newTwin(t, 40, 0, 97)
	for _, room := range []int{20_000, 100_000, 500_000, 3_000_000} {
		a := newAtlas(tw.Results, tw.dir, room, 3)
		data, err := json.Marshal(a)
		must(t, err)
		size := len(data)
		t.Logf("%d of %d bytes: %d times on %d nodes", size, room, len(a.Times), len(a.detail.nodes))
		if size > room+5000 || room >= 100_000 && (len(a.Times) < fewestFrames/2 || !slices.Contains(a.Times, 3*day)) {
			t.Errorf("%d bytes in a room of %d, at the times %v", size, room, a.Times)
		}
	}
}

func TestCoarserMeshCoversTheSameGround(t *testing.T) {
	coast := newTwin(t, 40, 0, 2).Coast
	m := fullMesh(coast).coarser()
	area := 0.0
	for _, cell := range m.cells {
		a, b, c := coast.Nodes[m.nodes[cell[0]]], coast.Nodes[m.nodes[cell[1]]], coast.Nodes[m.nodes[cell[2]]]
		area += math.Abs((b.X-a.X)*(c.Y-a.Y)-(c.X-a.X)*(b.Y-a.Y)) / 2
	}
	if math.Abs(area/32e6-1) > 0.01 || len(m.cells) > len(coast.Mesh.Cells)/2 || len(m.open) != 2*20 {
		t.Errorf("%d cells cover %g m², with %d ends of open edges", len(m.cells), area, len(m.open))
	}
}

func TestPackingLosesAtMostHalfAStep(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.OneOf(rapid.Float64Range(-50, 50), rapid.Just(math.NaN()))).Draw(t, "values")
		p := pack(values, fineLevels)
		if len(p.Data) > 2*len(values) {
			t.Fatalf("%d bytes", len(p.Data))
		}
		code, data := int64(0), p.Data
		for _, want := range values {
			got := p.Low
			if len(p.Data) > 0 {
				change, n := binary.Varint(data)
				code, data = code+change, data[n:]
				got += float64(code-1) * p.Step
			}
			if gap := len(p.Data) > 0 && code == 0; gap != math.IsNaN(want) || math.Abs(got-want) > 0.51*100/fineLevels {
				t.Fatalf("%g became %g, with the code %d", want, got, code)
			}
		}
	})
}

func TestErrorsInterpolateTheDenserSeriesButNotAcrossGaps(t *testing.T) {
	run := figure.Series{X: []float64{0, 10, 20, 30}, Y: []float64{5, 6, 7, 8}}
	gauge := figure.Series{X: []float64{0, 4, 8, 12, 28, 32}, Y: []float64{1, 1, 1, 3, 4, 4}}
	if got := fmt.Sprint(difference(run, gauge).Y, difference(gauge, run).Y); got != "[4 4 NaN 4] [-4 -4 NaN -4]" {
		t.Errorf("differences = %s", got)
	}
}

func TestDatesFallOnRoundHours(t *testing.T) {
	r := &results.Results{Coast: new(results.Coast), Duration: day, Start: time.Date(2020, 2, 29, 20, 30, 0, 0, time.UTC)}
	if ticks := timeAxis(r).Ticks; !slices.Contains(ticks, figure.Tick{At: 3.5 * hour, Label: "1 Mar"}) || !slices.Contains(ticks, figure.Tick{At: 6.5 * hour, Label: "03:00"}) {
		t.Errorf("ticks = %v", ticks)
	}
}
