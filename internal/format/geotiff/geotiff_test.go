package geotiff

import (
	"archive/zip"
	"io/fs"
	"math"
	"path"
	"strings"
	"testing"

	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/format/raster"
	"swe-da/internal/numeric/geo"
)

// fixtures returns the files that match a pattern, by name.
func fixtures(tb testing.TB, pattern string) map[string][]byte {
	tb.Helper()
	archive, err := zip.OpenReader("testdata/files.zip")
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	files := map[string][]byte{}
	names, _ := fs.Glob(archive, pattern)
	for _, name := range names {
		if files[path.Base(name)], err = fs.ReadFile(archive, name); err != nil {
			tb.Fatal(err)
		}
	}
	if len(files) == 0 {
		tb.Fatal("no file matches", pattern)
	}
	return files
}

func lastBand(t *testing.T, pattern string) *raster.Grid {
	t.Helper()
	bands, err := Bands(binfiletest.InMemory(fixtures(t, pattern)[path.Base(pattern)]))
	if err != nil {
		t.Fatalf("%s: %v", pattern, err)
	}
	return bands[len(bands)-1]
}

func checkIndex(t *testing.T, name string, g *raster.Grid, x, y float64) {
	t.Helper()
	if column, row := g.Index(x, y); math.Hypot(column-2, row-1) > 1e-9 {
		t.Errorf("%s: the value at column 2, row 1 is placed at %g, %g", name, column, row)
	}
}

func TestValuesAreThoseThatGDALWrote(t *testing.T) {
	for name := range fixtures(t, "values/*") {
		g := lastBand(t, "values/"+name)
		checkIndex(t, name, g, 500025, 6000195)
		for _, w := range []raster.Window{{Columns: 37, Rows: 21}, {Column: 13, Row: 15, Columns: 21, Rows: 3}, {Column: 36, Row: 20, Columns: 1, Rows: 1}} {
			values := make([]float64, w.Columns*w.Rows)
			if err := g.Read(values, w); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			for i, got := range values {
				want := float64((7*(w.Column+i%w.Columns) + 3*(w.Row+i/w.Columns)) % 61)
				if want == 13 && !math.IsNaN(got) || want != 13 && got*g.Scale+g.Offset != want {
					t.Errorf("%s: value %d of %v is %g, want %g", name, i, w, got, want)
					break
				}
			}
		}
	}
	if g := lastBand(t, "values/packed"); g.Unit != "ft" || g.Positive != "up" || g.Name != "Elevation" {
		t.Errorf("the band is %+v", g)
	}
	values := make([]float64, 2)
	if err := lastBand(t, "sparse").Read(values, raster.Window{Column: 15, Columns: 2, Rows: 1}); err != nil || !math.IsNaN(values[0]) || values[1] != 7*16%61 {
		t.Errorf("at the edge of a tile that was left out: %v, %v", values, err)
	}
}

func TestPlace(t *testing.T) {
	checkIndex(t, "rotated", lastBand(t, "rotated"), 500000+6*2.5+8*1.5, 6000210+8*2.5-6*1.5)
	for name, want := range map[string]geo.CRS{
		"degrees": {Geographic: true}, "NAD27": {Geographic: true, OtherDatum: true}, "vertical": {Projection: geo.UTM{Zone: 18}},
		"by name": {Projection: geo.UTM{Zone: 20}, Unit: 1}, "own zone": {Projection: geo.UTM{Zone: 56, South: true}, Unit: 1},
		"web": {Projection: geo.WebMercator{}}, "feet": {Unit: 1200.0 / 3937},
	} {
		got := lastBand(t, "crs/"+name).CRS
		if want.Name = got.Name; got != want || !got.Stated() {
			t.Errorf("%s: %+v", name, got)
		}
	}
	if unit := lastBand(t, "crs/vertical").Unit; unit != "US survey foot" {
		t.Errorf("the vertical unit is %q", unit)
	}

	in := binfiletest.InMemory(fixtures(t, "unplaced")["unplaced"])
	_, err := Bands(in)
	inputtest.Fault(t, err, 0, "does not say where it lies")
	in.Path = strings.TrimSuffix(inputtest.File(t, "a.tfw", "10\n0\n0\n-10\n500005\n6000205\n"), "fw") + "if"
	bands, err := Bands(in)
	if err != nil {
		t.Fatal(err)
	}
	checkIndex(t, "world file", bands[0], 500025, 6000195)
}

func readEverything(data []byte) error {
	bands, err := Bands(binfiletest.InMemory(data))
	if err != nil {
		return err
	}
	g := bands[len(bands)-1]
	w := raster.Window{Columns: min(g.Columns, 40), Rows: min(g.Rows, 40)}
	w.Column, w.Row = g.Columns-w.Columns, g.Rows-w.Rows
	return g.Read(make([]float64, w.Columns*w.Rows), w)
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for words, data := range fixtures(t, "refused/*") {
		inputtest.Fault(t, readEverything(data), 0, words)
	}
}

func TestDamageGivesAClearError(t *testing.T) {
	for _, data := range fixtures(t, "values/*") {
		binfiletest.Damage(t, data, 100, readEverything)
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range fixtures(f, "values/*") {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { binfiletest.Survive(t, data, readEverything) })
}
