package assim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// predicted is a block-diagonal L with its eigenvalues raised to a floor. With
// no blocks it stands for L⁻¹ = 0.
type predicted struct {
	floor  float64
	blocks []*spectralBlock
}

// spectralBlock is one block of L, before the floor.
type spectralBlock struct {
	size     int
	values   []float64 // largest first; those left out are at most rest
	vectors  columns
	diagonal []float64 // in place of vectors, where the block is diagonal
	rest     float64
	factors  [functions][]float64 // each function of the floored diagonal, once it is needed
}

// function is a function of L.
type function int

const (
	inverse           function = iota // L⁻¹
	weightRoot                        // (I − L⁻¹)^½
	inverseWeightRoot                 // its inverse, or 0 where it is 0
	functions
)

func (f function) of(eigenvalue float64) float64 {
	if f == inverse {
		return 1 / eigenvalue
	}
	root := math.Sqrt(1 - 1/eigenvalue)
	if f == inverseWeightRoot && root > 0 {
		return 1 / root
	}
	return root
}

// newSpectralBlock decomposes the products of some rows of G.
func newSpectralBlock(l *mat.SymDense) (*spectralBlock, error) {
	b := &spectralBlock{size: l.SymmetricDim()}
	if b.diagonal = diagonalOf(l); b.diagonal != nil {
		b.values = slices.Sorted(slices.Values(b.diagonal))
		slices.Reverse(b.values)
		return b, nil
	}
	var err error
	b.values, b.vectors, err = eigen(l)
	return b, err
}

// diagonalOf returns the diagonal of a, or nil if a has other entries.
func diagonalOf(a *mat.SymDense) []float64 {
	diagonal := make([]float64, a.SymmetricDim())
	for i := range diagonal {
		diagonal[i] = a.At(i, i)
		for j := range i {
			if a.At(j, i) != 0 {
				return nil
			}
		}
	}
	return diagonal
}

// scale multiplies y by f(L). It needs only the eigenvectors above the floor.
func (l *predicted) scale(y []float64, f function) {
	raised := f.of(l.floor)
	for _, b := range l.blocks {
		part := y[:b.size]
		y = y[b.size:]
		if b.diagonal != nil {
			for _, value := range b.diagonal[len(b.factors[f]):] {
				b.factors[f] = append(b.factors[f], f.of(max(value, l.floor)))
			}
			multiply(part, b.factors[f], part)
			continue
		}
		weights := make([]float64, b.above(l.floor))
		for i := range weights {
			weights[i] = (f.of(b.values[i]) - raised) * floats.Dot(b.vectors[i], part)
		}
		floats.Scale(raised, part)
		for i, w := range weights {
			floats.AddScaled(part, w, b.vectors[i])
		}
	}
}

// above counts the eigenvalues that the floor leaves alone.
func (b *spectralBlock) above(floor float64) int {
	n := 0
	for n < len(b.values) && b.values[n] >= floor*(1-1e-12) {
		n++
	}
	return n
}

func (l *predicted) spectrum() Spectrum {
	var s Spectrum
	known := 0
	for _, b := range l.blocks {
		known += len(b.values)
	}
	s.Eigenvalues = make([]float64, 0, known)
	for _, b := range l.blocks {
		s.Eigenvalues = append(s.Eigenvalues, b.values...)
		s.Size += b.size
		s.Raised += b.size - b.above(l.floor)
		s.Truncated = s.Truncated || b.rest > l.floor
	}
	slices.Sort(s.Eigenvalues)
	slices.Reverse(s.Eigenvalues)
	return s
}
