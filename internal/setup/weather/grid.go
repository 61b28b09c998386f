package weather

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// grid is weather that is bilinear in space and linear in time. It holds only
// the times of the run and the points round the mesh's nodes.
type grid struct {
	times []float64
	air   [][]dg.Air // for each time, at each point
	nodes []stencil
}

type stencil struct {
	points  [4]int32
	weights [4]float64
}

func (g *grid) At(dst []dg.Air, t float64) {
	i, j, w := bracket(g.times, t)
	for n, s := range g.nodes {
		var sum dg.Air
		for k, p := range s.points {
			a := blend(g.air[i][p], g.air[j][p], w)
			sum.WindX += s.weights[k] * a.WindX
			sum.WindY += s.weights[k] * a.WindY
			sum.Pressure += s.weights[k] * (a.Pressure - ambient)
		}
		sum.Pressure += ambient
		dst[n] = sum
	}
}

// gridFields lists, for u, v and the pressure, the standard names and then the usual names.
var gridFields = [3]struct {
	standard, names []string
	in              func(*dg.Air) *float64
}{
	{[]string{"eastward_wind", "x_wind"}, []string{"u10", "10u", "u10m", "uwnd", "uwind", "ugrd10maboveground", "windu", "windx", "uas", "u"}, func(a *dg.Air) *float64 { return &a.WindX }},
	{[]string{"northward_wind", "y_wind"}, []string{"v10", "10v", "v10m", "vwnd", "vwind", "vgrd10maboveground", "windv", "windy", "vas", "v"}, func(a *dg.Air) *float64 { return &a.WindY }},
	{[]string{"air_pressure_at_mean_sea_level", "air_pressure_at_sea_level", "air_pressure"}, []string{"msl", "mslp", "slp", "prmsl", "prmslmeansealevel", "psl", "pair", "airpressure", "pressure", "p"}, func(a *dg.Air) *float64 { return &a.Pressure }},
}

// maxGridValues bounds the times by points that are kept, at 24 bytes each.
const maxGridValues = 200_000_000

// gridFile is a NetCDF file on its way to becoming a grid.
type gridFile struct {
	*netcdf.File
	Options
	path     string
	warnings []*input.Error
}

func (f *gridFile) errorf(fix, format string, args ...any) *input.Error {
	return &input.Error{File: f.path, Problem: fmt.Sprintf(format, args...), Fix: fix}
}

// ReadGrid reads the wind at 10 m, the pressure at sea level or both from a
// classic NetCDF file. Its grid has an axis of longitude and one of latitude,
// or of x and y in the mesh's own metres.
func ReadGrid(path string, o Options) (dg.Weather, []*input.Error, error) {
	nc, err := netcdf.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = nc.Close() }() // nothing was written
	f := &gridFile{File: nc, Options: o, path: path}
	g, err := f.read()
	if err != nil {
		return nil, nil, err
	}
	return g, f.warnings, nil
}

func (f *gridFile) read() (dg.Weather, error) {
	vars, first, err := f.fields()
	if err != nil {
		return nil, err
	}
	times, err := f.times(first.Dims[0])
	if err != nil {
		return nil, err
	}
	from, _, _ := bracket(times, 0)
	_, to, _ := bracket(times, f.Duration)
	space, err := f.layout(first)
	if err != nil {
		return nil, err
	}
	g := &grid{times: times[from : to+1], air: make([][]dg.Air, to+1-from), nodes: space.nodes}
	if len(g.times)*len(space.offsets) > maxGridValues {
		return nil, f.errorf("use a coarser grid or a shorter run", "the run needs %d times at %d points, and the limit is %d values", len(g.times), len(space.offsets), maxGridValues)
	}
	for k := range g.air {
		g.air[k] = slices.Repeat([]dg.Air{{Pressure: ambient}}, len(space.offsets))
	}
	for i, v := range vars {
		if v != nil {
			if err := f.load(g, i, v, from, space); err != nil {
				return nil, err
			}
		}
	}
	if space.x.degrees {
		return f.onMap(g), nil
	}
	return g, nil
}

