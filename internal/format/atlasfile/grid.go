package atlasfile

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// axis is a direction of the grid.
type axis struct {
	dim      int       // among those of the constants
	values   []float64 // rising, in degrees
	reversed bool      // the file has them falling
	closed   bool      // its last value is a cell from its first, round the globe
}

func (a *atlas) readAxes() (err error) {
	if !slices.Equal(a.first.Shape(), a.second.Shape()) {
		return a.Errorf("download it again", "%s and %s differ in shape", input.Quote(a.first.Name), input.Quote(a.second.Name))
	}
	if a.lon, err = a.readAxis("lon_z", "lon", "longitude"); err != nil {
		return err
	}
	if a.lat, err = a.readAxis("lat_z", "lat", "latitude"); err != nil {
		return err
	}
	if a.lon.dim == a.lat.dim {
		return a.Errorf("save the points as a table of lon,lat,constituent,amplitude,phase", "the constants are at scattered points, and not on a grid")
	}
	v := a.lon.values
	gap := (v[0] + 360 - v[len(v)-1]) / (v[1] - v[0]) // in cells; 0 where the first meridian is repeated, as in FES2022
	a.lon.closed = gap > 0.5 && gap < 1.5
	return nil
}

// readAxis reads a list of coordinates, or a grid of them that changes along one dimension only.
func (a *atlas) readAxis(names ...string) (axis, error) {
	i := slices.IndexFunc(a.Vars, func(v netcdf.Var) bool { return slices.Contains(names, strings.ToLower(v.Name)) })
	if i < 0 || len(a.Vars[i].Dims) > 2 {
		return axis{}, a.Errorf("keep the atlas's coordinates in the file", "the file has none of the variables %s", input.List(names))
	}
	v := &a.Vars[i]
	for k, d := range v.Dims {
		var edges [2][]float64
		for side := range edges {
			start, count := make([]int, len(v.Dims)), slices.Repeat([]int{1}, len(v.Dims))
			if count[k] = d.Len; len(v.Dims) == 2 {
				start[1-k] = side * max(v.Dims[1-k].Len-1, 0)
			}
			var err error
			if edges[side], err = a.ReadBox(nil, v, start, count); err != nil {
				return axis{}, err
			}
		}
		x := axis{dim: slices.IndexFunc(a.first.Dims, func(own netcdf.Dim) bool { return own.Name == d.Name && own.Len == d.Len }), values: edges[0]}
		if x.dim < 0 || d.Len < 2 || !slices.Equal(edges[0], edges[1]) {
			continue
		}
		for n := 1; n < d.Len; n++ { // a cut across the prime meridian may go from 359 to 0
			x.values[n] -= 360 * math.Round((x.values[n]-x.values[n-1])/360)
		}
		if x.reversed = x.values[0] > x.values[1]; x.reversed {
			slices.Reverse(x.values)
		}
		if slices.IsSorted(x.values) && len(slices.Compact(slices.Clone(x.values))) == d.Len && !math.IsNaN(x.values[0]) {
			return x, nil
		}
	}
	return axis{}, a.Errorf("regrid it onto lines of longitude and latitude", "%s does not rise or fall along one dimension of %s", input.Quote(v.Name), input.Quote(a.first.Name))
}

// at returns the coordinate of an index, which on a closed axis may lie beyond either end.
func (x axis) at(i int) float64 {
	n := len(x.values)
	return x.values[(i%n+n)%n] + 360*math.Floor(float64(i)/float64(n))
}

// locate returns the index at or below a coordinate, and the weight of the next. Half a cell beyond an end counts as on it.
func (x axis) locate(v float64) (i int, w float64, ok bool) {
	n := len(x.values)
	i = sort.SearchFloat64s(x.values, v) - 1
	if !x.closed {
		i = min(max(i, 0), n-2)
	}
	w = (v - x.at(i)) / (x.at(i+1) - x.at(i))
	return i, min(max(w, 0), 1), w >= -0.5 && w <= 1.5
}

