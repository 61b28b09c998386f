package dg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"swe-da/mesh"
	"swe-da/wetdry"
)

// roughCoast draws a coast from a harbour's size to a shelf's, with boundaries that run up dry land, hurricane winds and long steps.
func roughCoast(tb testing.TB, seed uint64) Config {
	rng := rand.New(rand.NewPCG(seed, 7))
	pick := func(x ...float64) float64 { return x[rng.IntN(len(x))] }
	length := pick(500, 3000, 20000, 100000)
	m := crooked(tb, length, 0.6*length, 24, 14)
	deep, high, noise := pick(2, 5, 20, 100), pick(0, 1, 5, 30), pick(0, 0.3, 1, 3)
	c := coastalBasin(m, func(x, y float64) float64 {
		return deep - (deep+high)*x/length + noise*rng.NormFloat64() + 0.3*deep*math.Sin(9*y/length)*math.Sin(5*x/length)
	}, pick(60, 300, 900, 1800))
	n, tide, wind, river := pick(0.01, 0.02, 0.03, 0.1), pick(0.5, 2, 5), pick(0, 0, 25, 50), pick(0, 0, 0.02, 0.5)
	c.Alpha, c.Friction = wetdry.Sharp(c.Depth), Manning{nodal(m, constant(n))}
	sea := Boundary{Name: "west", Kind: []BoundaryKind{Level, Level, Flather}[rng.IntN(3)], Tide: sine(tide, 12*hour), Ramp: pick(0, 6*hour)}
	if c.Boundaries = []Boundary{sea}; pick(0, 1) > 0 {
		sea.Name = "north"
		c.Boundaries = append(c.Boundaries, sea)
	}
	if river > 0 {
		c.Boundaries = append(c.Boundaries, Boundary{Name: "east", Kind: Discharge, Series: func(float64) float64 { return 0.06 * river * length }, Ramp: hour})
	}
	c.Weather = weatherFunc{m, func(_, _, t float64) Air {
		sin, cos := math.Sincos(t / (3 * hour))
		speed := wind * math.Tanh(t/(3*hour))
		return Air{speed * cos, speed * sin, 1e5}
	}}
	return c
}

// runRoughCoast runs for a day, or 400 steps, and returns the greatest speed in water over 0.1 m deep.
func runRoughCoast(tb testing.TB, seed uint64) (fastest float64, err error) {
	r := start(tb, roughCoast(tb, seed), 0)
	for r.k < min(int(24*hour/r.config.Step), 400) && err == nil {
		err = r.step()
		r.eachCorner(func(_ mesh.Point, _ float64, z []float64) {
			if z[0] > 0.1 && err == nil {
				fastest = max(fastest, math.Hypot(z[1], z[2]))
			}
		})
	}
	return fastest, err
}

// In the first three a level boundary falls dry. In the rest a wind blows deep water almost off its bed.
func TestRoughCoastsRunThrough(t *testing.T) {
	if testing.Short() {
		t.Skip("it is slow without the vector kernels")
	}
	for _, seed := range []uint64{30, 85, 95, 35, 68, 86, 115} {
		fastest, err := runRoughCoast(t, seed)
		if err != nil {
			t.Errorf("coast %d: %v", seed, err)
		}
		below(t, fmt.Sprint("the greatest speed on coast ", seed), fastest, 8)
	}
}

// BenchmarkRoughCoasts reports how many of 240 stop at a step that cannot be solved.
func BenchmarkRoughCoasts(b *testing.B) {
	for b.Loop() {
		stopped, fastest := 0.0, 0.0
		for seed := range uint64(240) {
			speed, err := runRoughCoast(b, seed)
			if fastest = max(fastest, speed); err != nil {
				stopped++
			}
		}
		b.ReportMetric(stopped, "stopped")
		b.ReportMetric(fastest, "fastest-m/s")
	}
}
