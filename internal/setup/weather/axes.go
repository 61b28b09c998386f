package weather

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

// axis is a direction of the grid, sorted to rise.
type axis struct {
	name, dim string
	values    []float64
	indices   []int // of each value, in the file
	degrees   bool
	periodic  bool // it is longitude
}

// layout says where in the grid of one time the mesh's values lie.
type layout struct {
	x, y      *axis
	zone      *geo.UTM // of a grid in metres that states it, if the mesh is on the globe
	versions  string   // the dimension of ERA5's final and preliminary values, or ""
	points    [][2]int // the indices along x and y of each point round the mesh's nodes
	low, high [2]int   // the least and the greatest of those
	slots     []int32  // where each is among those that are kept, or −1
	kept      int
	nodes     []stencil
}

const regrid = "regrid to axes of longitude and latitude, as `cdo remapbil,GRID IN.nc OUT.nc` does, with the wind to true east and north"

func (f *gridFile) layout(v gridVar, when timeline) (l layout, err error) {
	for _, d := range slices.Backward(v.Dims) {
		c := f.Coordinate(d)
		switch along := c.Axis(); {
		case slices.Contains(when.dims, d), d.Name == v.heightDim:
		case along.Rotated:
			return l, f.Errorf(regrid, "%s lies on a grid with a rotated pole", input.Quote(v.Name))
		case along.Direction == 'x':
			l.x, err = f.axis(c, along)
		case along.Direction == 'y':
			l.y, err = f.axis(c, along)
		case d.Name == "expver" && d.Len == 2:
			l.versions = d.Name
		case d.Len != 1:
			return l, f.Errorf("keep one level and one member of an ensemble; or "+regrid, "the dimension %s of %s is no axis of longitude, latitude, x or y", input.Quote(d.Name), input.Quote(v.Name))
		}
		if err != nil {
			return l, err
		}
	}
	if l.x == nil || l.y == nil || l.x.degrees != l.y.degrees {
		return l, f.Errorf(regrid, "%s does not lie on a pair of axes", input.Quote(v.Name))
	}
	points, err := f.nodesOn(&l, f.Mapping(v.Var).CRS())
	if err != nil {
		return l, err
	}
	return l, f.locate(&l, points)
}

// nodesOn returns the mesh's nodes in the grid's coordinates.
func (f *gridFile) nodesOn(l *layout, crs geo.CRS) ([]mesh.Point, error) {
	switch meshInDegrees := f.LonLat != nil && f.North == nil; {
	case l.x.degrees:
		return f.LonLat, f.needLonLat(f.path, "the grid")
	case f.LonLat != nil && crs.Projection != nil:
		if zone, ok := crs.Projection.(geo.UTM); ok {
			l.zone = &zone
		}
		points := make([]mesh.Point, len(f.LonLat))
		for n, p := range f.LonLat {
			points[n].X, points[n].Y = crs.Projection.Forward(p.X, p.Y)
		}
		return points, nil
	case f.LonLat != nil && crs.Stated() && !crs.Geographic:
		return nil, f.Errorf(regrid, "the grid's map is %s, which is not the mesh's", crs.Name)
	case meshInDegrees || f.Points == nil:
		return nil, f.Errorf(regrid, "the grid is in metres, but the mesh is not")
	}
	return f.Points, nil
}

