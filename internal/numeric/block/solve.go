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
	w.dst, w.src = dst, src
	if len(src) == 1 {
		w.solve(1, f, transposed)
	} else {
		w.solve(padded(len(src)), f, transposed)
	}
}

func (w *Frontal) solve(width int, f *Factors, transposed bool) {
	w.factors, w.transposed, w.width = f, transposed != f.transposed, width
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
	w.load(x, w.pattern.cornersOf(f))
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
	w.unload(w.pattern.cornersOf(f), x)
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

// load interleaves the right-hand sides' values at some corners in x.
func (w *Frontal) load(x []float32, corners []int32) {
	switch {
	case w.wide != nil:
		for i, corner := range corners {
			copy(x[3*i*w.width:], w.wide.Entries(3*int(corner), 3))
		}
	case w.width == 1:
		loadCorners(corners, x, w.src[0])
	default:
		clear(x[:3*w.width*len(corners)])
		loadColumns(corners, x, w.width, w.src)
	}
}

// unload is the reverse of load, for the solutions, whose negatives x holds.
func (w *Frontal) unload(corners []int32, x []float32) {
	switch {
	case w.wide != nil:
		for i, corner := range corners {
			copy(w.wide.Entries(3*int(corner), 3), x[3*i*w.width:])
		}
	case w.width == 1:
		unloadCorners(corners, x, w.dst[0])
	default:
		unloadColumns(corners, x, w.width, w.dst)
	}
}
