// Package weather gives the model its wind and air pressure: from a series that
// holds everywhere, from a NetCDF grid, or from a storm's best track.
package weather

import (
	"bytes"
	"io"
	"math"
	"sort"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/mesh"
)

// Options describes the run that the weather must cover.
type Options struct {
	input.Clock
	Duration float64      // s
	Units    string       // of a wind that has none
	Points   []mesh.Point // the nodes, in the metres of the mesh's file
	LonLat   []mesh.Point // the nodes in degrees east and north; nil if unknown
	North    []mesh.Point // at each node, the unit vector to true north; nil if that is along y
}

const (
	ambient     = 101300.0 // Pa
	fastestWind = 150.0    // m/s; anything more is a mistake
	degree      = math.Pi / 180
)

// Read tells from a file's content whether it is a grid, a track or a series, and reads it.
func Read(path string, o Options) (dg.Weather, []*input.Error, error) {
	f, _, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return nil, nil, err
	}
	magic := make([]byte, 4)
	_, _ = io.ReadFull(f, magic) // the reader of text reports a short file
	_ = f.Close()                // nothing was written
	switch {
	case bytes.HasPrefix(magic, []byte("CDF")), bytes.HasPrefix(magic, []byte("\x89HDF")):
		return ReadGrid(path, o)
	case string(magic) == "GRIB":
		return nil, nil, &input.Error{File: path, Problem: "this is a GRIB file", Fix: "convert it to classic NetCDF, for example with grib_to_netcdf or cdo -f nc copy"}
	}
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	if atcfRow.MatchString(text[:min(len(text), 1<<16)]) {
		return parseTrack(path, text, o)
	}
	return parseUniform(path, text, o)
}

// Constant is the same weather everywhere and always.
type Constant dg.Air

// At implements dg.Weather.
func (c Constant) At(dst []dg.Air, _ float64) {
	for i := range dst {
		dst[i] = dg.Air(c)
	}
}

// Ramp multiplies the wind, and the pressure's departure from its usual value,
// by tanh(2t/seconds). With 0 seconds it returns w.
func Ramp(w dg.Weather, seconds float64) dg.Weather {
	if seconds == 0 {
		return w
	}
	return ramped{w, seconds}
}

type ramped struct {
	full    dg.Weather
	seconds float64
}

func (r ramped) At(dst []dg.Air, t float64) {
	r.full.At(dst, t)
	share := math.Tanh(2 * t / r.seconds)
	for i, air := range dst {
		dst[i] = blend(dg.Air{Pressure: ambient}, air, share)
	}
}

// onMap turns winds to the east and the north onto the axes of the mesh's map.
func (o Options) onMap(w dg.Weather) dg.Weather {
	if o.North == nil {
		return w
	}
	return turned{w, o.North}
}

type turned struct {
	onGlobe dg.Weather
	north   []mesh.Point
}

func (w turned) At(dst []dg.Air, t float64) {
	w.onGlobe.At(dst, t)
	for i, air := range dst {
		n := w.north[i]
		dst[i].WindX, dst[i].WindY = air.WindX*n.Y+air.WindY*n.X, air.WindY*n.Y-air.WindX*n.X
	}
}

func lerp(a, b, w float64) float64 { return a + w*(b-a) }

func blend(a, b dg.Air, w float64) dg.Air {
	return dg.Air{WindX: lerp(a.WindX, b.WindX, w), WindY: lerp(a.WindY, b.WindY, w), Pressure: lerp(a.Pressure, b.Pressure, w)}
}

// bracket returns the entries of a rising list on either side of x, and the
// weight of the second. Beyond an end, both are that end.
func bracket(list []float64, x float64) (i, j int, w float64) {
	j = sort.SearchFloat64s(list, x)
	switch {
	case j == len(list):
		return j - 1, j - 1, 0
	case j == 0 || list[j] == x:
		return j, j, 0
	}
	return j - 1, j, (x - list[j-1]) / (list[j] - list[j-1])
}

func (o Options) needLonLat(file, what string) error {
	if o.LonLat != nil {
		return nil
	}
	return &input.Error{File: file, Problem: what + " is in longitude and latitude, but the case does not say where on Earth the mesh lies",
		Fix: `set mesh.coordinates = "lonlat", or give the mesh's UTM zone`}
}

// windFactor returns the size in m/s of a wind's unit, or else of the case's.
func (o Options) windFactor(file string, line int, unit string) (float64, error) {
	if unit == "" {
		unit = o.Units
	}
	if unit == "" {
		return 0, &input.Error{File: file, Line: line, Problem: "the file does not say in which unit the wind is", Fix: "set " + o.Key("units") + `, for example to "m/s" or "knots"`}
	}
	factor, err := input.Unit(unit, input.Speed)
	return factor, input.At(err, file, line)
}