func (f *gridFile) axis(v *netcdf.Var, along netcdf.Axis) (*axis, error) {
	degrees, periodic := along.Degrees, along.Degrees && along.Direction == 'x'
	values, err := f.Read(v)
	if err != nil {
		return nil, err
	}
	factor := 1.0
	if unit := v.Attrs.Text("units"); !degrees && unit != "" {
		if factor, err = input.Unit(unit, input.Length); err != nil {
			return nil, input.At(err, f.path, 0)
		}
	}
	a := &axis{name: v.Name, dim: v.Dims[0].Name, values: values, degrees: degrees, periodic: periodic}
	for i := range values {
		values[i] *= factor
		if periodic && i > 0 && math.Abs(values[i]-values[i-1]) > 180 { // such as 359, 0, 1
			values[i] = values[i-1] + math.Remainder(values[i]-values[i-1], 360)
		}
		a.indices = append(a.indices, i)
	}
	last := len(values) - 1
	if last > 0 && values[0] > values[last] {
		slices.Reverse(values)
		slices.Reverse(a.indices)
	}
	for i := range max(last, 1) {
		if last < 1 || !(values[i+1] > values[i]) || math.IsInf(values[i+1]-values[i], 0) {
			return nil, f.Errorf("give it two or more values, in order", "the axis %s neither rises nor falls", input.Quote(v.Name))
		}
	}
	if seam := values[0] + 360 - values[last]; periodic && seam > 0 && seam < 1.5*(values[1]-values[0]) {
		a.values, a.indices = append(values, values[0]+360), append(a.indices, a.indices[0])
	}
	return a, nil
}

// find returns the indices on either side of x, and their weights.
func (a *axis) find(x float64) (indices [2]int, weights [2]float64, inside bool) {
	low, high := a.values[0], a.values[len(a.values)-1]
	slack := 1e-3 * (a.values[1] - low) // axes are often in single precision
	if a.periodic {
		x -= 360 * math.Floor((x-low+slack)/360)
	}
	if math.IsNaN(x) {
		return indices, weights, false
	}
	i, j, w := bracket(a.values, x)
	return [2]int{a.indices[i], a.indices[j]}, [2]float64{1 - w, w}, x >= low-slack && x <= high+slack
}

// locate finds the points round all the mesh's nodes, and the stencils of those that are to have weather.
func (f *gridFile) locate(l *layout, points []mesh.Point) error {
	index := map[[2]int]int{}
	var last, found [4]int // neighbouring nodes mostly lie in one cell of the grid
	around := func(xs, ys [2]int) [4]int {
		if cell := [4]int{xs[0], xs[1], ys[0], ys[1]}; cell != last || len(index) == 0 {
			for k := range found {
				last, found[k] = cell, l.use(index, [2]int{xs[k%2], ys[k/2]})
			}
		}
		return found
	}
	for _, p := range points {
		xs, _, inX := l.x.find(p.X)
		ys, _, inY := l.y.find(p.Y)
		if !inX || !inY {
			return f.Errorf("use a grid that covers the whole mesh", "the grid covers %s and %s, but the mesh has a node at (%.7g, %.7g)", l.x.span(), l.y.span(), p.X, p.Y)
		}
		around(xs, ys)
	}
	points = atNodes(f.Options, points)
	l.nodes, l.slots = make([]stencil, len(points)), slices.Repeat([]int32{-1}, len(l.points))
	for n, p := range points {
		xs, wx, _ := l.x.find(p.X)
		ys, wy, _ := l.y.find(p.Y)
		for k, point := range around(xs, ys) {
			if l.slots[point] < 0 {
				l.slots[point] = int32(l.kept)
				l.kept++
			}
			l.nodes[n].points[k], l.nodes[n].weights[k] = l.slots[point], wx[k%2]*wy[k/2]
		}
	}
	return nil
}

// use returns a point's place among the layout's, which index holds, and adds it if it is new.
func (l *layout) use(index map[[2]int]int, point [2]int) int {
	if len(index) == 0 {
		l.low, l.high = point, point
	}
	if _, ok := index[point]; !ok {
		index[point], l.points = len(l.points), append(l.points, point)
		for i, at := range point {
			l.low[i], l.high[i] = min(l.low[i], at), max(l.high[i], at)
		}
	}
	return index[point]
}

func (a *axis) span() string {
	return fmt.Sprintf("%s %.7g to %.7g", a.name, a.values[0], a.values[len(a.values)-1])
}

// place names a point for a message.
func (l layout) place(point [2]int) string {
	return fmt.Sprintf("%s %.7g, %s %.7g", l.x.name, l.x.values[slices.Index(l.x.indices, point[0])], l.y.name, l.y.values[slices.Index(l.y.indices, point[1])])
}
