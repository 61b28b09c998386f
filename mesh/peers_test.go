package mesh_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// These are the bay in the formats of other models.

const mikeBay = `100079 1000 6 NON-UTM
1 0 0 -5 2
2 1000 0 -4 1
3 2000 0 -3 1
4 0 1000 -5 2
5 1000 1000 -4 1
6 2000 1000 -3 3
3 4 25
1 1 2 5 4
2 2 3 6 0
3 2 6 5
`

const ugridBay = `netcdf bay { dimensions: node = 6; face = 2; corner = 5; edge = 7; two = 2;
variables: int m; m:cf_role = "mesh_topology"; m:topology_dimension = 2; m:node_coordinates = "x y"; m:face_node_connectivity = "faces";
  m:edge_node_connectivity = "edges"; double x(node), y(node), m_node_z(node), n(node); int faces(face, corner), edges(edge, two), kinds(edge);
  faces:start_index = 1; faces:_FillValue = -9; kinds:flag_meanings = "internal_closed internal boundary boundary_closed"; x:units = "m";
data: x = 0, 1000, 2000, 0, 1000, 2000; y = 0, 0, 0, 1000, 1000, 1000; m_node_z = -5, -4, -3, -5, -4, -3; n = 1, 2, 3, 4, 5, 6;
  faces = 1, 2, 3, 5, 4, 3, 6, 5, _, _; edges = 0, 3, 0, 1, 1, 2, 2, 5, 5, 4, 4, 3, 2, 4; kinds = 2, 3, 3, 3, 3, 3, 1; }`

const linksBay = `netcdf bay { dimensions: node = 6; link = 7; two = 2;
variables: double NetNode_x(node), NetNode_y(node), NetNode_z(node); int NetLink(link, two);
data: NetNode_x = 0, 1000, 2000, 0, 1000, 2000; NetNode_y = 0, 0, 0, 1000, 1000, 1000; NetNode_z = -5, -4, -3, -5, -4, -3;
  NetLink = 1, 2, 3, 2, 3, 6, 6, 5, 4, 5, 1, 4, 3, 5; }`

func generated(t *testing.T, cdl string, edits ...string) string {
	t.Helper()
	path := inputtest.File(t, "bay", strings.NewReplacer(edits...).Replace(cdl))
	sharedtest.Output(t, "ncgen", "-o", path+".nc", path)
	return path + ".nc"
}

// selafinBay has its origin at x = 1000 m, and friction before its bed.
func selafinBay[F float32 | float64](order binary.ByteOrder) string {
	var b []byte
	for _, record := range []any{
		fmt.Appendf(nil, "%-72sSERAFIN ", "a bay"), []int32{2, 0}, fmt.Appendf(nil, "%-32s", "BOTTOM FRICTION"), fmt.Appendf(nil, "%-16s%-16s", "FOND", "M"),
		[]int32{1, 0, 1000, 0, 0, 0, 0, 0, 0, 1}, []int32{2024, 1, 1, 0, 0, 0}, []int32{4, 6, 3, 1}, []int32{1, 2, 5, 1, 5, 4, 2, 3, 6, 2, 6, 5}, []int32{1, 2, 3, 6, 5, 4},
		[]F{-1000, 0, 1000, -1000, 0, 1000}, []F{0, 0, 0, 1000, 1000, 1000}, []F{0}, []F{1, 2, 3, 4, 5, 6}, []F{-5, -4, -3, -5, -4, -3},
	} {
		size := int32(binary.Size(record))
		for _, part := range []any{size, record, size} {
			b, _ = binary.Append(b, order, part)
		}
	}
	return string(b)
}

// conditions has a level in the west and a river in the east.
func conditions(ids ...int) (text string) {
	for k, id := range ids {
		text += fmt.Sprintln([]string{"4 5 5", "5 4 4", "2 2 2"}[id%3], "0. 0. 0. 0. 2 0. 0. 0.", id, k+1)
	}
	return text
}

// checkBay checks the area, the depths and the nodes of each boundary that lets water through.
func checkBay(t *testing.T, path string, want string, lines ...string) *mesh.File {
	t.Helper()
	f, err := mesh.Read(path, mesh.ReadOptions{})
	for i := 0; i < len(lines) && err == nil; i++ {
		err = f.AddBoundaries(inputtest.File(t, "sea.txt", lines[i]))
	}
	if err != nil {
		t.Fatal(err)
	}
	area, got := 0.0, ""
	for c := range f.Cells {
		area += f.Area(c)
	}
	for _, name := range slices.Concat(f.Open, f.Rivers, f.Radiating) {
		got += fmt.Sprint(name, f.Boundary(name).Nodes)
	}
	if area != 2e6 || len(f.Cells) != 4 || f.Nodes[0] != (mesh.Point{}) || !slices.Equal(f.Depth, []float64{5, 4, 3, 5, 4, 3}) || got != want || f.Warnings != nil {
		t.Errorf("%s: an area of %g in %d cells, depths %v, boundaries %s, %v", f.Format, area, len(f.Cells), f.Depth, got, f.Warnings)
	}
	return f
}

