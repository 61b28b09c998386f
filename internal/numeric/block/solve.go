package block

// Solve sets each dst[j] to A⁻¹ src[j], or A⁻ᵀ src[j], where f holds the factors
// of A. dst may be src. Several right-hand sides share one pass over the factors.
// It reads and sets only the nodes that the caller owns.
func (w *Frontal) Solve(dst, src [][]float64, f *Factors, transposed bool) {
	if len(src) == 2 { // quicker than filling a vector's lanes with zeros
		w.Solve(dst[:1], src[:1], f, transposed)
		dst, src = dst[1:], src[1:]
	}
	for j := range src {
		if n := w.pattern.Len(); len(src[j]) != n || len(dst[j]) != n {
			panic("block: a vector is not of the pattern's size") // which the assembly would not notice
		}
	}
	w.dst, w.src, w.factors, w.transposed, w.width = dst, src, f, transposed != f.transposed, 1
	if len(src) > 1 {
		w.width = padded(len(src))
	}
	w.reserve()
	w.pass(true, (*Frontal).ascend)
	w.solveJoints()
	w.pass(false, (*Frontal).descend)
}

// child gives the children of f in the order that reads straight through the
// factors. A transposed solve reads them from the end.
func (w *Frontal) child(f *front, turn int) int32 {
	if w.transposed {
		turn = len(f.children) - 1 - turn
	}
	return f.children[turn]
}

// ascend gathers a front's right-hand side in s, and leaves on its border what the parent must add.
func (w *Frontal) ascend(f *front, s *slot, worker int) {
	x, width := s.vector, w.width
	clear(x[width*f.own : width*f.height])
	w.load(x, f)
	for turn := range f.children {
		i := w.child(f, turn)
		child, update := &w.pattern.fronts[i], w.slot(i, worker)
		if w.inTask(f) {
			w.ascend(child, update, worker)
		}
		if width == 1 {
			addCorners(child.places, update.vector[child.own:], x)
			continue
		}
		for _, r := range child.runs {
			addMatrix(int(r.n)*width, 1, update.vector[int(r.from)*width:], 0, x[int(r.to)*width:], 0)
		}
	}

	own, halfway := x[:width*f.own], w.halfway[width*f.first:]
	copy(halfway, own)
	if w.transposed {
		w.mul(x[len(own):], f.rows(), x, true, worker)
	} else {
		clear(own)
		w.mul(x, f.columns(), halfway, false, worker)
		copy(halfway, own)
	}
}

// descend solves for a front's own unknowns, given those of its border in s.
// It works on the negative of the solution, which the signs of the panels give.
func (w *Frontal) descend(f *front, s *slot, worker int) {
	x, width := s.vector, w.width
	own, halfway := x[:width*f.own], w.halfway[width*f.first:width*(f.first+f.own)]
	copy(own, halfway)
	if w.transposed {
		clear(x[width*f.size : width*f.height])
		clear(halfway)
		w.mul(halfway, f.columns(), x, true, worker)
		copy(own, halfway)
	} else {
		w.mul(x, f.rows(), x[len(own):], false, worker)
	}
	w.unload(f, x)
	for turn := range f.children {
		i := w.child(f, turn)
		child, known := &w.pattern.fronts[i], w.slot(i, worker)
		if width == 1 {
			takeCorners(child.places, known.vector[child.own:], x)
		} else {
			for _, r := range child.runs {
				copy(known.vector[int(r.from)*width:], x[int(r.to)*width:int(r.to+r.n)*width])
			}
		}
		if w.inTask(f) {
			w.descend(child, known, worker)
		}
	}
}

// load interleaves the right-hand sides' values at a front's own unknowns in x.
func (w *Frontal) load(x []float32, f *front) {
	if corners := w.pattern.cornersOf(f); w.width == 1 {
		loadCorners(corners, x, w.src[0])
	} else {
		clear(x[:w.width*f.own])
		loadColumns(corners, x, w.width, w.src)
	}
}

// unload is the reverse of load, for the solutions, whose negatives x holds.
func (w *Frontal) unload(f *front, x []float32) {
	if corners := w.pattern.cornersOf(f); w.width == 1 {
		unloadCorners(corners, x, w.dst[0])
	} else {
		unloadColumns(corners, x, w.width, w.dst)
	}
}
