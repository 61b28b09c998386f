package experiment

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// small is the small beach with overrides.
func small(t testing.TB, sets ...string) *casefile.Case {
	t.Helper()
	c, err := casefile.Load("testdata/small.toml", sets...)
	must(t, err)
	return c
}

// finish runs or resumes c in out, which may be empty, to the end.
func finish(t testing.TB, c *casefile.Case, out string) *results.Results {
	t.Helper()
	r, err := Run(context.Background(), c, Options{Out: out, Resume: true, Threads: 2})
	must(t, err)
	return r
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
		if !slices.Equal(timeless(read(t, got, name)), timeless(read(t, want, name))) {
			t.Errorf("%s differs", name)
		}
		return nil
	}))
}
