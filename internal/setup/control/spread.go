package control

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/matern"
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

// correlated is a Matérn field at the nodes.
type correlated struct {
	root  *matern.Root
	sigma float64
}

func (c correlated) rows() int             { return c.root.Len() }
func (c correlated) columns() int          { return c.root.Len() }
func (c correlated) deviation(int) float64 { return c.sigma }

func (c correlated) apply(x, v []float64) {
	c.root.Apply(x, v)
	floats.Scale(c.sigma, x)
}

func (c correlated) transpose(v, x []float64) {
	c.root.Transpose(v, x)
	floats.Scale(c.sigma, v)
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
	correlated
	cells [][3]int
}

func (c continuous) rows() int { return 3 * len(c.cells) }

func (c continuous) apply(x, v []float64) {
	nodal := make([]float64, c.columns())
	c.correlated.apply(nodal, v)
	for cell, nodes := range c.cells {
		for corner, node := range nodes {
			x[3*cell+corner] = nodal[node]
		}
	}
}

func (c continuous) transpose(v, x []float64) {
	clear(v)
	for cell, nodes := range c.cells {
		for corner, node := range nodes {
			v[node] += x[3*cell+corner]
		}
	}
	c.correlated.transpose(v, v)
}

// fixed is so many values with no error.
type fixed int

func (f fixed) rows() int              { return int(f) }
func (fixed) columns() int             { return 0 }
func (fixed) apply(x, _ []float64)     { clear(x) }
func (fixed) transpose(_, _ []float64) {}
func (fixed) deviation(int) float64    { return 0 }

// scaled multiplies the values of a spread by one sigma, or each by its own.
type scaled struct {
	spread
	sigma []float64
}

func scale(s spread, sigma float64) spread {
	if sigma == 0 {
		return fixed(s.rows())
	}
	return scaled{s, []float64{sigma}}
}

func (s scaled) deviation(i int) float64 { return s.sigma[i%len(s.sigma)] * s.spread.deviation(i) }

func (s scaled) apply(x, v []float64) {
	if s.spread.apply(x, v); len(s.sigma) == 1 {
		floats.Scale(s.sigma[0], x)
	} else {
		floats.Mul(x, s.sigma)
	}
}

func (s scaled) transpose(v, x []float64) {
	if len(s.sigma) == 1 {
		s.spread.transpose(v, x)
		floats.Scale(s.sigma[0], v)
	} else {
		s.spread.transpose(v, floats.MulTo(make([]float64, len(x)), x, s.sigma))
	}
}

// dense is a root that is written out.
type dense struct {
	root *mat.Dense
}

func (d dense) rows() int                { return d.root.RawMatrix().Rows }
func (d dense) columns() int             { return d.root.RawMatrix().Cols }
func (d dense) deviation(i int) float64  { return floats.Norm(d.root.RawRowView(i), 2) }
func (d dense) apply(x, v []float64)     { vector(x).MulVec(d.root, vector(v)) }
func (d dense) transpose(v, x []float64) { vector(v).MulVec(d.root.T(), vector(x)) }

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
