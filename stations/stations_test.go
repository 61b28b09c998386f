package stations_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
	"swe-da/stations"
)

const geoJSON = `{"type": "FeatureCollection", "features": [
{"properties": {"NAME": "Bé", "span": {"a": 1}}, "geometry": {"type": "Point", "coordinates": [339.5, 10.25, 0]}},
{"id": "=x", "properties": null, "geometry": {"type": "MultiPoint", "coordinates": [[3, -4]]}}]}`

var lists = map[string]bool{ // whether each is geographic
	"name,x,y\nBé,-20.5,10.25\n'=x,3,-4\n":                                          false,
	"Gauges\n\nY;X;Station;Note\n10,25;-20,5; Be\u0301 ;old\n;;\n-4;3;=x\n":         false,
	"id,name,x (cm),y (cm)\n1,Bé,-2050,1025\n#2,gone,0,0\n3,=x,300,-400":            false,
	"name,latitude,longitude\nB\xe9,10.25,339.5\n=x,-4,3\n":                         true,
	"name\tlon\tlat\nBé\t20.5°W\t10.25 N\n=x\t3e\t4 S\n":                            true,
	`{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::4326"}},` + geoJSON[1:]: true,
	geoJSON: true,
}

func TestListsAsPeopleSaveThem(t *testing.T) {
	for text, geographic := range lists {
		list, err := stations.Read(inputtest.File(t, "s", text))
		if err != nil || len(list.Stations) != 2 {
			t.Errorf("%q: got %v, %v", text, list, err)
			continue
		}
		a, b := list.Stations[0], list.Stations[1]
		if list.Geographic != geographic || a.Name != "Bé" || a.X != -20.5 || a.Y != 10.25 || b.Name != "=x" || b.X != 3 || b.Y != -4 || b.Line <= a.Line {
			t.Errorf("%q: got %+v", text, list)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		words string
	}{
		{"name,x,y\nA,1,2\nA,3,4\n", 3, "repeated from line 2"},
		{"name,x,y\n\xd1\xee\xf7\xe8,1,2\n", 2, "UTF-8"},
		{"name,x,y\nA,1,2\nTotal,1,2\n", 3, "total"},
		{"name,x,y\n,1,2\n", 2, "no name"},
		{"name,x,y\nA,1\n", 2, `"y" is empty`},
		{"name,x,y\nA,NaN,2\n", 2, "no number"},
		{"name,lon,lat\nA,40,-122\n", 2, "swapped"},
		{"name,x,z\nA,1,2\n", 1, "name,x,y"},
		{"x,y\n1,2\n", 1, "no column for names"},
		{"name,x,y,X\nA,1,2,3\n", 1, "both called"},
		{"name,x,y\n", 0, "no station"},
		{"{\"type\": \"FeatureCollection\", \"features\": [\n{\"id\": 1, \"geometry\": null}]}", 2, "no point"},
	} {
		_, err := stations.Read(inputtest.File(t, "s", c.text))
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestDamagedListsAreReadOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range []string{geoJSON, "name,lon,lat\nA,1.5W,2\n\"B\",3,4\n"} {
			inputtest.Write(t, path, inputtest.Damage(t, text))
			if list, err := stations.Read(path); !inputtest.Refusal(t, err) && list.Stations[0].Name == "" {
				t.Fatalf("got %v", list)
			}
		}
	})
}

func TestPublishedLists(t *testing.T) {
	for file, count := range map[string]int{"data/gauges/uhslc_stations.geojson": 322, "data/gmsh/north_sea_stations.csv": 8} {
		list, err := stations.Read(sharedtest.Path(t, file))
		if err != nil || len(list.Stations) != count || !list.Geographic {
			t.Errorf("%s: got %v, %v", file, list, err)
		}
	}
}

func basin(t *testing.T) *mesh.Mesh {
	m, err := mesh.Rectangle(30, 20, 3, 2)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

var points = []mesh.Point{{X: 3, Y: 7}, {X: 10, Y: 10}, {X: 30, Y: 12}}

func TestLinearFieldsAreSampledExactly(t *testing.T) {
	m := basin(t)
	z, depth := make([]float64, 9*len(m.Cells)), make([]float64, len(m.Nodes))
	for cell, nodes := range m.Cells {
		for c, node := range nodes {
			p := m.Nodes[node]
			depth[node] = 5 - p.X
			copy(z[9*cell+3*c:], []float64{p.X + 2*p.Y, 3 * p.X, -p.Y})
		}
	}
	probes, err := stations.Locate(m, points)
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range points {
		for q, want := range map[stations.Quantity]float64{stations.Depth: p.X + 2*p.Y, stations.Level: 2*p.X + 2*p.Y - 5, stations.U: 3 * p.X, stations.V: -p.Y} {
			if got := probes[i].Sample(q, z, depth); math.Abs(got-want) > 1e-12 {
				t.Errorf("%s at %v: got %g, want %g", q, p, got, want)
			}
		}
	}
}

// Sampling is linear, so its Taylor remainder is zero and the same product is the dot-product test.
func TestTranspose(t *testing.T) {
	m, random := basin(t), rand.New(rand.NewPCG(1, 2))
	n := 9 * len(m.Cells)
	draw := func() []float64 {
		x := make([]float64, n+len(m.Nodes))
		for i := range x {
			x[i] = random.NormFloat64()
		}
		return x
	}
	probes, _ := stations.Locate(m, points)
	for _, q := range []stations.Quantity{stations.Level, stations.Depth, stations.U, stations.V} {
		x, dx, gradient, change := draw(), draw(), make([]float64, n+len(m.Nodes)), 0.0
		moved := floats.AddTo(draw(), x, dx)
		for _, p := range probes {
			w := random.NormFloat64()
			change += w * (p.Sample(q, moved[:n], moved[n:]) - p.Sample(q, x[:n], x[n:]))
			p.AddTranspose(gradient[:n], gradient[n:], q, w)
		}
		if got := floats.Dot(gradient, dx); math.Abs(got-change) > 1e-13 {
			t.Errorf("%s: the transpose gives %g, and sampling %g", q, got, change)
		}
	}
}

func TestOutside(t *testing.T) {
	_, err := stations.Locate(basin(t), []mesh.Point{{X: 1, Y: 1}, {X: 33, Y: 24}})
	if e, ok := errors.AsType[*stations.OutsideError](err); !ok || *e != (stations.OutsideError{Index: 1, Nearest: mesh.Point{X: 30, Y: 20}, Distance: 5}) {
		t.Errorf("got %#v", err)
	}
}
