package control

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/numeric/ranks"
)

// A spread is the square root of one block of B. Both apply and transpose set
// all of their first argument and leave the second alone.
type spread interface {
	rows() int
	columns() int
	apply(x, v []float64)
	transpose(v, x []float64)
	// deviation is the standard deviation of x[i].
	deviation(i int) float64
}

// white gives n values independent errors of one size.
type white struct {
	n     int
	sigma float64
}

func (w white) rows() int                { return w.n }
func (w white) columns() int             { return w.n }
func (w white) apply(x, v []float64)     { floats.ScaleTo(x, w.sigma, v) }
func (w white) transpose(v, x []float64) { floats.ScaleTo(v, w.sigma, x) }
func (w white) deviation(int) float64    { return w.sigma }

// nodal is a field at a part's nodes, with a column for each that is owned.
type nodal struct {
	part  *domain.Part
	root  *matern.Root // nil where it is white
	sigma []float64    // one, or one for each node
}

func (n nodal) rows() int               { return len(n.part.Nodes) }
func (n nodal) columns() int            { return n.part.Owned }
func (n nodal) deviation(i int) float64 { return n.sigma[i%len(n.sigma)] }

func (n nodal) apply(x, v []float64) {
	if n.root == nil {
		copy(x, v)
		n.part.Fill(1, x)
	} else {
		n.root.Apply(x, v)
	}
	if len(n.sigma) == 1 {
		floats.Scale(n.sigma[0], x)
	} else {
		floats.Mul(x, n.sigma)
	}
}

func (n nodal) transpose(v, x []float64) { n.transposeAll([][]float64{v}, [][]float64{x}) }

func (n nodal) transposeAll(v, x [][]float64) {
	seeds := make([][]float64, len(x))
	for j := range x {
		if seeds[j] = slices.Clone(x[j]); len(n.sigma) > 1 {
			floats.Mul(seeds[j], n.sigma)
		}
	}
	if n.root == nil {
		n.part.Fold(1, seeds...)
	} else {
		n.root.TransposeAll(seeds, seeds)
	}
	for j := range v {
		if copy(v[j], seeds[j]); len(n.sigma) == 1 {
			floats.Scale(n.sigma[0], v[j])
		}
	}
}

// onFirst is a spread of few columns, which only the first rank holds.
type onFirst struct {
	spread
	group *ranks.Group
}

func (f onFirst) columns() int { return ranks.OnFirst(f.group, f.spread.columns()).Held }

// all returns the columns' storage, which on the first rank is v.
func (f onFirst) all(v []float64) []float64 {
	if f.group.Leads() {
		return v
	}
	return make([]float64, f.spread.columns())
}

func (f onFirst) apply(x, v []float64) {
	v = f.all(v)
	ranks.Broadcast(f.group, 0, v)
	f.spread.apply(x, v)
}

func (f onFirst) transpose(v, x []float64) {
	v = f.all(v)
	if f.spread.transpose(v, x); len(v) > 0 {
		ranks.Sum(f.group, v)
	}
}

// grouped gives the values of each group one error between them.
type grouped struct {
	group []int     // of each value; -1 holds it fixed
	sigma []float64 // of each group
}

// independent gives each value an error of its own, and no column where its sigma is 0.
func independent(sigma []float64) grouped {
	g := grouped{group: make([]int, len(sigma))}
	for i, s := range sigma {
		g.group[i] = -1
		if s > 0 {
			g.group[i], g.sigma = len(g.sigma), append(g.sigma, s)
		}
	}
	return g
}

func (g grouped) rows() int    { return len(g.group) }
func (g grouped) columns() int { return len(g.sigma) }

func (g grouped) deviation(i int) float64 {
	if g.group[i] < 0 {
		return 0
	}
	return g.sigma[g.group[i]]
}

func (g grouped) apply(x, v []float64) {
	clear(x)
	for i, j := range g.group {
		if j >= 0 {
			x[i] = g.sigma[j] * v[j]
		}
	}
}

func (g grouped) transpose(v, x []float64) {
	clear(v)
	for i, j := range g.group {
		if j >= 0 {
			v[j] += g.sigma[j] * x[i]
		}
	}
}

// continuous copies a nodal field to the corners of every cell.
type continuous struct {
	spread
	corners []int // the node of each
}

func (c continuous) rows() int { return len(c.corners) }

func (c continuous) apply(x, v []float64) {
	field := make([]float64, c.columns())
	c.spread.apply(field, v)
	for i, node := range c.corners {
		x[i] = field[node]
	}
}

func (c continuous) transpose(v, x []float64) {
	field := make([]float64, c.columns())
	for i, node := range c.corners {
		field[node] += x[i]
	}
	c.spread.transpose(v, field)
}

// fixed is so many values with no error.
type fixed int

func (f fixed) rows() int              { return int(f) }
func (fixed) columns() int             { return 0 }
func (fixed) apply(x, _ []float64)     { clear(x) }
func (fixed) transpose(_, _ []float64) {}
func (fixed) deviation(int) float64    { return 0 }

// scaled multiplies the values of a spread by a sigma.
type scaled struct {
	spread
	sigma float64
}

func scale(s spread, sigma float64) spread {
	if sigma == 0 {
		return fixed(s.rows())
	}
	return scaled{s, sigma}
}

func (s scaled) deviation(i int) float64 { return s.sigma * s.spread.deviation(i) }

func (s scaled) apply(x, v []float64) {
	s.spread.apply(x, v)
	floats.Scale(s.sigma, x)
}

func (s scaled) transpose(v, x []float64) {
	s.spread.transpose(v, x)
	floats.Scale(s.sigma, v)
}

// explicit is a root that is written out.
type explicit struct {
	root *mat.Dense
}

func (d explicit) rows() int                { return d.root.RawMatrix().Rows }
func (d explicit) columns() int             { return d.root.RawMatrix().Cols }
func (d explicit) deviation(i int) float64  { return floats.Norm(d.root.RawRowView(i), 2) }
func (d explicit) apply(x, v []float64)     { vector(x).MulVec(d.root, vector(v)) }
func (d explicit) transpose(v, x []float64) { vector(v).MulVec(d.root.T(), vector(x)) }

func vector(x []float64) *mat.VecDense { return mat.NewVecDense(len(x), x) }

// stack is independent spreads, one after another.
type stack []spread

func (s stack) rows() (n int) {
	for _, part := range s {
		n += part.rows()
	}
	return n
}

func (s stack) columns() (n int) {
	for _, part := range s {
		n += part.columns()
	}
	return n
}

func (s stack) deviation(i int) float64 {
	for ; i >= s[0].rows(); s = s[1:] {
		i -= s[0].rows()
	}
	return s[0].deviation(i)
}

func (s stack) apply(x, v []float64) {
	for _, part := range s {
		part.apply(x[:part.rows()], v[:part.columns()])
		x, v = x[part.rows():], v[part.columns():]
	}
}

func (s stack) transpose(v, x []float64) {
	for _, part := range s {
		part.transpose(v[:part.columns()], x[:part.rows()])
		x, v = x[part.rows():], v[part.columns():]
	}
}
