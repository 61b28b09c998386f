package cases

import (
	"regexp"
	"strconv"
	"testing"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/coast"
)

// everyTerm starts the estuary under the storm, with every control and method,
// and with observations that fall between steps.
var everyTerm = []string{
	"time.start=2024-09-18T03:00:00Z", "time.duration=1h", "weather.ramp=1h", "boundary.open1.ramp=1h", "boundary.river1.ramp=1h",
	"truth=", "observations={sigma=0.03,file='testdata/between-steps.csv'}", "assimilation.window=1h", "assimilation.forecast=0",
	"assimilation.state={sigma_level=0.05,sigma_velocity=0.05,length=3000}", "assimilation.bed={sigma=0.2,length=3000}", "assimilation.datum={}",
}

func TestDerivativesWithEveryTerm(t *testing.T) {
	for name, sets := range map[string][]string{
		"Manning, level and discharge": {"assimilation.methods=4dvar"},
		"hybrid and Flather":           {"assimilation.methods=dc,dc-wme", `physics.friction={law="hybrid",cf=0.003}`, "boundary.open1.type=flather"},
	} {
		t.Run(name, func(t *testing.T) {
			c, err := casefile.Load("estuary/estuary.toml", append(everyTerm, sets...)...)
			if err != nil {
				t.Fatal(err)
			}
			co, err := coast.Load(c)
			if err != nil {
				t.Fatal(err)
			}
			if cfg := co.Model.Config; cfg.Weather == nil || cfg.Coriolis == nil || cfg.Mesh.Scale == nil || len(cfg.Boundaries) != 2 {
				t.Fatal("a term is off")
			}
			out := casetest.GradCheck(t, c)
			for _, part := range append([]string{"state", "friction", "bed", "tide", "datum"}, c.Assimilation.Methods...) {
				found := regexp.MustCompile(` ` + part + `: .*order (\S+)`).FindStringSubmatch(out)
				if found == nil {
					t.Fatalf("%s was not checked:\n%s", part, out)
				}
				if order, err := strconv.ParseFloat(found[1], 64); err != nil || order < 1.95 {
					t.Errorf("%s has order %s", part, found[1])
				}
			}
		})
	}
}
