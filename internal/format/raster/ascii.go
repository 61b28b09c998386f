package raster

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
)

// maxGrid is the most values that an ASCII grid may have.
const maxGrid = 1_000_000_000

var gridKeys = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

// ascii is an ESRI ASCII grid.
type ascii struct {
	columns, rows int
	x, y          float64 // of the south-western value
	dx, dy        float64
	values        []float64 // north row first; NaN where there is none
}

// IsASCII reports whether a text is an ESRI ASCII grid.
func IsASCII(text string) bool {
	s := scan.New("", text)
	for seen := 0; seen < 8 && s.Next(); seen++ {
		if strings.EqualFold(s.Fields[0], "ncols") {
			return true
		}
	}
	return false
}

// FromASCII reads an ESRI ASCII grid, with its .prj file if that states degrees or a
// map that is known. Points says that the values start at the corner, whatever the header says.
func FromASCII(path, text string, points bool) (*Grid, error) {
	s := scan.New(path, text)
	var a ascii
	a.readValues(s, a.readHeader(s, points))
	if !s.OK() {
		return nil, s.Err()
	}
	g := &Grid{Columns: a.columns, Rows: a.rows, Scale: 1, Read: a.read,
		Index: func(x, y float64) (column, row float64) { return (x - a.x) / a.dx, (y - a.y) / a.dy }}
	_, prj, err := Sidecar(path, ".prj")
	if crs := geo.ParseCRS(prj); crs.Geographic || crs.Projection != nil {
		g.CRS = crs
	}
	return g, err
}

// read counts rows from the south.
func (g *ascii) read(dst []float64, w Window) error {
	for row := range w.Rows {
		copy(dst[row*w.Columns:][:w.Columns], g.values[(g.rows-1-w.Row-row)*g.columns+w.Column:])
	}
	return nil
}

func isNaN(field string) bool { return strings.EqualFold(strings.TrimLeft(field, "+-"), "nan") }

// readHeader stops on the first line of values, and returns the marker of a missing one.
func (g *ascii) readHeader(s *scan.Scanner, points bool) (noData float64) {
	header := map[string]float64{"nodata_value": -9999}
	for s.Need("the grid's values") && s.Numbers() == 0 && !isNaN(s.Fields[0]) {
		switch key := strings.Replace(strings.ToLower(s.Fields[0]), "centre", "center", 1); {
		case key == "ncols":
			g.columns = s.Count(1, key, maxGrid)
		case key == "nrows":
			g.rows = s.Count(1, key, maxGrid)
		case key == "nodata_value" && len(s.Fields) > 1 && isNaN(s.Fields[1]):
		case slices.Contains(gridKeys, key):
			header[key] = s.Float(1, key)
		case g.columns > 0 && key != "byteorder": // what comes before is a title
			s.Fail(input.Suggest(key, gridKeys), "the grid's header has the unknown key %s", input.Quote(key))
		}
	}
	g.dx, g.dy = cmp.Or(header["dx"], header["cellsize"]), cmp.Or(header["dy"], header["cellsize"])
	if g.columns == 0 || g.rows == 0 || g.dx <= 0 || g.dy <= 0 {
		s.Fail("complete the header", "the grid needs ncols, nrows and cellsize, all positive, before its values")
	}
	s.Limit(g.columns*g.rows, "ncols × nrows", maxGrid)
	origin := func(axis string, size float64) float64 {
		if centre, ok := header[axis+"llcenter"]; ok {
			return centre
		}
		corner, ok := header[axis+"llcorner"]
		if !ok {
			s.Fail("complete the header", "the grid needs %sllcorner or %[1]sllcenter before its values", axis)
		}
		if points {
			return corner
		}
		return corner + size/2
	}
	g.x, g.y = origin("x", g.dx), origin("y", g.dy)
	return header["nodata_value"]
}

func (g *ascii) readValues(s *scan.Scanner, noData float64) {
	if !s.OK() {
		return
	}
	want := g.columns * g.rows
	g.values = make([]float64, 0, min(want, len(s.Rest())/2+len(s.Fields)))
	odd := 0 // the first line that is no whole row
	for more := true; more; more = s.Next() {
		if odd == 0 && len(s.Fields) != g.columns {
			odd = s.Line
		}
		for i, field := range s.Fields {
			v := math.NaN()
			if !isNaN(field) {
				v = s.Float(i, "a value of the grid")
			}
			// A marker such as −3.4e38 may be written with more digits in the header than below it.
			if math.Abs(v-noData) <= 1e-6*math.Abs(noData) {
				v = math.NaN()
			}
			g.values = append(g.values, v)
		}
	}
	switch have := len(g.values); {
	case have < want && (odd == 0 || odd == s.Line):
		s.CutShort(fmt.Sprintf("after %d of its %d × %d values", have, g.columns, g.rows))
	case have != want:
		s.FailAt(cmp.Or(odd, s.Line), "correct ncols and nrows, or the rows", "the header counts %d × %d values, but the grid has %d", g.columns, g.rows, have)
	}
}
