package assim

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

type columns = adjoint.Columns

func newColumns(count, n int) columns {
	all, c := make([]float64, count*n), make(columns, count)
	for j := range c {
		c[j] = all[j*n : (j+1)*n : (j+1)*n]
	}
	return c
}

// unitColumns returns columns first to first + count − 1 of the identity of order n.
func unitColumns(first, count, n int) columns {
	c := newColumns(count, n)
	for j := range c {
		c[j][first+j] = 1
	}
	return c
}

// pool lends scratch columns of one length.
type pool struct {
	held columns
}

func (p *pool) take(count, n int) columns {
	for len(p.held) < count {
		p.held = append(p.held, make([]float64, n))
	}
	return p.held[:count]
}

// zeros returns n zeros, in the storage of x if they fit.
func zeros(x []float64, n int) []float64 {
	x = slices.Grow(x[:0], n)[:n]
	clear(x)
	return x
}

func allFinite(x []float64) bool { return finite(floats.Sum(x)) }

func squared(x []float64) float64 { return floats.Dot(x, x) }

// combine returns Σ weights[i] · vectors[i].
func combine(vectors columns, weights []float64) []float64 {
	sum := make([]float64, len(vectors[0]))
	for i, w := range weights {
		floats.AddScaled(sum, w, vectors[i])
	}
	return sum
}

// stretch multiplies the part of x along each of the orthonormal vectors by factor(i).
func stretch(x []float64, vectors columns, factor func(i int) float64) {
	for i, q := range vectors {
		floats.AddScaled(x, (factor(i)-1)*floats.Dot(q, x), q)
	}
}

// newRandom returns the stream that one use of chance draws from. It depends on
// nothing else, so that a resumed run gives the same bits.
func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x5eed)) }

// gaussian returns n independent standard normal values.
func gaussian(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}
