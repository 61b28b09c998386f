package fourier

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestBasisIsOrthonormalAndDropsWhatTheTimesCannotTell(t *testing.T) {
	times := []float64{0, 1, 2, 4, 5, 7, 8, 9, 12}
	basis := Basis(times, []float64{0.5, 0.5001, 2 * math.Pi, 1})
	if len(basis) != 5 {
		t.Fatalf("%d vectors, want a mean and two pairs", len(basis))
	}
	for i, x := range basis {
		for j, y := range basis[:i+1] {
			if got := floats.Dot(x, y); math.Abs(got-map[bool]float64{true: 1}[i == j]) > 1e-12 {
				t.Errorf("vectors %d and %d have the product %g", i, j, got)
			}
		}
	}
}

func TestStrongestFindsTheWavesInOrder(t *testing.T) {
	all := []Series{{}}
	for _, phase := range []float64{0, 1} {
		var s Series
		for i := range 60 {
			at := float64(i) + phase/3
			s.Times, s.Values = append(s.Times, at), append(s.Values, 3+math.Cos(0.9*at+phase)+2*math.Sin(0.5*at))
		}
		all = append(all, s)
	}
	if got := Strongest(all, []float64{0.3, 0.5, 0.7, 0.9}, 3); !slices.Equal(got, []float64{0.5, 0.9}) {
		t.Errorf("found %v", got)
	}
}
