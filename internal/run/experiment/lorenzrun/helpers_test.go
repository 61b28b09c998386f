package lorenzrun

import (
	"os"
	"path/filepath"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/sharedtest"
)

// load reads a built-in case, such as "lorenz63/series".
func load(tb testing.TB, name string, sets ...string) *casefile.Case {
	tb.Helper()
	c, err := casefile.Load(filepath.Join(sharedtest.Root(tb), "cases", name+".toml"), sets...)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func mustRun(tb testing.TB, c *casefile.Case, o Options) *results.Results {
	tb.Helper()
	r, err := Run(tb.Context(), c, o)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func read(t *testing.T, parts ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(parts...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
