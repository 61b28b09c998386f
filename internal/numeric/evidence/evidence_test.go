package evidence

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/fourier"
)

const m2 = 1.405e-4

var trueNoise = Noise{Slow: 0.7, Tidal: 0.05, Time: 2 * 3600, Frequency: m2}

// alongShore is the covariance of the coefficients of gauges in a row, of three patterns each.
func alongShore(gauges int, length float64) *mat.SymDense {
	k := mat.NewSymDense(3*gauges, nil)
	for i := range 3 * gauges {
		for j := i; j < 3*gauges; j += 3 {
			k.SetSym(i, j, math.Exp(-float64(j-i)/3/length))
		}
	}
	return k
}

// whole is the covariance of all the innovations.
func whole(p *Problem, k *mat.SymDense, sigma float64, errs []float64, noise Noise) *mat.SymDense {
	n := len(p.Gauges[0].Times)
	c := mat.NewSymDense(n*len(p.Gauges), nil)
	for i := range c.SymmetricDim() {
		for j := range i + 1 {
			a, b, sum := p.Gauges[i/n], p.Gauges[j/n], 0.0
			for q := range 3 {
				sum += sigma * sigma * a.Patterns[q][i%n] * b.Patterns[q][j%n] * k.At(i/n*3+q, j/n*3+q)
			}
			if i == j {
				sum += errs[i/n] * errs[i/n]
			} else if i/n == j/n {
				sum += errs[i/n] * errs[i/n] * noise.Correlation(a.Times[i%n]-a.Times[j%n])
			}
			c.SetSym(j, i, sum)
		}
	}
	return c
}

// draw makes innovations from the second of three shapes, with a sigma of 2. Every fourth gauge is the worse.
func draw(gauges, readings int) (p *Problem, innovations, errs []float64) {
	p = &Problem{Frequency: m2, Components: []Component{{
		Shapes: []*mat.SymDense{alongShore(gauges, 0.3), alongShore(gauges, 5), alongShore(gauges, 500)}, Usual: 1, Most: 10,
	}}}
	times := floats.Span(make([]float64, readings), 0, 3600*float64(readings-1))
	for i := range gauges {
		p.Gauges = append(p.Gauges, Gauge{Times: times, Patterns: fourier.Basis(times, []float64{m2}), Size: 1, Least: 1e-3})
		errs = append(errs, []float64{0.15, 0.05, 0.05, 0.05}[i%4])
	}
	var factor mat.Cholesky
	factor.Factorize(whole(p, p.Components[0].Shapes[1], 2, errs, trueNoise))
	random, drawn := rand.New(rand.NewPCG(1, 2)), mat.NewVecDense(gauges*readings, nil)
	for i := range drawn.Len() {
		drawn.SetVec(i, random.NormFloat64())
	}
	drawn.MulVec(factor.RawU().T(), drawn)
	innovations = drawn.RawVector().Data
	for i := range p.Gauges {
		p.Gauges[i].Innovations = innovations[i*readings:][:readings]
	}
	return p, innovations, errs
}

func TestChoiceFindsWhatMadeTheData(t *testing.T) {
	p, _, errs := draw(16, 48)
	fit, err := p.Choose(nil)
	if err != nil {
		t.Fatal(err)
	}
	within := func(got, want, factor float64) bool { return got > want/factor && got < want*factor }
	if fit.Shapes[0] != 1 || !within(fit.Sigmas[0], 2, 1.4) || !within(fit.Noise.Time, trueNoise.Time, 2) || !within(fit.Noise.Slow, trueNoise.Slow, 1.4) {
		t.Errorf("shape %v, sigma %.3g, noise %+v", fit.Shapes, fit.Sigmas, fit.Noise)
	}
	for i, want := range errs {
		if !within(fit.Errors[i], want, 1.5) {
			t.Errorf("gauge %d has the error %.3g, want %v", i, fit.Errors[i], want)
		}
	}
	p.Components[0].Most, p.Gauges[1].Least = 0.5, 0.2
	if fit, _ = p.Choose(fit); fit.Sigmas[0] != 0.5 || fit.Errors[1] < 0.2 {
		t.Errorf("past the limits: sigma %v, error %v", fit.Sigmas[0], fit.Errors[1])
	}
}

func TestDevianceIsThatOfAllTheReadings(t *testing.T) {
	p, innovations, _ := draw(4, 12)
	s := newSearch(p)
	x := s.start()
	x[len(x)-1] = 0.7
	sigmas, errs, _, _ := s.split(x)
	var factor mat.Cholesky
	factor.Factorize(whole(p, p.Components[0].Shapes[1], math.Exp(sigmas[0]), exp(errs), s.noise(x)))
	d, solved := mat.NewVecDense(48, innovations), &mat.VecDense{}
	if err := factor.SolveVecTo(solved, d); err != nil {
		t.Fatal(err)
	}
	want := factor.LogDet() + mat.Dot(d, solved) + s.hyperprior(x, make([]float64, len(x)))
	deviance := func(x []float64) float64 { return s.evaluate(x, s.statistics(s.noise(x)), nil).deviance }
	if got := deviance(x); math.Abs(got-want) > 1e-8 {
		t.Errorf("the deviance is %v, want %v", got, want)
	}
	gradient := make([]float64, len(x))
	s.gradient(gradient, x)
	for i := range x {
		x[i] += 1e-6
		up := deviance(x)
		x[i] -= 2e-6
		if want := (up - deviance(x)) / 2e-6; math.Abs(gradient[i]-want) > 1e-3 {
			t.Errorf("derivative %d is %v, want %v", i, gradient[i], want)
		}
		x[i] += 1e-6
	}
}

func TestInnovationsThatAreNotFiniteAreRefused(t *testing.T) {
	p, innovations, _ := draw(4, 12)
	innovations[3] = math.NaN()
	if _, err := p.Choose(nil); err == nil {
		t.Error("no error")
	}
}
