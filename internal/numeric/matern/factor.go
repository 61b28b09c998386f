package matern

// factor is A = L D Lᵀ, with the columns of L below its unit diagonal compressed.
type factor struct {
	start    []int // where each column begins in rows and values
	rows     []int32
	values   []float64
	diagonal []float64
}

// solve replaces x by A⁻¹ x.
func (f *factor) solve(x []float64) {
	for j, xj := range x {
		values := f.values[f.start[j]:f.start[j+1]]
		for p, i := range f.rows[f.start[j]:f.start[j+1]] {
			x[i] -= values[p] * xj
		}
	}
	for j := len(x) - 1; j >= 0; j-- {
		sum := x[j] / f.diagonal[j]
		values := f.values[f.start[j]:f.start[j+1]]
		for p, i := range f.rows[f.start[j]:f.start[j+1]] {
			sum -= values[p] * x[i]
		}
		x[j] = sum
	}
}

// epsilon is so small that its square is lost in rounding.
const epsilon = 1e-30

// factorise returns the factor of A = M + diffusivity·K in the given order, and
// the diagonal of A⁻¹ M A⁻¹.
//
// The inverse of A + iεM is A⁻¹ − iε A⁻¹ M A⁻¹, and the diagonal of an inverse
// follows from its factor at about the factor's own cost. So one complex
// factorisation gives both, to rounding.
func factorise(g *graph, order []int32, diffusivity float64) (factor, []float64) {
	e := newElimination(g, order)
	e.eliminate(diffusivity)
	f := factor{start: e.start, rows: e.rows, values: realParts(e.values), diagonal: realParts(e.diagonal)}
	e.invert()
	variance := make([]float64, len(order))
	for j, z := range e.diagonal {
		variance[j] = -imag(z) / epsilon
	}
	return f, variance
}

func realParts(z []complex128) []float64 {
	x := make([]float64, len(z))
	for i := range z {
		x[i] = real(z[i])
	}
	return x
}

// elimination is a sparse complex L D Lᵀ that is built a row at a time.
type elimination struct {
	g           *graph
	order, rank []int32 // row to node, and node to row
	parent      []int32 // the elimination tree; -1 at a root
	seen, stack []int32

	start            []int
	rows             []int32
	values, diagonal []complex128
}

func newElimination(g *graph, order []int32) *elimination {
	n := len(order)
	e := &elimination{
		g: g, order: order, rank: make([]int32, n), parent: make([]int32, n),
		seen: make([]int32, n), stack: make([]int32, n),
		start: make([]int, n+1), diagonal: make([]complex128, n),
	}
	for row, node := range order {
		e.rank[node], e.parent[row] = int32(row), -1
	}
	for k := range int32(n) {
		for _, j := range e.pattern(k) {
			e.start[j+1]++
		}
	}
	for j := range n {
		e.start[j+1] += e.start[j]
	}
	e.rows, e.values = make([]int32, e.start[n]), make([]complex128, e.start[n])
	return e
}

// pattern lists the columns that row k of L fills, each before those that
// depend on it. Rows are asked for in order, and the first pass grows the tree.
func (e *elimination) pattern(k int32) []int32 {
	top := len(e.stack)
	e.seen[k] = k
	for _, l := range e.g.links[e.order[k]] {
		path := 0
		for j := e.rank[l.to]; j < k && e.seen[j] != k; j = e.parent[j] {
			if e.parent[j] < 0 {
				e.parent[j] = k
			}
			e.seen[j], e.stack[path] = k, j
			path++
		}
		top -= path
		copy(e.stack[top:], e.stack[:path])
	}
	return e.stack[top:]
}

func (e *elimination) eliminate(diffusivity float64) {
	work := make([]complex128, len(e.order))
	end := append([]int(nil), e.start...)
	for k, node := range e.order {
		pivot := complex(e.g.mass[node], epsilon*e.g.mass[node])
		for _, l := range e.g.links[node] {
			c := complex(diffusivity*l.conductance, 0)
			pivot += c
			if j := e.rank[l.to]; int(j) < k {
				work[j] = -c
			}
		}
		for _, j := range e.pattern(int32(k)) {
			w := work[j]
			work[j] = 0
			values := e.values[e.start[j]:end[j]]
			for p, i := range e.rows[e.start[j]:end[j]] {
				work[i] -= values[p] * w
			}
			l := w / e.diagonal[j]
			pivot -= l * w
			e.rows[end[j]], e.values[end[j]] = int32(k), l
			end[j]++
		}
		e.diagonal[k] = pivot
	}
}

// invert replaces the factor by the entries of the inverse at the same places,
// by Takahashi's recurrence from the last column back.
func (e *elimination) invert() {
	var product []complex128
	for j := len(e.order) - 1; j >= 0; j-- {
		rows, l := e.rows[e.start[j]:e.start[j+1]], e.values[e.start[j]:e.start[j+1]]
		product = append(product[:0], make([]complex128, len(rows))...)
		for a, k := range rows {
			sum, p := e.diagonal[k]*l[a], e.start[k]
			for b := a + 1; b < len(rows); b++ {
				for e.rows[p] != rows[b] { // column k has every later row of column j
					p++
				}
				sum += e.values[p] * l[b]
				product[b] += e.values[p] * l[a]
			}
			product[a] += sum
		}
		z := 1 / e.diagonal[j]
		for a := range l {
			z += l[a] * product[a]
			l[a] = -product[a]
		}
		e.diagonal[j] = z
	}
}
