package evidence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// cholesky is the U of A = Uᵀ U. mat.Cholesky also estimates the condition, which at these sizes takes twice as long again.
type cholesky blas64.Triangular

// factorise overwrites a, and reports whether it was positive definite.
func factorise(a *mat.SymDense) (cholesky, bool) {
	u, ok := lapack64.Potrf(a.RawSymmetric())
	return cholesky(u), ok
}

func (c cholesky) logDet() (sum float64) {
	for i := range c.N {
		sum += 2 * math.Log(c.Data[i*c.Stride+i])
	}
	return sum
}

// whiten returns U⁻ᵀ x.
func (c cholesky) whiten(x []float64) []float64 {
	x = slices.Clone(x)
	blas64.Trsv(blas.Trans, blas64.Triangular(c), blas64.Vector{N: len(x), Inc: 1, Data: x})
	return x
}

// solve returns A⁻¹ x.
func (c cholesky) solve(x []float64) []float64 {
	x = c.whiten(x)
	blas64.Trsv(blas.NoTrans, blas64.Triangular(c), blas64.Vector{N: len(x), Inc: 1, Data: x})
	return x
}

// invert overwrites c with A⁻¹.
func (c cholesky) invert() *mat.SymDense {
	inverse, _ := lapack64.Potri(blas64.Triangular(c)) // no entry of U's diagonal is 0
	return mat.NewSymDense(c.N, inverse.Data)
}
