package validation

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/adcirc"
	"swe-da/internal/setup/coast"
	"swe-da/internal/sharedtest"
	"swe-da/stations"
)

var sets = flag.String("sets", "", "overrides of the case, as for --set, separated by spaces")

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func load(tb testing.TB, path string) *coast.Coast {
	tb.Helper()
	c, err := casefile.Load(path, strings.Fields(*sets)...)
	must(tb, err)
	co, err := coast.Load(c)
	must(tb, err)
	return co
}

// imported loads the case that the importer makes of an ADCIRC folder, in testdata or else in the shared data.
func imported(tb testing.TB, folder string) *coast.Coast {
	tb.Helper()
	i, err := adcirc.Import(locate(tb, folder), filepath.Join(tb.TempDir(), "case.toml"))
	must(tb, err)
	return load(tb, i.Path)
}

func locate(tb testing.TB, name string) string {
	tb.Helper()
	own := filepath.Join("testdata", strings.TrimPrefix(name, "adcirc-runs/"))
	if _, err := os.Stat(own); err == nil {
		return own
	}
	return sharedtest.Path(tb, "data/"+name)
}

// setup is all that a forward run needs.
type setup struct {
	dg.Config
	initial  []float64
	duration float64
}

func setupOf(co *coast.Coast) setup {
	return setup{co.Model.Config, co.Model.Initial(), co.Case.Time.Duration.Seconds()}
}

// simulate shows every state after the first to visit.
func (s setup) simulate(tb testing.TB, visit func(t float64, z []float64)) {
	tb.Helper()
	model, err := dg.New(s.Config)
	must(tb, err)
	s.stepThrough(tb, model, visit)
}

func (s setup) stepThrough(tb testing.TB, model *dg.Model, visit func(t float64, z []float64)) {
	tb.Helper()
	z, past := slices.Clone(s.initial), [][]float64{slices.Clone(s.initial), slices.Clone(s.initial)}
	for k := 1; float64(k)*s.Step <= s.duration*(1+1e-9); k++ {
		must(tb, model.Step(z, adjoint.Clock{K: k}, past[:min(k, 2)]))
		visit(float64(k)*s.Step, z)
		z, past[0], past[1] = past[1], z, past[0]
	}
}

// nodeDepths returns h at each node: the mean of the corners there.
func (s setup) nodeDepths(z []float64) []float64 {
	depth, corners := make([]float64, len(s.Mesh.Nodes)), make([]float64, len(s.Mesh.Nodes))
	for c, cell := range s.Mesh.Cells {
		for corner, n := range cell {
			if s.Nodal {
				depth[n] += z[3*n]
			} else {
				depth[n] += z[9*c+3*corner]
			}
			corners[n]++
		}
	}
	floats.Div(depth, corners)
	return depth
}

// below fails unless got is a number below limit.
func below(tb testing.TB, what string, got, limit float64) {
	tb.Helper()
	tb.Logf("%s: %.4f", what, got)
	if !(got < limit) {
		tb.Errorf("%s is %.4f, and should be below %g", what, got, limit)
	}
}

// stationLevels runs the case and returns each station's level after every step.
func stationLevels(tb testing.TB, co *coast.Coast) (times []float64, levels [][]float64) {
	tb.Helper()
	levels = make([][]float64, len(co.Stations))
	setupOf(co).simulate(tb, func(t float64, z []float64) {
		times = append(times, t)
		for i := range co.Stations {
			levels[i] = append(levels[i], co.Model.Sample(&co.Stations[i], stations.Level, z, co.Model.Config.Depth))
		}
	})
	return times, levels
}
