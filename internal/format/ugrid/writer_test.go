package ugrid

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"swe-da/internal/format/results"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// square is two triangles, (0, 1, 2) and (0, 2, 3), with node 3 on high ground.
func square(t *testing.T) Grid {
	t.Helper()
	nodes := []mesh.Point{{X: -72, Y: 40}, {X: -71, Y: 40}, {X: -71, Y: 41}, {X: -72, Y: 41}}
	m, err := mesh.New(nodes, [][3]int{{0, 1, 2}, {0, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	return Grid{Coast: &results.Coast{Mesh: m, Nodes: nodes, LonLat: true, Depth: []float64{4, 2, 1, -5}},
		Start: time.Date(2020, 2, 29, 13, 0, 0, 0, time.FixedZone("", 3600)), Title: "Square", Run: "free"}
}

// state jumps between the triangles at node 0, and is raised everywhere by rise.
func state(rise float64) []float64 {
	return []float64{
		4 + rise, 1, -1, 2 + rise, 0.1, 0.2, 1 + rise, 0, 0,
		5 + rise, 2, -2, 1 + rise, 0, 0, -5 + rise, 9, 9,
	}
}

// firstHour peaks between two records. secondHour has a deeper bed, and leaves node 2 dry.
func firstHour(w *Writer) error {
	err := w.Write(0, state(0))
	err = errors.Join(err, w.SetPeak([]float64{1.5, 1, 1, math.NaN()}, []float64{1800, 1800, 1800, math.NaN()}))
	return errors.Join(err, w.Write(3600, state(0.25)))
}

func secondHour(w *Writer) error {
	w.SetBed([]float64{4, 3, 1, -5})
	return errors.Join(w.Write(7200, state(-1)), w.Close())
}

func written(t *testing.T, g Grid) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), FileName)
	w, err := Create(path, g)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(firstHour(w), secondHour(w)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAZoneIsStatedAndAFileWithoutOneGoesOn(t *testing.T) {
	g := square(t)
	g.Coast.LonLat = false
	old := written(t, g)
	g.UTM = &geo.UTM{Zone: 56, South: true}
	got := string(sharedtest.Output(t, "ncdump", "-h", written(t, g)))
	for _, want := range []string{`level:grid_mapping = "projected_coordinate_system"`, ":epsg = 32756 ;", ":longitude_of_central_meridian = 153. ;", ":false_northing = 10000000. ;"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
	w, err := Resume(old, g, 2)
	if err != nil {
		t.Fatal(err)
	}
	if err := secondHour(w); err != nil {
		t.Error(err)
	}
}

func TestNcdumpShowsTheValues(t *testing.T) {
	g := square(t)
	g.Coast.LonLat, g.Start = false, time.Time{}
	got := strings.Join(strings.Fields(string(sharedtest.Output(t, "ncdump", written(t, g)))), " ")
	for _, want := range []string{
		`:Conventions = "CF-1.8 UGRID-1.0"`, `mesh:cf_role = "mesh_topology"`, `mesh_node_x:units = "m"`,
		`time:units = "seconds since 1970-01-01 00:00:00"`,
		"mesh_face_nodes = 0, 1, 2, 0, 2, 3 ;",
		" time = 0, 3600, 7200 ;",
		" level = 0.5, 0, 0, _, 0.75, 0.25, 0.25, _, -0.5, -2, _, _ ;",
		" depth = 4.5, 2, 1, _, 4.75, 2.25, 1.25, _, 3.5, 1, _, _ ;",
		" v = -1.5, 0.2, 0, _, -1.5, 0.2, 0, _, -1.5, 0.2, _, _ ;",
		" wet = 1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 0, 0 ;",
		" max_level = 1.5, 1, 1, _ ;", " max_level_time = 1800, 1800, 1800, _ ;", " bed_level = -4, -3, -1, 5 ;",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestXarrayDecodesDatesCoordinatesAndGaps(t *testing.T) {
	const script = `
import sys, xarray
d = xarray.open_dataset(sys.argv[1])
print(d.time.values[1].astype("datetime64[m]"), d.max_level_time.values.astype("datetime64[m]").astype(str).tolist())
print(d.level.dims, d.level.mesh_node_x.units, d.level.mesh_node_y.values.tolist())
print(d.level[2].values.tolist(), d.u[0].values.tolist(), d.wet[2].values.tolist())
`
	const want = `2020-02-29T13:00 ['2020-02-29T12:30', '2020-02-29T12:30', '2020-02-29T12:30', 'NaT']
('time', 'node') degrees_east [40.0, 40.0, 41.0, 41.0]
[-0.5, -2.0, nan, nan] [1.5, 0.1, 0.0, nan] [1, 1, 0, 0]
`
	if got := sharedtest.Python(t, []string{"xarray", "netCDF4"}, script, written(t, square(t))); string(got) != want {
		t.Errorf("xarray gives\n%swant\n%s", got, want)
	}
}

func TestResumeForgetsAllThatFollowedTheMark(t *testing.T) {
	g, path := square(t), filepath.Join(t.TempDir(), FileName)
	check := func(errs ...error) {
		t.Helper()
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
	w, err := Create(path, g)
	check(err)
	check(firstHour(w))
	mark, err := w.Sync()
	check(err, w.Write(7200, state(8)), w.Write(10800, state(9)), w.Close())
	w, err = Resume(path, g, mark)
	check(err)
	check(secondHour(w))
	resumed, err := os.ReadFile(path)
	check(err)
	unbroken, err := os.ReadFile(written(t, g))
	check(err)
	if !bytes.Equal(resumed, unbroken) {
		t.Error("the file differs from one written without a break")
	}
}

func TestANodalStateIsWrittenAsItsCornersAre(t *testing.T) {
	nodal := []float64{4.5, 1, -1, 2, 0.1, 0.2, 1, 0, 3, -5, 9, 9}
	var files [2][]byte
	for i, z := range [][]float64{nodal, slices.Concat(nodal[:9], nodal[:3], nodal[6:])} {
		g, path := square(t), filepath.Join(t.TempDir(), FileName)
		g.Nodal = i == 0
		w, err := Create(path, g)
		if err == nil {
			err = errors.Join(w.Write(60, z), w.Close())
		}
		if err == nil {
			files[i], err = os.ReadFile(path)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Error("the files differ")
	}
}
