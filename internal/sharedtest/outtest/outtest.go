// Package outtest compares folders of results, for tests.
package outtest

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"swe-da/internal/format/netcdf"
)

// Apart compares two folders of results, which must have files of the same names. It returns the largest
// difference of any number in those with one of the base names, which may be tables or NetCDF, and says where it is.
func Apart(tb testing.TB, got, want string, bases ...string) (largest float64, where string) {
	tb.Helper()
	names := filesIn(tb, want)
	if have := filesIn(tb, got); !slices.Equal(have, names) {
		tb.Fatalf("%s has the files %q, want %q", got, have, names)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(bases, filepath.Base(name)) })
	if len(names) == 0 {
		tb.Fatalf("%s has none of %q", want, bases)
	}
	for _, name := range names {
		a, b := numbersIn(tb, filepath.Join(got, name)), numbersIn(tb, filepath.Join(want, name))
		if len(a) != len(b) || len(a) == 0 {
			tb.Fatalf("%s has %d numbers, want %d", name, len(a), len(b))
		}
		for i := range a {
			d := math.Abs(a[i] - b[i])
			if math.IsNaN(a[i]) != math.IsNaN(b[i]) {
				d = math.Inf(1)
			}
			if d > largest {
				largest, where = d, name
			}
		}
	}
	return largest, where
}

// filesIn leaves out the restart before the last, as only the clock decides whether there is one.
func filesIn(tb testing.TB, dir string) (names []string) {
	tb.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != "restart.prev" && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	return names
}

var number = regexp.MustCompile(`-?\d+(\.\d*)?([eE][-+]?\d+)?`)

func numbersIn(tb testing.TB, path string) (all []float64) {
	tb.Helper()
	if filepath.Ext(path) == ".nc" {
		return fieldsIn(tb, path)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	for _, digits := range number.FindAllString(string(text), -1) {
		value, _ := strconv.ParseFloat(digits, 64) // the pattern is that of a number
		all = append(all, value)
	}
	return all
}

// Times returns those of the records in a file of fields.
func Times(tb testing.TB, path string) []float64 {
	tb.Helper()
	return variable(tb, path, "time")
}

func variable(tb testing.TB, path, name string) []float64 {
	tb.Helper()
	file, err := netcdf.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // only read
	values, err := file.Read(file.Var(name))
	if err != nil {
		tb.Fatal(err)
	}
	return values
}

// fieldsIn takes dry land as water of no depth, and weighs speeds by depths under a metre,
// so that a shore which differs by a hair does so in the numbers.
func fieldsIn(tb testing.TB, path string) (all []float64) {
	tb.Helper()
	read := func(name string) []float64 { return variable(tb, path, name) }
	bed, depth, u, v := read("bed_level"), read("depth"), read("u"), read("v")
	all = slices.Concat(read("time"), bed)
	for i, peak := range read("max_level") {
		all = append(all, orZero(peak-bed[i]))
	}
	for i, h := range depth {
		all = append(all, orZero(h), orZero(u[i]*min(h, 1)), orZero(v[i]*min(h, 1)))
	}
	return all
}

func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}
