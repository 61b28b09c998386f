package weather

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/numeric/geo"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// cfGrid makes a file on a grid of 2 × 2 points. In the variables, GRID stands for its
// two dimensions, and in the data a number in brackets stands for a whole grid of it.
func cfGrid(t *testing.T, kind, dims, variables, data string) string {
	t.Helper()
	for strings.Contains(data, "[") {
		before, rest, _ := strings.Cut(data, "[")
		value, after, _ := strings.Cut(rest, "]")
		data = before + strings.Repeat(value+",", 3) + value + after
	}
	if !strings.Contains(variables, "x(x)") {
		variables, data = `double x(x), y(y); x:units = "degrees_east"; y:units = "degrees_north";`+variables, "x = 0, 9; y = 50, 65;"+data
	}
	path := inputtest.File(t, "w", fmt.Sprintf("netcdf w { dimensions: x = 2; y = 2; %s variables: %s data: %s }", dims, strings.ReplaceAll(variables, "GRID", "y, x"), data))
	sharedtest.Output(t, "ncgen", "-k", kind, "-o", path+".nc", path)
	return path + ".nc"
}

const (
	fromNoon = `"hours since 2020-09-14 12:00";`
	timeAxis = "double time(time); time:units = " + fromNoon
	twoTimes = "time = 0, 6; "
)

func cfRun() Options {
	o := run(mesh.Point{X: 5, Y: 60})
	o.Units = "m/s"
	return o
}

