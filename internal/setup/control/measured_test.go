package control_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/sharedtest"
)

// A measured coast is a case with real gauges.
type measured struct {
	name, file string
	sets       []string
}

var (
	merimbula = measured{"merimbula", "merimbula/case.toml", []string{"boundary.open.type=level"}}
	ike       = measured{"ike", "ike/case.toml", nil}
	constants = measured{"constants", "north-sea/dense.toml", []string{
		"observations={constants='original/ticon'}", "assimilation.uncertainty=", "assimilation.iterations=",
	}}
	northSea = measured{"north-sea", "north-sea/case.toml", nil}
)

// bare loads the case with its own times and held-out gauges, and leaves the controls and the errors to the program.
func (m measured) bare(tb testing.TB, sets ...string) *casefile.Case {
	tb.Helper()
	file := sharedtest.Path(tb, filepath.Join("data", "measured", m.file))
	unset := []string{"observations.sigma=", "assimilation.friction=", "assimilation.bed=", "assimilation.tide=", "assimilation.datum="}
	c, err := casefile.Load(file, slices.Concat(unset, m.sets, sets)...)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

// manning returns the range of a run's estimate of friction.
func manning(r *results.Run) (least, most float64) {
	for _, f := range r.Fields {
		if f.Control == "friction" {
			return f.Min, f.Max
		}
	}
	return math.NaN(), math.NaN()
}
