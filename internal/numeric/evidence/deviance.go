package evidence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// statistic is all that the likelihood needs of one gauge, for errors of size 1 and correlation C.
type statistic struct {
	*design
	coefficients []float64 // of the patterns, by generalised least squares
	remainder    float64   // the χ² that they leave
}

// design is what the gauges with the same times and patterns share.
type design struct {
	root       cholesky     // of C = Uᵀ U
	patterns   [][]float64  // U⁻ᵀ Φ
	covariance mat.SymDense // of the coefficients, (Φᵀ C⁻¹ Φ)⁻¹
	logDet     float64      // of C, less that of covariance
}

// newDesign returns nil if C is singular.
func newDesign(g Gauge, noise Noise) *design {
	c, byLag := mat.NewSymDense(len(g.Times), nil), map[float64]float64{}
	for i, t := range g.Times {
		c.SetSym(i, i, 1)
		for j, earlier := range g.Times[:i] {
			value, known := byLag[t-earlier]
			if !known {
				value = noise.Correlation(t - earlier)
				byLag[t-earlier] = value
			}
			c.SetSym(j, i, value)
		}
	}
	root, ok := factorise(c)
	if !ok {
		return nil
	}
	d := &design{root: root, logDet: root.logDet()}
	if len(g.Patterns) == 0 {
		return d
	}
	for _, p := range g.Patterns {
		d.patterns = append(d.patterns, root.whiten(p))
	}
	var normal mat.Cholesky
	if !normal.Factorize(gram(d.patterns)) || normal.InverseTo(&d.covariance) != nil {
		return nil
	}
	d.logDet += normal.LogDet()
	return d
}

// gram returns the products of the vectors with each other. There must be at least one.
func gram(vectors [][]float64) *mat.SymDense {
	g := mat.NewSymDense(len(vectors), nil)
	for i, x := range vectors {
		for j, y := range vectors[:i+1] {
			g.SetSym(j, i, floats.Dot(x, y))
		}
	}
	return g
}

// statistics returns nil if the noise is singular.
func (s *search) statistics(noise Noise) []statistic {
	if s.known == nil || noise != s.knownFor {
		s.known, s.knownFor = s.newStatistics(noise), noise
	}
	return s.known
}

func (s *search) newStatistics(noise Noise) []statistic {
	all := make([]statistic, len(s.Gauges))
	for i, g := range s.Gauges {
		alike := slices.IndexFunc(s.Gauges[:i], func(h Gauge) bool {
			return slices.Equal(g.Times, h.Times) && slices.EqualFunc(g.Patterns, h.Patterns, slices.Equal)
		})
		t := &all[i]
		if alike >= 0 {
			t.design = all[alike].design
		} else if t.design = newDesign(g, noise); t.design == nil {
			return nil
		}
		rest := t.root.whiten(g.Innovations)
		t.coefficients = make([]float64, len(t.patterns))
		for j, p := range t.patterns {
			part := floats.Dot(p, rest)
			for k := range t.coefficients {
				t.coefficients[k] += t.covariance.At(k, j) * part
			}
		}
		for j, p := range t.patterns {
			floats.AddScaled(rest, -t.coefficients[j], p)
		}
		t.remainder = floats.Dot(rest, rest)
	}
	return all
}

// evaluation is the deviance at a point, which is infinite and has no weights where it cannot be had.
type evaluation struct {
	deviance float64
	weights  []float64
}

