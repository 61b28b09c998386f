package weather

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/mesh"
)

// coordinate returns the variable that gives the values along a dimension, or nil.
func (f *gridFile) coordinate(d netcdf.Dim) *netcdf.Var {
	var found *netcdf.Var
	for i, v := range f.Vars {
		if len(v.Dims) == 1 && v.Dims[0].Name == d.Name && (found == nil || v.Name == d.Name) {
			found = &f.Vars[i]
		}
	}
	return found
}

// times reads a CF time axis, such as "hours since 1900-01-01", as seconds after the start.
func (f *gridFile) times(d netcdf.Dim) ([]float64, error) {
	const fix = `make time the first dimension, with units such as "hours since 2024-01-31 00:00"`
	v := f.coordinate(d)
	if v == nil || d.Len == 0 {
		return nil, f.errorf(fix, "the first dimension, %s, has no times", input.Quote(d.Name))
	}
	units := v.Attrs.Text("units")
	step, since, dated := strings.Cut(strings.ToLower(units), " since ")
	factor, err := input.Unit(step, input.Span)
	if err != nil {
		return nil, f.errorf(fix, "the units of %s, %s, are not those of a time", input.Quote(v.Name), input.Quote(units))
	}
	times, err := f.Read(v)
	if err != nil {
		return nil, err
	}
	origin := 0.0
	if dated {
		if origin, err = f.origin(v, since, times[0]*factor); err != nil {
			return nil, err
		}
	}
	for i := range times {
		times[i] = math.Round(1000*(origin+times[i]*factor)) / 1000 // fractions of a day are not exact
		if !(math.Abs(times[i]) < 1e12) || i > 0 && times[i] <= times[i-1] {
			return nil, f.errorf("sort the times, and remove repeats", "time %d of %s is missing, repeated or out of order", i+1, input.Quote(v.Name))
		}
	}
	f.warnings = append(f.warnings, f.Gaps(f.path, times, nil, f.Duration)...)
	return times, f.Cover(f.path, times[0], times[len(times)-1], f.Duration)
}

// origin returns the date that a time axis counts from, in seconds after the start.
func (f *gridFile) origin(v *netcdf.Var, since string, first float64) (float64, error) {
	calendar := strings.ToLower(v.Attrs.Text("calendar"))
	if !slices.Contains([]string{"", "standard", "gregorian", "proleptic_gregorian"}, calendar) {
		return 0, f.errorf("convert the times to the standard calendar", "the calendar %s has no real dates", input.Quote(calendar))
	}
	since = strings.TrimSpace(since)
	if dash := strings.IndexByte(since, '-'); dash > 0 && dash < 4 {
		since = strings.Repeat("0", 4-dash) + since
	}
	date, err := input.Time(since, time.UTC)
	if err != nil {
		return 0, input.At(err, f.path, 0)
	}
	if year := date.Year(); year < 1583 && calendar != "proleptic_gregorian" { // the date is Julian
		if date.Month() < time.March {
			year--
		}
		date = date.AddDate(0, 0, year/100-year/400-2)
	}
	return f.Since(date), f.NeedStart(f.path, 0, time.Unix(date.Unix()+int64(first), 0))
}

// axis is a direction of the grid, sorted to rise.
type axis struct {
	name     string
	values   []float64
	offsets  []int // of each value, in a slab
	degrees  bool
	periodic bool // it is longitude
}

// layout says where in a slab of one time the mesh's values lie.
type layout struct {
	x, y    *axis
	version int   // the stride from ERA5's final values to its preliminary ones, or 0
	offsets []int // of each point in use
	nodes   []stencil
}

func (f *gridFile) layout(v *netcdf.Var) (l layout, err error) {
	stride := 1
	for _, d := range slices.Backward(v.Dims[1:]) {
		var target **axis
		c := f.coordinate(d)
		direction, degrees := directionOf(c)
		switch {
		case direction == 'x':
			target = &l.x
		case direction == 'y':
			target = &l.y
		case d.Name == "expver" && d.Len == 2:
			l.version = stride
		case d.Len != 1:
			return l, f.errorf("regrid to one level, on axes of longitude and latitude", "the dimension %s of %s is no axis of longitude, latitude, x or y", input.Quote(d.Name), input.Quote(v.Name))
		}
		if target != nil {
			if *target, err = f.axis(c, stride, degrees, degrees && direction == 'x'); err != nil {
				return l, err
			}
		}
		stride *= d.Len
	}
	if l.x == nil || l.y == nil || l.x.degrees != l.y.degrees {
		return l, f.errorf("regrid to axes of longitude and latitude", "%s does not lie on a pair of axes", input.Quote(v.Name))
	}
	points := f.Points
	if l.x.degrees {
		if points, err = f.LonLat, f.needLonLat(f.path, "the grid"); err != nil {
			return l, err
		}
	} else if points == nil {
		return l, f.errorf("regrid to axes of longitude and latitude", "the grid is in metres, but the mesh is not")
	}
	return l, f.locate(&l, points)
}

