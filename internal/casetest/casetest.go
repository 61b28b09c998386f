// Package casetest carries out whole cases for tests, and gives all that they found.
package casetest

import (
	"runtime"
	"strings"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/present/terminal"
	"swe-da/internal/run/driver"
	"swe-da/internal/run/sweep"
	"swe-da/internal/setup/experiment"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func prepare(tb testing.TB, c *casefile.Case, command experiment.Command) *experiment.Experiment {
	tb.Helper()
	return must(must(experiment.From(c, nil))(tb).New(command))(tb)
}

// Run carries out the whole case, and writes no files.
func Run(tb testing.TB, c *casefile.Case) *results.Results {
	tb.Helper()
	return must(driver.Run(tb.Context(), prepare(tb, c, experiment.Run), driver.Options{Threads: runtime.GOMAXPROCS(0)}))(tb)
}

// Simulate is like Run for the model alone.
func Simulate(tb testing.TB, c *casefile.Case) *results.Results {
	tb.Helper()
	return must(driver.Run(tb.Context(), prepare(tb, c, experiment.Simulate), driver.Options{Threads: runtime.GOMAXPROCS(0)}))(tb)
}

// GradCheck returns the listing of the case's tests of derivatives, which must pass.
func GradCheck(tb testing.TB, c *casefile.Case) string {
	tb.Helper()
	var text strings.Builder
	list := terminal.Checklist{W: &text}
	err := driver.GradCheck(tb.Context(), prepare(tb, c, experiment.Run), driver.Options{}, list.Add)
	if err == nil {
		err = list.End()
	}
	if err != nil {
		tb.Fatalf("%v\n%s", err, &text)
	}
	return text.String()
}

// Sweep repeats the case as s says, and writes no files.
func Sweep(tb testing.TB, c *casefile.Case, s experiment.Sweep) *sweep.Table {
	tb.Helper()
	o := sweep.Options{Sweep: s, Options: driver.Options{Threads: runtime.GOMAXPROCS(0)}}
	return must(sweep.Run(tb.Context(), must(experiment.From(c, nil))(tb), o))(tb)
}
