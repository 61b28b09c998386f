package field

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/mesh"
)

// maxGrid is the most values that a grid may have.
const maxGrid = 1_000_000_000

var gridKeys = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

// grid is an ESRI ASCII grid.
type grid struct {
	columns, rows int
	origin        mesh.Point // of the south-western value
	dx, dy        float64
	values        []float64 // north row first; NaN where there is none
}

func isGrid(text string) bool {
	s := scan.New("", text)
	for seen := 0; seen < 8 && s.Next(); seen++ {
		if strings.EqualFold(s.Fields[0], "ncols") {
			return true
		}
	}
	return false
}

func (r *reader) grid(text string) ([]float64, error) {
	s := scan.New(r.Path, text)
	var g grid
	noData := g.readHeader(s, r.Registration == "point")
	g.readValues(s, noData)
	if !s.OK() {
		return nil, s.Err()
	}
	return r.sample(func(p mesh.Point) float64 { return g.at(p, r.zones()) }), nil
}

func isNaN(field string) bool { return strings.EqualFold(strings.TrimLeft(field, "+-"), "nan") }

// readHeader stops on the first line of values, and returns the marker of a missing one.
func (g *grid) readHeader(s *scan.Scanner, points bool) (noData float64) {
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
	g.origin = mesh.Point{X: origin("x", g.dx), Y: origin("y", g.dy)}
	return header["nodata_value"]
}

func (g *grid) readValues(s *scan.Scanner, noData float64) {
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

// at interpolates bilinearly among the four values round p, less any that are
// missing. The grid reaches half a cell past its outer values.
func (g *grid) at(p mesh.Point, nearest bool) float64 {
	const rim = 0.5 + 1e-6
	x, y := (p.X-g.origin.X)/g.dx, (p.Y-g.origin.Y)/g.dy
	lastX, lastY := float64(g.columns-1), float64(g.rows-1)
	if !(x >= -rim && x <= lastX+rim && y >= -rim && y <= lastY+rim) {
		return math.NaN()
	}
	x, y = min(max(x, 0), lastX), min(max(y, 0), lastY)
	if nearest {
		x, y = math.Round(x), math.Round(y)
	}
	sum, weight := 0.0, 0.0
	for row := int(y); row <= min(int(y)+1, g.rows-1); row++ {
		for column := int(x); column <= min(int(x)+1, g.columns-1); column++ {
			if v := g.values[(g.rows-1-row)*g.columns+column]; !math.IsNaN(v) {
				w := (1 - math.Abs(x-float64(column))) * (1 - math.Abs(y-float64(row)))
				sum, weight = sum+w*v, weight+w
			}
		}
	}
	if weight < 1e-6 {
		return math.NaN()
	}
	return sum / weight
}
