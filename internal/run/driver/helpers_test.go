package driver

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
	"swe-da/internal/sharedtest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// small is the small beach with overrides.
func small(t testing.TB, sets ...string) *experiment.Case {
	t.Helper()
	c, err := experiment.Load("testdata/small.toml", sets...)
	must(t, err)
	return c
}

// finish runs or resumes c in out, which may be empty, to the end.
func finish(t testing.TB, c *experiment.Case, out string) *results.Results {
	t.Helper()
	return mustRun(t, c, Options{Out: out, Resume: true, Threads: 2})
}

// load reads a built-in case, such as "lorenz63/series".
func load(t testing.TB, name string, sets ...string) *experiment.Case {
	t.Helper()
	c, err := experiment.Load(filepath.Join(sharedtest.Root(t), "cases", name+".toml"), sets...)
	must(t, err)
	return c
}

func carryOut(ctx context.Context, command experiment.Command, c *experiment.Case, o Options) (*results.Results, error) {
	e, err := c.New(command)
	if err != nil {
		return nil, err
	}
	return Run(ctx, e, o)
}

func runCase(ctx context.Context, c *experiment.Case, o Options) (*results.Results, error) {
	return carryOut(ctx, experiment.Run, c, o)
}

func simulate(ctx context.Context, c *experiment.Case, o Options) (*results.Results, error) {
	return carryOut(ctx, experiment.Simulate, c, o)
}

func mustRun(t testing.TB, c *experiment.Case, o Options) *results.Results {
	t.Helper()
	r, err := runCase(t.Context(), c, o)
	must(t, err)
	return r
}

func wantBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}

// withRestart returns a folder of results that holds only a stored restart.
func withRestart(t *testing.T, fixture string) string {
	out := t.TempDir()
	must(t, os.WriteFile(filepath.Join(out, ".swe-da"), nil, 0o666))
	must(t, os.WriteFile(filepath.Join(out, "restart.bin"), []byte(read(t, "testdata", fixture)), 0o666))
	return out
}

// fromFile are the overrides that take the observations from a file, with no truth.
func fromFile(t testing.TB, path string) []string {
	t.Helper()
	path, err := filepath.Abs(path)
	must(t, err)
	return []string{"truth=", "observations.file='" + path + "'"}
}

// replace sets a variable for the length of a test.
func replace[T any](t *testing.T, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

func read(t testing.TB, parts ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(parts...))
	must(t, err)
	return string(data)
}

// sameResults compares two folders of results. Only times taken may differ.
func sameResults(t *testing.T, got, want string) {
	t.Helper()
	timeless := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, `"seconds":`) })
	}
	must(t, fs.WalkDir(os.DirFS(want), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, "restart") {
			return err
		}
		a, b := timeless(read(t, got, name)), timeless(read(t, want, name))
		line := 0
		for line < min(len(a), len(b))-1 && a[line] == b[line] {
			line++
		}
		if !slices.Equal(a, b) {
			t.Errorf("%s has %.200q, want %.200q", name, a[line], b[line])
		}
		return nil
	}))
}
