package field

import "math"

// planeFit averages the values round a node by fitting them a plane. Where they
// surround it evenly that gives their mean. On the boundary, and where the cells
// change in size, a mean would be that of some other place on a slope.
type planeFit struct {
	n, x, y, xx, xy, yy, v, xv, yv float64
	low, high, missing             float64
}

// add takes a value, or NaN, at an offset from the node.
func (f *planeFit) add(x, y, v float64) {
	if math.IsNaN(v) {
		f.missing++
		return
	}
	if f.n == 0 || v < f.low {
		f.low = v
	}
	if f.n == 0 || v > f.high {
		f.high = v
	}
	f.n, f.x, f.y, f.v = f.n+1, f.x+x, f.y+y, f.v+v
	f.xx, f.xy, f.yy, f.xv, f.yv = f.xx+x*x, f.xy+x*y, f.yy+y*y, f.xv+x*v, f.yv+y*v
}

// at returns the plane's value at the node, kept within the range of the data.
// Point is the value interpolated there, which serves where the data fix no plane.
// If that is NaN and most of the data are missing too, so is the result.
func (f *planeFit) at(point float64) float64 {
	x, y, v := f.x/f.n, f.y/f.n, f.v/f.n
	xx, xy, yy, xv, yv := f.xx/f.n-x*x, f.xy/f.n-x*y, f.yy/f.n-y*y, f.xv/f.n-x*v, f.yv/f.n-y*v
	det := xx*yy - xy*xy
	if !(det > 1e-3) || math.IsNaN(point) && f.missing > f.n {
		return point
	}
	low, high := f.low, f.high
	if !math.IsNaN(point) {
		low, high = min(low, point), max(high, point)
	}
	return min(max(v-(x*(xv*yy-yv*xy)+y*(yv*xx-xv*xy))/det, low), high)
}
