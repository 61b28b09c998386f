package block

// panelWidth is the most columns that are eliminated from a whole front at once.
const panelWidth = 96

// Factorise sets dst to the factors of a. Pivots are the 3×3 blocks of the
// corners, in the plan's order. A singular one leaves factors that give NaNs.
// The factors serve solves both ways, but are a quarter quicker the way that transposed says.
func (w *Frontal) Factorise(dst *Factors, a *Matrix, transposed bool) {
	w.matrix, w.factors, dst.transposed = a, dst, transposed
	w.pass(true, func(w *Frontal, top int32, worker int) {
		w.factorise(&w.pattern.fronts[top], w.slot(top, worker), worker)
	})
	w.factoriseJoints()
}

// factorise assembles a front and eliminates its own unknowns by Gauss-Jordan.
// With V the inverse of F₁₁, that turns
//
//	F₁₁ F₁₂     into     −V        −V F₁₂
//	F₂₁ F₂₂              −F₂₁ V    F₂₂ − F₂₁ V F₁₂,
//
// so that a solve needs nothing but matrix products. The last block goes to the parent.
func (w *Frontal) factorise(f *front, s *slot, worker int) {
	dense := s.matrix
	clear(dense[:f.height*f.size])
	down, across := 1, f.height
	if w.factors.transposed {
		down, across = across, down
	}
	for _, e := range f.entries {
		w.matrix.copyBlock(strided{dense[3*(int(e.row)*down+int(e.col)*across):], down, across}, int(e.at))
	}
	for _, i := range f.children {
		child, update := &w.pattern.fronts[i], w.slot(i, worker)
		if w.inTask(f) {
			w.factorise(child, update, worker)
		}
		for _, col := range child.runs {
			from, to := update.matrix[int(col.from)*child.height:], dense[int(col.to)*f.height:]
			for _, row := range child.runs {
				addMatrix(int(row.n), int(col.n), from[row.from:], child.height, to[row.to:], f.height)
			}
		}
	}

	e := w.newElimination(dense, f.height, worker)
	for lo := 0; lo < f.own; lo += panelWidth {
		hi := min(lo+panelWidth, f.own)
		e.invert(lo, hi)
		e.apply(lo, hi, 0, lo)
		e.apply(lo, hi, hi, f.size)
	}

	w.factors.store(f.columnsAt, dense[:f.height*f.own])
	w.storeRows(f.rows(), dense[f.height*f.own:], f.height, worker)
}

// storeRows moves a panel from the top of some columns to the factors.
func (w *Frontal) storeRows(rows panel, columns []float32, height, worker int) {
	for first := 0; first < rows.n && rows.m > 0; first += panelWidth {
		values := w.scratch(worker).matrix[:rows.ld*min(rows.n-first, panelWidth)]
		moveRows(rows.m, len(values)/rows.ld, columns[first*height:], height, values, rows.ld)
		w.factors.store(rows.at+first*rows.ld, values)
	}
}

// copyBlock writes the 3×3 block that begins at at to a dense matrix.
func (m *Matrix) copyBlock(dst strided, at int) {
	stride := 6
	if m.blocks != nil {
		stride = 3
	} else if at%rowLen < Size*Size {
		stride = Size
	}
	for j := range 3 {
		from, to := (*[3]float64)(m.values[at+j*stride:]), dst.v[j*dst.across:]
		to[0], to[dst.down], to[2*dst.down] = float32(from[0]), float32(from[1]), float32(from[2])
	}
}

// elimination is Gauss-Jordan elimination under way on a dense matrix.
type elimination struct {
	dense   []float32
	height  int
	scratch []float32
	pivot   *[9]float32
}

func (w *Frontal) newElimination(dense []float32, height, worker int) elimination {
	return elimination{dense: dense, height: height, scratch: w.scratch(worker).matrix, pivot: &w.pivots[worker]}
}

// invert eliminates the unknowns from lo up to hi within their own columns.
func (e *elimination) invert(lo, hi int) {
	if corners := (hi - lo) / 3; corners > 1 {
		mid := lo + 3*(corners/2)
		e.invert(lo, mid)
		e.apply(lo, mid, mid, hi)
		e.invert(mid, hi)
		e.apply(mid, hi, lo, mid)
		return
	}
	h := e.height
	columns := e.dense[lo*h : hi*h]
	copy(e.scratch, columns)
	clear(columns)
	a, b, c := (*[3]float32)(e.scratch[lo:]), (*[3]float32)(e.scratch[lo+h:]), (*[3]float32)(e.scratch[lo+2*h:])
	negatedInverse(e.pivot, a, b, c)
	*a, *b, *c = [3]float32{1, 0, 0}, [3]float32{0, 1, 0}, [3]float32{0, 0, 1}
	gemm(h, 3, 3, e.scratch, h, strided{e.pivot[:], 3, 1}, columns, h)
}

// apply carries the elimination of the unknowns from lo up to hi over to the columns from first up to end.
func (e *elimination) apply(lo, hi, first, end int) {
	k, h := hi-lo, e.height
	if first == end {
		return
	}
	moveRows(k, end-first, e.dense[first*h+lo:], h, e.scratch, padded(k))
	gemm(h, end-first, k, e.dense[lo*h:], h, strided{e.scratch, 1, padded(k)}, e.dense[first*h:], h)
}

// negatedInverse sets dst, by rows, to minus the inverse of the matrix with columns a, b and c.
func negatedInverse(dst *[9]float32, a, b, c *[3]float32) {
	a0, a1, a2 := float64(a[0]), float64(a[1]), float64(a[2])
	b0, b1, b2 := float64(b[0]), float64(b[1]), float64(b[2])
	c0, c1, c2 := float64(c[0]), float64(c[1]), float64(c[2])
	cofactors := [9]float64{
		b1*c2 - b2*c1, b2*c0 - b0*c2, b0*c1 - b1*c0,
		c1*a2 - c2*a1, c2*a0 - c0*a2, c0*a1 - c1*a0,
		a1*b2 - a2*b1, a2*b0 - a0*b2, a0*b1 - a1*b0,
	}
	scale := -1 / (a0*cofactors[0] + a1*cofactors[1] + a2*cofactors[2])
	for i := range cofactors {
		dst[i] = float32(scale * cofactors[i])
	}
}
