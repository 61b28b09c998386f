package coast

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"swe-da/internal/format/netcdf"
)

// The harbour's boundary runs from (0, 800) to (0, 0).
func withConstants(table string, more ...edit) []edit {
	return append([]edit{{"case.toml", `tide = [{ name = "M2", amplitude = 0.5, phase = 90 }]`, `constants = "tide.csv"` + "\nramp = \"1d\""}, {"tide.csv", "", table}}, more...)
}

// atEquator puts the harbour's boundary on 3° E, from 0.008° N to the equator.
var atEquator = []edit{
	{"fort.14", "1 0 0 10\n2 1000 0 6\n3 2000 0 2\n4 0 800 10\n5 1000 800 6\n6 2000 800 -3", "1 3 0 10\n2 3.01 0 6\n3 3.02 0 2\n4 3 0.008 10\n5 3.01 0.008 6\n6 3.02 0.008 -3"},
	{"stations.csv", "", "name,lon,lat\nPier,3.005,0.001\nQuay,3.015,0.001\n"}, set("mesh.coordinates=lonlat"),
}

func TestConstantsGiveTheTideThatTheCaseWouldList(t *testing.T) {
	for name, edits := range map[string][]edit{
		"x and y": withConstants("x,y,constituent,amplitude (cm),phase\n0,-800,M2,20,90\n0,1600,M2,80,90\n0,-800,k1,10,350\n0,1600,K1,10,350\n"),
		"degrees": withConstants("lon,lat,constituent,amplitude,phase\n2.9,-0.008,M2,0.2,90\n3.1,-0.008,M2,0.2,90\n2.9,0.016,M2,0.8,90\n3.1,0.016,M2,0.8,90\n"+
			"2.9,0,K1,0.1,350\n3.1,0,K1,0.1,350\n", atEquator...),
	} {
		co := loaded(t, edits...)
		listed := loaded(t, edit{"case.toml", `amplitude = 0.5, phase = 90 }`, `amplitude = [0.6, 0.4], phase = 90, greenwich = true }, { name = "K1", amplitude = [0.1, 0.1], phase = 350, greenwich = true }`})
		got, want := co.Model.Config.Boundaries[0].Tide, listed.Model.Config.Boundaries[0].Tide
		if len(got) != 2 {
			t.Fatalf("%s: got %v", name, got)
		}
		for i := range want {
			near(t, name, append([]float64{got[i].Frequency}, got[i].Amplitude...), append([]float64{want[i].Frequency}, want[i].Amplitude...)...)
			near(t, name, got[i].Phase, want[i].Phase...)
		}
		if written := co.WrittenBoundaries()[0]; written.Constants != nil || co.Case.Boundaries[0].Constants == nil {
			t.Errorf("%s: the written boundary still names the file, or the case has lost it", name)
		}
	}
}

func TestPhasesAreInterpolatedAcrossZero(t *testing.T) {
	co := loaded(t, withConstants("x,y,constituent,amplitude,phase\n0,-800,M2,1,350\n0,800,M2,1,10\n")...)
	wave := co.WrittenBoundaries()[0].Tide[0]
	near(t, "amplitudes", wave.Amplitude, 1, math.Cos(10*degree))
	near(t, "phases", []float64{wave.Phase[0], math.Cos(wave.Phase[1] * degree)}, 10, 1)
}

func TestChoiceOfConstituents(t *testing.T) {
	const table = "constituent,amplitude,phase\nK1,0.1,0\nM2,0.5,0\nS2,0.2,0\nZ0,1,0\n"
	for sets, want := range map[string]string{
		"": "M2 0.5 S2 0.2 K1 0.1 ",
		"boundary.0.constants={file='tide.csv',constituents=['k1','M2']}": "M2 0.5 K1 0.1 ",
		"boundary.0.tide=[{name='S2',amplitude=0.3}]":                     "S2 0.3 M2 0.5 K1 0.1 ",
	} {
		edits := withConstants(table)
		if sets != "" {
			edits = append(edits, set(sets))
		}
		co, got := loaded(t, edits...), ""
		for _, wave := range co.WrittenBoundaries()[0].Tide {
			got += fmt.Sprintf("%s %.3g ", wave.Name, wave.Amplitude[0])
		}
		if warned := strings.Contains(fmt.Sprint(co.Warnings), `"Z0"`); got != want || warned == strings.Contains(sets, "constituents") {
			t.Errorf("%s: got %s with %v, want %s", sets, got, co.Warnings, want)
		}
	}
}

