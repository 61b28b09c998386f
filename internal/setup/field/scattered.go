package field

import (
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

var (
	eastNames  = []string{"x", "lon", "long", "longitude", "easting", "east"}
	northNames = []string{"y", "lat", "latitude", "northing", "north"}
)

// scattered interpolates a table of x, y and a value.
func (r *reader) scattered(text string) ([]float64, error) {
	t, err := input.ParseTable(r.Path, text, func(row input.Row) bool {
		return row.Column(eastNames...) >= 0 && row.Column(northNames...) >= 0
	})
	if err != nil {
		return nil, err
	}
	columns, err := r.columns(t)
	if err != nil {
		return nil, err
	}
	place := func(p mesh.Point) mesh.Point { return p }
	if r.LonLat {
		centre := geo.Centred(len(r.Points), func(i int) (lon, lat float64) { return r.Points[i].X, r.Points[i].Y })
		narrowing := math.Cos(centre.Lat * math.Pi / 180)
		place = func(p mesh.Point) mesh.Point { return mesh.Point{X: narrowing * geo.Wrap(p.X-centre.Lon), Y: p.Y} }
	}
	c, err := r.readPoints(t, columns, place)
	if err != nil {
		return nil, err
	}
	return r.sampleCloud(c, place), nil
}

// columns returns those of x, y and the value.
func (r *reader) columns(t *input.Table) ([3]int, error) {
	if len(t.Rows) == 0 && len(t.Header.Cells) > 0 {
		return [3]int{}, t.Errorf(t.Header, "add rows of x, y and a value", "the table has a header but no rows")
	}
	if len(t.Header.Cells) == 0 && (len(t.Rows) == 0 || len(t.Rows[0].Cells) < 3) {
		return [3]int{}, r.errorAt(t.HeaderGuess(), "give a fort.13, an ESRI ASCII grid, GeoJSON polygons, a mesh, or rows of x, y and a value",
			"this is no field in a format that we read")
	}
	if len(t.Header.Cells) == 0 {
		if width := len(t.Rows[0].Cells); width > 3 && t.Rows[0].Cell(3) != "" {
			return [3]int{}, t.Errorf(t.Rows[0], "add a header such as x,y,z that names them", "the rows have %d columns, and it is not clear which hold x, y and the value", width)
		}
		return [3]int{0, 1, 2}, nil
	}
	columns := [3]int{t.Column(eastNames...), t.Column(northNames...), r.choose(t.Header.Cells)}
	if columns[2] < 0 && r.Attribute == "" {
		columns[2] = t.Column("z")
	}
	var others []string
	for i, name := range t.Header.Cells {
		if i != columns[0] && i != columns[1] && name != "" {
			others = append(others, name)
		}
	}
	if columns[2] < 0 && r.Attribute == "" && len(others) == 1 {
		columns[2] = slices.Index(t.Header.Cells, others[0])
	}
	if columns[2] < 0 {
		return columns, r.noChoice("column", others)
	}
	return columns, t.Unique(columns[:]...)
}

// isMarker reports whether v is what surveys and rasters write for a missing value.
func isMarker(v float64) bool {
	return math.Abs(v) >= 1e9 || slices.Contains([]float64{9999, 99999, 999999, 32767, 32768}, math.Abs(v))
}

// readPoints leaves out rows with no value, and averages those at one place.
func (r *reader) readPoints(t *input.Table, columns [3]int, place func(mesh.Point) mesh.Point) (*cloud, error) {
	var points []mesh.Point
	var values, counts []float64
	index := make(map[mesh.Point]int, len(t.Rows))
	var missing, disputed []int // lines
	for _, row := range t.Rows {
		if input.Missing(row.Cell(columns[2])) {
			missing = append(missing, row.Line)
			continue
		}
		var xyz [3]float64
		for i, column := range columns {
			var err error
			if xyz[i], err = t.Number(row, column); err != nil {
				return nil, err
			}
		}
		if math.Abs(xyz[0]) > 1e9 || math.Abs(xyz[1]) > 1e9 || r.LonLat && (math.Abs(xyz[0]) > 360 || math.Abs(xyz[1]) > 90) {
			return nil, t.Errorf(row, "give the field's coordinates with the key coordinates", "(%g, %g) is no place in the coordinates expected", xyz[0], xyz[1])
		}
		p := place(mesh.Point{X: xyz[0], Y: xyz[1]})
		switch i, seen := index[p]; {
		case isMarker(xyz[2]) && !r.zones():
			missing = append(missing, row.Line)
		case !seen:
			index[p] = len(points)
			points, values, counts = append(points, p), append(values, xyz[2]), append(counts, 1)
		case values[i] != xyz[2] && !r.zones():
			disputed = append(disputed, row.Line)
			fallthrough
		case !r.zones():
			counts[i]++
			values[i] += (xyz[2] - values[i]) / counts[i]
		}
	}
	if len(points) == 0 {
		return nil, r.errorAt(t.Rows[0].Line, "give each row x, y and a number", "no row has a value")
	}
	if len(missing) > 0 {
		r.warnings = append(r.warnings, r.errorAt(missing[0], "", "left out %s with no value or a missing-value marker", scan.Plural(len(missing), "row")))
	}
	if len(disputed) > 0 {
		r.warnings = append(r.warnings, r.errorAt(disputed[0], "their mean is used", "this point has another value above (%s in all)", scan.Plural(len(disputed), "such row")))
	}
	return newCloud(points, values), nil
}

// sampleCloud gives nodes beyond the points the Default or, failing that, the
// value at the points' edge, as long as they are no further off than the points are wide.
func (r *reader) sampleCloud(c *cloud, place func(mesh.Point) mesh.Point) []float64 {
	values := make([]float64, len(r.Points))
	beyond, worst, farthest := 0, 0, 0.0
	for n, p := range r.Points {
		v, outside := c.at(place(p), r.zones())
		switch values[n] = v; {
		case outside <= c.spacing:
		case r.Default != nil || outside > c.width:
			values[n] = math.NaN()
		default:
			if beyond++; outside > farthest {
				worst, farthest = n, outside
			}
		}
	}
	if beyond > 0 {
		r.warnings = append(r.warnings, r.errorAt(0, "each takes the nearest value; add points there, or set the key default",
			"the points do not reach %s of the mesh, the farthest being %s", scan.Plural(beyond, "node"), r.describe(worst)))
	}
	return values
}
