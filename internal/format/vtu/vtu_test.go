package vtu

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/results"
	"swe-da/internal/format/ugrid"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// state jumps between the two triangles, and is dry at the last corner.
var state = []float64{4, 1, -1, 2, 0.1, 0.2, 1, 0, 0, 5, 2, -2, 1.25, 0, 0, -0.5, 9, 8}

func started(t *testing.T) (w *Writer, g ugrid.Grid, dir string) {
	t.Helper()
	nodes := []mesh.Point{{}, {X: 3}, {X: 3, Y: 2}, {Y: 2}}
	m, err := mesh.New(nodes, [][3]int{{0, 1, 2}, {0, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	g, dir = ugrid.Grid{Coast: &results.Coast{Mesh: m, Nodes: nodes, Depth: []float64{4, 2, 1, -1}}}, t.TempDir()
	if w, err = Create(dir, g); err != nil {
		t.Fatal(err)
	}
	return w, g, dir
}

func TestMeshioReadsTheStateAsItIs(t *testing.T) {
	w, _, dir := started(t)
	w.SetBed([]float64{4, 3, 1, -1})
	if err := errors.Join(w.Write(600, state), w.Close()); err != nil {
		t.Fatal(err)
	}
	const script = `
import sys, meshio
m = meshio.read(sys.argv[1])
print(m.points[:, :2].ravel().tolist(), m.cells_dict["triangle"].tolist(), m.field_data["TimeValue"].tolist())
for name in "depth", "level", "wet":
    print(m.point_data[name].tolist())
print(m.point_data["velocity"][[1, 5]].tolist())
`
	const want = `[0.0, 0.0, 3.0, 0.0, 3.0, 2.0, 0.0, 0.0, 3.0, 2.0, 0.0, 2.0] [[0, 1, 2], [3, 4, 5]] [600.0]
[4.0, 2.0, 1.0, 5.0, 1.25, -0.5]
[0.0, -1.0, 0.0, 1.0, 0.25, 0.5]
[1, 1, 1, 1, 1, 0]
[[0.1, 0.2, 0.0], [9.0, 8.0, 0.0]]
`
	if got := sharedtest.Python(t, []string{"meshio"}, script, filepath.Join(dir, gridName(0))); string(got) != want {
		t.Errorf("meshio gives\n%swant\n%s", got, want)
	}
}

func TestResumeLeavesOnlyTheFilesThatTheIndexLists(t *testing.T) {
	w, g, dir := started(t)
	first := w.Write(0, state)
	mark, err := w.Sync()
	if err := errors.Join(first, err, w.Write(10, state), w.Write(20, state), w.Write(30, state)); err != nil {
		t.Fatal(err)
	}
	if w, err = Resume(dir, g, mark); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(0.5, state), w.Close()); err != nil {
		t.Fatal(err)
	}
	var index struct {
		Sets []struct {
			Time float64 `xml:"timestep,attr"`
			File string  `xml:"file,attr"`
		} `xml:"Collection>DataSet"`
	}
	text, err := os.ReadFile(filepath.Join(dir, IndexName))
	if err := errors.Join(err, xml.Unmarshal(text, &index)); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(index.Sets); got != "[{0 vtu/fields_000000.vtu} {0.5 vtu/fields_000001.vtu}]" {
		t.Errorf("the index lists %s", got)
	}
	if files, err := os.ReadDir(filepath.Join(dir, "vtu")); err != nil || len(files) != 2 {
		t.Errorf("files = %v, %v", files, err)
	}
}

func TestANodalStateIsWrittenAsItsCornersAre(t *testing.T) {
	_, g, _ := started(t)
	nodal := state[:12]
	var byCorner, byNode strings.Builder
	err := writeGrid(&byCorner, g, g.Coast.Depth, 60, slices.Concat(nodal[:9], nodal[:3], nodal[6:]))
	g.Nodal = true
	if err := errors.Join(err, writeGrid(&byNode, g, g.Coast.Depth, 60, nodal)); err != nil || byNode.String() != byCorner.String() {
		t.Errorf("error %v, or the grids differ", err)
	}
}