// Each file has an eastward wind of 2 m/s at the run's start and 8 m/s at its end.
func TestGridsFollowCF(t *testing.T) {
	const issued = `time:standard_name = "forecast_reference_time"; step:units = "hours";`
	for name, c := range map[string][3]string{
		"steps from a start": {"step = 3;", "double time, step(step); float u10(step, GRID), v10(step, GRID); time:units = " + fromNoon + issued,
			"time = -6; step = 0, 6, 12; u10 = [50], [2], [8]; v10 = [0], [0], [0];"},
		"starts with one step": {"time = 2;", timeAxis + "double step; float u10(time, GRID), v10(time, GRID);" + issued,
			"time = -3, 3; step = 3; u10 = [2], [8]; v10 = [0], [0];"},
		"times of validity": {"time = 2;", timeAxis + "double valid_time(time); float u10(time, GRID), v10(time, GRID); valid_time:units = " + fromNoon,
			"time = -3, 3; valid_time = 0, 6; u10 = [2], [8]; v10 = [0], [0];"},
		"overlapping forecasts": {"time = 2; step = 2;", timeAxis + "double step(step); float u10(time, step, GRID), v10(time, step, GRID);" + issued,
			"time = -6, 0; step = 0, 6; u10 = [50], [50], [2], [8]; v10 = [0], [0], [0], [0];"},
		"time last": {"time = 2; number = 1;", timeAxis + "float u10(number, GRID, time), v10(number, GRID, time);",
			twoTimes + "u10 = 2, 8, 2, 8, 2, 8, 2, 8; v10 = [0], [0];"},
		"several heights": {"time = 2; height = 2;", timeAxis + `float height(height), u(time, height, GRID), v(time, height, GRID); height:units = "m";`,
			twoTimes + "height = 80, 10; u = [50], [2], [50], [8]; v = [9], [0], [9], [0];"},
		"heights in words": {"time = 2;", timeAxis + `float a(time, GRID), b(time, GRID), v10(time, GRID); a:standard_name = "eastward_wind";
			a:long_name = "100 metre U wind"; b:standard_name = "eastward_wind"; b:long_name = "wind at 10m, in m s-1";`, twoTimes + "a = [50], [50]; b = [2], [8]; v10 = [0], [0];"},
		"preliminary values": {"time = 2; expver = 2;", timeAxis + "float u10(time, expver, GRID), v10(time, expver, GRID);",
			twoTimes + "u10 = [2], [_], [_], [8]; v10 = [0], [_], [_], [0];"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := sample(t, cfGrid(t, "nc4", c[0], c[1], c[2]), cfRun(), 7200)[0]; !near(got, dg.Air{WindX: 4, Pressure: ambient}, 1e-9) {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestWhatAGridStatesIsNotPassedOver(t *testing.T) {
	const wind, calm, pressure = "float u(time, GRID), v(time, GRID);", "u = [0], [0]; v = [0], [0];", `float msl(time, GRID); msl:units = "Pa";`
	for words, c := range map[string][2]string{
		`"u" is at 100 m`:        {wind + `float z; z:units = "m"; u:coordinates = "z";`, calm + "z = 100;"},
		`"u" is at 850 hPa`:      {wind + `float level; level:units = "hPa"; u:coordinates = "level";`, calm + "level = 850;"},
		"no wind or pressure":    {wind + `u:standard_name = "eastward_sea_water_velocity"; v:standard_name = "northward_sea_water_velocity";`, calm},
		"is 99.9":                {wind, "u = [3], [99.9]; v = [0], [0];"},
		"is -9999 Pa":            {pressure, "msl = [-9999], [-9999];"},
		"is 0 Pa":                {pressure, "msl = [101000], [0];"},
		"outside the valid":      {pressure + "msl:valid_min = 90000.f;", "msl = [101000], [80000];"},
		"look like hectopascals": {pressure, "msl = [1010], [1005];"},
		"rotated pole":           {wind + `double x(x), y(y); x:standard_name = "grid_longitude";`, calm + "x = 0, 9; y = 50, 65;"},
		"map is lambert":         {wind + `double x(x), y(y); int crs; crs:grid_mapping_name = "lambert"; u:grid_mapping = "crs";`, calm + "x = 0, 9; y = 50, 65;"},
	} {
		_, warnings, err := Read(cfGrid(t, "classic", "time = 2;", timeAxis+c[0], twoTimes+c[1]), cfRun())
		if said := fmt.Sprint(warnings, err); !strings.Contains(said, words) {
			t.Errorf("want %q, got %s", words, said)
		}
	}
}

func TestWindsOnAMapAreTurnedByWhatTheyAre(t *testing.T) {
	o, ours, theirs := cfRun(), geo.UTM{Zone: 31}, geo.UTM{Zone: 32}
	o.Points, o.North = make([]mesh.Point, 1), make([]mesh.Point, 1)
	o.Points[0].X, o.Points[0].Y = ours.Forward(5, 60)
	o.North[0].X, o.North[0].Y = ours.North(5, 60)
	// The convergence of the meridians is very nearly the longitude from the zone's own, times the sine of the latitude.
	sine := math.Sin(60 * degree)
	for attributes, turn := range map[string]float64{
		``:                                   0,
		`u:standard_name = "eastward_wind";`: 2 * sine,
		fmt.Sprintf(`u:grid_mapping = "crs"; crs:epsg = %d;`, theirs.EPSG()): 6 * sine,
	} {
		path := cfGrid(t, "classic", "time = 2;", timeAxis+"double x(x), y(y); int crs; float u(time, GRID), v(time, GRID);"+attributes,
			twoTimes+"x = 0, 1e6; y = 6e6, 7e6; u = [10], [10]; v = [0], [0];")
		if got := sample(t, path, o, 0)[0]; !near(got, dg.Air{WindX: 10 * math.Cos(turn*degree), WindY: 10 * math.Sin(turn*degree), Pressure: ambient}, 1e-3) {
			t.Errorf("%s: got %v", attributes, got)
		}
	}
}

func TestDamagedGridGivesAClearError(t *testing.T) {
	path := cfGrid(t, "classic", "time = 2; step = 2; z = 1;", timeAxis+`double step(step), z(z); float u10(time, step, z, GRID), v10(time, step, z, GRID); step:units = "hours"; z:units = "m";`,
		"time = -6, 0; step = 0, 6; z = 10; u10 = [1], [1], [2], [8]; v10 = [0], [0], [0], [0];")
	good, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	binfiletest.Damage(t, good, 500, func(data []byte) error {
		inputtest.Write(t, path, string(data))
		_, _, err := ReadGrid(path, cfRun())
		return err
	})
}
