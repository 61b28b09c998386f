// Package evidence chooses the sizes of a linear model's errors by their
// marginal likelihood.
//
// Each gauge's innovations are Φ c + e. The coefficients c of all gauges'
// patterns Φ are Gaussian together, with the covariance Σ σ_j² K_j of the
// components. The errors e are independent between gauges, with a size of each
// gauge's own and one correlation in time.
package evidence

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Problem is what there is to explain, and what may explain it.
type Problem struct {
	Gauges     []Gauge
	Components []Component
	// Known, unless nil, is a part of the coefficients' covariance that is not in doubt.
	Known *mat.SymDense
	// Frequency is the tide's, in radians a second.
	Frequency float64
}

// Gauge is one series of innovations.
type Gauge struct {
	Times, Innovations []float64
	Patterns           [][]float64 // independent vectors over the times; there may be none
	// Group numbers the gauges whose errors are alike, from 0. Within one the
	// errors are expected to go as Size.
	Group int
	Size  float64
	Least float64 // the error is no smaller; positive
}

// Component is one source of error, with a sigma to choose and one of several shapes.
type Component struct {
	Shapes []*mat.SymDense // each a K, over all gauges' patterns in order
	// Usual is the mean of sigma's exponential prior, and the choice where the data are silent.
	Usual float64
	Most  float64
}

// Fit is a choice.
type Fit struct {
	Sigmas []float64 // by component
	Shapes []int
	Errors []float64 // each gauge's standard deviation
	Groups []float64 // that of a gauge of Size 1, by group
	Noise  Noise
	// Weights times the covariance of anything with c is its posterior mean.
	Weights []float64
	// Deviance is −2 times the logarithm of the posterior density, but for a constant.
	Deviance float64

	x []float64 // as the search has it
}

// spreadOfErrors is the prior standard deviation of the logarithm of a gauge's error about its group's.
const spreadOfErrors = 0.5

var errSingular = errors.New("evidence: the innovations have no likelihood; they may not be finite")

// Choose returns the most probable choice. near is nil, or that for a problem that differs only in its values.
func (p *Problem) Choose(near *Fit) (*Fit, error) {
	s := newSearch(p)
	x, rounds := s.start(), 3
	if near != nil {
		x, s.shapes, rounds = slices.Clone(near.x), slices.Clone(near.Shapes), 2
	}
	for round := range rounds {
		if round > 0 && !s.reshape(x) {
			break
		}
		x = s.descend(x)
	}
	at := s.evaluate(x, s.statistics(s.noise(x)), nil)
	if at.weights == nil {
		return nil, errSingular
	}
	fit := &Fit{Shapes: s.shapes, Noise: s.noise(x), Weights: at.weights, Deviance: at.deviance, x: x}
	sigmas, errs, groups, _ := s.split(x)
	fit.Sigmas, fit.Errors, fit.Groups = exp(sigmas), exp(errs), exp(groups)
	for j, c := range p.Components {
		fit.Sigmas[j] = min(fit.Sigmas[j], c.Most)
	}
	for i, g := range p.Gauges {
		fit.Errors[i] = max(fit.Errors[i], g.Least)
	}
	return fit, nil
}

func exp(x []float64) []float64 {
	y := make([]float64, len(x))
	for i := range x {
		y[i] = math.Exp(x[i])
	}
	return y
}

// search minimises the deviance over x, which holds the logarithms of the
// sigmas, of the gauges' errors and of the groups', and then the noise's shape.
type search struct {
	*Problem
	shapes       []int
	rows, groups int

	known    []statistic // the last that were asked for
	knownFor Noise
}

func newSearch(p *Problem) *search {
	s := &search{Problem: p, shapes: make([]int, len(p.Components))}
	for j, c := range p.Components {
		s.shapes[j] = len(c.Shapes) / 2
	}
	for _, g := range p.Gauges {
		s.rows, s.groups = s.rows+len(g.Patterns), max(s.groups, g.Group+1)
	}
	return s
}

func (s *search) split(x []float64) (sigmas, errs, groups, noise []float64) {
	a, b := len(s.Components), len(s.Components)+len(s.Gauges)
	return x[:a], x[a:b], x[b : b+s.groups], x[b+s.groups:]
}

