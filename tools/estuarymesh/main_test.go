package main

import (
	"os"
	"path/filepath"
	"testing"

	"swe-da/mesh"
)

func TestMeshIsSound(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fort.14")
	if err := os.WriteFile(path, fort14(), 0o666); err != nil {
		t.Fatal(err)
	}
	m, err := mesh.Read(path, mesh.ReadOptions{LonLat: true})
	if err != nil {
		t.Fatal(err)
	}
	if len(m.Warnings) > 0 || len(m.Open) != 1 || len(m.Rivers) != 1 || len(m.Cells) < 500 || len(m.Cells) > 1000 {
		t.Errorf("%d cells, open %v, rivers %v, warnings %v", len(m.Cells), m.Open, m.Rivers, m.Warnings)
	}
}
