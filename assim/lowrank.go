package assim

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// operator is a matrix F that is known by its products with blocks of columns.
type operator interface {
	dims() (rows int, cols space)
	// flat is the eigenvalue of Fᵀ F below which a search for more ends.
	flat() float64
	apply(ctx context.Context, dst, v columns) error
	transpose(ctx context.Context, dst, rows columns) error
}

// lowRank is F ≈ Σ sqrt(values[i]) · left[i] right[i]ᵀ, largest first.
type lowRank struct {
	values      []float64 // eigenvalues of F Fᵀ
	left, right columns   // each orthonormal
	rest        float64   // an estimate of the largest eigenvalue left out
	swept       int       // how many columns were swept to find it
}

const (
	// negligible is an eigenvalue that is so against 1 for the prior.
	negligible = 0.02
	// roughlyFlat is the one that changes a variance by less than a rough model's own error.
	roughlyFlat = 0.1
	// negligibleSum is how many such all that are left may add up to.
	negligibleSum = 5
	// roundoff is the part of the largest eigenvalue below which one counts as zero.
	roundoff = 1e-14
)

// decompose finds up to rank leading singular triplets of f: exactly where its
// shorter side is within rank, else by a block Krylov method. guess is nil, or
// the leading left vectors of a nearby matrix.
func decompose(ctx context.Context, f operator, rank int, guess columns) (*lowRank, error) {
	rows, cols := f.dims()
	switch {
	case min(rows, cols.size) > rank:
		return krylov(ctx, f, rank, guess)
	case rows <= cols.size:
		images := newColumns(rows, cols.held)
		if err := f.transpose(ctx, images, unitColumns(0, rows, rows)); err != nil {
			return nil, err
		}
		values, left, right, err := cols.principal(images)
		return &lowRank{values: values, left: left, right: right, swept: rows}, err
	default:
		images := newColumns(cols.size, rows)
		if err := f.apply(ctx, images, cols.units(0, cols.size)); err != nil {
			return nil, err
		}
		values, right, left, err := residuals.principal(images)
		return &lowRank{values: values, left: left, right: cols.pick(right), swept: cols.size}, err
	}
}

// principal returns the eigenvalues of Σ x xᵀ over the vectors that are not
// zero, largest first, and their unit eigenvectors: axis i is the combination
// mixes[i] of the vectors, divided by sqrt(values[i]).
func (s space) principal(vectors columns) (values []float64, mixes, axes columns, err error) {
	values, mixes, err = eigen(s.gram(vectors))
	for i, value := range values {
		if value <= roundoff*values[0] {
			return values[:i], mixes[:i], axes, nil
		}
		axis := combine(vectors, mixes[i])
		floats.Scale(1/math.Sqrt(value), axis)
		axes = append(axes, axis)
	}
	return values, mixes, axes, err
}

// eigen returns the eigenpairs of a positive semidefinite matrix, largest first.
func eigen(a *mat.SymDense) (values []float64, vectors columns, err error) {
	if a == nil {
		return nil, nil, nil
	}
	var e mat.EigenSym
	if !allFinite(a.RawSymmetric().Data) || !e.Factorize(a, true) {
		return nil, nil, errors.New("a covariance has no eigendecomposition")
	}
	var q mat.Dense
	e.VectorsTo(&q)
	values = e.Values(nil)
	for i := range values {
		values[i] = max(values[i], 0)
		vectors = append(vectors, mat.Col(nil, i, &q))
	}
	slices.Reverse(values)
	slices.Reverse(vectors)
	return values, vectors, nil
}
