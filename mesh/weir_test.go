package mesh_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"swe-da/mesh"
)

// twoSquares has two squares, with a gap between the sides 2–3 and 5–8.
func twoSquares(gap float64, weirs string, total int) string {
	return fmt.Sprintf(`two basins
4 8
1 0 0 5
2 1000 0 5
3 1000 1000 5
4 0 1000 5
5 %[1]g 0 2
6 2000 0 2
7 2000 1000 2
8 %[1]g 1000 2
1 3 1 2 3
2 3 1 3 4
3 3 5 6 7
4 3 5 7 8
1
2
2
4
1
2
%d
2 13
6 2.5 0.9
7 2.6 0.8
%s`, 1000+gap, total, weirs)
}

func TestWeirsAreRead(t *testing.T) {
	plain := []mesh.WeirNode{{Node: 1, Pair: 4, Crest: 1.5, Subcritical: 1, Supercritical: 0.7}, {Node: 2, Pair: 7, Crest: -0.5, Subcritical: 0.9, Supercritical: 0.6}}
	piped := append([]mesh.WeirNode(nil), plain...)
	piped[0].CulvertHeight, piped[0].CulvertCoefficient, piped[0].CulvertDiameter, piped[1].CulvertHeight = -1, 0.4, 1.2, 100
	for _, c := range []struct {
		gap   float64
		text  string
		total int
		want  []mesh.WeirNode
	}{
		{20, "2 24\n2 5 1.5 1 0.7\n3 8 -0.5 0.9 0.6\n", 6, plain},
		{20, "2 4 = Number of node pairs for weir\n2 5 1.5 1 0.7\n3 8 -0.5 0.9 0.6\n", 4, plain}, // some programs count a pair once
		{0, "2 64\n2 5 1.5 1 0.7\n3 8 -0.5 0.9 0.6\n", 6, plain},
		{20, "2 25\n2 5 1.5 1 0.7 -1 0.4 1.2\n3 8 -0.5 0.9 0.6 100 0 0\n", 6, piped},
	} {
		f, err := readText(t, t.TempDir(), twoSquares(c.gap, c.text, c.total), mesh.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		want := []mesh.Weir{
			{Name: "weir1", Nodes: []mesh.WeirNode{{Node: 5, Pair: -1, Crest: 2.5, Supercritical: 0.9}, {Node: 6, Pair: -1, Crest: 2.6, Supercritical: 0.8}}},
			{Name: "weir2", Internal: true, Nodes: c.want},
		}
		if !reflect.DeepEqual(f.Weirs, want) || len(f.Warnings) > 0 || len(f.Boundary("weir2").Edges) != 2 {
			t.Errorf("%q: got %+v, with warnings %v", c.text, f.Weirs, f.Warnings)
		}
	}
}

func TestFaultyWeirsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"2 24\n2 5 1.5 1 1\n3 9 1.5 1 1\n":  "node 9",
		"2 24\n2 5 1.5 1 1\n3 8 1.5 -1 1\n": "subcritical flow of land boundary 2 is -1",
		"2 25\n2 5 1.5 1 1\n3 8 1.5 1 1\n":  "has 5 of its 8 values",
	} {
		if _, err := readText(t, t.TempDir(), twoSquares(20, text, 6), mesh.ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want %q, got %v", text, want, err)
		}
	}
}
