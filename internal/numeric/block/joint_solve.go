package block

import (
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/simd"
)

// solveJoints takes the border of the part's last front up to the root and back.
// On the way up each rank keeps only its own terms of a border, so that a joint needs one sum each way.
func (w *Frontal) solveJoints() {
	w.throughJoints(0, w.top().vectors[0][w.width*w.pattern.last().own:])
}

func (w *Frontal) throughJoints(i int, border []float32) {
	if i == len(w.pattern.joints) {
		return
	}
	j, x, width := &w.pattern.joints[i], w.joints.vectors[i], w.width
	own, runs := x[:width*j.own], j.halves[j.side].runs
	clear(x[:width*j.height])
	for i, at := range j.ownedAt { // in rising order, since a load may spoil the next value
		if w.load(x[3*width*at:], j.owned[i:i+1]); width == 1 {
			x[3*at+3] = 0
		}
	}
	for _, r := range runs {
		addMatrix(int(r.n)*width, 1, border[int(r.from)*width:], 0, x[int(r.to)*width:], 0)
	}
	ranks.Sum(j.group, own)
	w.ascendJoint(j, x)

	w.throughJoints(i+1, x[len(own):])

	w.descendJoint(j, x)
	ranks.Sum(j.group, own)
	for i, at := range j.ownedAt {
		w.unload(j.owned[i:i+1], x[3*width*at:])
	}
	for _, r := range runs {
		copy(border[int(r.from)*width:], x[int(r.to)*width:int(r.to+r.n)*width])
	}
}

// ascendJoint is ascend's product, for the caller's columns.
func (w *Frontal) ascendJoint(j *joint, x []float32) {
	defer simd.FlushDenormals().Restore()
	if w.transposed {
		w.mul(w.noneDealt(j), j.rows(), x, true, 0)
		w.addDealt(x, j.borderStrips)
		return
	}
	dealt := w.deal(x, j.ownStrips)
	clear(x[:w.width*j.own])
	w.mul(x, j.columns(), dealt, false, 0)
}

// descendJoint is the same for descend's.
func (w *Frontal) descendJoint(j *joint, x []float32) {
	defer simd.FlushDenormals().Restore()
	if !w.transposed {
		w.mul(x, j.rows(), w.deal(x, j.borderStrips), false, 0)
		return
	}
	clear(x[w.width*j.size : w.width*j.height])
	w.mul(w.noneDealt(j), j.columns(), x, true, 0)
	clear(x[:w.width*j.own])
	w.addDealt(x, j.ownStrips)
}

// deal lays some strips of x end to end.
func (w *Frontal) deal(x []float32, strips []columnRange) []float32 {
	rest := w.joints.dealt
	for _, s := range strips {
		rest = rest[copy(rest, x[w.width*s.lo:w.width*s.hi]):]
	}
	return w.joints.dealt
}

func (w *Frontal) noneDealt(j *joint) []float32 {
	clear(w.joints.dealt[:w.width*j.allColumns])
	return w.joints.dealt
}

// addDealt is the transpose of deal.
func (w *Frontal) addDealt(x []float32, strips []columnRange) {
	rest := w.joints.dealt
	for _, s := range strips {
		n := w.width * (s.hi - s.lo)
		addMatrix(n, 1, rest, 0, x[w.width*s.lo:], 0)
		rest = rest[n:]
	}
}
