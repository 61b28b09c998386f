// Package weather gives the model its wind and air pressure: from a series that
// holds everywhere, from a grid in NetCDF or one of ADCIRC's formats, or from a storm's track.
package weather

import (
	"bytes"
	"errors"
	"io"
	"math"
	"regexp"
	"sort"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/windfile"
	"swe-da/mesh"
)

// Options describes the run that the weather must cover.
type Options struct {
	input.Clock
	Duration float64       // s
	Units    string        // of a wind that has none
	Points   []mesh.Point  // the nodes, in the metres of the mesh's file
	LonLat   []mesh.Point  // the nodes in degrees east and north; nil if unknown
	North    []mesh.Point  // at each node, the unit vector to true north; nil if that is along y
	Columns  input.Columns // of a series
	// Nodes lists those that are to have weather, or is nil for all. A file is checked against all the same.
	Nodes []int

	// First is the time of the first record, and Interval that between records, where they overrule a file's dates.
	First    *float64
	Interval float64
	// Calm makes the air calm wherever and whenever the file does not reach.
	Calm    bool
	Storm   string  // which of a file's tracks
	NWS8    *NWS8   // nil for our own form of a storm
	MaxDrag float64 // with which a stress is turned back into a wind
}

const (
	ambient     = 101300.0 // Pa
	fastestWind = 150.0    // m/s; anything more is a mistake
	degree      = math.Pi / 180
)

// Read tells from a file's content whether it is a grid, a track or a series, and reads it.
func Read(path string, o Options) (Source, []*input.Error, error) {
	f, _, err := input.Open(path, math.MaxInt64)
	if err != nil {
		return nil, nil, err
	}
	magic := make([]byte, 1<<16)
	n, _ := io.ReadFull(f, magic) // the reader of text reports a short file
	magic = magic[:n]
	_ = f.Close() // nothing was written
	switch {
	case owiStart.Match(magic):
		return ReadOWI([]OWIGrid{{File: path}}, o)
	case netcdf.Is(magic):
		return o.byOwnTimes(path, ReadGrid)
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")):
		return o.byOwnTimes(path, ReadUniform)
	}
	if err := input.Foreign(path, magic); err != nil {
		return nil, nil, err
	}
	// An archive of tracks may have more cells than a table, as only one storm is kept.
	if start, _ := input.Decode(path, magic); !isTrack(start) { // a fault is reported below
		if err := windfile.CheckSize(path, o.Columns); err != nil {
			return nil, nil, err
		}
	}
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return nil, nil, err
	}
	switch {
	case owiStart.MatchString(head(text)):
		return ReadOWI([]OWIGrid{{File: path}}, o)
	case isTrack(text):
		return parseTrack(path, text, o)
	case bareNumbers.MatchString(head(text)) && strings.HasSuffix(path, ".22"):
		return nil, nil, &input.Error{File: path, Problem: "this looks like one of ADCIRC's wind files, which do not say what they hold",
			Fix: "describe it in " + o.Key("fort22") + ", or for OWI winds name fort.222; swe-da import adcirc does either"}
	}
	return o.byOwnTimes(path, func(path string, o Options) (Source, []*input.Error, error) { return parseUniform(path, text, o) })
}

var bareNumbers = regexp.MustCompile(`^[-+.,\d\seEdD#]*(!|$)`)

// byOwnTimes reads a file whose times cannot be overruled or padded.
func (o Options) byOwnTimes(path string, read func(string, Options) (Source, []*input.Error, error)) (Source, []*input.Error, error) {
	if o.First != nil || o.Interval > 0 || o.Calm {
		return nil, nil, &input.Error{File: path, Problem: "a series or a NetCDF grid keeps its own times, and must cover the run",
			Fix: "remove " + input.List([]string{o.Key("first"), o.Key("interval"), o.Key("outside")}) + ", which are for ADCIRC's files and tracks"}
	}
	return read(path, o)
}

// cover sets a file's first and last times against the run.
func (o Options) cover(path, format string, first, last float64) ([]*input.Error, error) {
	fault, short := errors.AsType[*input.Error](o.Cover(path, first, last, o.Duration))
	if !short {
		return nil, nil
	}
	fault.Problem = format + ": " + fault.Problem
	if !o.Calm {
		fault.Fix += ", or set " + o.Key("outside") + ` = "calm"`
		return nil, fault
	}
	if first >= o.Duration || last <= 0 {
		fault.Fix = "the air is calm throughout, so check time.start"
		return []*input.Error{fault}, nil
	}
	return nil, nil
}

// Constant is the same weather everywhere and always.
type Constant dg.Air

// At implements dg.Weather.
func (c Constant) At(dst []dg.Air, _ float64) {
	for i := range dst {
		dst[i] = dg.Air(c)
	}
}

// Fill implements Source.
func (c Constant) Fill(dst []dg.Air, _ int, t float64) { c.At(dst, t) }

// Ramp brings a forcing in smoothly. The zero value is no ramp.
type Ramp struct{ Start, Length float64 }

// At returns the share of the forcing that acts at time t.
func (r Ramp) At(t float64) float64 {
	if r.Length == 0 {
		return 1
	}
	return max(math.Tanh(2*(t-r.Start)/r.Length), 0)
}

// Scale multiplies the wind by a factor, and ramps it and the pressure's departure from its usual value.
func Scale(w Source, factor float64, ramp Ramp) Source {
	if factor == 1 && ramp.Length == 0 {
		return w
	}
	return scaled{w, factor, ramp}
}

type scaled struct {
	full   Source
	factor float64
	ramp   Ramp
}

func (s scaled) Fill(dst []dg.Air, first int, t float64) {
	s.full.Fill(dst, first, t)
	share := s.ramp.At(t)
	for i, air := range dst {
		air.WindX, air.WindY = s.factor*air.WindX, s.factor*air.WindY
		dst[i] = blend(dg.Air{Pressure: ambient}, air, share)
	}
}

// onMap turns winds to the east and the north onto the axes of the mesh's map.
func (o Options) onMap(w Source) Source {
	if o.North == nil {
		return w
	}
	return turned{w, atNodes(o, o.North)}
}

type turned struct {
	onGlobe Source
	north   []mesh.Point
}

func (w turned) Fill(dst []dg.Air, first int, t float64) {
	w.onGlobe.Fill(dst, first, t)
	for i, air := range dst {
		n := w.north[first+i]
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
