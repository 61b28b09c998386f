package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"swe-da/internal/numeric/simd"
	"swe-da/wetdry"
)

// The integrals and their derivatives are tested in package dg, at every level.
// Here the functions that the generator builds from bits meet the standard
// library's, over far more than the range that a model reaches.

func eachLevel(t *testing.T, test func(t *testing.T, spread func(lo, hi float64) float64)) {
	defer func(l simd.Level) { simd.Use = l }(simd.Use)
	for _, simd.Use = range simd.Available() {
		rng := rand.New(rand.NewPCG(1, 1))
		t.Run(simd.Use.String(), func(t *testing.T) {
			for range 200 {
				test(t, func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) })
			}
		})
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 2e-14*math.Abs(want)) {
		t.Fatalf("%s is %.17g, not %.17g", what, got, want)
	}
}

func TestFlow(t *testing.T) {
	eachLevel(t, func(t *testing.T, spread func(lo, hi float64) float64) {
		var c Cell
		var z State
		var f Flow
		for l := range Width {
			alpha, h := spread(1e-4, 10), spread(1e-6, 1e6)*float64(l%2*2-1)
			for k := range 3 {
				c.Alpha[k][l], z.Z[k][0][l], z.Z[k][1][l], z.Z[k][2][l] = alpha, h, 3, -4
			}
		}
		CellFlow(&f, &c, &z)
		for l := range Width {
			want, _ := wetdry.Depth(z.Z[0][0][l], c.Alpha[0][l])
			near(t, "d", f.Depth[l%6][l], want)
			near(t, "|u|", f.Speed[l%6][l], 5)
		}
	})
}

func TestFrictionLaws(t *testing.T) {
	eachLevel(t, func(t *testing.T, spread func(lo, hi float64) float64) {
		var f Flow
		var manning, hybrid Drag
		for i := range 6 * Width {
			q, l := i/Width, i%Width
			f.Depth[q][l], f.Speed[q][l], f.Friction[q][l] = spread(1e-12, 1e5), spread(1e-8, 100), spread(1e-3, 1)
		}
		Manning(&manning, &f)
		Hybrid(&hybrid, &f, &Shallows{LogDepth: Fill(math.Log(2)), Theta: Fill(10), Power: Fill(0.04)})
		for i := range 6 * Width {
			q, l := i/Width, i%Width
			d, speed, c := f.Depth[q][l], f.Speed[q][l], f.Friction[q][l]
			near(t, "Manning's τ", manning.Tau[q][l], 9.81*c*c*speed/math.Cbrt(d))
			near(t, "its ∂τ/∂d", manning.ByDepth[q][l], -manning.Tau[q][l]/(3*d))
			near(t, "the hybrid τ", hybrid.Tau[q][l], c*speed*math.Pow(1+math.Pow(2/d, 10), 0.04))
		}
	})
}
