package tide

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Wave is a frequency to look for.
type Wave struct {
	Name      string
	Frequency float64 // rad/s
}

// Harmonic is the part Amplitude · cos(Frequency·t − Phase) of a series.
type Harmonic struct {
	Wave
	Amplitude float64
	Phase     float64 // rad, from 0 to 2π
}

// Fit is a series as a mean and harmonics.
type Fit struct {
	Mean      float64
	Harmonics []Harmonic
	Residual  float64 // root mean square of what is left
}

// Resolvable keeps the waves that a record of that span and sampling interval,
// both in seconds, can tell from the mean and from the waves kept before them.
// By Rayleigh's criterion two waves must drift apart by a cycle; nine tenths
// of one are taken as enough.
func Resolvable(waves []Wave, span, interval float64) (kept, dropped []Wave) {
	apart := func(a, b float64) bool { return math.Abs(a-b)*span >= 0.9*2*math.Pi }
	for _, w := range waves {
		alias := 2*math.Pi/interval - w.Frequency
		if w.Frequency < alias && apart(w.Frequency, alias) && apart(w.Frequency, 0) &&
			!slices.ContainsFunc(kept, func(k Wave) bool { return !apart(w.Frequency, k.Frequency) }) {
			kept = append(kept, w)
		} else {
			dropped = append(dropped, w)
		}
	}
	return kept, dropped
}

// Analyse fits a mean and the waves to a series by least squares. The times may be uneven.
func Analyse(times, values []float64, waves []Wave) (Fit, error) {
	n := 1 + 2*len(waves)
	if len(times) < n {
		return Fit{}, fmt.Errorf("%d values are too few to fit a mean and %d constituents", len(times), len(waves))
	}
	row := mat.NewVecDense(n, nil)
	basis := func(t float64) *mat.VecDense {
		row.SetVec(0, 1)
		for k, w := range waves {
			sin, cos := math.Sincos(w.Frequency * t)
			row.SetVec(1+2*k, cos)
			row.SetVec(2+2*k, sin)
		}
		return row
	}
	// Waves that can be told apart are nearly orthogonal, so the normal equations lose nothing.
	normal, x := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for i, t := range times {
		normal.SymRankOne(normal, 1, basis(t))
		x.AddScaledVec(x, values[i], row)
	}
	var factors mat.Cholesky
	if !factors.Factorize(normal) || factors.Cond() > 1e8 || factors.SolveVecTo(x, x) != nil {
		return Fit{}, errors.New("the record is too short or too sparse to tell the constituents apart")
	}
	if floats.HasNaN(x.RawVector().Data) {
		return Fit{}, errors.New("the series has values that are no numbers")
	}
	fit := Fit{Mean: x.AtVec(0)}
	for k, w := range waves {
		cos, sin := x.AtVec(1+2*k), x.AtVec(2+2*k)
		fit.Harmonics = append(fit.Harmonics, Harmonic{w, math.Hypot(cos, sin), math.Mod(math.Atan2(sin, cos)+2*math.Pi, 2*math.Pi)})
	}
	for i, t := range times {
		fit.Residual += square(values[i] - mat.Dot(basis(t), x))
	}
	fit.Residual = math.Sqrt(fit.Residual / float64(len(times)))
	return fit, nil
}
