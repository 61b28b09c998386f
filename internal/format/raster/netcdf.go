package raster

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/numeric/geo"
)

// Layers returns the variables of a NetCDF file that may be grids.
func Layers(f *netcdf.File) (layers []*netcdf.Var) {
	if isOldGMT(f) {
		return []*netcdf.Var{f.Var("z")}
	}
	coordinates := map[string]bool{}
	for _, v := range f.Vars {
		for name := range strings.FieldsSeq(v.Attrs.Text("bounds") + " " + v.Attrs.Text("coordinates")) {
			coordinates[name] = true
		}
	}
	for i := range f.Vars {
		v := &f.Vars[i]
		if len(v.Dims) >= 2 && v.Type != netcdf.Char && v.Type != netcdf.String && v.Axis().Direction == 0 && !coordinates[v.Name] {
			layers = append(layers, v)
		}
	}
	return layers
}

// FromNetCDF returns one of a file's [Layers] as a grid, which reads from the file.
func FromNetCDF(f *netcdf.File, v *netcdf.Var) (*Grid, error) {
	g := &Grid{Name: v.Name, Unit: strings.TrimSpace(v.Attrs.Text("units")), CRS: f.Mapping(v).CRS(),
		Positive: cmp.Or(v.Positive(), input.Positive(v.Attrs.Text("long_name")))}
	if g.Scale, g.Offset = v.Packing(); len(v.Dims) == 1 {
		return g, fromOldGMT(g, f, v)
	}
	var along []int // the dimensions of the rows and of the columns
	var axes []*netcdf.Var
	for i, d := range v.Dims {
		if c := f.Coordinate(d); c.Axis().Direction != 0 && !c.Axis().Rotated {
			along, axes = append(along, i), append(axes, c)
		}
	}
	if len(axes) != 2 || axes[0].Axis().Direction == axes[1].Axis().Direction || axes[0].Axis().Degrees != axes[1].Axis().Degrees {
		return nil, f.Errorf("give it axes of longitude and latitude, or of x and y; a curvilinear grid is regridded by `cdo remapbil,GRID IN.nc OUT.nc`",
			"the variable %s does not lie on a pair of axes", input.Quote(v.Name))
	}
	for i, d := range v.Dims {
		if d.Len != 1 && !slices.Contains(along, i) {
			return nil, f.Errorf("keep only one of them in the file", "the variable %s has %d grids along %s", input.Quote(v.Name), d.Len, input.Quote(d.Name))
		}
	}
	rows, err := readAxis(f, axes[0])
	if err != nil {
		return nil, err
	}
	columns, err := readAxis(f, axes[1])
	if err != nil {
		return nil, err
	}
	g.Rows, g.Columns = len(rows.values), len(columns.values)
	transposed := axes[0].Axis().Direction == 'x'
	g.Index = func(x, y float64) (column, row float64) {
		if transposed {
			x, y = y, x
		}
		return columns.index(x), rows.index(y)
	}
	latitudes := rows.values
	if transposed {
		latitudes = columns.values
	}
	switch {
	case axes[0].Axis().Degrees && max(-latitudes[0], latitudes[len(latitudes)-1]) > 91:
		g.CRS = geo.CRS{} // GDAL calls the axes of a grid with no system lon and lat
	case axes[0].Axis().Degrees && !g.CRS.Geographic:
		g.CRS = geo.LonLat
	case cmp.Or(rows.unit, columns.unit) != 0 && g.CRS.Geographic: // the mapping gives only the datum
		g.CRS = geo.CRS{}
	}
	g.CRS.Unit = cmp.Or(rows.unit, columns.unit, g.CRS.Unit)
	if chunk := v.Chunk(); chunk != nil {
		g.TileRows, g.TileColumns = chunk[along[0]], chunk[along[1]]
	}
	g.Read = func(dst []float64, w Window) error {
		start, count := make([]int, len(v.Dims)), v.Shape()
		start[along[0]], start[along[1]], count[along[0]], count[along[1]] = w.Row, w.Column, w.Rows, w.Columns
		_, err := f.ReadPacked(dst, v, start, count)
		return err
	}
	return g, nil
}

// axis holds the positions of rows or columns.
type axis struct {
	values []float64 // times sign, so that they rise
	sign   float64
	unit   float64 // in metres; 0 if it has none
}

