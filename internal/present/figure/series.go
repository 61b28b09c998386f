package figure

import (
	"fmt"
	"math"
	"slices"
)

// painter draws series within a pair of scales.
type painter struct {
	*canvas
	x, y      *scale
	maxPoints int
}

// start opens the group in which paths are in units of 1/grain pixel.
func (p painter) start() {
	fmt.Fprintf(p, `<g transform="scale(%g)" fill="none" stroke-linejoin="round">`, 1.0/grain)
}

// thin returns the indices of at most limit of the values: the least and the
// greatest of each stretch, or a gap where a stretch has none.
func thin(values []float64, limit int) []int {
	keep := make([]int, 0, min(len(values), limit+2))
	size := 1
	if len(values) > limit {
		size = (2*len(values) + limit - 1) / limit
	}
	for first := 0; first < len(values); first += size {
		low, high := first, first
		for i := first + 1; i < min(first+size, len(values)); i++ {
			if values[i] < values[low] || !finite(values[low]) {
				low = i
			}
			if values[i] > values[high] || !finite(values[high]) {
				high = i
			}
		}
		if keep = append(keep, min(low, high)); low != high {
			keep = append(keep, max(low, high))
		}
	}
	return keep
}

// visit calls do with the pixel of each point kept, and whether a gap precedes it.
func (p painter) visit(xs, ys []float64, do func(x, y float64, afterGap bool)) {
	gap := true
	for _, i := range thin(ys[:min(len(xs), len(ys))], p.maxPoints) {
		x, y := p.x.place(xs[i]), p.y.place(ys[i])
		if math.IsNaN(x + y) {
			gap = true
			continue
		}
		do(x, y, gap)
		gap = false
	}
}

func stroke(s Series, st style, width float64) string {
	attrs := fmt.Sprintf(`stroke="%s" stroke-width="%g"`, st.colour, math.Round(grain*width))
	if s.Faint {
		attrs += ` opacity=".45"`
	}
	return attrs
}

// under draws the part of s that lies beneath every line.
func (p painter) under(s Series, st style) {
	n := min(len(s.X), len(s.Low), len(s.High))
	switch {
	case s.Kind == Bars:
		p.bars(s, st)
	case n > 0 && s.Kind == Points:
		p.whiskers(s, st, n)
	case n > 0:
		p.band(s, st, n)
	}
}

// over draws the line and the points of s.
func (p painter) over(s Series, st style) {
	if s.Kind == Line || s.Kind == LinePoints {
		p.line(s, st)
	}
	if s.Kind == Points || s.Kind == LinePoints || len(s.X) == 1 && s.Kind == Line {
		p.points(s, st)
	}
}

func (p painter) line(s Series, st style) {
	p.startPath()
	p.visit(s.X, s.Y, func(x, y float64, afterGap bool) {
		if afterGap {
			p.pen('m', x, y)
		} else {
			p.pen('l', x, y)
		}
	})
	attrs := stroke(s, st, 1.5)
	if s.Faint {
		attrs = stroke(s, st, 1)
	}
	if st.dashes != "" {
		attrs += ` stroke-dasharray="` + st.dashes + `"`
	}
	p.endPath(attrs)
}

// points draws dots as lines of no length with round ends: the more, the smaller.
func (p painter) points(s Series, st style) {
	p.startPath()
	p.visit(s.X, s.Y, func(x, y float64, _ bool) {
		p.pen('m', x, y)
		p.WriteString("h0")
	})
	size := min(max(36/math.Sqrt(float64(len(s.X))), 2.5), 6.5)
	p.endPath(stroke(s, st, size) + ` stroke-linecap="round"`)
}

func (p painter) whiskers(s Series, st style, n int) {
	p.startPath()
	for _, i := range thin(s.High[:n], p.maxPoints) {
		if x, low, high := p.x.place(s.X[i]), p.y.place(s.Low[i]), p.y.place(s.High[i]); !math.IsNaN(x + low + high) {
			p.pen('m', x, low)
			p.pen('l', x, high)
		}
	}
	p.endPath(stroke(s, st, 1.5))
}

// band fills between Low and High. Thinning keeps the same places on both edges.
func (p painter) band(s Series, st style, n int) {
	var back [][2]float64
	finish := func() {
		for _, at := range slices.Backward(back) {
			p.pen('l', at[0], at[1])
		}
		back = back[:0]
	}
	p.startPath()
	for _, i := range thin(s.High[:n], p.maxPoints) {
		x, low, high := p.x.place(s.X[i]), p.y.place(s.Low[i]), p.y.place(s.High[i])
		if p.y.axis.Log && s.Low[i] <= 0 {
			low = p.y.from
		}
		switch {
		case math.IsNaN(x + low + high):
			finish()
			continue
		case len(back) == 0:
			p.pen('m', x, high)
		default:
			p.pen('l', x, high)
		}
		back = append(back, [2]float64{x, low})
	}
	finish()
	p.endPath(`fill="` + st.colour + `" opacity=".17"`)
}

func (s Series) barWidth() float64 {
	if len(s.X) < 2 {
		return 1
	}
	return math.Abs(s.X[1] - s.X[0])
}

func (p painter) bars(s Series, st style) {
	base, half := p.y.place(0), s.barWidth()/2
	if math.IsNaN(base) {
		base = p.y.from
	}
	p.startPath()
	for i := range min(len(s.X), len(s.Y)) {
		left, right, top := p.x.place(s.X[i]-half), p.x.place(s.X[i]+half), p.y.place(s.Y[i])
		if !math.IsNaN(left + right + top) {
			p.pen('m', left, base)
			p.pen('l', left, top)
			p.pen('l', right, top)
			p.pen('l', right, base)
		}
	}
	p.endPath(`fill="` + st.colour + `" fill-opacity=".7" stroke="#fff" stroke-width="4"`)
}
