package weather

import (
	"math"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/mesh"
)

// grid is weather that is bilinear in space and linear in time. It holds only
// the times of the run and the points round its nodes.
type grid struct {
	times []float64
	air   [][]dg.Air // for each time, at each point
	nodes []stencil
}

type stencil struct {
	points  [4]int32
	weights [4]float64
}

func (g *grid) Fill(dst []dg.Air, first int, t float64) {
	i, j, w := bracket(g.times, t)
	for n, s := range g.nodes[first:][:len(dst)] {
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

// maxGridValues bounds the times by points that are kept, at 24 bytes each.
const maxGridValues = 200_000_000

// gridFile is a NetCDF file on its way to becoming a grid.
type gridFile struct {
	*netcdf.File
	Options
	path     string
	warnings []*input.Error
}

func (f *gridFile) warn(fix, format string, args ...any) {
	f.warnings = append(f.warnings, f.Errorf(fix, format, args...))
}

// ReadGrid reads the wind at 10 m, the pressure at sea level or both from a
// NetCDF file. Its grid has an axis of longitude and one of latitude, or of x and y.
func ReadGrid(path string, o Options) (Source, []*input.Error, error) {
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

func (f *gridFile) read() (Source, error) {
	vars, first, err := f.fields()
	if err != nil {
		return nil, err
	}
	when, err := f.timeline(first.Var)
	if err != nil {
		return nil, err
	}
	from, _, _ := bracket(when.times, 0)
	_, to, _ := bracket(when.times, f.Duration)
	when.times, when.indices = when.times[from:to+1], when.indices[from:to+1]
	space, err := f.layout(first, when)
	if err != nil {
		return nil, err
	}
	if len(when.times)*len(space.points) > maxGridValues {
		return nil, f.Errorf("use a coarser grid or a shorter run", "the run needs %d times at %d points, and the limit is %d values", len(when.times), len(space.points), maxGridValues)
	}
	g := &grid{times: when.times, air: make([][]dg.Air, len(when.times)), nodes: space.nodes}
	for i, v := range vars {
		if v.Var != nil {
			if err := f.load(g, i, v, when, space); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case space.x.degrees || vars[0].towardsEast():
		return f.onMap(g), nil
	case space.zone == nil:
		return g, nil
	}
	// The wind lies along the axes of the grid's zone, which need not be the mesh's.
	back := make([]mesh.Point, len(g.nodes))
	for n, p := range atNodes(f.Options, f.LonLat) {
		x, y := space.zone.North(p.X, p.Y)
		back[n] = mesh.Point{X: -x, Y: y}
	}
	return f.onMap(turned{g, back}), nil
}

// batchValues is about the most that are read at once. Files that pack many times together are unpacked once for each batch.
const batchValues = 1 << 23

// load reads field i, in a box round the mesh.
func (f *gridFile) load(g *grid, i int, v gridVar, when timeline, space layout) error {
	check, err := f.newScreen(i, v.Var)
	if err != nil {
		return err
	}
	start, count := make([]int, len(v.Dims)), slices.Repeat([]int{1}, len(v.Dims))
	// set has the box take n values along a dimension, unless v lacks it.
	set := func(dim string, first, n int) {
		if k := slices.IndexFunc(v.Dims, func(d netcdf.Dim) bool { return d.Name == dim }); k >= 0 {
			start[k], count[k] = first, n
		}
	}
	stride := func(dim string) int {
		n := 1
		for k, d := range slices.Backward(v.Dims) {
			if d.Name == dim {
				return n
			}
			n *= count[k]
		}
		return 0
	}
	width, height := space.high[0]-space.low[0]+1, space.high[1]-space.low[1]+1
	set(space.x.dim, space.low[0], width)
	set(space.y.dim, space.low[1], height)
	set(v.heightDim, v.height, 1)
	set(space.versions, 0, 2)
	var box []float64
	for k, n := 0, 0; k < len(g.times); k += n {
		n = when.stretch(k, min(len(g.times), k+1+batchValues/width/height))
		last := len(when.dims) - 1
		set(when.dims[0].Name, when.indices[k][0], 1)
		set(when.dims[last].Name, when.indices[k][last], n)
		if box, err = f.ReadBox(box, v.Var, start, count); err != nil {
			return err
		}
		alongT, alongX, alongY, version := stride(when.dims[last].Name), stride(space.x.dim), stride(space.y.dim), stride(space.versions)
		for t := k; t < k+n; t++ {
			if g.air[t] == nil {
				g.air[t] = slices.Repeat([]dg.Air{{Pressure: ambient}}, space.kept)
			}
			for p, point := range space.points {
				offset := (t-k)*alongT + (point[0]-space.low[0])*alongX + (point[1]-space.low[1])*alongY
				value := box[offset]
				if math.IsNaN(value) {
					value = box[offset+version]
				}
				if math.IsNaN(value) {
					return f.Errorf("fill the gaps, over land too", "%s has no value at %s, %s, beside the mesh: it is marked as missing, or outside the valid range",
						input.Quote(v.Name), f.Format(g.times[t]), space.place(point))
				}
				if !check.possible(value) {
					return f.Errorf("check its units, scale_factor and _FillValue", "%s is %.7g %s at %s, %s, which cannot be", input.Quote(v.Name), value, check.unit, f.Format(g.times[t]), space.place(point))
				}
				if slot := space.slots[p]; slot >= 0 {
					*gridFields[i].in(&g.air[t][slot]) = value * check.factor
				}
			}
		}
	}
	if check.likeHectopascals {
		f.warn(`if so, set its units to "hPa"`, "%s says that it is in %s, but all its values look like hectopascals", input.Quote(v.Name), check.unit)
	}
	return nil
}

// screen tells a field's values from markers that the file does not declare.
type screen struct {
	unit   string
	factor float64
	wind   bool
	// A pressure may be a departure from the mean, if all are.
	whole, departure, likeHectopascals bool
}

func (f *gridFile) newScreen(i int, v *netcdf.Var) (s screen, err error) {
	s.unit, s.wind = strings.TrimSpace(v.Attrs.Text("units")), i < 2
	switch {
	case s.wind:
		s.factor, err = f.windFactor(f.path, 0, s.unit)
	case s.unit == "":
		err = f.Errorf(`give it the attribute units, such as "Pa"`, "%s has no unit", input.Quote(v.Name))
	default:
		s.factor, err = input.Unit(s.unit, input.Pressure)
		s.likeHectopascals = s.factor == 1
	}
	return s, input.At(err, f.path, 0)
}

func (s *screen) possible(value float64) bool {
	si := value * s.factor
	if s.wind {
		marker := slices.Contains([]float32{99, 99.9, 99.99}, float32(math.Abs(value)))
		return math.Abs(si) <= fastestWind && !(marker && math.Abs(si) > 90)
	}
	s.likeHectopascals = s.likeHectopascals && si > 850 && si < 1100
	switch {
	case math.Abs(si) <= 20000 && value != -9999:
		s.departure = true
	case si >= 45000 && si <= 120000:
		s.whole = true
	default:
		return false
	}
	return !s.whole || !s.departure
}
