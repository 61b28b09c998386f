package report

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/results"
	"swe-da/internal/format/ugrid"
	"swe-da/mesh"
)

// hostile would run as a script, or fetch a picture, if it were not kept as text.
const hostile = `</script><script>console.error("ran")</script><img src=a.png>`

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// twin is an invented experiment on a beach, 8 by 4 km, whose runs lie above the
// truth by a set amount. It lasts four days.
type twin struct {
	nx, stations, records int
	dir                   string
	*results.Results
}

var excess = map[string]float64{"truth": 0, "free": 0.2, "4dvar": 0.05, "dc": 0.1, "dc-wme": 0.3}

// dredged is how much deeper 4D-Var takes the bed to be.
const dredged = 0.25

func tide(t, x float64, run string) float64 { return math.Sin(t/7000-x/4000) + excess[run] }

func newTwin(tb testing.TB, nx, stations, records int) twin {
	tb.Helper()
	m, err := mesh.Rectangle(8000, 4000, nx, nx/2)
	must(tb, err)
	coast := &results.Coast{Mesh: m, Nodes: m.Nodes, Open: []string{"west"}}
	for _, p := range m.Nodes {
		coast.Depth = append(coast.Depth, 6-p.X/1000)
	}
	tw := twin{nx, stations, records, tb.TempDir(), &results.Results{Title: "Beach " + hostile, Status: results.Finished,
		Model: results.CoastModel, Step: 600, Duration: 4 * day, Quantity: "level", Coast: coast, Case: []byte(`{"title":"<b>"}`)}}
	tw.addStations()
	for _, name := range []string{"truth", "free", "4dvar", "dc", "dc-wme"} {
		tw.Runs = append(tw.Runs, tw.run(name))
		tw.writeFields(tb, name)
	}
	return tw
}

func (tw twin) addStations() {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range tw.stations {
		s := results.Station{Name: fmt.Sprint("Gauge ", i), At: mesh.Point{X: 5000 * random.Float64(), Y: 4000 * random.Float64()},
			Holdout: i%4 == 3, Sigma: 0.1}
		for t := hour; t <= tw.Duration; t += hour {
			s.Times, s.Values = append(s.Times, t), append(s.Values, tide(t, s.At.X, "truth")+0.1*random.NormFloat64())
		}
		if i == 0 {
			s.Name = hostile
		}
		tw.Stations = append(tw.Stations, s)
	}
}

func (tw twin) run(name string) *results.Run {
	run := &results.Run{Name: name, Status: results.Finished, Reached: tw.Duration}
	for t := 0.0; t <= tw.Duration; t += tw.Step {
		run.Times = append(run.Times, t)
	}
	for _, s := range tw.Stations {
		var series results.Series
		for _, t := range run.Times {
			if series.Values = append(series.Values, tide(t, s.At.X, name)); run.Assimilates() {
				series.Deviation = append(series.Deviation, 0.2)
			}
		}
		run.Series = append(run.Series, series)
		if name != results.Truth {
			run.Stations = append(run.Stations, results.StationScore{Name: s.Name, Holdout: s.Holdout, Count: len(s.Times),
				RMSE: math.Hypot(0.1, excess[name]), Bias: excess[name], Skill: 0.9})
		}
	}
	if name != results.Truth {
		run.Total = &results.Score{RMSE: excess[name]}
		run.Days = []results.Day{{Day: 1, Score: *run.Total}, {Day: 2, Score: *run.Total}}
	}
	if run.Assimilates() {
		run.Windows = []results.Window{{End: tw.Duration, Observations: 9, CostFinal: 4, Costs: []float64{90, 7, 4}, Iterations: 2,
			Converged: true, Eigenvalues: []float64{50, 3}, Floor: 2}}
		run.Estimates = []results.Estimate{{Control: "datum", Name: hostile, Unit: "m", PriorDeviation: 0.2, Value: 0.19321, Deviation: 0.012}}
		bed := tw.Coast.Depth
		run.Fields = []results.Field{{Name: "bed depth", Unit: "m", Prior: bed, Value: bed, Deviation: bed, Truth: bed}}
	}
	return run
}

func (tw twin) writeFields(tb testing.TB, run string) {
	tb.Helper()
	must(tb, os.Mkdir(filepath.Join(tw.dir, run), 0o700))
	w, err := ugrid.Create(filepath.Join(tw.dir, run, ugrid.FileName), ugrid.Grid{Coast: tw.Coast})
	must(tb, err)
	z := make([]float64, 9*len(tw.Coast.Mesh.Cells))
	level, bed := make([]float64, len(tw.Coast.Nodes)), slices.Clone(tw.Coast.Depth)
	peak, peakTime := slices.Repeat([]float64{math.Inf(-1)}, len(level)), make([]float64, len(level))
	if run == "4dvar" {
		floats.AddConst(dredged, bed)
		w.SetBed(bed)
	}
	for k := range tw.records {
		t := tw.Duration * float64(k) / float64(tw.records-1)
		for i, p := range tw.Coast.Nodes {
			if level[i] = tide(t, p.X, run); level[i] > peak[i] && level[i]+bed[i] > 0 {
				peak[i], peakTime[i] = level[i], t
			}
		}
		for i := range len(z) / 3 {
			node := tw.Coast.Mesh.Cells[i/3][i%3]
			z[3*i], z[3*i+1], z[3*i+2] = level[node]+bed[node], level[node]/2, level[node]/9
		}
		must(tb, w.Write(t, z))
	}
	for i := range peak {
		if math.IsInf(peak[i], -1) {
			peak[i], peakTime[i] = math.NaN(), math.NaN()
		}
	}
	must(tb, w.SetPeak(peak, peakTime))
	must(tb, w.Close())
}

// lorenz is an invented experiment on a model with n components, of which the first is observed.
func lorenz(model string, n int) *results.Results {
	r := &results.Results{Title: hostile, Model: model, Status: results.Finished, Step: 0.5, Duration: 1, Quantity: "state", Bounds: []float64{0.1, 3, 900}}
	r.Stations = []results.Station{{Name: componentName(r, 0), Times: []float64{0.5}, Values: []float64{1}}}
	for _, name := range []string{"truth", "free", "dc"} {
		run := &results.Run{Name: name, Status: results.Finished, Times: []float64{0, 0.5, 1}, Total: &results.Score{RMSE: excess[name]}}
		for _, t := range run.Times {
			state := make([]float64, n)
			state[0] = t + excess[name]
			run.States = append(run.States, state)
		}
		run.Curves = []results.Curve{{Name: results.AnalysisRMSE, Times: run.Times, Values: []float64{3, 2, 1}}}
		r.Runs = append(r.Runs, run)
	}
	return r
}

func render(tb testing.TB, r *results.Results, dir string) string {
	tb.Helper()
	var page bytes.Buffer
	must(tb, Write(&page, r, dir, 2))
	return page.String()
}
