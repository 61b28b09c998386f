package boxtree

// Project returns how far along the segment ab, from 0 to 1, its nearest point
// to p lies, and the square of their distance.
func Project[P ~struct{ X, Y float64 }](p, a, b P) (t, distance2 float64) {
	x, y := Point(p).X-Point(a).X, Point(p).Y-Point(a).Y
	dx, dy := Point(b).X-Point(a).X, Point(b).Y-Point(a).Y
	if along := x*dx + y*dy; along > 0 {
		t = min(along/(dx*dx+dy*dy), 1)
	}
	x, y = x-t*dx, y-t*dy
	return t, x*x + y*y
}
