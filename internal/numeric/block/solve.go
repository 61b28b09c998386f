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

// solve goes straight through the list of fronts and back, so that all that it reads is fetched ahead.
func (w *Frontal) solve(width int, f *Factors, transposed bool) {
	w.factors, w.transposed, w.width = f, transposed != f.transposed, width
	w.reserve()
	w.pass(true, func(w *Frontal, top int32, worker int) {
		for i := w.firstInTask(top); i <= top; i++ {
			w.ascend(i, worker)
		}
	})
	w.solveJoints()
	w.pass(false, func(w *Frontal, top int32, worker int) {
		for i, first := top, w.firstInTask(top); i >= first; i-- {
			w.descend(i, worker)
		}
	})
}

// vector is the room for front i's right-hand sides. Those of two siblings are held at once.
func (w *Frontal) vector(i int32, worker int) []float32 {
	return w.slot(i, worker).vectors[w.pattern.fronts[i].side]
}

// ascend gathers a front's right-hand side, and leaves on its border what the parent must add.
func (w *Frontal) ascend(i int32, worker int) {
	f, x, width := &w.pattern.fronts[i], w.vector(i, worker), w.width
	clear(x[width*f.own : width*f.height])
	w.load(x, w.pattern.cornersOf(f))
	for turn := range f.children {
		if w.transposed {
			turn = len(f.children) - 1 - turn
		}
		child, update := &w.pattern.fronts[f.children[turn]], w.vector(f.children[turn], worker)
		if width == 1 {
			addCorners(child.places, update[child.own:], x)
			continue
		}
		for _, r := range child.runs {
			addMatrix(int(r.n)*width, 1, update[int(r.from)*width:], 0, x[int(r.to)*width:], 0)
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

// descend solves for a front's own unknowns, given those of its parent.
// It works on the negative of the solution, which the signs of the panels give.
func (w *Frontal) descend(i int32, worker int) {
	f, x, width := &w.pattern.fronts[i], w.vector(i, worker), w.width
	if f.depth > 0 && width == 1 {
		takeCorners(f.places, x[f.own:], w.vector(f.parent, worker))
	} else if f.depth > 0 {
		known := w.vector(f.parent, worker)
		for _, r := range f.runs {
			copy(x[int(r.from)*width:], known[int(r.to)*width:int(r.to+r.n)*width])
		}
	}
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