func readAxis(f *netcdf.File, v *netcdf.Var) (a axis, err error) {
	if a.values, err = f.Read(v); err != nil {
		return a, err
	}
	if unit := v.Attrs.Text("units"); !v.Axis().Degrees && unit != "" {
		if a.unit, err = Length(unit); err != nil {
			return a, f.Errorf(`give it units such as "m" or "degrees_east"`, "the axis %s is in %s", input.Quote(v.Name), input.Quote(unit))
		}
	}
	last := len(a.values) - 1
	for i := 1; i <= last && v.Axis() == (netcdf.Axis{Direction: 'x', Degrees: true}); i++ {
		if step := a.values[i] - a.values[i-1]; math.Abs(step) > 180 && math.Abs(a.values[1]-a.values[0]) < 180 { // such as 179, −180
			a.values[i] = a.values[i-1] + geo.Wrap(step)
		}
	}
	if last > 0 {
		a.sign = math.Copysign(1, a.values[last]-a.values[0])
	}
	for i := range a.values {
		a.values[i] *= a.sign
	}
	if v.Type == netcdf.Float {
		a.even()
	}
	ordered := last > 0 && !math.IsInf(a.values[last]-a.values[0], 0)
	for i := 1; i <= last; i++ {
		ordered = ordered && a.values[i] > a.values[i-1]
	}
	if !ordered {
		return a, f.Errorf("give it two or more values, in order", "the axis %s neither rises nor falls", input.Quote(v.Name))
	}
	return a, nil
}

// even restores the spacing of an axis that is even but for single precision,
// which on a fine grid can round neighbours to one value.
func (a axis) even() {
	last := len(a.values) - 1
	if last < 1 {
		return
	}
	low, high := a.values[0], a.values[last]
	at := func(i int) float64 { return low + (high-low)*float64(i)/float64(last) }
	for i, x := range a.values {
		if !(math.Abs(x-at(i)) <= 0x1p-23*max(-low, high)) {
			return
		}
	}
	for i := range a.values {
		a.values[i] = at(i)
	}
}

// index goes on past the ends at the spacing that they have.
func (a axis) index(x float64) float64 {
	x *= a.sign
	i := min(max(sort.SearchFloat64s(a.values, x)-1, 0), len(a.values)-2)
	return float64(i) + (x-a.values[i])/(a.values[i+1]-a.values[i])
}

// Length returns the size in metres of a unit as grids name it.
func Length(unit string) (float64, error) {
	if slices.Contains([]string{"ussurveyfoot", "ussurveyfeet", "usft", "ftus", "footus"}, input.Fold(unit)) {
		return 1200.0 / 3937, nil
	}
	name, _, _ := strings.Cut(unit, " ") // a datum may follow, as in "meters NAVD88"
	return input.Unit(name, input.Length)
}

// GMT's older grids, among them GEBCO's and ETOPO's, are one list from the north-west with no axes.
func isOldGMT(f *netcdf.File) bool {
	for _, name := range []string{"x_range", "y_range", "dimension"} {
		if v := f.Var(name); v == nil || !slices.Equal(v.Shape(), []int{2}) {
			return false
		}
	}
	return f.Var("z") != nil && len(f.Var("z").Dims) == 1
}

func fromOldGMT(g *Grid, f *netcdf.File, z *netcdf.Var) error {
	var pairs [3][]float64
	for i, name := range []string{"x_range", "y_range", "dimension"} {
		var err error
		if pairs[i], err = f.Read(f.Var(name)); err != nil {
			return err
		}
	}
	xs, ys, size := pairs[0], pairs[1], pairs[2]
	if g.Columns, g.Rows = int(size[0]), int(size[1]); min(g.Columns, g.Rows) < 2 || z.Dims[0].Len/g.Columns != g.Rows {
		return f.Errorf("write it again", "the grid should have %g × %g values, and has %d", size[0], size[1], z.Dims[0].Len)
	}
	cells, _ := z.Attrs.Number("node_offset") // 1 if the ranges reach to the cells' edges
	g.Index = func(x, y float64) (column, row float64) {
		return (x-xs[0])/(xs[1]-xs[0])*(size[0]-1+cells) - cells/2, (ys[1]-y)/(ys[1]-ys[0])*(size[1]-1+cells) - cells/2
	}
	if g.Unit == "user_z_unit" || g.Unit == "z" {
		g.Unit = ""
	}
	g.Read = func(dst []float64, w Window) (err error) {
		for row := 0; row < w.Rows && err == nil; row++ {
			_, err = f.ReadPacked(dst[row*w.Columns:], z, []int{(w.Row+row)*g.Columns + w.Column}, []int{w.Columns})
		}
		return err
	}
	return nil
}
