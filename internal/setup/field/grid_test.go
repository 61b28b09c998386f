package field

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/format/raster"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// formula is a grid of unit spacing from the origin that counts what is read of it.
func formula(columns, rows int, read *int, value func(x, y float64) float64) *raster.Grid {
	return &raster.Grid{Columns: columns, Rows: rows, Scale: 1, TileColumns: 300, TileRows: 700,
		Index: func(x, y float64) (float64, float64) { return x, y },
		Read: func(dst []float64, w raster.Window) error {
			for i := range dst {
				dst[i] = value(float64(w.Column+i%w.Columns), float64(w.Row+i/w.Columns))
			}
			*read += len(dst)
			return nil
		}}
}

func (f fixture) lay(t *testing.T, g *raster.Grid, sampling string) ([]float64, []*input.Error) {
	t.Helper()
	r := &reader{Source: Source{Points: f.Nodes}, mesh: f.File}
	values, err := r.grid(g, sampling)
	if err != nil {
		t.Fatal(err)
	}
	return values, r.warnings
}

func TestAveragingKeepsASlopeAndLosesRipples(t *testing.T) {
	f := newFixture(t, 1200, 1000, 10, 10)
	slope := func(x, y float64) float64 { return 5 + x/100 - y/300 }
	for _, c := range []struct {
		ripple        float64
		sampling      string
		offset, error float64
	}{{0, "mean", 0, 1e-9}, {1, "mean", 0, 0.1}, {1, "point", 1, 1e-9}} {
		read := 0
		got, _ := f.lay(t, formula(100000, 100000, &read, func(x, y float64) float64 {
			if x > 1201 || y > 1001 {
				return -50 // cliffs beside the mesh
			}
			return slope(x, y) + c.ripple*math.Cos(x*math.Pi/2)*math.Cos(y*math.Pi/2) // a crest at every node
		}), c.sampling)
		for n, p := range f.Nodes {
			if want := slope(p.X, p.Y) + c.offset; !(math.Abs(got[n]-want) <= c.error) {
				t.Fatalf("%+v: %g at %v, want %g", c, got[n], p, want)
			}
		}
		if read > 1202*1002 {
			t.Errorf("%d values were read", read)
		}
	}
}

func TestANarrowChannelKeepsItsVolume(t *testing.T) {
	f, read := newFixture(t, 400, 400, 10, 10), 0
	got, _ := f.lay(t, formula(401, 401, &read, func(x, _ float64) float64 {
		if x > 205 && x <= 213 { // between two rows of nodes
			return 10
		}
		return 0
	}), "mean")
	section := 0.0
	for _, depth := range got[5*11 : 6*11] {
		section += 40 * depth
	}
	if math.Abs(section-80) > 4 {
		t.Errorf("the channel's section is %g m², want 80", section)
	}
}

func TestMarkersAreNeverBlended(t *testing.T) {
	f := newFixture(t, 40, 40, 2, 2)
	for _, marker := range []float64{math.NaN(), -32767, -9999, 9999, -999, -99, 1e20, -math.MaxFloat32, float64(float32(-999.9))} {
		for _, sampling := range []string{"mean", "point"} {
			read := 0
			g := formula(50, 50, &read, func(x, y float64) float64 {
				if x == 20 && y >= 20 {
					return marker
				}
				return -6
			})
			g.Index = func(x, y float64) (float64, float64) { return x + 0.5, y + 0.5 }
			if got, warnings := f.lay(t, g, sampling); !near(got, slices.Repeat([]float64{-6}, 9)) || (len(warnings) == 1) == math.IsNaN(marker) {
				t.Errorf("%g by %s: %v, %v", marker, sampling, got, warnings)
			}
		}
	}
	read := 0
	if got, warnings := f.lay(t, formula(50, 50, &read, func(x, _ float64) float64 { return -979 - x }), "point"); got[1] != -999 || warnings != nil {
		t.Errorf("a slope through −999: %v, %v", got, warnings)
	}
}

func TestAHeaderAloneCannotAskForTime(t *testing.T) {
	f, read := newFixture(t, 1e8, 1e8, 1, 1), 0
	r := &reader{Source: Source{Path: "a", Points: f.Nodes}, mesh: f.File, size: 1000}
	_, err := r.grid(formula(1e8, 1e8, &read, math.Max), "mean")
	inputtest.Fault(t, err, 0, "too many for a file of 1000 bytes")
}