func TestMIKE(t *testing.T) {
	for _, header := range []string{"100079 1000 6 NON-UTM", "6  UTM-33"} {
		f := checkBay(t, inputtest.File(t, "bay", strings.Replace(mikeBay, "100079 1000 6 NON-UTM", header, 1)), "code2[3 0]")
		if f.Boundary("2").Name != "code2" || (f.UTMZone == "33N") != (header[0] == '6') {
			t.Errorf("%s: %+v", header, f)
		}
	}
	if f, err := readText(t, t.TempDir(), strings.Replace(mikeBay, " 1000 ", " 1003 ", 1), mesh.ReadOptions{}); err != nil || math.Abs(f.Depth[0]-1.524) > 1e-12 {
		t.Error("in feet:", f, err)
	}
	for _, c := range []struct {
		old, new string
		line     int
		words    string
	}{{"NON-UTM", "LONG/LAT", 0, "lonlat"}, {"6 NON", "7 NON", 1, "counts 7 nodes"}, {"3 2 6 5\n", "", 8, "counts 3 elements"}, {" 1000 ", " 1200 ", 1, "unit 1200"}} {
		_, err := readText(t, t.TempDir(), strings.Replace(mikeBay, c.old, c.new, 1), mesh.ReadOptions{})
		inputtest.Fault(t, err, c.line, c.words)
	}
	dir := t.TempDir()
	sharedtest.Property(t, func(t *rapid.T) {
		_, err := readText(t, dir, inputtest.Damage(t, mikeBay), mesh.ReadOptions{})
		if err != nil && !strings.HasPrefix(err.Error(), dir) {
			t.Fatal(err)
		}
	})
}

func TestSelafin(t *testing.T) {
	for _, content := range []string{selafinBay[float32](binary.BigEndian), selafinBay[float64](binary.LittleEndian)} {
		path := inputtest.File(t, "bay.slf", content)
		checkBay(t, path, "")
		checkBay(t, path, "open1[3 0]river1[2 5]", conditions(1, 2, 3, 6, 5, 4))
		if f, err := mesh.Read(path, mesh.ReadOptions{Variable: "BOTTOM FRICTION", Positive: "down"}); err != nil || f.Depth[5] != 6 {
			t.Error("the friction:", f, err)
		}
		inputtest.Write(t, filepath.Join(filepath.Dir(path), "other.cli"), conditions(1, 2, 3))
		inputtest.Write(t, filepath.Join(filepath.Dir(path), "tide.cli"), conditions(1, 2, 3, 6, 5, 4))
		if f := checkBay(t, path, "open1[3 0]river1[2 5]"); f.Boundary("1").Name != "river1" || f.Format != "Selafin, with tide.cli" {
			t.Errorf("%+v", f)
		}
		inputtest.Write(t, filepath.Join(filepath.Dir(path), "bay.cli"), conditions(1, 2, 3, 6, 5, 4, 7))
		_, err := mesh.Read(path, mesh.ReadOptions{})
		inputtest.Fault(t, err, 7, "node 7 does not lie on the boundary")
	}
}

