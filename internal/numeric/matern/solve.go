package matern

import (
	"gonum.org/v1/gonum/floats"

	"swe-da/internal/numeric/dense"
)

// solve replaces interleaved columns by −A⁻¹ times them. After their rows, x has room for two fronts' worth.
// The separators' rows are summed over the ranks on the way up, and need no messages on the way down.
func (r *Root) solve(x []float64, width int) {
	f := r.family
	room := x[f.rows*width:]
	for i := range f.fronts {
		fr := &f.fronts[i]
		f.fronts[min(i+1, len(f.fronts)-1)].panel(r.panels).Prefetch()
		if j := fr.joint; j != nil {
			ours, theirs := room[:len(j.ours)*width], room[f.widest*width:][:len(j.theirs)*width]
			gather(ours, x, j.ours, width)
			j.swap(ours, theirs)
			scatter(x, theirs, j.theirs, width)
		}
		change := dense.Of(len(fr.border), width, room)
		clear(change.Values)
		_, k := fr.split(fr.panel(r.panels))
		change.AddTransposed(k, dense.Of(fr.own, width, x[fr.first*width:]))
		scatter(x, change.Values, fr.border, width)
	}
	for i := len(f.fronts) - 1; i >= 0; i-- {
		fr := &f.fronts[i]
		f.fronts[max(i-1, 0)].panel(r.panels).Prefetch()
		own := dense.Of(fr.own, width, x[fr.first*width:])
		gather(room[copy(room, own.Values):], x, fr.border, width)
		clear(own.Values)
		own.Add(fr.panel(r.panels), dense.Of(fr.size(), width, room))
	}
}

// gather sets dst to some rows of x.
func gather(dst, x []float64, rows []int32, width int) {
	if width == 1 {
		for i, row := range rows {
			dst[i] = x[row]
		}
		return
	}
	for i, row := range rows {
		copy(dst[i*width:], x[int(row)*width:][:width])
	}
}

// scatter adds src to some rows of x.
func scatter(x, src []float64, rows []int32, width int) {
	if width == 1 {
		for i, row := range rows {
			x[row] += src[i]
		}
		return
	}
	for i, row := range rows {
		floats.Add(x[int(row)*width:][:width], src[i*width:][:width])
	}
}
