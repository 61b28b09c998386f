package terminal_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/present/terminal"
	"swe-da/internal/sharedtest"
)

const (
	small  = "internal/run/driver/testdata/small.toml"
	series = "cases/lorenz63/series.toml"
)

// printed runs a case, and returns its warnings and what is printed of it, on one line.
func printed(t *testing.T, name string, sets ...string) string {
	t.Helper()
	c, err := casefile.Load(filepath.Join(sharedtest.Root(t), name), sets...)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	r := casetest.Run(t, c)
	if err := terminal.Print(&text, r); err != nil {
		t.Fatal(err)
	}
	return strings.Join(append(strings.Fields(text.String()), r.Warnings...), " ")
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func TestDiagnosticsOfEitherModel(t *testing.T) {
	contains(t, printed(t, small, "time.duration=4h", "assimilation.friction=", "assimilation.state={sigma_level=0.001,sigma_velocity=0.001}",
		"assimilation.methods=['dc-wme']", "assimilation.inflation=auto", "assimilation.diagnostics=true"),
		"B is multiplied by", "inflation multiplied B", "variance bound", "E(r) is", "eigenvalue")
	contains(t, printed(t, series, "time.duration=0.4", "assimilation.state.variance=0.04", "assimilation.inflation=auto", "assimilation.diagnostics=true"),
		"multiplied B by 8.", "in 0 of 2 windows")
}

func TestRaisedEigenvaluesOfAJointLCallForNoAdvice(t *testing.T) {
	for predicted, advised := range map[string]bool{"": false, "propagated": true} {
		got := printed(t, small, "assimilation.methods=['dc']", "assimilation.predicted="+predicted)
		if !strings.Contains(got, "were raised") || strings.Contains(got, "widen the prior") != advised {
			t.Errorf("predicted = %q:\n%s", predicted, got)
		}
	}
}

func TestEstimatesHaveTheDigitsOfTheirDeviations(t *testing.T) {
	run := &results.Run{Name: "4dvar", Status: results.Finished,
		Fields:    []results.Field{{Name: "Manning's n", PriorMean: 0.03, Mean: 0.06, MeanDeviation: 0.0024}},
		Estimates: []results.Estimate{{Control: "datum", Name: "mid", Unit: "m", PriorDeviation: 0.15, Value: 0.25, Deviation: 0.09}}}
	var text strings.Builder
	if err := terminal.Print(&text, &results.Results{Model: results.CoastModel, Runs: results.Runs{run}}); err != nil {
		t.Fatal(err)
	}
	contains(t, strings.Join(strings.Fields(text.String()), " "), "Manning's n, mean of nodes 0.03 0.0600 ± 0.0024", "offset of mid 0.00 ± 0.15 0.250 ± 0.090 m")
}

func TestACoastOpensWithTheVerdict(t *testing.T) {
	text := printed(t, small, "assimilation.spinup=2h", "title=Bay")
	if !regexp.MustCompile(`^Bay Assimilation helped: .*? At the held-out stations the RMSE is [\d.]+ m with no assimilation and [\d.]+ m with 4D-Var. ` +
		`The share of their readings within the 90% bands is \d+% with 4D-Var`).MatchString(text) {
		t.Error(text)
	}
	contains(t, text, "after the spin-up of 2")
}

func TestTheVerdictSaysWhatIsImplausible(t *testing.T) {
	text := printed(t, small, "time.duration=8h", "truth.physics.friction.n=0.25", "truth.boundary.west.mean=0.2", "assimilation.friction.sigma=0.1")
	verdict, _, _ := strings.Cut(text, "Against the truth")
	contains(t, verdict, "But with 4D-Var the cost is", "prior deviations from its first guess")
}

func TestALorenzRunTellsOfUnconvergedWindows(t *testing.T) {
	contains(t, printed(t, series, "time.duration=2", "assimilation.iterations=1"), "4dvar: the cost fell", "The minimiser gave up in", "The first starts at t = ")
}
