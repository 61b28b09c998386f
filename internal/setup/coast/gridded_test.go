package coast

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input/inputtest"
)

// loadGridded loads a case of testdata/gridded. Each .nc there is ncgen's of the .cdl beside it.
func loadGridded(name string, sets ...string) (*Coast, error) {
	if !strings.Contains(name, "/") {
		name += "/case"
	}
	c, err := casefile.Load(filepath.Join("testdata/gridded", name+".toml"), sets...)
	if err != nil {
		return nil, err
	}
	return Load(c)
}

func TestMeshesAndBedsAsPeopleHaveThem(t *testing.T) {
	for name, want := range map[string]struct {
		nodes, cells int
		low, high    float64
		warning      string
	}{
		"gebco-netcdf":             {4, 2, 10, 20, ""},
		"geotiff":                  {6, 4, 8, 8, ""},
		"gmsh-refusals/o6":         {60, 92, 5, 5, "92 elements of higher order"},
		"gmsh-refusals/par22":      {60, 92, 5, 5, ""},
		"gmsh-refusals/part41":     {60, 92, 5, 5, ""},
		"grid-marker-blended":      {6, 4, 5.09, 7, "1 value of -32767"},
		"mesh-nan-depths":          {4, 2, 5, 5, ""},
		"mike-mesh":                {4, 2, 5, 5, `its boundary "code2"`},
		"reoriented-unsaid":        {4, 2, 20, 20, "turned 1 clockwise element"},
		"selafin":                  {4, 2, 5, 5, ""},
		"soundings-taken-for-mesh": {6, 4, 4.7, 7.1, "left out 1 row"},
	} {
		co, err := loadGridded(name)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		low, high := slices.Min(co.Model.Config.Depth), slices.Max(co.Model.Config.Depth)
		if len(co.Mesh.Nodes) != want.nodes || len(co.Mesh.Cells) != want.cells || math.Hypot(low-want.low, high-want.high) > 1e-6 || !strings.Contains(fmt.Sprint(co.Warnings), want.warning) {
			t.Errorf("%s: %d nodes, %d cells, depths %g to %g, %v", name, len(co.Mesh.Nodes), len(co.Mesh.Cells), low, high, co.Warnings)
		}
	}
}

func TestWeatherGridsAsPeopleHaveThem(t *testing.T) {
	air := func(name string, at float64, sets ...string) []dg.Air {
		co, err := loadGridded(name, append(sets, "weather.ramp=0")...)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		air := make([]dg.Air, len(co.Mesh.Nodes))
		co.Model.Config.Weather.At(air, at)
		return air
	}
	for name, want := range map[string]float64{"cf-standard-name-height": 20, "cf-step-axis": 0, "cf-wgrib2-time": 20, "era5-cds": 10} {
		if a := air(name, 6*3600)[0]; math.Abs(math.Hypot(a.WindX, a.WindY)-want) > 1e-9 || a.Pressure < 100900 || a.Pressure > 101301 {
			t.Errorf("%s: %+v, want a wind of %g m/s", name, a, want)
		}
	}
	onMap, onGlobe := air("utm-grid-wind", 0), air("utm-grid-wind", 0, "weather.file=ll.nc")
	if !slices.EqualFunc(onMap, onGlobe, func(a, b dg.Air) bool { return math.Hypot(a.WindX-b.WindX, a.WindY-b.WindY) < 1e-9 && a.WindX < -1 }) {
		t.Errorf("a wind to true north is %v on x and y, and %v on longitude and latitude", onMap[0], onGlobe[0])
	}
	_, err := loadGridded("cf-valid-range")
	inputtest.Fault(t, err, 0, "outside the valid range")
}
