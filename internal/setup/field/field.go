// Package field takes a value for every node of a mesh from a file: a grid in
// NetCDF, GeoTIFF or ESRI's ASCII, a fort.13, scattered points, GeoJSON polygons or another mesh.
package field

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"swe-da/internal/format/binfile"
	"swe-da/internal/format/geotiff"
	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/raster"
	"swe-da/internal/format/scan"
	"swe-da/internal/format/xlsx"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

// Source says where a field comes from and how to read it.
type Source struct {
	Path string
	// Quantity is the case's key for the field: "depth", "n", "cf", "drag",
	// "level" or "zones". It picks the usual attribute where Attribute is empty.
	// Zones are never blended, and polygons with no value count from 1, with 0 outside them.
	Quantity string
	// Attribute names the fort.13 attribute, the GeoJSON property, or the column, variable or band to read.
	Attribute string
	// Negate turns the file's elevations into depths, and Scale, unless 0, multiplies its values.
	Negate bool
	Scale  float64
	// Down says that the case calls the values depths, whatever the file calls them.
	Down bool
	// Default is the value at nodes that the file does not cover. Neither Negate nor Scale changes it.
	Default *float64
	// Registration is "point" where a grid's values start at its corner, whatever its header says.
	Registration string
	// Sampling is "mean" to average a grid where it is much finer than the mesh, or "point" not to. Empty leaves it to the format.
	Sampling string
	// Coordinates are the file's as the case gives them: "metres", "lonlat" or empty.
	Coordinates string
	// Globe holds the nodes' longitudes and latitudes, or is nil. With it a file may have coordinates of its own.
	Globe []mesh.Point
	// Points are the mesh's nodes in the coordinates of a file that states none, and LonLat says
	// whether those are degrees. With nil Points both are as in the mesh's own file.
	Points []mesh.Point
	LonLat bool
}

// reader holds one reading of a Source. Its readers return NaN where the file has no value.
type reader struct {
	Source
	mesh     *mesh.File
	size     int64   // of the file
	crs      geo.CRS // of Points, where the file states it
	warnings []*input.Error
}

// formats holds a reader for each kind of text. The first that recognises the text reads it.
var formats = []struct {
	recognise func(text string) bool
	read      func(r *reader, text string) ([]float64, error)
}{
	{isGeoJSON, unplaced((*reader).polygons)},
	{raster.IsASCII, (*reader).decodedGrid},
	{isFort13, (*reader).fort13},
	{meshfile.Recognise, (*reader).otherMesh},
	{func(string) bool { return true }, unplaced((*reader).scattered)},
}

// unplaced is for the formats that do not state their coordinates.
func unplaced(read func(*reader, string) ([]float64, error)) func(*reader, string) ([]float64, error) {
	return func(r *reader, text string) ([]float64, error) {
		if err := r.checkCoordinates(); err != nil {
			return nil, err
		}
		return read(r, text)
	}
}

// Read returns the source's value at each node of m. The file's content tells its format.
func Read(m *mesh.File, source Source) (values []float64, warnings []*input.Error, err error) {
	r := &reader{Source: source, mesh: m}
	if r.Points == nil {
		r.Points, r.LonLat = m.Coordinates, m.LonLat
	}
	if m.LonLat {
		r.Globe = m.Coordinates
	}
	if values, err = r.read(); err == nil {
		err = r.finish(values)
	}
	if err != nil {
		return nil, nil, err
	}
	return values, r.warnings, nil
}

