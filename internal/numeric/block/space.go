package block

import (
	"math"

	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/team"
)

// chunkLen is the share of a vector that one task takes. Sums are taken chunk
// by chunk in a fixed order, so that they do not depend on the number of threads.
const chunkLen = 256 * Size

// maxTerms is the most vectors in one call of Dots.
const maxTerms = 16

// Space does arithmetic on a pattern's vectors with a team of goroutines.
type Space struct {
	pattern *Pattern
	team    *team.Team
	sums    [][maxTerms]float64 // by chunk

	spares [][]float64

	// The operation under way.
	do         func(s *Space, chunk, lo, hi int)
	x, y       []float64
	terms      [][]float64
	weights    []float64
	keep       float64
	matrix     *Matrix
	factors    [2]*Factors
	transposed bool

	one    [1][]float64
	weight [1]float64
}

// NewSpace returns a Space that runs on t.
func NewSpace(p *Pattern, t *team.Team) *Space {
	return &Space{pattern: p, team: t, sums: make([][maxTerms]float64, max((p.OwnedLen()+chunkLen-1)/chunkLen, 1))}
}

// borrow cuts spare vectors from memory that is idle while they are in use.
func (s *Space) borrow(memory []float64) {
	for n := s.pattern.Len(); n > 0 && len(memory) >= n; memory = memory[min(padded(n), len(memory)):] {
		s.spares = append(s.spares, memory[:n])
	}
}

// spare returns the ith vector for an iteration's history. Only one iteration runs at a time.
func (s *Space) spare(i int) []float64 {
	for len(s.spares) <= i {
		s.spares = append(s.spares, s.pattern.Vector())
	}
	return s.spares[i]
}

func (s *Space) run(do func(s *Space, chunk, lo, hi int)) {
	s.do = do
	s.team.Run(len(s.sums), s)
}

// Do implements team.Job.
func (s *Space) Do(chunk, _ int) {
	s.do(s, chunk, chunk*chunkLen, min((chunk+1)*chunkLen, s.pattern.OwnedLen()))
}

// Mul sets y = A x, or Aᵀ x. It fills the halo of x.
func (s *Space) Mul(y []float64, a *Matrix, x []float64, transposed bool) {
	n := s.pattern.Len()
	s.pattern.Halo.Fill(3, x)
	s.y, s.matrix, s.x, s.transposed = y[:n], a, x[:n], transposed
	s.run(func(s *Space, _, lo, hi int) {
		switch nodal := s.pattern.graph != nil; {
		case nodal && s.transposed:
			s.matrix.mulTNodes(s.y, s.x, lo/3, hi/3)
		case nodal:
			s.matrix.mulNodes(s.y, s.x, lo/3, hi/3)
		case s.transposed:
			s.matrix.mulT(s.y, s.x, lo/Size, hi/Size)
		default:
			s.matrix.mul(s.y, s.x, lo/Size, hi/Size)
		}
	})
}

// Dots sets dst[j] = terms[j]·x.
func (s *Space) Dots(dst []float64, terms [][]float64, x []float64) {
	s.terms, s.x = terms, x
	s.run(func(s *Space, chunk, lo, hi int) {
		for j, t := range s.terms {
			s.sums[chunk][j] = dot(t[lo:hi], s.x[lo:hi])
		}
	})
	for j := range terms {
		dst[j] = 0
		for chunk := range s.sums {
			dst[j] += s.sums[chunk][j]
		}
	}
	ranks.Sum(s.pattern.Halo.Group, dst[:len(terms)])
}

// Norms returns the Euclidean norm of x and its largest magnitude. Both are
// +Inf if x holds anything but finite numbers.
func (s *Space) Norms(x []float64) (length, largest float64) {
	s.x = x
	s.run(func(s *Space, chunk, lo, hi int) {
		s.sums[chunk][0], s.sums[chunk][1] = dot(s.x[lo:hi], s.x[lo:hi]), maxAbs(s.x[lo:hi])
	})
	for chunk := range s.sums {
		length, largest = length+s.sums[chunk][0], max(largest, s.sums[chunk][1])
	}
	if length, largest = s.pattern.Halo.Group.TotalAndLargest(length, largest); !(length < math.Inf(1)) {
		return math.Inf(1), math.Inf(1)
	}
	return math.Sqrt(length), largest
}

// Combine sets y = keep·y + Σ weights[j]·terms[j]. With keep = 0, y may hold anything.
func (s *Space) Combine(y []float64, keep float64, weights []float64, terms [][]float64) {
	s.y, s.keep, s.weights, s.terms = y, keep, weights, terms
	s.run(func(s *Space, _, lo, hi int) {
		y := s.y[lo:hi]
		switch s.keep {
		case 0:
			clear(y)
		case 1:
		default:
			for i := range y {
				y[i] *= s.keep
			}
		}
		for j, t := range s.terms {
			axpy(s.weights[j], t[lo:hi], y)
		}
	})
}

// Add sets y = keep·y + a·x.
func (s *Space) Add(y []float64, keep, a float64, x []float64) {
	s.weight[0], s.one[0] = a, x
	s.Combine(y, keep, s.weight[:], s.one[:])
}
