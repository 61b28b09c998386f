package field

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// fixture reads fields onto a rectangle from (0, 0).
type fixture struct {
	*mesh.File
	path string
}

func newFixture(tb testing.TB, length, width float64, nx, ny int) fixture {
	m, err := mesh.Rectangle(length, width, nx, ny)
	if err != nil {
		tb.Fatal(err)
	}
	return fixture{mesh.Wrap(m), filepath.Join(tb.TempDir(), "field")}
}

func (f fixture) read(text string, s Source) ([]float64, []*input.Error, error) {
	s.Path = f.path
	if err := os.WriteFile(s.Path, []byte(text), 0o600); err != nil {
		return nil, nil, err
	}
	return Read(f.File, s)
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 })
}

const (
	attributes = "title\n6\n2\nwinds\nm\n2\n0 0\nmannings_n_at_sea_floor\ns/m^(1/3)\n1\n0.02\n" +
		"mannings_n_at_sea_floor\n2\n6 0.05\n2 3D-2\nwinds\n1\n4 1 2\n"
	ascii   = "NCOLS 3\nNROWS 2\nXLLCENTER 0\nYLLCENTER 0\nCELLSIZE 10\nNODATA_VALUE -99\n4 5 6\n1 2 3\n"
	points  = "x,y,z\n0,0,1\n20,0,3\n0,10,4\n20,10,6\n"
	squares = `{"type": "FeatureCollection", "features": [
{"properties": {"id": 1, "name": "marsh", "rough": 0.1}, "geometry": {"type": "Polygon", "coordinates":
  [[[-1,-1],[21,-1],[21,11],[-1,11],[-1,-1]], [[9,-0.5],[11,-0.5],[11,1],[9,1],[9,-0.5]]]}},
{"properties": {"id": 2, "name": "sand", "rough": "0.2"}, "geometry": {"type": "MultiPolygon", "coordinates": [[[[20,0],[30,0],[30,10],[20,10]]]]}}]}`
	gr3 = "values\n2 4\n1 0 0 1\n2 20 0 3\n3 20 10 6\n4 0 10 4\n1 3 1 2 3\n2 3 1 3 4\n"
)

func TestFormats(t *testing.T) {
	f, plane := newFixture(t, 20, 10, 2, 1), []float64{1, 2, 3, 4, 5, 6}
	for i, c := range []struct {
		text   string
		source Source
		want   []float64
	}{
		{attributes, Source{Quantity: "n"}, []float64{0.02, 0.03, 0.02, 0.02, 0.02, 0.05}},
		{ascii, Source{}, plane},
		{ascii, Source{Negate: true, Scale: 2}, []float64{-2, -4, -6, -8, -10, -12}},
		{strings.ReplaceAll(ascii, "CENTER", "CORNER"), Source{Registration: "point"}, plane},
		{strings.ReplaceAll(ascii, "CENTER", "CORNER"), Source{}, []float64{1, 1.5, 2.5, 2.5, 3, 4}},
		{strings.Replace(ascii, "4 5 6\n1", "4,0 -99\n6 1", 1), Source{Default: new(9.0), Negate: true}, []float64{-1, -2, -3, -4, 9, -6}},
		{points, Source{}, plane},
		{"0 0 1\n20 0 3\n0 10 4\n20 10 6\n", Source{}, plane},
		{"Survey 2020\nid;Northing;Easting;Depth (m)\n1;0;0;1,0\n2;0;20;3,0\n3;10;0;4,0\n4;10;20;6,0\n", Source{Quantity: "depth"}, plane},
		{"x,y,z\n0,0,1\n11,1,2\n20,10,7\n", Source{Quantity: "zones"}, []float64{1, 2, 2, 1, 2, 7}},
		{gr3, Source{}, plane},
		{squares, Source{Default: new(0.3)}, []float64{0.1, 0.3, 0.2, 0.1, 0.1, 0.2}},
		{squares, Source{Quantity: "zones"}, []float64{1, 0, 2, 1, 1, 2}},
		{squares, Source{Quantity: "zones", Attribute: "name"}, []float64{1, 0, 2, 1, 1, 2}},
	} {
		if got, warnings, err := f.read(c.text, c.source); err != nil || warnings != nil || !near(got, c.want) {
			t.Errorf("case %d: %v, want %v: %v %v", i, got, c.want, warnings, err)
		}
	}
}

func TestLongitudesOfEitherRange(t *testing.T) {
	f := newFixture(t, 20, 10, 2, 1)
	var nodes []mesh.Point
	for _, p := range f.Nodes {
		nodes = append(nodes, mesh.Point{X: math.Remainder(p.X+175, 360), Y: p.Y})
	}
	for _, text := range []string{strings.Replace(ascii, "XLLCENTER 0", "XLLCENTER 175", 1), "lat,lon,z\n0,175,1\n0,195,3\n10,175,4\n10,-165,6\n"} {
		if got, _, err := f.read(text, Source{Points: nodes, LonLat: true}); !near(got, []float64{1, 2, 3, 4, 5, 6}) {
			t.Error(got, err)
		}
	}
}

