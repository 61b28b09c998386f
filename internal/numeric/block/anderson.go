package block

import "math"

// memory is how many iterates Anderson combines.
const memory = 5

// Anderson speeds up a fixed-point iteration x ← x + f(x) (Anderson, 1965). The
// next x is the mean of the last few x + f(x), with the weights under which
// the mean of their f is least. On a linear problem that is GMRES.
type Anderson struct {
	space       *Space
	steps, ends [memory][]float64 // f and x + f
	gram        [memory][memory]float64
	weights     [memory]float64
	count       int
}

// NewAnderson returns an iteration with no history.
func NewAnderson(s *Space) *Anderson {
	a := &Anderson{space: s}
	for i := range memory {
		a.steps[i], a.ends[i] = s.spare(2*i), s.spare(2*i+1)
	}
	return a
}

// Reset forgets the history, as a change of f requires.
func (a *Anderson) Reset() { a.count = 0 }

// Next moves x on, given f = f(x).
func (a *Anderson) Next(x, f []float64) {
	slot := a.count % memory
	a.count++
	n := min(a.count, memory)
	a.space.Add(a.steps[slot], 0, 1, f)
	a.space.Add(x, 1, 1, f)
	a.space.Add(a.ends[slot], 0, 1, x)
	a.space.Dots(a.gram[slot][:], a.steps[:n], f)
	for i := range n {
		a.gram[i][slot] = a.gram[slot][i]
	}
	if n > 1 && a.weigh(n) {
		a.space.Combine(x, 0, a.weights[:n], a.ends[:n])
	}
}

// weigh solves gram·weights = 1 and scales the weights to add up to one. The
// matrix is positive definite once its diagonal is raised a little.
func (a *Anderson) weigh(n int) bool {
	m, w := a.gram, a.weights[:n]
	for i := range w {
		m[i][i] *= 1 + 1e-8
		w[i] = 1
	}
	for i := range w {
		for j := range w {
			if j == i {
				continue
			}
			factor := m[j][i] / m[i][i]
			w[j] -= factor * w[i]
			for k := i; k < n; k++ {
				m[j][k] -= factor * m[i][k]
			}
		}
	}
	sum := 0.0
	for i := range w {
		w[i] /= m[i][i]
		sum += w[i]
	}
	for i := range w {
		w[i] /= sum
	}
	return sum > 0 && !math.IsInf(sum, 1)
}
