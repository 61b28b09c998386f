package field

import (
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/format/xlsx"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

var (
	eastNames  = []string{"x", "lon", "long", "longitude", "easting", "east", "lng", "rechtswert", "ostwert", "länge", "longitud"}
	northNames = []string{"y", "lat", "latitude", "northing", "north", "hochwert", "nordwert", "breite", "latitud"}
	// plainHeadings are those of a length that can hide no unit.
	plainHeadings = slices.Concat(usualNames["depth"], []string{"level", "value", "sounding", "height", "h"})
)

func headsPoints(row input.Row) bool {
	return row.Column(eastNames...) >= 0 && row.Column(northNames...) >= 0
}

// scattered interpolates a table of x, y and a value.
func (r *reader) scattered(text string) ([]float64, error) {
	t, err := input.OpenTable(r.Path, text, headsPoints)
	if err != nil {
		return nil, err
	}
	columns, err := r.columns(t)
	if err != nil {
		return nil, err
	}
	factors, err := r.tableUnits(t, columns)
	if err != nil {
		return nil, err
	}
	place := flatten(r.Points, r.LonLat)
	c, err := r.readPoints(t, columns, factors, place)
	if err != nil {
		return nil, err
	}
	return r.sampleCloud(c, place), nil
}

// workbook reads scattered points from a sheet.
func (r *reader) workbook() ([]float64, error) {
	text, warnings, err := xlsx.ReadText(r.Path, input.MaxTable)
	if err != nil {
		return nil, err
	}
	r.warnings = append(r.warnings, warnings...)
	return r.scattered(text)
}

// flatten returns a map on which distances near the points are in proportion.
func flatten(points []mesh.Point, lonLat bool) func(mesh.Point) mesh.Point {
	if !lonLat {
		return func(p mesh.Point) mesh.Point { return p }
	}
	centre := geo.Centred(len(points), func(i int) (lon, lat float64) { return points[i].X, points[i].Y })
	narrowing := math.Cos(centre.Lat * math.Pi / 180)
	return func(p mesh.Point) mesh.Point { return mesh.Point{X: narrowing * geo.Wrap(p.X-centre.Lon), Y: p.Y} }
}

// Interpolate takes values from distinct points to places: linearly between the
// points, and from their nearest edge beyond them. It also returns how far
// beyond them each place lies, in metres or, with lonLat, degrees of latitude.
func Interpolate(points []mesh.Point, values []float64, places []mesh.Point, lonLat bool) (at, beyond []float64) {
	flat := flatten(places, lonLat)
	mapped := make([]mesh.Point, len(points))
	for i, p := range points {
		mapped[i] = flat(p)
	}
	c := newCloud(mapped, values)
	at, beyond = make([]float64, len(places)), make([]float64, len(places))
	for i, p := range places {
		at[i], beyond[i] = c.at(flat(p), false)
	}
	return at, beyond
}

// tableUnits returns the sizes in metres of the units that the table states for
// x, y and a depth or level. A Scale other than ±1 stands in for the value's.
func (r *reader) tableUnits(t *input.Table, columns [3]int) ([3]float64, error) {
	factors := [3]float64{1, 1, 1}
	if !r.LonLat {
		factors[0], factors[1] = t.MapUnit(columns[0]), t.MapUnit(columns[1])
	}
	if r.Quantity != "depth" && r.Quantity != "level" {
		return factors, nil
	}
	if err := r.followStated("", t.Positive(columns[2])); err != nil {
		return factors, err
	}
	stated, err := t.StatedThroughout(columns[2], input.Length)
	if err != nil {
		return factors, err
	}
	scaled := r.Scale != 0 && math.Abs(r.Scale) != 1
	if !scaled {
		r.warnings = append(r.warnings, stated.Warnings(r.Path, 1)...)
	}
	size, err := input.Unit(stated.Unit, input.Length)
	switch {
	case stated.Unknown != "" && !scaled:
		return factors, r.errorAt(stated.Line, `write a unit such as "m" there, or give the unit's size in metres with the key scale`,
			"the file says %s, and %s is no unit of length that is known", input.Quote(stated.Text), input.Quote(stated.Unknown))
	case err != nil:
		if heading := t.Header.Cell(columns[2]); !scaled && heading != "" && !slices.Contains(plainHeadings, input.Fold(heading)) && !input.HasRemark(heading) {
			r.warnings = append(r.warnings, t.Errorf(t.Header, `put the unit in the heading, as in "depth (m)"`, "%s names no unit that is known, so its values are read in m", input.Quote(heading)))
		}
	case !scaled:
		factors[2] = size
	case math.Abs(math.Abs(r.Scale)/size-1) > 1e-3:
		r.warnings = append(r.warnings, r.errorAt(stated.Line, "the scale is used in place of the unit; remove it to convert the unit",
			"the file says %s, but the key scale is %g", input.Quote(stated.Text), r.Scale))
	}
	return factors, nil
}

// columns returns those of x, y and the value.
func (r *reader) columns(t *input.Table) ([3]int, error) {
	if len(t.Rows) == 0 && len(t.Header.Cells) > 0 {
		return [3]int{}, t.Errorf(t.Header, "add rows of x, y and a value", "the table has a header but no rows")
	}
	if t.Column(eastNames...) < 0 && (len(t.Rows) == 0 || max(len(t.Header.Cells), len(t.Rows[0].Cells)) < 3) {
		return [3]int{}, r.errorAt(t.HeaderGuess(), "give a fort.13, an ESRI ASCII grid, GeoJSON polygons, a mesh, or rows of x, y and a value",
			"this is no field in a format that we read")
	}
	if min(t.Column(eastNames...), t.Column(northNames...)) < 0 {
		return [3]int{0, 1, 2}, r.checkUnnamed(t)
	}
	columns := [3]int{t.Column(eastNames...), t.Column(northNames...), r.choose(t.Header.Cells)}
	if columns[2] < 0 && r.Attribute == "" {
		columns[2] = t.Column("z")
	}
	var others []string
	for i, name := range t.Header.Cells {
		if i != columns[0] && i != columns[1] && name != "" && !t.IsFlag(i) && i != t.Column(input.UnitHeadings...) {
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

// checkUnnamed makes sure that the first three columns can be taken for x, y and
// the value. A fourth may hold codes, as in MIKE's files, if the first is no count of the rows.
func (r *reader) checkUnnamed(t *input.Table) error {
	first := t.Rows[0]
	if t.Guessed && (t.Column(northNames...) == 0 || t.Column(eastNames...) > 0 || input.Fold(t.Header.Cell(0)) == "n") {
		return t.Errorf(t.Header, "head the columns x, y and z", "it is not clear which of %s are x and y", input.List(t.Header.Cells))
	}
	if len(first.Cells) <= 3 {
		return nil
	}
	coded, counted := len(first.Cells) == 4 && len(t.Rows) > 1, true
	for i, row := range t.Rows {
		code, whole := input.Integer(row.Cell(3))
		coded = coded && (whole && code >= 0 && code < 100 || !input.IsNumber(row.Cell(3)))
		n, whole := input.Integer(row.Cell(0))
		before, _ := input.Integer(t.Rows[max(i-1, 0)].Cell(0))
		counted = counted && whole && (i == 0 || n > before)
	}
	if !coded || counted {
		return t.Errorf(first, "add a header such as x,y,z that names them", "the rows have %d columns, and it is not clear which hold x, y and the value", len(first.Cells))
	}
	r.warnings = append(r.warnings, t.Errorf(first, "to choose others, add a header such as x,y,z,code", "the first three columns are read as x, y and the value, and the fourth as a code that is not used"))
	return nil
}

// isMarker reports whether v is what surveys and rasters write for a missing value.
func isMarker(v float64) bool {
	return math.Abs(v) >= 1e9 || slices.Contains([]float64{9999, 99999, 999999, 32767, 32768}, math.Abs(v))
}

// loneMarkers returns numbers such as −999 and 99.9, which could be depths, where they lie far from all the others.
func loneMarkers(t *input.Table, column int) []float64 {
	values := make([]float64, 0, t.Lines)
	_ = t.Each(func(row input.Row) error { // readPoints reports any fault
		if v, err := t.Value(row, column); err == nil && !math.IsNaN(v) && !isMarker(v) {
			values = append(values, v)
		}
		return nil
	})
	slices.Sort(values)
	return input.LoneMarkers(values)
}

// readPoints leaves out rows with no value, and averages those at one place.
func (r *reader) readPoints(t *input.Table, columns [3]int, factors [3]float64, place func(mesh.Point) mesh.Point) (*cloud, error) {
	var points []mesh.Point
	var values, counts []float64
	index := make(map[mesh.Point]int, t.Lines)
	var missing, disputed []int // lines
	flags, declared, lone := t.Flags()(columns[2]), t.Declared().Marks(t.Header.Cell(columns[2])), loneMarkers(t, columns[2])
	err := t.Each(func(row input.Row) error {
		if input.Missing(row.Cell(columns[2])) || slices.ContainsFunc(flags, func(f *input.Flags) bool { return f.Judge(row) >= input.Doubtful }) {
			missing = append(missing, row.Line)
			return nil
		}
		var xyz [3]float64
		for i, column := range columns {
			var err error
			if xyz[i], err = t.Number(row, column); err != nil {
				return err
			}
		}
		marked := isMarker(xyz[2]) || declared(xyz[2]) || slices.Contains(lone, xyz[2])
		for i, factor := range factors {
			xyz[i] *= factor
		}
		if math.Abs(xyz[0]) > 1e9 || math.Abs(xyz[1]) > 1e9 || r.LonLat && (math.Abs(xyz[0]) > 360 || math.Abs(xyz[1]) > 90) {
			return t.Errorf(row, "give the field's coordinates with the key coordinates", "(%g, %g) is no place in the coordinates expected", xyz[0], xyz[1])
		}
		p := place(mesh.Point{X: xyz[0], Y: xyz[1]})
		switch i, seen := index[p]; {
		case marked && !r.zones():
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
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, f := range flags {
		if w := f.Warning(); w != nil {
			r.warnings = append(r.warnings, w)
		}
	}
	if len(points) == 0 {
		return nil, r.errorAt(t.Rows[0].Line, "give each row x, y and a number", "no row has a value")
	}
	if len(missing) > 0 {
		r.warnings = append(r.warnings, r.errorAt(missing[0], "", "left out %s with no value, a missing-value marker or a bad flag", scan.Plural(len(missing), "row")))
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
