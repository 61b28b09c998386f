package mesh_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// bay has these nodes, and is open on the left:
//
//	4 5 6
//	1 2 3
const bay = `a bay
4 6
1 0 0 5
2 1000 0 4
3 2000 0 3
4 0 1000 5
5 1000 1000 4
6 2000 1000 3
1 3 1 2 5
2 3 1 5 4
3 3 2 3 6
4 3 2 6 5
1 = Number of open boundaries
2 = Total number of open boundary nodes
2 = Number of nodes for open boundary 1
4
1
1 = Number of land boundaries
6 = Total number of land boundary nodes
6 0 = Number of nodes for land boundary 1
1
2
3
6
5
4
`

// edit replaces pairs of old and new text in bay, each once.
func edit(t *testing.T, pairs ...string) string {
	text := bay
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the bay has no %q", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

func TestFaultsNameTheirCauseAndLine(t *testing.T) {
	const refused, warned = true, false
	lastNode, lastElement := "6 2000 1000 3\n", "4 3 2 6 5\n"
	for _, c := range []struct {
		edits   []string
		refused bool
		line    int
		want    string
	}{
		{[]string{"4 6\n", "4 7\n"}, refused, 2, "counts 7 nodes, but the file lists 6"},
		{[]string{"4 6\n", "4 5\n"}, refused, 2, "counts 5 nodes, but the file lists 6"},
		{[]string{"4 6\n", "5 6\n"}, refused, 2, "counts 5 elements, but the file lists 4"},
		{[]string{"4 6\n", "3 6\n"}, refused, 2, "counts 3 elements, but the file lists 4"},
		{[]string{"4 6\n", "6 4\n"}, refused, 2, "swapped"},
		{[]string{"4 6\n", "4 -6\n"}, refused, 2, "negative"},
		{[]string{"4 6\n", "4 2000000000\n"}, refused, 2, "the limit is 50000000"},
		{[]string{"1000 0 4", "1000 0 NaN"}, refused, 4, "node 2 has no depth"},
		{[]string{"1000 0 4", "1000 0 ******"}, refused, 4, "not a finite number"},
		{[]string{"1000 0 4", "1000 0"}, refused, 4, "depth is missing"},
		{[]string{"1 0 0 5", "1 0 0"}, refused, 3, "node 1 has no depth"},
		{[]string{"1000 0 4", "1e300 0 4"}, refused, 4, "past the limit"},
		{[]string{"3 2000 0", "2 2000 0"}, refused, 5, "node 2 is listed twice"},
		{[]string{"3 3 2 3 6", "3 3 2 3 60"}, refused, 11, "node 60"},
		{[]string{"3 3 2 3 6", "3 3 2 3"}, refused, 11, "missing"},
		{[]string{"1 3 1 2 5", "1 3 1 x 5"}, refused, 9, `"x"`},
		{[]string{"3 3 2 3 6", "3 5 2 3 6"}, refused, 11, "5 corners"},
		{[]string{"3 3 2 3 6", "3 3 2 3 1"}, refused, 11, "element 3 has no area"},
		{[]string{"3 3 2 3 6", "3 4 2 3 5 6"}, refused, 11, "twisted"},
		{[]string{"3 2000 0", "3 1200 900"}, refused, 12, "overlap"},
		{[]string{"4 6\n", "5 6\n", lastElement, lastElement + "5 3 1 2 5\n"}, refused, 13, "elements 5 and 1 overlap"},
		{[]string{"4 6\n", "5 7\n", lastNode, lastNode + "7 1000 500 4\n", lastElement, "4 3 2 6 7\n5 3 7 6 5\n"}, refused, 9, "node 7 is a hanging node"},
		{[]string{"4 6\n", "5 9\n", lastNode, lastNode + "7 500 100 1\n8 600 100 1\n9 600 200 1\n", lastElement, lastElement + "5 3 7 8 9\n"}, refused, 16, "overlap"},
		{[]string{"4\n1\n1 =", "4\n3\n1 ="}, refused, 17, "from node 4 to node 3"},
		{[]string{"4\n1\n1 =", "4\n99\n1 ="}, refused, 17, "node 99"},
		{[]string{"2 = Number of nodes", "3 = Number of nodes"}, refused, 15, "counts 3 nodes, which is more than the total of 2"},
		{[]string{"2 = Total", "3 = Total", "2 = Number of nodes", "3 = Number of nodes"}, refused, 15, "counts 3 nodes, but lists 2"},
		{[]string{"2 = Number of nodes for open boundary 1", "1"}, refused, 14, "is 2, but the counts of the boundaries (1, by line 13) add up to 1"},
		{[]string{"2 = Number of nodes", "1 = Number of nodes"}, refused, 15, "lists more"},
		{[]string{"6 0 =", "5 0 ="}, refused, 20, "lists more"},
		{[]string{"6 0 =", "7 0 ="}, refused, 20, "counts 7 nodes"},
		{[]string{"1 = Number of land", "0 = Number of land"}, refused, 19, "add up to 0"},
		{[]string{"1 = Number of open", "2 = Number of open"}, refused, 13, "counts 2 open boundaries, but lists 1"},
		{[]string{"6 0 =", "6 24 ="}, refused, 21, "has 1 of its 5 values"},
		{[]string{"6 0 =", "6 94 ="}, refused, 20, "periodic"},
		{[]string{"6 0 =", "6 77 ="}, refused, 20, "unknown type code 77"},
		{[]string{"6 0 =", "6 =", "1\n2\n3\n", "1 2.0 1.0\n2\n3\n"}, refused, 20, "weir"},
		{[]string{"6 0 =", "6 ="}, warned, 20, "no type code"},
		{[]string{"6 0 =", "6 10 ="}, warned, 20, "no-slip"},
		{[]string{"6 = Total", "9 = Total"}, warned, 19, "is 9, but the lists hold 6"},
		{[]string{"3 2000 0", "3 1510 490"}, warned, 11, "element 3, at (1503.3333, 496.66667), is a sliver"},
		{[]string{"4 6\n", "4 7\n", lastNode, lastNode + "7 9 9 9\n"}, warned, 9, "no element uses"},
		{[]string{"4 6\n", "4 7\n", lastNode, lastNode + "7 1000 0 4\n", "3 3 2 3 6", "3 3 7 3 6"}, warned, 9, "nodes 2 and 7 lie at the same place"},
		{[]string{"4 6\n", "5 9\n", lastNode, lastNode + "7 0 2000 1\n8 600 2000 1\n9 0 2600 1\n", lastElement, lastElement + "5 3 7 8 9\n"}, warned, 16, "2 pieces"},
		{[]string{"6 = Total", "3 = Total", "6 0 =", "3 0 =", "3\n6\n5\n4\n", "3\n"}, warned, 7, "no listed boundary holds 3 edges"},
	} {
		f, err := readText(t, t.TempDir(), edit(t, c.edits...), mesh.ReadOptions{})
		messages := warningsOf(f)
		if e, ok := errors.AsType[*input.Error](err); ok {
			messages = append(messages, e)
		}
		if (err != nil) != c.refused || !slices.ContainsFunc(messages, func(e *input.Error) bool { return e.Line == c.line && strings.Contains(e.Problem, c.want) }) {
			t.Errorf("%q: want %q on line %d, got %v", c.edits, c.want, c.line, messages)
		}
	}
}

func TestOtherSpellingsOfTheBay(t *testing.T) {
	for _, edits := range [][]string{
		nil,
		{"a bay\n", ""},
		{"a bay\n", "\n"},
		{"a bay\n", "MESH2D\n"},
		{"a bay\n", "7 7\n"},
		{"1 0 0 5", "1,2*0.,.5D+1/ 7"},
		{"2 1000 0 4", "2;1000,0;0;4,0"},
		{"2 1000 0 4", "2\u00a01000 0 0.04+002 the middle"},
		{"2 = Number of nodes", "2 0 = Number of nodes"},
		{"6\n5\n4\n", "6\n5\n4\n0 = Number of generic boundaries\n"},
	} {
		f, err := readText(t, t.TempDir(), edit(t, edits...), mesh.ReadOptions{})
		if err != nil || len(f.Warnings) > 0 || !slices.Equal(f.Depth, []float64{5, 4, 3, 5, 4, 3}) || f.Nodes[1].X != 1000 || !slices.Equal(f.Open, []string{"open1"}) {
			t.Errorf("%q: %+v, %v", edits, f, err)
		}
	}
}

func TestRingsAndRoles(t *testing.T) {
	head, _, _ := strings.Cut(bay, "1 = Number of open")
	f, err := readText(t, t.TempDir(), head+"1\n6\n6\n1\n2\n3\n6\n5\n4\n0\n0\n", mesh.ReadOptions{})
	if err != nil || len(f.Boundary("open1").Edges) != 6 {
		t.Errorf("a ring is not closed: %v, %v", f, err)
	}
	f, err = readText(t, t.TempDir(), head+"0\n0\n3\n8\n2 22\n3\n6\n4 30\n6\n5\n4\n1\n3 20\n1\n2\n3\n", mesh.ReadOptions{})
	if err != nil || fmt.Sprint(f.Open, f.Rivers, f.Radiating, len(f.Boundaries)) != "[] [river1] [radiating1] 3" {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestAHugeCountAllocatesNothing(t *testing.T) {
	for _, text := range []string{
		"title\n49000000 49000000\n1 0 0 1\n",
		"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n49000000\n",
		"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 49000000 1 9\n0 1 0 49000000\n",
		"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 2000000000 1 9\n",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readText(t, t.TempDir(), text, mesh.ReadOptions{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || used > 1<<20 {
			t.Errorf("%q took %d bytes: %v", text, used, err)
		}
	}
}

func TestDegrees(t *testing.T) {
	// GeographicLib's GeodSolve puts (179.995° E, 60° N) and (179.995° W, 60.004° N) this far apart.
	const diagonal = 714.0936
	for _, lons := range [][2]float64{{179.995, -179.995}, {179.995, 180.005}, {-0.005, 0.005}, {359.995, 0.005}} {
		text := fmt.Sprintf("t\n2 4\n1 %g 60 5\n2 %g 60 5\n3 %[2]g 60.004 5\n4 %[1]g 60.004 5\n1 3 1 2 3\n2 3 1 3 4\n", lons[0], lons[1])
		f, err := readText(t, t.TempDir(), text, mesh.ReadOptions{LonLat: true})
		if err != nil {
			t.Fatal(err)
		}
		p, q := f.Nodes[0], f.Nodes[2]
		if got := math.Hypot(q.X-p.X, q.Y-p.Y) * (f.Scale[0] + f.Scale[2]) / 2; math.Abs(got-diagonal) > 1e-3 || q.X < p.X || f.Scale[2] >= f.Scale[0] {
			t.Errorf("%v: the diagonal is %.4f m, from %v to %v", lons, got, p, q)
		}
		for n, want := range f.Coordinates {
			if x, y := f.FromMap(f.ToMap(want.X-360, want.Y)); math.Hypot(x-want.X, y-want.Y) > 1e-10 {
				t.Errorf("%v: node %d comes back as (%g, %g)", lons, n, x, y)
			}
		}
		if f, _ := readText(t, t.TempDir(), text, mesh.ReadOptions{}); lons[1]-lons[0] > 0 && !strings.Contains(fmt.Sprint(f.Warnings), "look like longitude") {
			t.Errorf("%v read as metres: %v", lons, f.Warnings)
		}
	}
	if _, err := readText(t, t.TempDir(), bay, mesh.ReadOptions{LonLat: true}); !strings.Contains(fmt.Sprint(err), "no longitude") {
		t.Errorf("metres read as degrees: %v", err)
	}
}

func TestSharedMeshes(t *testing.T) {
	for _, c := range []struct {
		path, boundaries    string
		lonLat              bool
		nodes, cells        int
		shallowest, deepest float64 // both 0 where there are no depths
	}{
		{"shinnecock/fort.14", "land1:284 open1:74", true, 3070, 5780, -2.34, 57.56},
		{"quarter-annulus/fort.14", "land1:20 open1:8", false, 63, 96, 3.048, 19.05},
		{"inlet/fort.14", "land1:380 open1:50", false, 11768, 23104, 5, 14},
		{"gmsh/north_sea.msh", "100:111 200:2169", false, 6565, 10920, 0, 0},
		{"gmsh/headland_v22.msh", "1:15 2:15 3:106", false, 1345, 2552, 0, 0},
		{"gmsh/turbines_v41.msh", "1:32 2:32 3:128", false, 14084, 27974, 0, 0},
		{"gmsh/meander_v41.msh", "1:8 2:8 3:712", false, 2542, 4354, 0, 0},
		{"gmsh/hydraul_006.2dm", "", true, 1419, 2*1160 + 215, -8.2, 14.5},
		{"gmsh/simpleXFMD.2dm", "", false, 2972, 5790, 0, 200},
		{"gmsh/hgrid.gr3", "land1:4 land2:270 open1:4 open2:99", true, 1165, 1949, 0, 2565},
	} {
		f, err := mesh.Read(sharedtest.Path(t, "data/"+c.path), mesh.ReadOptions{LonLat: c.lonLat})
		if err != nil {
			t.Fatal(err)
		}
		checkTopology(t, f.Mesh)
		var boundaries []string
		for _, b := range f.Boundaries {
			boundaries = append(boundaries, fmt.Sprint(b.Name, ":", len(b.Edges)))
		}
		slices.Sort(boundaries)
		if len(f.Nodes) != c.nodes || len(f.Cells) != c.cells || strings.Join(boundaries, " ") != c.boundaries {
			t.Errorf("%s: %d nodes, %d cells, %v", c.path, len(f.Nodes), len(f.Cells), boundaries)
		}
		if (f.Depth == nil) != (c.deepest == 0) || f.Depth != nil && math.Abs(slices.Min(f.Depth)-c.shallowest)+math.Abs(slices.Max(f.Depth)-c.deepest) > 0.1 {
			t.Errorf("%s: wrong depths", c.path)
		}
		if slivers := c.path == "gmsh/north_sea.msh"; (len(f.Warnings) > 0) != slivers {
			t.Errorf("%s: %v", c.path, f.Warnings)
		}
	}
}

func TestAMeshKeepsNoneOfItsFile(t *testing.T) {
	heap := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	const padding = 4 << 20
	square := list(rectangle(t, 1, 1, 1, 1), func(node int) int { return node + 1 })
	for _, write := range writers {
		before := heap()
		f, err := readText(t, t.TempDir(), write(square)+strings.Repeat(" ", padding)+"\n", mesh.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if kept := heap() - before; kept > padding/2 {
			t.Errorf("%s: %d bytes are kept", f.Format, kept)
		}
		runtime.KeepAlive(f)
	}
}
