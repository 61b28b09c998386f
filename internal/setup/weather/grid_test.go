package weather

import (
	"math"
	"path/filepath"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/format/netcdf"
	"swe-da/mesh"
)

// archive describes a file in the style of ERA5, with packed values. Its
// fields are linear in the indices i of x, j of y and k of time.
type archive struct {
	xName, yName, timeUnits, calendar, windUnits string
	x, y, times                                  []float64
	xFirst, hole                                 bool
}

func era5() archive {
	return archive{xName: "longitude", yName: "latitude", timeUnits: "hours since 1900-01-01 00:00:0.0", calendar: "gregorian", windUnits: "m s**-1",
		x: []float64{0, 90, 180, 270}, y: []float64{60, 50, 40}, times: []float64{1058070, 1058076, 1058082, 1058088}} // from 06:00
}

func (a archive) write(t *testing.T) string {
	t.Helper()
	when, y, x := netcdf.Dim{Name: "time", Unlimited: true}, netcdf.Dim{Name: a.yName, Len: len(a.y)}, netcdf.Dim{Name: a.xName, Len: len(a.x)}
	dims := []netcdf.Dim{when, y, x}
	if a.xFirst {
		dims = []netcdf.Dim{when, x, y}
	}
	packed := func(name, units string, offset float64) netcdf.Var {
		return netcdf.Var{Name: name, Type: netcdf.Short, Dims: dims, Attrs: netcdf.Attrs{netcdf.Text("units", units),
			netcdf.Numbers("scale_factor", netcdf.Double, 0.5), netcdf.Numbers("add_offset", netcdf.Double, offset), netcdf.Numbers("_FillValue", netcdf.Short, -32767)}}
	}
	path := filepath.Join(t.TempDir(), "w.nc")
	w, err := netcdf.Create(path, netcdf.Header{Dims: dims, Vars: []netcdf.Var{
		{Name: a.xName, Type: netcdf.Float, Dims: []netcdf.Dim{x}}, {Name: a.yName, Type: netcdf.Float, Dims: []netcdf.Dim{y}},
		{Name: "time", Type: netcdf.Double, Dims: dims[:1], Attrs: netcdf.Attrs{netcdf.Text("units", a.timeUnits), netcdf.Text("calendar", a.calendar)}},
		packed("u10", a.windUnits, 1), packed("v10", a.windUnits, 0), packed("msl", "hPa", 1000),
	}})
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	check(err)
	check(w.Put(a.xName, a.x))
	check(w.Put(a.yName, a.y))
	for k, at := range a.times {
		var u, v, p []float64
		for n := range x.Len * y.Len {
			i, j := n%x.Len, n/x.Len
			if a.xFirst {
				i, j = n/y.Len, n%y.Len
			}
			u, v, p = append(u, float64(2*i)), append(v, float64(2*j)), append(p, float64(2*k))
		}
		if a.hole {
			v[1] = math.NaN()
		}
		check(w.Append([]float64{at}, u, v, p))
	}
	check(w.Close())
	return path
}

func TestGrid(t *testing.T) {
	global := []mesh.Point{{X: 45, Y: 57.5}, {X: -22.5, Y: 40}, {X: -180, Y: 60}}
	want := []dg.Air{{WindX: 1.5, WindY: 0.25, Pressure: 100125}, {WindX: 1.75, WindY: 2, Pressure: 100125}, {WindX: 3, Pressure: 100125}}
	for name, edit := range map[string]func(*archive){
		"as it is":         func(*archive) {},
		"longitude first":  func(a *archive) { a.xFirst = true },
		"west as negative": func(a *archive) { a.x = []float64{0, 90, -180, -90} },
		"days, in a zone": func(a *archive) {
			a.timeUnits, a.times = "days since 2020-09-14T08:00:00+02:00", []float64{0, 0.25, 0.5, 0.75}
		},
		"a Julian origin": func(a *archive) {
			a.timeUnits, a.times = "hours since 1-1-1 00:00:0.0", []float64{17704398, 17704404, 17704410, 17704416}
		},
	} {
		a := era5()
		edit(&a)
		for i, got := range sample(t, a.write(t), run(global...), 5400) {
			if !near(got, want[i], 1e-9) {
				t.Errorf("%s, at %v: got %v, want %v", name, global[i], got, want[i])
			}
		}
	}
	a := era5()
	a.xName, a.yName, a.timeUnits, a.times = "x", "y", "seconds", []float64{-21600, 0, 21600}
	if got := sample(t, a.write(t), Options{Duration: 21600, Points: global[:1]}, 5400)[0]; !near(got, want[0], 1e-9) {
		t.Errorf("in metres: got %v", got)
	}
}

func TestGridMistakesAreNamed(t *testing.T) {
	for words, edit := range map[string]func(*archive){
		"covers longitude 0 to 30":            func(a *archive) { a.x = []float64{0, 10, 20, 30} },
		"covers 2020-09-14 06:00:00 UTC to":   func(a *archive) { a.times = a.times[:2] },
		"repeated":                            func(a *archive) { a.times[2] = a.times[1] },
		"longitude 90, latitude 60, beside":   func(a *archive) { a.hole = true },
		"weather.units":                       func(a *archive) { a.windUnits = "" },
		"360_day":                             func(a *archive) { a.calendar = "360_day" },
		"not those of a time":                 func(a *archive) { a.timeUnits = "months since 2020-01-01" },
		"neither rises nor falls":             func(a *archive) { a.y = []float64{60, 40, 50} },
		`"south_north" of "u10" is no axis o`: func(a *archive) { a.yName = "south_north" },
	} {
		a := era5()
		edit(&a)
		_, _, err := Read(a.write(t), run(mesh.Point{X: 45, Y: 55}))
		inputtest.Fault(t, err, 0, words)
	}
}