func (s *search) noise(x []float64) Noise {
	_, _, _, shape := s.split(x)
	return newNoise(shape, s.Frequency)
}

// start gives each gauge's error half of its innovations' size.
func (s *search) start() []float64 {
	x := make([]float64, len(s.Components)+len(s.Gauges)+s.groups+noiseParams)
	sigmas, errs, groups, _ := s.split(x)
	for j, c := range s.Components {
		sigmas[j] = math.Log(min(c.Usual, c.Most))
	}
	for i, g := range s.Gauges {
		size := mat.Norm(mat.NewVecDense(len(g.Times), g.Innovations), 2) / math.Sqrt(float64(len(g.Times)))
		errs[i] = math.Log(max(size/2, g.Least))
		groups[g.Group] = errs[i]
	}
	return x
}

// descend returns the best x that BFGS finds from the given one. Its steps are
// short, since the deviance is far from quadratic in logarithms.
func (s *search) descend(x []float64) []float64 {
	const iterations, enough, longest = 80, 0.02, 1.0
	n := len(x)
	inverse, gradient, next := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		inverse.SetSym(i, i, 0.05)
	}
	_, errs, _, _ := s.split(x)
	for i := range errs {
		inverse.SetSym(len(s.Components)+i, len(s.Components)+i, 1/(4*float64(len(s.Gauges[i].Times))+8))
	}
	deviance, small := s.gradient(gradient.RawVector().Data, x), 0
	var step, change, image mat.VecDense
	for i := 0; i < iterations && small < 3; i++ {
		step.MulVec(inverse, gradient)
		step.ScaleVec(-1/max(mat.Norm(&step, math.Inf(1))/longest, 1), &step)
		trial := floats.AddTo(make([]float64, n), x, step.RawVector().Data)
		for !(s.evaluate(trial, s.statistics(s.noise(trial)), nil).deviance < deviance) {
			if step.ScaleVec(0.3, &step); !(mat.Norm(&step, 2) > 1e-4) {
				return x
			}
			floats.AddTo(trial, x, step.RawVector().Data)
		}
		lower := s.gradient(next.RawVector().Data, trial)
		if small++; deviance-lower > enough {
			small = 0
		}
		change.SubVec(next, gradient)
		if product := mat.Dot(&step, &change); product > 0 {
			image.MulVec(inverse, &change)
			inverse.SymRankOne(inverse, (1+mat.Dot(&change, &image)/product)/product, &step)
			inverse.RankTwo(inverse, -1/product, &step, &image)
		}
		x, deviance, gradient, next = trial, lower, next, gradient
	}
	return x
}

// gradient is exact in the sizes, and takes differences in the noise's shape. It returns the deviance.
func (s *search) gradient(dst, x []float64) float64 {
	const h = 1e-5
	at := s.evaluate(x, s.statistics(s.noise(x)), dst)
	moved := slices.Clone(x)
	for i := len(x) - noiseParams; i < len(x) && at.weights != nil; i++ {
		moved[i] += h
		dst[i] = (s.evaluate(moved, s.statistics(s.noise(moved)), nil).deviance - at.deviance) / h
		moved[i] = x[i]
	}
	return at.deviance
}

// reshape gives each component in turn its best shape, with a sigma to suit, and reports whether any changed.
func (s *search) reshape(x []float64) (changed bool) {
	statistics := s.statistics(s.noise(x))
	best := s.evaluate(x, statistics, nil).deviance
	for j, c := range s.Components {
		shape, sigma := s.shapes[j], x[j]
		first, centre := shape, sigma
		for s.shapes[j] = range c.Shapes {
			for step := -2; step <= 2 && s.shapes[j] != first; step++ {
				x[j] = centre + 0.35*float64(step)
				if deviance := s.evaluate(x, statistics, nil).deviance; deviance < best {
					best, shape, sigma, changed = deviance, s.shapes[j], x[j], true
				}
			}
		}
		s.shapes[j], x[j] = shape, sigma
	}
	return changed
}
