package assim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// krylov is block Golub-Kahan bidiagonalisation with full reorthogonalisation.
// It grows an orthonormal basis P from guess, and takes F ≈ P Pᵀ F, which never
// overstates Fᵀ F. Every block has some random columns, which find repeated
// eigenvalues. It ends when a block shows that what is left is negligible, or at
// twice rank columns.
func krylov(ctx context.Context, f operator, rank int, guess columns) (*lowRank, error) {
	const width, fresh = 16, 4
	rows, cols := f.dims()
	random, least := newRandom(1), f.flat()
	basis, images := slices.Clone(guess), newColumns(len(guess), cols.held)
	if err := f.transpose(ctx, images, basis); err != nil {
		return nil, err
	}
	var block columns
	rest, swept := math.Inf(1), len(guess)
	for rest >= least && len(basis) < 2*rank {
		for block = block[:min(len(block), width-fresh)]; len(block) < width; {
			block = append(block, cols.gaussian(random))
		}
		grown := newColumns(width, rows)
		if err := f.apply(ctx, grown, block); err != nil {
			return nil, err
		}
		swept += width
		if rest = outside(grown[width-fresh:], basis); rest < negligibleSum*least {
			break
		}
		known := len(basis)
		basis = extend(basis, grown)
		block = newColumns(len(basis)-known, cols.held)
		if err := f.transpose(ctx, block, basis[known:]); err != nil {
			return nil, err
		}
		images, swept = append(images, block...), swept+len(block)
		block, rest = longestFirst(cols, block)
	}
	values, mixes, right, err := cols.principal(images)
	if err != nil {
		return nil, err
	}
	if len(values) > rank {
		rest, values, right = max(rest, values[rank]), values[:rank], right[:rank:rank]
	}
	left := make(columns, len(values))
	for i := range left {
		left[i] = combine(basis, mixes[i])
	}
	return &lowRank{values, left, right, rest, swept}, nil
}

// longestFirst sorts vectors, and returns the square of the longest.
func longestFirst(s space, vectors columns) (sorted columns, most float64) {
	order, squares := make([]int, len(vectors)), make([]float64, len(vectors))
	for i, x := range vectors {
		order[i], squares[i] = i, squared(x)
	}
	s.sum(squares)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(squares[j], squares[i]) })
	for _, i := range order {
		sorted, most = append(sorted, vectors[i]), max(most, squares[i])
	}
	return sorted, most
}

// outside is the mean square of what the vectors have outside the basis. For
// the images of standard normal columns it estimates the sum of the eigenvalues left.
func outside(vectors, basis columns) float64 {
	sum := 0.0
	for _, x := range vectors {
		x = slices.Clone(x)
		residuals.project(x, basis)
		sum += squared(x)
	}
	return sum / float64(len(vectors))
}

// extend appends to an orthonormal basis what is new in each of the vectors.
func extend(basis, vectors columns) columns {
	for _, x := range vectors {
		before := floats.Norm(x, 2)
		residuals.project(x, basis)
		residuals.project(x, basis) // once more, for what rounding left
		if after := floats.Norm(x, 2); after > 1e-11*before {
			floats.Scale(1/after, x)
			basis = append(basis, x)
		}
	}
	return basis
}
