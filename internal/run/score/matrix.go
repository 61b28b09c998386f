package score

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Matrix is a time × station matrix A that grows by rows, kept just well enough
// to give its norms. It holds the rows while they are fewer than the columns,
// and from then on only AᵀA, so its size is bounded either way.
type Matrix struct {
	Columns int
	Rows    []float64
	Gram    []float64 // by rows, with only the upper triangle filled
}

func (a *Matrix) add(row []float64) {
	n := len(row)
	a.Columns, a.Rows = n, append(a.Rows, row...)
	if n == 0 || a.Gram == nil && len(a.Rows) < n*n {
		return
	}
	if a.Gram == nil {
		a.Gram = make([]float64, n*n)
	}
	for x := range slices.Chunk(a.Rows, n) {
		for i, v := range x {
			floats.AddScaled(a.Gram[i*n+i:(i+1)*n], v, x[i:])
		}
	}
	a.Rows = nil
}

// columnSquares is the sum of the squares of column i.
func (a *Matrix) columnSquares(i int) (sum float64) {
	if a.Gram != nil {
		return a.Gram[i*a.Columns+i]
	}
	for ; i < len(a.Rows); i += a.Columns {
		sum += a.Rows[i] * a.Rows[i]
	}
	return sum
}

// squaredNorm is the square of the spectral norm.
func (a *Matrix) squaredNorm() float64 {
	gram := new(mat.SymDense)
	switch {
	case a.Gram != nil:
		gram = mat.NewSymDense(a.Columns, a.Gram)
	case len(a.Rows) > 0:
		gram.SymOuterK(1, mat.NewDense(len(a.Rows)/a.Columns, a.Columns, a.Rows))
	default:
		return 0
	}
	var eig mat.EigenSym
	if !eig.Factorize(gram, false) {
		return mat.Trace(gram) // an upper bound
	}
	return max(floats.Max(eig.Values(nil)), 0)
}
