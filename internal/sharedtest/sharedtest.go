// Package sharedtest finds other people's results and data files for tests.
// They live in a folder named shared beside the checkout.
package sharedtest

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of name, such as "data/shinnecock/fort.14", in the
// shared folder. It skips the test where the file is absent.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(filepath.Dir(Root(tb)), "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("skipped: this needs %s, which is other people's data, in a folder named shared beside the checkout", name)
	}
	return path
}

// start is the package's folder, noted before a test can leave it.
var start, startErr = os.Getwd()

// Root returns the top folder of the checkout.
func Root(tb testing.TB) string {
	tb.Helper()
	if startErr != nil {
		tb.Fatal(startErr)
	}
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatalf("no go.mod above %s", start)
	return ""
}