func (r *reader) read() ([]float64, error) {
	file, size, err := input.Open(r.Path, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	in := &binfile.File{ReaderAt: file, Size: size, Path: r.Path, Format: "GeoTIFF"}
	r.size = size
	start := in.Start()
	switch err := input.Foreign(r.Path, start); {
	case err != nil:
		return nil, err
	case geotiff.Is(start):
		return r.geoTIFF(in)
	case netcdf.Is(start):
		return r.netCDF()
	case xlsx.Is(start):
		return r.workbook()
	case meshfile.IsSelafin(start):
		return r.binaryMesh()
	case !isGeoJSON(string(start)) && raster.IsASCII(string(start)):
		return r.asciiGrid(file, size)
	}
	if err := input.CheckCells(r.Path, input.MaxData, headsPoints); err != nil {
		return nil, err
	}
	data, err := input.ReadBytes(r.Path, input.MaxData)
	if err != nil {
		return nil, err
	}
	text, err := meshfile.Decode(r.Path, data)
	if err != nil {
		return nil, err
	}
	format := 0
	for !formats[format].recognise(text) {
		format++
	}
	return formats[format].read(r, text)
}

// finish scales the values and fills or refuses the gaps.
func (r *reader) finish(values []float64) error {
	factor := cmp.Or(r.Scale, 1)
	if r.Negate {
		factor = -factor
	}
	missing, first := 0, 0
	for n, v := range values {
		if values[n] = factor*v + 0; !math.IsNaN(v) {
			continue
		}
		if missing++; missing == 1 {
			first = n
		}
		if r.Default != nil {
			values[n] = *r.Default
		}
	}
	switch {
	case missing == len(values) && r.crs.Stated():
		return r.errorAt(0, "check that the file is of this area, and mesh.coordinates and mesh.utm_zone",
			"the file, in %s, covers no node of the mesh, which has %s", r.crs.Name, r.describe(first))
	case missing == len(values):
		return r.errorAt(0, "check that both have the same coordinates, or give the field its own with the key coordinates",
			"the file covers no node of the mesh, which has %s", r.describe(first))
	case missing > 0 && r.Default == nil:
		return r.errorAt(0, "extend the file, or give the field a value for such nodes with the key default",
			"the file has no value at %s of the mesh, starting with %s", scan.Plural(missing, "node"), r.describe(first))
	}
	return nil
}

func (r *reader) zones() bool { return r.Quantity == "zones" }

// describe names a node for a message.
func (r *reader) describe(node int) string {
	return fmt.Sprintf("node %d at (%.8g, %.8g)", r.mesh.IDs[node], r.Points[node].X, r.Points[node].Y)
}

func (r *reader) errorAt(line int, fix, format string, args ...any) *input.Error {
	return &input.Error{File: r.Path, Line: line, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

func (r *reader) warn(fix, format string, args ...any) {
	r.warnings = append(r.warnings, r.errorAt(0, fix, format, args...))
}

// turns lists what may be added to an x without moving it.
func turns(lonLat bool) []float64 {
	if lonLat {
		return []float64{0, 360, -360}
	}
	return []float64{0}
}

// sample calls at for each node. Where that gives NaN for a longitude, it tries the same meridian a turn away.
func (r *reader) sample(at func(mesh.Point) float64) []float64 {
	values := make([]float64, len(r.Points))
	for n, p := range r.Points {
		for _, turn := range turns(r.LonLat) {
			if values[n] = at(mesh.Point{X: p.X + turn, Y: p.Y}); !math.IsNaN(values[n]) {
				break
			}
		}
	}
	return values
}

// usualNames holds the attributes, properties and columns that each quantity goes by.
var usualNames = map[string][]string{
	"depth": {"depth", "bathymetry", "elevation", "bed", "z"},
	"n":     {Manning, "n", "manning", "manning_n", "mannings_n", "roughness"},
	"cf":    {Quadratic, "cf", "cd"},
	"drag":  {Drag, "drag"},
	"level": {Geoid, "level"},
	"zones": {"zone", "zones"},
}

// choose returns the index among names of the Attribute, or failing one the quantity's usual name, or -1.
func (r *reader) choose(names []string) int {
	wanted := append([]string{}, usualNames[r.Quantity]...)
	wanted = append(wanted, "value")
	if r.Attribute != "" {
		wanted = []string{r.Attribute}
	}
	for _, want := range wanted {
		for i, name := range names {
			if bare, _ := input.Heading(name); strings.EqualFold(name, want) || input.Fold(bare) == input.Fold(want) {
				return i
			}
		}
	}
	return -1
}

// noChoice is the error for a file in which choose finds nothing.
func (r *reader) noChoice(kind string, names []string) error {
	if r.Attribute != "" {
		return r.errorAt(0, input.Suggest(r.Attribute, names), "the file has no %s %s", kind, input.Quote(r.Attribute))
	}
	if len(names) == 0 {
		return r.errorAt(0, "add one with the field's values", "the file has no %s that holds a number for the field", kind)
	}
	return r.errorAt(0, "name one with the key attribute: "+input.List(names), "it is not clear which %s holds %s", kind, cmp.Or(r.Quantity, "the field"))
}
