package matern

import "swe-da/internal/numeric/dense"

// The elimination is multifrontal. A front [P B; Bᵀ R] leaves the panel [V K], with V = −P⁻¹ and K = V B, and hands
// R + Kᵀ B to its parent. Going back down, the entries of Y = −A⁻¹ in each front follow from those on its border:
//
//	Y(own, border) = K Y(border, border),   Y(own, own) = V + K Y(border, own).
//
// The variances are the diagonal of A⁻¹ M A⁻¹, which is the derivative of Y as A changes by M.
// So each matrix is carried together with that derivative.

// dual is a matrix and its derivative.
type dual struct{ value, slope dense.Matrix }

func (d dual) block(i, j, rows, columns int) dual {
	return dual{d.value.Block(i, j, rows, columns), d.slope.Block(i, j, rows, columns)}
}

// add adds A B.
func (d dual) add(a, b dual) {
	d.value.Add(a.value, b.value)
	d.slope.Add(a.slope, b.value)
	d.slope.Add(a.value, b.slope)
}

func square(n int, values []float64) dual {
	return dual{dense.Of(n, n, values), dense.Of(n, n, values[n*n:])}
}

func (f *front) panel(all []float64) dense.Matrix { return dense.Of(f.own, f.size(), all[f.panelAt:]) }

// split returns the own columns and the border's, of a front's own rows.
func (f *front) split(m dense.Matrix) (own, border dense.Matrix) {
	return m.Block(0, 0, f.own, f.own), m.Block(0, f.own, f.own, len(f.border))
}

// rest is the block of a front that couples its border.
func (f *front) rest(d dual) dual { return d.block(f.own, f.own, len(f.border), len(f.border)) }

type elimination struct {
	*Family
	diffusivity    float64
	panels, slopes []float64
	variance       []float64

	stack []buffer // holds a front for each depth in the tree
	work  buffer
}

// factorise returns the panels of A = M + diffusivity·K, and the diagonal of A⁻¹ M A⁻¹ by row.
func (f *Family) factorise(diffusivity float64) (panels, variance []float64) {
	e := &elimination{
		Family: f, diffusivity: diffusivity,
		panels: make([]float64, f.stored), slopes: make([]float64, f.stored), variance: make([]float64, f.rows),
	}
	top := &f.fronts[len(f.fronts)-1]
	e.eliminate(top, 0)
	e.invert(top, 0, dual{})
	return e.panels, e.variance
}

// eliminate fills the panels of a front and all below it. It returns the upper triangle of what the front hands on.
func (e *elimination) eliminate(f *front, depth int) dual {
	if depth == len(e.stack) {
		e.stack = append(e.stack, nil)
	}
	m := square(f.size(), e.stack[depth].zeros(2*f.size()*f.size()))
	for _, i := range f.children {
		child := &e.fronts[i]
		update := e.eliminate(child, depth+1)
		m.extend(update, child.places)
		if f.joint != nil {
			e.join(f.joint, m, update)
		}
	}
	for i := range f.own {
		row, values := f.first+i, m.value.Row(i)
		values[i] += e.mass[row] + e.diffusivity*e.total[row]
		m.slope.Row(i)[i] += e.mass[row]
		for l := e.start[row]; l < e.start[row+1]; l++ {
			values[e.to[l]] -= e.diffusivity * e.conductance[l]
		}
	}
	e.sweep(f, m)
	return f.rest(m)
}

// extend adds an upper triangle to some of d's rows and columns.
func (d dual) extend(src dual, places []int32) {
	for i, place := range places {
		values, slopes := d.value.Row(int(place)), d.slope.Row(int(place))
		addValues, addSlopes := src.value.Row(i)[i:len(places)], src.slope.Row(i)[i:len(places)]
		for j, at := range places[i:] {
			values[at] += addValues[j]
			slopes[at] += addSlopes[j]
		}
	}
}

// join adds to a separator's front what the other half of its group hands on.
func (e *elimination) join(j *joint, m, update dual) {
	a, b := len(j.ours), len(j.theirs)
	ours, theirs := make([]float64, 0, a*(a+1)), make([]float64, b*(b+1))
	for i := range a {
		ours = append(append(ours, update.value.Row(i)[i:]...), update.slope.Row(i)[i:]...)
	}
	j.swap(ours, theirs)
	for i, place := range j.places {
		for _, row := range [][]float64{m.value.Row(int(place)), m.slope.Row(int(place))} {
			scatter(row, theirs, j.places[i:], 1)
			theirs = theirs[b-i:]
		}
	}
}

// sweep eliminates a front's own rows. With H = B′ + P′ K, the derivatives are V′ = V P′ V, K′ = V H and R′ + B′ᵀ K + Kᵀ H.
func (e *elimination) sweep(f *front, m dual) {
	panel, rest := f.panel(e.panels), f.rest(m)
	v, k := f.split(panel)
	p, b := f.split(m.value)
	dp, db := f.split(m.slope)
	v.Copy(p)
	v.Sweep(e.work.take(f.own * f.own))
	k.Add(v, b)
	rest.value.AddUpper(k, b)

	both := dense.Of(f.own, f.size(), e.work.zeros(f.own*f.size())) // P′ V and H
	_, h := f.split(both)
	h.Copy(db)
	dp.Mirror()
	both.Add(dp, panel)
	f.panel(e.slopes).Add(v, both)
	rest.slope.AddUpper(db, k)
	rest.slope.AddUpper(k, h)
}

// invert finds the variances of a front and all below it, from the inverse in its parent.
func (e *elimination) invert(f *front, depth int, parent dual) {
	y := square(f.size(), e.stack[depth].take(2*f.size()*f.size()))
	rest, panel := f.rest(y), dual{f.panel(e.panels), f.panel(e.slopes)}
	for i, place := range f.places {
		gather(rest.value.Row(i), parent.value.Row(int(place)), f.places, 1)
		gather(rest.slope.Row(i), parent.slope.Row(int(place)), f.places, 1)
	}
	own, border := f.own, len(f.border)
	corner, side, k := y.block(0, 0, own, own), y.block(0, own, own, border), panel.block(0, own, own, border)
	clear(y.value.Values[:own*f.size()])
	clear(y.slope.Values[:own*f.size()])
	side.add(k, rest)
	below := y.block(own, 0, border, own)
	below.value.CopyTransposed(side.value)
	below.slope.CopyTransposed(side.slope)
	corner.value.Copy(panel.value.Block(0, 0, own, own))
	corner.slope.Copy(panel.slope.Block(0, 0, own, own))
	corner.add(k, below)
	for i := range own {
		e.variance[f.first+i] = corner.slope.Row(i)[i]
	}
	for _, child := range f.children {
		e.invert(&e.fronts[child], depth+1, y)
	}
}
