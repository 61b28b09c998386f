package assim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/ranks"
)

// space is where the whitened controls v lie: in one process, or a part on each of several
// ranks. Its methods give the same on all of them. Its products are also those of a change
// of the controls and a gradient by them. The zero space is that of vectors which every rank
// has whole, such as the residuals.
type space struct {
	ranks.Layout
	held, size int // v's length on this rank, and on all
}

// sum adds up the ranks' shares of some vectors, in one reduction.
func (s space) sum(shares ...[]float64) { ranks.SumAll(s.Group, shares...) }

func (s space) dot(x, y []float64) float64 { return s.Group.Dot(x, y) }

func (s space) squared(x []float64) float64 { return s.dot(x, x) }

// dots returns the products of x with each of the vectors.
func (s space) dots(vectors columns, x []float64) []float64 {
	products := make([]float64, len(vectors))
	for i, q := range vectors {
		products[i] = floats.Dot(q, x)
	}
	if len(products) > 0 {
		s.sum(products)
	}
	return products
}

// gram returns the products of the vectors with each other, or nil for no vectors.
func (s space) gram(vectors columns) *mat.SymDense {
	if len(vectors) == 0 {
		return nil
	}
	g := mat.NewSymDense(len(vectors), nil)
	for i, x := range vectors {
		for j, y := range vectors[:i+1] {
			g.SetSym(j, i, floats.Dot(x, y))
		}
	}
	s.sum(g.RawSymmetric().Data)
	return g
}

// stretch is the function of that name, with all its products in one reduction.
func (s space) stretch(x []float64, vectors columns, factor func(i int) float64) {
	if s.Group == nil {
		stretch(x, vectors, factor)
		return
	}
	for i, part := range s.dots(vectors, x) {
		floats.AddScaled(x, (factor(i)-1)*part, vectors[i])
	}
}

// project removes from x its part along the orthonormal vectors.
func (s space) project(x []float64, vectors columns) {
	s.stretch(x, vectors, func(int) float64 { return 0 })
}

func (s space) equal(x, y []float64) bool { return !s.Group.Any(!slices.Equal(x, y)) }

// largest is the largest size of an entry.
func (s space) largest(x []float64) float64 {
	return ranks.Largest(s.Group, floats.Norm(x, math.Inf(1)))
}

// checkDerivative is the function of that name, for all ranks.
func (s space) checkDerivative(c columns) error {
	if s.Group.Any(checkDerivative(c) != nil) {
		return errDerivative
	}
	return nil
}

// gaussian returns a standard normal v, which is the same on any number of ranks.
func (s space) gaussian(random *rand.Rand) []float64 {
	if s.Group == nil {
		return gaussian(random, s.size)
	}
	v := make([]float64, 0, s.held)
	for i := range s.Segments {
		field := s.Cut(i, i+1)
		v = append(v, field.Pick(gaussian(random, field.Whole(0)))...)
	}
	return v
}

// units returns columns first to first + count − 1 of the identity.
func (s space) units(first, count int) columns { return s.pick(unitColumns(first, count, s.size)) }

// pick replaces whole vectors by what this rank holds of them.
func (s space) pick(whole columns) columns {
	for j, v := range whole {
		whole[j] = s.Pick(v)
	}
	return whole
}

// residuals is the space of the observations.
var residuals space