// index returns where the file holds an index, or -1.
func (x axis) index(i int) int {
	n := len(x.values)
	switch {
	case x.closed:
		i = (i%n + n) % n
	case i < 0 || i >= n:
		return -1
	}
	if x.reversed {
		return n - 1 - i
	}
	return i
}

// tileSize is the side of the squares of grid points that are read together.
const tileSize = 512

// layer is the grid of one constituent.
type layer struct {
	*atlas
	start []int
	tiles map[[2]int][2][]float64
	err   error // the first in reading a tile
}

func (a *atlas) newLayer(across, k int) *layer {
	l := &layer{atlas: a, start: make([]int, len(a.first.Dims)), tiles: map[[2]int][2][]float64{}}
	if across >= 0 {
		l.start[across] = k
	}
	return l
}

// point returns the constant at a grid point, or NaN on land and off the grid.
func (l *layer) point(i, j int) complex128 {
	const mostTiles = 16
	if i, j = l.lon.index(i), l.lat.index(j); i < 0 || j < 0 || l.err != nil {
		return cmplx.NaN()
	}
	corner := [2]int{i - i%tileSize, j - j%tileSize}
	wide, high := min(tileSize, len(l.lon.values)-corner[0]), min(tileSize, len(l.lat.values)-corner[1])
	tile, ok := l.tiles[corner]
	if !ok {
		count := slices.Repeat([]int{1}, len(l.start))
		l.start[l.lon.dim], l.start[l.lat.dim], count[l.lon.dim], count[l.lat.dim] = corner[0], corner[1], wide, high
		for k, v := range []*netcdf.Var{l.first, l.second} {
			if tile[k], l.err = l.ReadBox(nil, v, l.start, count); l.err != nil {
				return cmplx.NaN()
			}
		}
		if len(l.tiles) == mostTiles {
			clear(l.tiles)
		}
		l.tiles[corner] = tile
	}
	at := (j-corner[1])*wide + i - corner[0]
	if l.lon.dim < l.lat.dim {
		at = (i-corner[0])*high + j - corner[1]
	}
	return l.constant(tile[0][at], tile[1][at])
}

func (l *layer) sample(name string) (Wave, error) {
	wave := Wave{Name: name, Values: make([]complex128, len(l.Places)), Borrowed: make([]float64, len(l.Places))}
	middle := (l.lon.values[0] + l.lon.values[len(l.lon.values)-1]) / 2
	for n, p := range l.Places {
		wave.Values[n], wave.Borrowed[n] = l.at(middle+math.Remainder(p[0]-middle, 360), p[1])
	}
	return wave, l.err
}

// at interpolates bilinearly between those of the four points round a place that are in the sea.
func (l *layer) at(lon, lat float64) (z complex128, borrowed float64) {
	i, u, okLon := l.lon.locate(lon)
	j, v, okLat := l.lat.locate(lat)
	if !okLon || !okLat {
		return cmplx.NaN(), 0
	}
	total := 0.0
	for corner, w := range [4]float64{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v} {
		if value := l.point(i+corner%2, j+corner/2); !cmplx.IsNaN(value) {
			z, total = z+complex(w, 0)*value, total+w
		}
	}
	if total > 1e-9 {
		return z / complex(total, 0), 0
	}
	return l.nearest(i, j, lon, lat)
}

// nearest returns the value at the nearest point in the sea within a few cells, and its distance.
func (l *layer) nearest(i, j int, lon, lat float64) (z complex128, distance float64) {
	const cells, metresPerDegree = 8, 111_195
	z, distance = cmplx.NaN(), math.Inf(1)
	for b := j - cells + 1; b <= j+cells; b++ {
		for a := i - cells + 1; a <= i+cells; a++ {
			if value := l.point(a, b); !cmplx.IsNaN(value) {
				if d := metresPerDegree * math.Hypot((l.lon.at(a)-lon)*math.Cos(lat*math.Pi/180), l.lat.at(b)-lat); d < distance {
					z, distance = value, d
				}
			}
		}
	}
	return z, distance
}