// generated makes a NetCDF-4 file from CDL, edited by pairs of old and new text.
func generated(t *testing.T, cdl string, edits ...string) string {
	t.Helper()
	path := inputtest.File(t, "grid", strings.NewReplacer(edits...).Replace(cdl))
	sharedtest.Output(t, "ncgen", "-k", "nc4", "-o", path+".nc", path)
	return path + ".nc"
}

const bedCDL = `netcdf b { dimensions: y = 2; x = 3; one = 1; two = 2;
variables: double x(x); x:units = "m"; float y(y); int crs; short z(y, x); z:_DeflateLevel = 1; z:units = "m";
data: x = 0, 10, 20; y = 0, 10; z = 1, 2, 3, 4, 5, 6; }`

func TestNetCDFGrids(t *testing.T) {
	f := newFixture(t, 20, 10, 2, 1)
	const units, values = `z:units = "m";`, "1, 2, 3, 4, 5, 6"
	for _, c := range []struct {
		edits  []string
		source Source
		factor float64
		says   string
	}{
		{nil, Source{}, 1, ""},
		{[]string{"y = 0, 10", "y = 10, 0", values, "4, 5, 6, 1, 2, 3"}, Source{}, 1, ""},
		{[]string{"z(y, x)", "z(one, x, y)", values, "1, 4, 2, 5, 3, 6"}, Source{}, 1, ""},
		{[]string{`x:units = "m"`, `x:units = "km"`, "0, 10, 20", "0, .01, .02", "float y(y)", `double y(y); y:units = "km"`, "y = 0, 10", "y = 0, .01"}, Source{}, 1, ""},
		{[]string{units, `z:scale_factor = 2.; z:units = "cm"; z:positive = "up";`}, Source{}, -0.02, ""},
		{[]string{units, `z:standard_name = "height_above_mean_sea_level";`}, Source{Negate: true}, -1, ""},
		{[]string{units, `z:long_name = "Elevation relative to sea level";`}, Source{}, -1, ""},
		{[]string{units, `z:long_name = "depth"; z:comment = "negative values are below the datum";`}, Source{}, -1, ""},
		{[]string{"x(x)", "topo_lon(x)", `x:units = "m";`, "", "x = 0", "topo_lon = 0", "y(y)", "topo_lat(y)", "y = 0", "topo_lat = 0"}, Source{}, 0, "no place on the globe"},
		{[]string{units, `z:positive = "up";`}, Source{Down: true}, 1, "holds elevations"},
		{[]string{units, `z:units = "ft";`}, Source{Scale: 0.3048}, 0.3048, ""},
		{[]string{units, `z:units = "ft";`}, Source{Scale: 2}, 2, `its unit as "ft"`},
		{[]string{units, `z:units = "K";`}, Source{}, 0, "no unit of length"},
		{[]string{units, `z:valid_max = 5s;`}, Source{}, 0, "no value at 1 node"},
		{[]string{"z(", "a(y, x); short b(", "z:", "b:", "z =", "b ="}, Source{}, 0, "not clear which variable"},
		{[]string{"z(", "a(y, x); short b(", "z:", "b:", "z =", "b ="}, Source{Attribute: "b"}, 1, ""},
		{[]string{"z(y, x)", "z(two, y, x)"}, Source{}, 0, `2 grids along "two"`},
		{[]string{"z(y, x)", "z(two, x)"}, Source{}, 0, "pair of axes"},
		{[]string{"0, 10, 20", "0, 20, 10"}, Source{}, 0, "neither rises nor falls"},
		{[]string{`x:units = "m"`, `x:units = "degrees_east"`, "y(y)", `y(y); y:units = "degrees_north"`}, Source{}, 0, "no place on the globe"},
		{[]string{`x:units = "m"`, `x:units = "degrees_east"`, "y(y)", `y(y); y:units = "degrees_north"`, "y = 0, 10", "y = 0, 100", "4, 5, 6", "31, 32, 33"}, Source{}, 1, ""},
		{[]string{bedCDL, `netcdf b { dimensions: side = 2; n = 6; variables: double x_range(side), y_range(side); int dimension(side); float z(n); z:node_offset = 1;
			data: x_range = -5, 25; y_range = -5, 15; dimension = 3, 2; z = 4, 5, 6, 1, 2, 3; }`}, Source{}, 1, ""},
	} {
		c.source.Path, c.source.Quantity = generated(t, bedCDL, c.edits...), "depth"
		got, warnings, err := Read(f.File, c.source)
		k := c.factor
		if said := fmt.Sprint(warnings, err); !strings.Contains(said, c.says) || c.says == "" && warnings != nil || k != 0 && !near(got, []float64{k, 2 * k, 3 * k, 4 * k, 5 * k, 6 * k}) {
			t.Errorf("%q: %v, %s", c.edits, got, said)
		}
	}
}