func TestFaults(t *testing.T) {
	f := newFixture(t, 20, 10, 2, 1)
	for _, c := range []struct{ text, old, new, want string }{
		{attributes, "title\n6", "title\n7", ":2: the file is for a mesh of 7 nodes"},
		{attributes, "6 0.05", "9 0.05", ":14: the mesh has no node 9"},
		{attributes, "6 0.05", "2 0.05", ":15: node 2 has two values"},
		{attributes, "6 0.05", "6 NaN", ":14: a value of mannings_n_at_sea_floor is \"NaN\""},
		{attributes, "\n2\n6", "\n3\n6", ":13: mannings_n_at_sea_floor counts 3 nodes, but lists 2"},
		{attributes, "\n2\n6", "\n1\n6", ":15: an attribute's name should be here"},
		{attributes, "4 1 2\n", "", "cut short"},
		{ascii, "1 2 3\n", "1", ":8: the file is cut short"},
		{ascii, "4 5 6", "4 5", ":7: the header counts 3 × 2 values, but the grid has 5"},
		{ascii, "4 5 6", "4 x 6", ":7: a value of the grid is \"x\""},
		{ascii, "4 5 6", "4 -99 6", "no value at 1 node of the mesh, starting with node 5 at (10, 10)"},
		{ascii, "NCOLS 3", "NCOLS 2000000000", ":1: ncols is 2000000000, and the limit"},
		{ascii, "CELLSIZE", "CELSIZE", `did you mean "cellsize"`},
		{ascii, "XLLCENTER 0", "XLLCENTER 5e5", "covers no node"},
		{points, "20,0,3", "20,zero,3", ":3:"},
		{points, "20,0,3", "20,0,-9999", ":3: left out 1 row"},
		{points, "0,0,1\n", "0,0,1\n0,0,2\n", ":3: this point has another value"},
		{points, "20,0,3\n0,10,4\n20,10,6", "13,0,3\n0,13,4\n5,5,1\n6,5,1", "do not reach"},
		{squares, `"0.2"`, `"high"`, ":4: the property rough of feature 2"},
		{squares, "MultiPolygon", "LineString", ":4: feature 2 is a \"LineString\""},
		{squares, `"id": 1`, `"area": 1`, "not clear which property"},
		{squares, "", "", "no value at 1 node"},
		{"hello\n", "", "", "no field"},
	} {
		_, warnings, err := f.read(strings.Replace(c.text, c.old, c.new, 1), Source{Quantity: "n"})
		if got := fmt.Sprint(err, warnings); !strings.Contains(got, c.want) {
			t.Errorf("want %q, got %s", c.want, got)
		}
	}
}

func TestDamageGivesNumbersOrAMessage(t *testing.T) {
	f := newFixture(t, 20, 10, 2, 1)
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range []string{attributes, ascii, points, squares, gr3} {
			from := rapid.IntRange(0, len(text)).Draw(t, "from")
			to := min(from+rapid.IntRange(0, 12).Draw(t, "length"), len(text))
			junk := rapid.SampledFrom([]string{"", "\n", " ", "-", "0", "nan", "e308", "e-308", "2000000000", ",", "[]"}).Draw(t, "junk")
			values, _, err := f.read(text[:from]+junk+text[to:], Source{Quantity: "n", Default: new(1.0)})
			if _, ours := errors.AsType[*input.Error](err); err != nil && !ours || err == nil && (len(values) != 6 || slices.ContainsFunc(values, math.IsNaN)) {
				t.Fatalf("%v, %v", values, err)
			}
		}
	})
}

// On the paraboloid x² + y², Delaunay's triangle is the one that interpolates lowest.
func TestCloudFindsTheDelaunayTriangle(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		place := func(t *rapid.T) mesh.Point { // on a lattice, so that many share a line or a circle
			return mesh.Point{X: float64(rapid.IntRange(0, 8).Draw(t, "x")), Y: float64(rapid.IntRange(0, 8).Draw(t, "y"))}
		}
		points := rapid.SliceOfNDistinct(rapid.Custom(place), 3, 16, rapid.ID).Draw(t, "points")
		var values []float64
		for _, p := range points {
			values = append(values, p.X*p.X+p.Y*p.Y)
		}
		c := newCloud(points, values)
		for range 10 {
			p, q := place(t), place(t)
			p = mesh.Point{X: (p.X + q.X) / 2, Y: (p.Y + q.Y) / 2}
			lowest := math.Inf(1)
			for i := range points {
				for j := range i {
					for k := range j {
						if w := c.weights([3]int{i, j, k}, p); min(w[0], w[1], w[2]) >= 0 {
							lowest = min(lowest, w[0]*values[i]+w[1]*values[j]+w[2]*values[k])
						}
					}
				}
			}
			if got, outside := c.at(p, false); !math.IsInf(lowest, 1) && !(math.Abs(got-lowest) < 1e-8 && outside < 1e-8) {
				t.Fatalf("at %v: %g, %g outside; want %g", p, got, outside, lowest)
			}
		}
	})
}

func TestMonaiGrid(t *testing.T) {
	f := newFixture(t, 5.488, 3.402, 392, 243)
	depth, _, err := Read(f.File, Source{Path: sharedtest.Path(t, "data/monai/Benchmark_2_Bathymetry.asc"), Negate: true, Registration: "point"})
	if err != nil || !near([]float64{slices.Min(depth), slices.Max(depth), depth[1]}, []float64{-0.125, 0.13535, 0.13465}) {
		t.Error(err, "or wrong depths")
	}
}

// BenchmarkScattered lays a million soundings on a mesh of 100,000 nodes.
func BenchmarkScattered(b *testing.B) {
	f, random := newFixture(b, 5e4, 2e4, 499, 199), rand.New(rand.NewPCG(1, 1))
	var text []byte
	for range 1_000_000 {
		text = fmt.Appendf(text, "%.2f %.2f %.2f\n", 5e4*random.Float64(), 2e4*random.Float64(), random.Float64())
	}
	for b.Loop() {
		if _, _, err := f.read(string(text), Source{}); err != nil {
			b.Fatal(err)
		}
	}
}
