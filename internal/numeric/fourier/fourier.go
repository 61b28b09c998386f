// Package fourier finds the few sinusoids that describe unevenly sampled series.
package fourier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// leastNew is the part of a sinusoid's usual length that must lie outside a basis for it to be added.
const leastNew = 0.05

// Basis returns orthonormal vectors over the times that span a constant, and
// the cosine and sine of each frequency in turn. It leaves out any of those
// that the times cannot tell from the ones before it.
func Basis(times, frequencies []float64) [][]float64 {
	if len(times) == 0 {
		return nil
	}
	basis := [][]float64{slices.Repeat([]float64{1 / math.Sqrt(float64(len(times)))}, len(times))}
	for _, frequency := range frequencies {
		basis = extend(basis, times, frequency)
	}
	return basis
}

func extend(basis [][]float64, times []float64, frequency float64) [][]float64 {
	cos, sin := make([]float64, len(times)), make([]float64, len(times))
	middle := (times[0] + times[len(times)-1]) / 2
	for i, t := range times {
		sin[i], cos[i] = math.Sincos(frequency * (t - middle))
	}
	for _, x := range [][]float64{sin, cos} {
		remove(x, basis)
		remove(x, basis) // once more, for what rounding left
		if length := floats.Norm(x, 2); length > leastNew*math.Sqrt(float64(len(times))/2) {
			floats.Scale(1/length, x)
			basis = append(basis[:len(basis):len(basis)], x)
		}
	}
	return basis
}

func remove(x []float64, basis [][]float64) {
	for _, q := range basis {
		floats.AddScaled(x, -floats.Dot(q, x), q)
	}
}

// Series is values at rising times.
type Series struct {
	Times, Values []float64
}

// Strongest returns up to count of the candidate frequencies: each in turn the
// one that explains most of what the means and those before it have left.
// Every series counts alike, whatever its size.
func Strongest(all []Series, candidates []float64, count int) []float64 {
	bases, weights := make([][][]float64, len(all)), make([]float64, len(all))
	for i, s := range all {
		bases[i] = Basis(s.Times, nil)
		if size := floats.Dot(s.Values, s.Values); size > 0 {
			weights[i] = 1 / size
		}
	}
	var chosen []float64
	for range count {
		best, most := 0.0, 1e-12
		for _, frequency := range candidates {
			gain := 0.0
			for i, s := range all {
				if weights[i] == 0 {
					continue
				}
				for _, q := range extend(bases[i], s.Times, frequency)[len(bases[i]):] {
					part := floats.Dot(q, s.Values)
					gain += weights[i] * part * part
				}
			}
			if gain > most {
				best, most = frequency, gain
			}
		}
		if best == 0 {
			break
		}
		chosen = append(chosen, best)
		for i, s := range all {
			if weights[i] > 0 {
				bases[i] = extend(bases[i], s.Times, best)
			}
		}
	}
	return chosen
}