func TestMistakesInABoundarysConstants(t *testing.T) {
	const head = "x,y,constituent,amplitude,phase\n"
	for words, edits := range map[string][]edit{
		"where on Earth":       withConstants("lon,lat,constituent,amplitude,phase\n3,0,M2,1,0\n3,1,M2,1,0\n"),
		"west is negative":     withConstants("lon,lat,constituent,amplitude,phase\n-3,0,M2,1,0\n-3,1,M2,1,0\n", atEquator...),
		"no position":          withConstants("station,constituent,amplitude,phase\nA,M2,1,0\nB,M2,1,0\n"),
		"its own is 28.98":     withConstants("constituent,amplitude,phase,speed\nM2,1,0,30\n"),
		"only \"X9\"":          withConstants(head + "0,0,X9,1,0\n"),
		"have no S2":           withConstants(head+"0,0,M2,1,0\n", set("boundary.0.constants={file='tide.csv',constituents='S2'}")),
		"need a date":          withConstants(head+"0,0,M2,1,0\n", edit{"case.toml", "start = 2024-03-01T00:00:00Z\n", ""}),
		"takes a discharge":    withConstants(head+"0,0,M2,1,0\n", set("boundary.0.discharge=5")),
		"beyond the points":    withConstants(head + "0,20000,M2,1,0\n0,30000,M2,1,0\n"),
		"differs so much":      withConstants(head + "0,-800,M2,1,0\n0,800,M2,1,90\n"),
		"amplitude is missing": {{"case.toml", "amplitude = 0.5, ", ""}},
	} {
		co, err := load(t, edits...)
		said := fmt.Sprint(err)
		if err == nil {
			said = fmt.Sprint(co.Warnings)
		}
		if !strings.Contains(said, words) {
			t.Errorf("got %s, want %q", said, words)
		}
	}
}

func TestAFolderOfAnAtlas(t *testing.T) {
	folder := t.TempDir()
	lon, lat := netcdf.Dim{Name: "lon", Len: 2}, netcdf.Dim{Name: "lat", Len: 2}
	for name, size := range map[string]float64{"m2.nc": 100, "la2.nc": 2} {
		w, err := netcdf.Create(filepath.Join(folder, name), netcdf.Header{Dims: []netcdf.Dim{lat, lon}, Vars: []netcdf.Var{
			{Name: "lon", Type: netcdf.Double, Dims: []netcdf.Dim{lon}}, {Name: "lat", Type: netcdf.Double, Dims: []netcdf.Dim{lat}},
			{Name: "amplitude", Type: netcdf.Double, Dims: []netcdf.Dim{lat, lon}, Attrs: netcdf.Attrs{netcdf.Text("units", "cm")}},
			{Name: "phase", Type: netcdf.Double, Dims: []netcdf.Dim{lat, lon}},
		}})
		if err != nil {
			t.Fatal(err)
		}
		for v, values := range map[string][]float64{"lon": {2, 4}, "lat": {0, 0.016}, "amplitude": {size, size, 2 * size, 2 * size}, "phase": {40, 40, 40, 40}} {
			if err := w.Put(v, values); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(filepath.Join(folder, "README.txt"), []byte("An atlas"), 0o600); err != nil {
		t.Fatal(err)
	}
	tide := loaded(t, withConstants("", append([]edit{set("boundary.0.constants=" + folder)}, atEquator...)...)...).WrittenBoundaries()[0].Tide
	if len(tide) != 2 || tide[0].Name != "M2" {
		t.Fatalf("got %v", tide)
	}
	near(t, "amplitudes", append(tide[0].Amplitude, tide[1].Amplitude...), 1.5, 1, 0.03, 0.02)
	near(t, "phases", tide[0].Phase, 40, 40)
}

func TestAnOpenBoundaryMayDryInPart(t *testing.T) {
	bank, other := edit{"fort.14", "4 0 800 10", "4 0 800 -1"}, edit{"fort.14", "1 0 0 10", "1 0 0 0.2"}
	if said := fmt.Sprint(loaded(t, bank).Warnings); strings.Contains(said, "open boundary") {
		t.Errorf("got %s", said)
	}
	if said := fmt.Sprint(loaded(t, bank, other).Warnings); !strings.Contains(said, "2 of the boundary's 2 nodes are dry") {
		t.Errorf("got %s", said)
	}
}

func TestNodeOrder(t *testing.T) {
	co := loaded(t)
	const want = "nodes in order: 4, 1; from x = 0 m, y = 800 m to x = 0 m, y = 0 m"
	if got := co.NodeOrder(co.Mesh.Boundary("open1")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnOrderThatIsNotAlongTheBoundaryIsShownWhole(t *testing.T) {
	co, err := loadGridded("gmsh-refusals/par22") // its curve is reversed, and Gmsh turns each of its lines round
	if err != nil {
		t.Fatal(err)
	}
	if got := co.NodeOrder(co.Mesh.Boundary("sea side")); !strings.Contains(got, "22, 4, 23, 24, 1, as the mesh file first names them and not in one line") {
		t.Errorf("got %q", got)
	}
}