// evaluate also sets gradient, unless it is nil, but for the noise's shape.
func (s *search) evaluate(x []float64, statistics []statistic, gradient []float64) evaluation {
	failed := evaluation{deviance: math.Inf(1)}
	if statistics == nil {
		return failed
	}
	wanted := gradient != nil
	if clear(gradient); !wanted {
		gradient = make([]float64, len(x))
	}
	deviance := s.hyperprior(x, gradient)
	_, errs, _, _ := s.split(x)
	_, byError, _, _ := s.split(gradient)
	var coefficients []float64
	for i, t := range statistics {
		free, variance := float64(len(s.Gauges[i].Times)-len(t.patterns)), math.Exp(2*errs[i])
		deviance += 2*free*errs[i] + t.logDet + t.remainder/variance
		byError[i] += 2 * (free - t.remainder/variance)
		coefficients = append(coefficients, t.coefficients...)
	}
	factor, ok := factorise(s.covariance(x, statistics))
	if !ok {
		return failed
	}
	at := evaluation{weights: factor.solve(coefficients)}
	if at.deviance = deviance + factor.logDet() + floats.Dot(at.weights, coefficients); !(math.Abs(at.deviance) < math.Inf(1)) {
		return failed
	}
	if wanted {
		slope := factor.invert() // of the deviance, by the covariance
		slope.SymRankOne(slope, -1, mat.NewVecDense(s.rows, at.weights))
		s.chain(gradient, x, statistics, slope)
	}
	return at
}

// covariance is that of the fitted coefficients.
func (s *search) covariance(x []float64, statistics []statistic) *mat.SymDense {
	sigmas, errs, _, _ := s.split(x)
	c := mat.NewSymDense(s.rows, nil)
	if s.Known != nil {
		c.CopySym(s.Known)
	}
	for j, component := range s.Components {
		floats.AddScaled(c.RawSymmetric().Data, math.Exp(2*sigmas[j]), component.Shapes[s.shapes[j]].RawSymmetric().Data)
	}
	first := 0
	for i, t := range statistics {
		variance := math.Exp(2 * errs[i])
		for a := range t.patterns {
			for b := range a + 1 {
				c.SetSym(first+b, first+a, c.At(first+b, first+a)+variance*t.covariance.At(b, a))
			}
		}
		first += len(t.patterns)
	}
	return c
}

// chain adds to gradient what comes through the covariance.
func (s *search) chain(gradient, x []float64, statistics []statistic, slope *mat.SymDense) {
	sigmas, errs, _, _ := s.split(x)
	bySigma, byError, _, _ := s.split(gradient)
	for j, c := range s.Components {
		bySigma[j] += 2 * math.Exp(2*sigmas[j]) * traceOfProduct(slope, c.Shapes[s.shapes[j]], 0)
	}
	first := 0
	for i, t := range statistics {
		byError[i] += 2 * math.Exp(2*errs[i]) * traceOfProduct(slope, &t.covariance, first)
		first += len(t.patterns)
	}
}

// traceOfProduct is that of b and the block of a whose corner is at first.
func traceOfProduct(a, b *mat.SymDense, first int) float64 {
	x, y, sum := a.RawSymmetric(), b.RawSymmetric(), 0.0
	for i := range y.N {
		row, other := x.Data[(first+i)*(x.Stride+1):][:y.N-i], y.Data[i*(y.Stride+1):][:y.N-i]
		sum += 2*floats.Dot(row, other) - row[0]*other[0]
	}
	return sum
}

// hyperprior is −2 times the logarithm of x's prior density. It adds its derivative to gradient.
func (s *search) hyperprior(x, gradient []float64) (deviance float64) {
	const wall = 0.03 // how far a limit gives, in the logarithm
	square := func(excess, spread float64) (slope float64) {
		deviance += excess * excess / (spread * spread)
		return 2 * excess / (spread * spread)
	}
	sigmas, errs, groups, noise := s.split(x)
	bySigma, byError, byGroup, _ := s.split(gradient)
	for j, c := range s.Components {
		ratio := math.Exp(sigmas[j]) / c.Usual
		deviance += 2 * (ratio - sigmas[j])
		bySigma[j] += 2*(ratio-1) + square(max(sigmas[j]-math.Log(c.Most), 0), wall)
	}
	for i, g := range s.Gauges {
		slope := square(errs[i]-groups[g.Group]-math.Log(g.Size), spreadOfErrors)
		byError[i] += slope + square(min(errs[i]-math.Log(g.Least), 0), wall)
		byGroup[g.Group] -= slope
	}
	for _, shape := range noise {
		square(shape, spreadOfNoise)
	}
	return deviance
}