func TestTELEMACsShinnecockIsADCIRCs(t *testing.T) {
	theirs, err := mesh.Read(sharedtest.Path(t, "peers/telemac/geo.slf"), mesh.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	ours, err := mesh.Read(sharedtest.Path(t, "data/shinnecock/fort.14"), mesh.ReadOptions{LonLat: true})
	if err != nil {
		t.Fatal(err)
	}
	open := func(f *mesh.File) []int { return slices.Sorted(slices.Values(f.Boundary("open1").Nodes)) }
	if !slices.Equal(theirs.Cells, ours.Cells) || !slices.Equal(open(theirs), open(ours)) ||
		!slices.EqualFunc(theirs.Depth, ours.Depth, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
		t.Error("the cells, the open boundary or the depths differ")
	}
}

func TestUGRID(t *testing.T) {
	const faces = "faces = 1, 2, 3, 5, 4, 3, 6, 5, _, _"
	for _, edits := range [][]string{
		nil,
		{"faces:start_index = 1;", "", faces, "faces = 0, 1, 2, 4, 3, 2, 5, 4, 4, 4"},
		{"faces(face, corner)", "faces(corner, face)", "m:cf_role", `m:face_dimension = "face"; m:cf_role`, faces, "faces = 1, 3, 2, 6, 3, 5, 5, _, 4, _"},
		{"m_node_z", "depth", "x:units", `depth:units = "cm"; x:units`, "-5, -4, -3, -5, -4, -3", "500, 400, 300, 500, 400, 300"},
	} {
		checkBay(t, generated(t, ugridBay, edits...), "open1[3 0]")
	}
	checkBay(t, generated(t, linksBay), "")
	checkBay(t, generated(t, linksBay, "data:", `int m; m:cf_role = "mesh_topology"; m:topology_dimension = 1; m:node_coordinates = "NetNode_x NetNode_y"; data:`), "")
	checkBay(t, generated(t, linksBay, "two = 2;", "two = 2; cell = UNLIMITED;", "data:", "int NetElemNode(cell, two); data:"), "")
	checkBay(t, generated(t, linksBay, "data:", "int NetLinkType(link); data: NetLinkType = 0, 0, 0, 0, 0, 0, 0;"), "")
	// A channel that crosses the cells is no side of one.
	for _, words := range []string{"closed edges", "1D network"} {
		f, err := mesh.Read(generated(t, linksBay, "link = 7", "link = 8", "3, 5;", "3, 5, 1, 6;", "data:", "int NetLinkType(link); data: NetLinkType = 2, 2, 2, 2, 2, 2, 0, 1;"), mesh.ReadOptions{})
		if err != nil || len(f.Cells) != 4 || !strings.Contains(fmt.Sprint(f.Warnings), words) {
			t.Errorf("got %+v, %v", f, err)
		}
	}
	for words, edits := range map[string][]string{
		"has the node 9":      {faces, "faces = 1, 2, 3, 5, 9"},
		"cannot be cut":       {faces, "faces = 1, 5, 3, 2, 4, 3, 6, 5, _, _"},
		"node 2 has no depth": {"-5, -4, -3,", "-5, -999, -3,"},
		"lonlat":              {`x:units = "m"`, `x:units = "degrees_east"`},
		"no mesh of two":      {"mesh_topology", "none"},
	} {
		_, err := mesh.Read(generated(t, ugridBay, edits...), mesh.ReadOptions{})
		inputtest.Fault(t, err, 0, words)
	}
	f, err := mesh.Read(generated(t, ugridBay, "m_node_z(node)", "m_face_z(face)", "m_node_z = -5, -4, -3, -5, -4, -3", "m_face_z = -8, -4"), mesh.ReadOptions{})
	if err != nil || !slices.Equal(f.Depth, []float64{8, 8, 7, 8, 7, 4}) || len(f.Warnings) != 1 {
		t.Error("a bed in the cells:", f, err)
	}
}

func TestLinesNameBoundaries(t *testing.T) {
	path := generated(t, linksBay)
	const sea = "* drawn outside\nsea side\n 2 2\n-300 -200 sea_0001\n-300 1200 sea_0002\n"
	const river = `{"features": [{"properties": {"name": "river"}, "geometry": {"type": "LineString", "coordinates": [[2000, 0, 1], [2000, 1000, 1]]}}]}`
	f := checkBay(t, path, "sea side[3 0]river[2 5]", sea, river)
	for words, text := range map[string]string{
		"already has": sea[16:], "along no edge": "far\n2 2\n-9000 0\n-9000 1000\n", "should follow its name": "x", "no line": `{"features": [{"geometry": {"type": "Point"}}]}`,
	} {
		inputtest.Fault(t, f.AddBoundaries(inputtest.File(t, "line", text)), 1, words)
	}
	file := inputtest.File(t, "line", "")
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range []string{sea, river, conditions(1, 2, 3, 6, 5, 4)} {
			f.Boundaries = nil
			inputtest.Write(t, file, inputtest.Damage(t, text))
			if err := f.AddBoundaries(file); err != nil && !strings.HasPrefix(err.Error(), file) {
				t.Fatal(err)
			}
		}
	})
}

func TestDamagedBinaryMeshesGiveAClearError(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{generated(t, ugridBay), generated(t, linksBay), inputtest.File(t, "bay", selafinBay[float32](binary.BigEndian))} {
		good, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		binfiletest.Damage(t, good, 400, func(data []byte) error {
			_, err := readText(t, dir, string(data), mesh.ReadOptions{})
			return err
		})
	}
}