func directionOf(v *netcdf.Var) (direction byte, degrees bool) {
	if v == nil {
		return 0, false
	}
	name, units := input.Fold(v.Name), input.Fold(v.Attrs.Text("units"))
	switch {
	case strings.HasPrefix(name, "lon"), units == "degreeseast", units == "degreeeast":
		return 'x', true
	case strings.HasPrefix(name, "lat"), units == "degreesnorth", units == "degreenorth":
		return 'y', true
	case name == "x", name == "y":
		return name[0], false
	}
	return 0, false
}

func (f *gridFile) axis(v *netcdf.Var, stride int, degrees, periodic bool) (*axis, error) {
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
	a := &axis{name: v.Name, values: values, degrees: degrees, periodic: periodic}
	for i := range values {
		values[i] *= factor
		if periodic && i > 0 && math.Abs(values[i]-values[i-1]) > 180 { // such as 359, 0, 1
			values[i] = values[i-1] + math.Remainder(values[i]-values[i-1], 360)
		}
		a.offsets = append(a.offsets, i*stride)
	}
	last := len(values) - 1
	if last > 0 && values[0] > values[last] {
		slices.Reverse(values)
		slices.Reverse(a.offsets)
	}
	for i := range values {
		if last == 0 || i > 0 && !(values[i] > values[i-1]) {
			return nil, f.errorf("give it two or more values, in order", "the axis %s neither rises nor falls", input.Quote(v.Name))
		}
	}
	if seam := values[0] + 360 - values[last]; periodic && seam > 0 && seam < 1.5*(values[1]-values[0]) {
		a.values, a.offsets = append(values, values[0]+360), append(a.offsets, a.offsets[0])
	}
	return a, nil
}

// find returns the offsets on either side of x, and their weights.
func (a *axis) find(x float64) (offsets [2]int, weights [2]float64, inside bool) {
	low, high := a.values[0], a.values[len(a.values)-1]
	slack := 1e-3 * (a.values[1] - low) // axes are often in single precision
	if a.periodic {
		x -= 360 * math.Floor((x-low+slack)/360)
	}
	i, j, w := bracket(a.values, x)
	return [2]int{a.offsets[i], a.offsets[j]}, [2]float64{1 - w, w}, x >= low-slack && x <= high+slack
}

func (f *gridFile) locate(l *layout, points []mesh.Point) error {
	index := map[int]int32{}
	l.nodes = make([]stencil, len(points))
	for n, p := range points {
		xs, wx, inX := l.x.find(p.X)
		ys, wy, inY := l.y.find(p.Y)
		if !inX || !inY {
			return f.errorf("use a grid that covers the whole mesh", "the grid covers %s and %s, but the mesh has a node at (%.7g, %.7g)", l.x.span(), l.y.span(), p.X, p.Y)
		}
		for k := range 4 {
			offset := xs[k%2] + ys[k/2]
			if _, ok := index[offset]; !ok {
				index[offset], l.offsets = int32(len(l.offsets)), append(l.offsets, offset)
			}
			l.nodes[n].points[k], l.nodes[n].weights[k] = index[offset], wx[k%2]*wy[k/2]
		}
	}
	return nil
}

func (a *axis) span() string {
	return fmt.Sprintf("%s %.7g to %.7g", a.name, a.values[0], a.values[len(a.values)-1])
}

// place names the point at an offset, for a message.
func (l layout) place(offset int) string {
	for i, x := range l.x.offsets {
		if j := slices.Index(l.y.offsets, offset-x); j >= 0 {
			return fmt.Sprintf("%s %.7g, %s %.7g", l.x.name, l.x.values[i], l.y.name, l.y.values[j])
		}
	}
	return "an unknown point"
}
