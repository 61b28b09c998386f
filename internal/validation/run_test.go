package validation

import (
	"flag"
	"path/filepath"
	"strings"
	"testing"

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

// imported loads the case that the importer makes of a shared ADCIRC folder.
func imported(tb testing.TB, folder string) *coast.Coast {
	tb.Helper()
	i, err := adcirc.Import(sharedtest.Path(tb, "data/"+folder), filepath.Join(tb.TempDir(), "case.toml"))
	must(tb, err)
	return load(tb, i.Path)
}

// simulate runs the case and shows every state after the first to visit.
func simulate(tb testing.TB, co *coast.Coast, visit func(t float64, z []float64)) {
	tb.Helper()
	model, err := dg.New(co.Model.Config)
	must(tb, err)
	past := [][]float64{co.Model.Initial()}
	for k := 1; k <= co.Case.Steps(co.Case.Time.Duration); k++ {
		z := make([]float64, len(past[0]))
		must(tb, model.Step(z, adjoint.Clock{K: k}, past))
		visit(float64(k)*co.Model.Config.Step, z)
		past = [][]float64{z, past[0]}
	}
}

// stationLevels runs the case and returns each station's level after every step.
func stationLevels(tb testing.TB, co *coast.Coast) (times []float64, levels [][]float64) {
	tb.Helper()
	levels = make([][]float64, len(co.Stations))
	simulate(tb, co, func(t float64, z []float64) {
		times = append(times, t)
		for i, s := range co.Stations {
			levels[i] = append(levels[i], s.Sample(stations.Level, z, co.Model.Config.Depth))
		}
	})
	return times, levels
}