func TestAGridKeepsItsOwnCoordinates(t *testing.T) {
	f, zone := newFixture(t, 20, 10, 2, 1), geo.UTM{Zone: 31}
	var globe []mesh.Point
	for _, p := range f.Nodes { // the mesh is said to lie where the grid does
		lon, lat := zone.Inverse(500000+p.X, 6e6+p.Y)
		globe = append(globe, mesh.Point{X: lon, Y: lat})
	}
	mapped := func(mapping string) string {
		return generated(t, bedCDL, "0, 10, 20", "500000, 500010, 500020", "y = 0, 10", "y = 6000000, 6000010", "int crs;", "int crs; "+mapping, `z:units = "m"`, `z:grid_mapping = "crs"`)
	}
	for mapping, says := range map[string]string{
		`crs:epsg = 25831;`: "[] <nil>",
		`crs:grid_mapping_name = "transverse_mercator"; crs:longitude_of_central_meridian = 3; crs:scale_factor_at_central_meridian = 0.9996; crs:false_easting = 5e5;`: "[] <nil>",
		`crs:epsg_code = "EPSG:23031";`: "is taken for WGS 84",
	} {
		got, warnings, err := Read(f.File, Source{Path: mapped(mapping), Globe: globe})
		if !strings.Contains(fmt.Sprint(warnings, err), says) || err != nil || math.Abs(got[4]-5) > 1e-5 {
			t.Errorf("%s: %v, %v, %v", mapping, got, warnings, err)
		}
	}
	_, _, err := Read(f.File, Source{Path: mapped(`crs:epsg = 28992;`), Globe: globe})
	inputtest.Fault(t, err, 0, "EPSG:28992, and only longitude")
}

func TestAMeshMayCrossAGlobalGridsSeam(t *testing.T) {
	f, read := newFixture(t, 40, 40, 2, 2), 0
	g := formula(360, 181, &read, func(x, y float64) float64 { return geo.Wrap(x) + y })
	r := &reader{Source: Source{LonLat: true}, mesh: f.File}
	for _, p := range f.Nodes {
		r.Points = append(r.Points, mesh.Point{X: math.Mod(p.X+340, 360), Y: p.Y})
	}
	if got, err := r.grid(g, "mean"); err != nil || !near(got, []float64{-20, 0, 20, 0, 20, 40, 20, 40, 60}) {
		t.Error(got, err)
	}
}

func TestDamagedGridsGiveAClearError(t *testing.T) {
	f := newFixture(t, 20, 10, 2, 1)
	classic := generated(t, bedCDL, "z:_DeflateLevel = 1;", "")
	sharedtest.Output(t, "nccopy", "-k", "classic", classic, classic+"3")
	sharedtest.Output(t, "gdal_translate", "-q", "-of", "GTiff", "-co", "COMPRESS=LZW", inputtest.File(t, "a.asc", ascii), classic+".tif")
	for _, path := range []string{classic + "3", classic + ".tif"} {
		good, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		binfiletest.Damage(t, good, 300, func(data []byte) error {
			_, _, err := f.read(string(data), Source{Quantity: "depth"})
			return err
		})
	}
}

func TestABAGIsRefusedByName(t *testing.T) {
	path := generated(t, "netcdf b { group: BAG_root { dimensions: n = 2; variables: float elevation(n, n); } }")
	_, _, err := Read(newFixture(t, 20, 10, 2, 1).File, Source{Path: path, Quantity: "depth"})
	inputtest.Fault(t, err, 0, "(BAG)")
}
