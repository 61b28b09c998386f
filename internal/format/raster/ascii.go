package raster

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
)

// maxGrid is the most rows or columns that an ASCII grid may have.
const maxGrid = 1_000_000_000

var gridKeys = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

// ascii is an ESRI ASCII grid, which stays in its file.
type ascii struct {
	pieces
	columns, rows int
	x, y          float64 // of the south-western value
	dx, dy        float64
	noData        float64
	firstLine     int // of the values
	marks         []mark
}

// mark is the start of a piece of the file, and the number of values before it.
type mark struct {
	place
	values int
}

// IsASCII reports whether a text, or the start of a file, is an ESRI ASCII grid.
func IsASCII(text string) bool {
	s := scan.New("", strings.TrimPrefix(text, "\ufeff"))
	for seen := 0; seen < 8 && s.Next(); seen++ {
		if strings.EqualFold(s.Fields[0], "ncols") {
			return true
		}
	}
	return false
}

// FromASCII opens an ESRI ASCII grid of that many bytes, with its .prj file if that states degrees
// or a map that is known. Points says that the values start at the corner, whatever the header says.
// The grid reads from text, which must not be UTF-16.
func FromASCII(path string, text io.ReaderAt, size int64, points bool) (*Grid, error) {
	a := &ascii{pieces: pieces{path: path, text: text, size: size}}
	if err := a.count(points); err != nil {
		return nil, err
	}
	g := &Grid{Columns: a.columns, Rows: a.rows, Scale: 1, Read: a.read, TileColumns: a.columns, TileRows: 1,
		Index: func(x, y float64) (column, row float64) { return (x - a.x) / a.dx, (y - a.y) / a.dy }}
	_, prj, err := Sidecar(path, ".prj")
	if crs := geo.ParseCRS(prj); crs.Geographic || crs.Projection != nil {
		g.CRS = crs
	}
	return g, err
}

// count reads the header, checks the number of values against it, and notes where they lie.
func (g *ascii) count(points bool) error {
	var s *scan.Scanner
	have, odd, last := 0, 0, 0 // odd is the first line that is no whole row, and last the last with values
	for at := (place{}); at.offset < g.size || s == nil; {
		g.marks = append(g.marks, mark{at, have})
		var err error
		if s, at, err = g.scan(at); err != nil {
			return err
		}
		if len(g.marks) == 1 {
			if g.noData = g.readHeader(s, points, at.offset == g.size); !s.OK() {
				return s.Err()
			}
			if g.firstLine = s.Line; len(s.Fields) == 0 {
				g.firstLine++
			}
		} else {
			s.Next()
		}
		for ; len(s.Fields) > 0; s.Next() {
			if have, last = have+len(s.Fields), s.Line; odd == 0 && len(s.Fields) != g.columns {
				odd = last
			}
		}
	}
	switch want := g.columns * g.rows; {
	case have < want && (odd == 0 || odd == last):
		s.CutShort(fmt.Sprintf("after %d of its %d × %d values", have, g.columns, g.rows))
	case have != want:
		s.FailAt(cmp.Or(odd, s.Line), "correct ncols and nrows, or the rows", "the header counts %d × %d values, but the grid has %d", g.columns, g.rows, have)
	}
	return s.Err()
}

// read counts rows from the south, and the file from the north.
func (g *ascii) read(dst []float64, w Window) error {
	top := g.rows - w.Row - w.Rows
	first, end := top*g.columns+w.Column, (top+w.Rows-1)*g.columns+w.Column+w.Columns
	from := sort.Search(len(g.marks), func(i int) bool { return g.marks[i].values > first }) - 1
	for _, m := range g.marks[from:] {
		if m.values >= end {
			break
		}
		s, _, err := g.scan(m.place)
		if err != nil {
			return err
		}
		row, column := g.rows-1-m.values/g.columns-w.Row, m.values%g.columns-w.Column // in the window
		for row >= 0 && s.Next() {
			if s.Line < g.firstLine {
				continue
			}
			for i := range s.Fields {
				if row >= 0 && row < w.Rows && column >= 0 && column < w.Columns {
					dst[row*w.Columns+column] = g.value(s, i)
				}
				if column++; column+w.Column == g.columns {
					row, column = row-1, -w.Column
				}
			}
		}
		if !s.OK() {
			return s.Err()
		}
	}
	return nil
}

func (g *ascii) value(s *scan.Scanner, i int) float64 {
	if isNaN(s.Fields[i]) {
		return math.NaN()
	}
	// A marker such as −3.4e38 may be written with more digits in the header than below it.
	if v := s.Float(i, "a value of the grid"); math.Abs(v-g.noData) > 1e-6*math.Abs(g.noData) {
		return v
	}
	return math.NaN()
}

func isNaN(field string) bool { return strings.EqualFold(strings.TrimLeft(field, "+-"), "nan") }

// readHeader stops on the first line of values, and returns the marker of a missing one.
// Unless s has the whole file, that line may be in the next piece.
func (g *ascii) readHeader(s *scan.Scanner, points, whole bool) (noData float64) {
	header := map[string]float64{"nodata_value": -9999}
	for (whole && s.Need("the grid's values") || !whole && s.Next()) && s.Numbers() == 0 && !isNaN(s.Fields[0]) {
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