// fields finds the three variables, of which some may be nil, and one that is not.
func (f *gridFile) fields() (vars [3]*netcdf.Var, first *netcdf.Var, err error) {
	var present []string
	for _, v := range f.Vars {
		present = append(present, v.Name)
	}
	for i, field := range gridFields {
		for _, name := range slices.Concat(field.names[:len(field.names)-1], field.standard, field.names[len(field.names)-1:]) {
			k := slices.IndexFunc(f.Vars, func(v netcdf.Var) bool {
				return len(v.Dims) >= 3 && (input.Fold(v.Name) == name || v.Attrs.Text("standard_name") == name)
			})
			if k >= 0 && vars[i] == nil {
				vars[i] = &f.Vars[k]
			}
		}
		if first == nil {
			first = vars[i]
		} else if vars[i] != nil && !slices.Equal(vars[i].Dims, first.Dims) && !slices.Equal(wideDims(vars[i]), wideDims(first)) {
			return vars, nil, f.errorf("put the wind and the pressure on one grid", "%s and %s have different dimensions", input.Quote(first.Name), input.Quote(vars[i].Name))
		}
	}
	const fix = "call the wind u10 and v10 and the sea-level pressure msl, each over time, latitude and longitude"
	switch {
	case first == nil:
		return vars, nil, f.errorf(fix, "there is no wind or pressure among %s", input.List(present))
	case (vars[0] == nil) != (vars[1] == nil):
		return vars, nil, f.errorf(fix, "there is only one component of the wind among %s", input.List(present))
	case vars[0] == nil:
		f.warnings = append(f.warnings, f.errorf("only the pressure acts", "there is no wind (u10, v10) among %s", input.List(present)))
	case vars[2] == nil:
		f.warnings = append(f.warnings, f.errorf("only the wind acts", "there is no sea-level pressure (msl) among %s", input.List(present)))
	}
	return vars, first, nil
}

// wideDims leaves out dimensions such as a single height, which do not change the layout.
func wideDims(v *netcdf.Var) []netcdf.Dim {
	return append(v.Dims[:1:1], slices.DeleteFunc(slices.Clone(v.Dims[1:]), func(d netcdf.Dim) bool { return d.Len == 1 })...)
}

// load reads field i from time index from on.
func (f *gridFile) load(g *grid, i int, v *netcdf.Var, from int, space layout) error {
	unit := strings.TrimSpace(v.Attrs.Text("units"))
	factor, err := input.Unit(unit, input.Pressure)
	low, high := -20000.0, 120000.0 // a departure from the mean will do
	if i < 2 {
		factor, err = f.windFactor(f.path, 0, unit)
		low, high = -fastestWind, fastestWind
	} else if unit == "" {
		err = f.errorf(`give it the attribute units, such as "Pa"`, "%s has no unit", input.Quote(v.Name))
	}
	if err != nil {
		return input.At(err, f.path, 0)
	}
	var slab []float64
	for k, air := range g.air {
		if slab, err = f.ReadSlab(slab, v, from+k); err != nil {
			return err
		}
		for p, offset := range space.offsets {
			value := slab[offset]
			if math.IsNaN(value) {
				value = slab[offset+space.version]
			}
			if math.IsNaN(value) {
				return f.errorf("fill the gaps, over land too", "%s has no value at %s, %s, beside the mesh", input.Quote(v.Name), f.Format(g.times[k]), space.place(offset))
			}
			if value*factor < low || value*factor > high {
				return f.errorf("check its units, scale_factor and _FillValue", "%s is %g %s at %s, %s, which cannot be", input.Quote(v.Name), value, unit, f.Format(g.times[k]), space.place(offset))
			}
			*gridFields[i].in(&air[p]) = value * factor
		}
	}
	return nil
}
