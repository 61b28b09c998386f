package casefile_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
)

const lorenzTwin = `
lorenz = { model = 96, size = 7, start = [9, 7], observed = [false, true] }
time = { duration = 1, step = 0.01 }
observations = { sigma = 1, every = 0.04 }
truth.seed = 1
assimilation = { window = 0.1, state.variance = 1 }
`

func TestLorenzPatternRepeats(t *testing.T) {
	c, err := casefile.Parse("ring.toml", []byte(lorenzTwin))
	if err != nil {
		t.Fatal(err)
	}
	if got := c.Lorenz.Components(); !slices.Equal(got, []int{1, 3, 5}) {
		t.Errorf("observed %v", got)
	}
}

func TestBadLorenzCasesAreRefused(t *testing.T) {
	for set, want := range map[string]string{
		"lorenz.model=64":                  "no Lorenz model 64",
		"lorenz.model=63":                  "lorenz.size has no meaning",
		"lorenz.size=3":                    "lorenz.size",
		"lorenz.rho=28":                    "lorenz.rho has no meaning",
		"lorenz.start=[]":                  "has 0 entries",
		"lorenz.start=[1,2,3,4,5,6,7,8]":   "has 8 entries",
		"lorenz.observed=[false]":          "no component is observed",
		"lorenz.score_from=2":              "the score would start at 2",
		"lorenz.repeat_noise=true":         "same number of observations",
		"truth.lorenz.size=8":              "the model's components",
		"truth.lorenz.observed=[true]":     "give it in [lorenz]",
		"assimilation.state.sigma=1":       "both",
		"assimilation.state.sigma_level=1": "in a Lorenz case",
		"assimilation.bed.sigma=1":         "in a Lorenz case",
		"output.vtu=true":                  "in a Lorenz case",
		"time.duration=1e5":                "the limit for 7 components",
	} {
		_, err := casefile.Parse("ring.toml", []byte(lorenzTwin), set)
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want bad input with %q", set, err, want)
		}
	}
}
