// Package cases holds the built-in cases, and writes them out for users.
package cases

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
)

//go:generate go run ../tools/estuarymesh estuary/fort.14

//go:embed balzano estuary lorenz63 lorenz96
var files embed.FS

// Case is a folder of case files and the data that they read.
type Case struct {
	Name    string
	Summary string
	Main    string // the case file to run first
}

var builtIn = []Case{
	{"balzano", "the paper's sloped beach: a twin experiment with three methods, and its calibration", "configA.toml"},
	{"estuary", "an inlet, a bay with flats, a river and a storm, in longitude and latitude: a template for your own coast", "estuary.toml"},
	{"lorenz63", "the paper's experiments on the Lorenz-63 model", "series.toml"},
	{"lorenz96", "the paper's experiments on the Lorenz-96 model, and DAPPER's benchmark", "bias.toml"},
}

// List returns the built-in cases.
func List() []Case { return append([]Case(nil), builtIn...) }

// Find returns the built-in case of that name, in any letter case.
func Find(name string) (Case, error) {
	var names []string
	for _, c := range builtIn {
		if input.Fold(c.Name) == input.Fold(name) {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return Case{}, &input.Error{Problem: "there is no built-in case " + input.Quote(name), Fix: input.Suggest(name, names)}
}

// Write puts the files of the named case into dir, and returns their paths.
// If it would replace a file that holds something else, it writes nothing.
func Write(name, dir string) ([]string, error) {
	c, err := Find(name)
	if err != nil {
		return nil, err
	}
	entries, err := files.ReadDir(c.Name)
	if err != nil {
		return nil, err
	}
	var paths []string
	var contents [][]byte
	for _, entry := range entries {
		if entry.IsDir() || strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		content, err := files.ReadFile(path.Join(c.Name, entry.Name()))
		if err != nil {
			return nil, err
		}
		target := filepath.Join(dir, entry.Name())
		if err := free(target, content); err != nil {
			return nil, err
		}
		paths, contents = append(paths, target), append(contents, content)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for i, target := range paths {
		if err := atomicfile.WriteBytes(target, contents[i]); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// free refuses a path that holds anything but content.
func free(target string, content []byte) error {
	const fix = "name another folder, or move it away"
	old, err := os.ReadFile(target)
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && bytes.Equal(old, content):
		return nil
	case err != nil:
		return &input.Error{File: target, Problem: fmt.Sprintf("the file cannot be written (%v)", errors.Unwrap(err)), Fix: fix}
	}
	return &input.Error{File: target, Problem: "the file exists and differs from the built-in one", Fix: fix}
}
