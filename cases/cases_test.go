package cases

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/coast"
)

func TestEveryFolderIsListed(t *testing.T) {
	folders, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		if _, err := Find(folder.Name()); err != nil && folder.IsDir() && folder.Name() != "testdata" {
			t.Error(err)
		}
	}
}

func TestWrittenCasesLoadWithoutWarnings(t *testing.T) {
	for _, built := range List() {
		dir := filepath.Join(t.TempDir(), "new")
		paths, err := Write(built.Name, dir)
		if err != nil || !slices.Contains(paths, filepath.Join(dir, built.Main)) {
			t.Fatalf("%s: wrote %v: %v", built.Name, paths, err)
		}
		for _, path := range paths {
			if filepath.Ext(path) != ".toml" {
				continue
			}
			if warnings, err := inspect(path); err != nil || len(warnings) > 0 {
				t.Errorf("%s: %v, with warnings %v", path, err, warnings)
			}
		}
	}
}

func inspect(path string) ([]*input.Error, error) {
	c, err := casefile.Load(path)
	if err != nil {
		return nil, err
	}
	if c.Mesh == nil {
		return c.Warnings, nil
	}
	co, err := coast.Load(c)
	if err != nil {
		return nil, err
	}
	return co.Warnings, nil
}

func TestWriteKeepsTheUsersWork(t *testing.T) {
	dir := t.TempDir()
	for range 2 {
		if _, err := Write("Balzano", dir); err != nil {
			t.Fatal(err)
		}
	}
	edited, removed := filepath.Join(dir, "stationsB.csv"), filepath.Join(dir, "configA.toml")
	if err := errors.Join(os.WriteFile(edited, []byte("mine"), 0o666), os.Remove(removed)); err != nil {
		t.Fatal(err)
	}
	_, err := Write("balzano", dir)
	kept, _ := os.ReadFile(edited)
	_, missing := os.Stat(removed)
	if fault, ok := errors.AsType[*input.Error](err); !ok || fault.File != edited || string(kept) != "mine" || missing == nil {
		t.Errorf("got %v, and the edited file holds %q", err, kept)
	}
}
