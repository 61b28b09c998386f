package dg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/adjoint"
	"swe-da/mesh"
)

func TestASteadyPotentialLiftsTheWaterToIt(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := basin(crooked(t, 40000, 20000, 8, 4), constant(20), 0.1, 1800)
		level := func(x, y, _ float64) float64 { return 0.3 * math.Sin(x/15000) * math.Cos(y/20000) }
		c.Potential, c.Friction, c.Boundaries = potentialFunc{c.Mesh, level}, Linear{nodal(c.Mesh, constant(0.005))}, []Boundary{{Name: "west"}}
		steady(t, start(t, c, 0), 100, func(x, y float64) (float64, float64, float64) { return level(x, y, 0), 0, 0 }, 0.2, 0.01)
	})
}

// slowing returns the rate at which a weak flow of eddies, a half wave each way in a closed square, decays.
func slowing(t *testing.T, speed float64, set func(c *Config)) float64 {
	const side = 1000.0
	c := coastalBasin(rectangle(t, side, side, 24, 24), constant(10), 20)
	c.Tolerance = 1e-8
	set(&c)
	r := start(t, c, 0)
	r.set(func(x, y float64) (float64, float64, float64) {
		sinX, cosX := math.Sincos(math.Pi * x / side)
		sinY, cosY := math.Sincos(math.Pi * y / side)
		return 0, speed * sinX * cosY, -speed * cosX * sinY
	})
	r.advance(10)
	_, before := r.miss(stillAt(0), 0)
	r.advance(20)
	_, after := r.miss(stillAt(0), 0)
	return math.Log(before/after) / (20 * c.Step)
}

func TestViscosityDampsAnEddy(t *testing.T) {
	const viscosity, k = 20, math.Pi / 1000
	given := slowing(t, 0.01, func(c *Config) { c.Viscosity = nodal(c.Mesh, constant(viscosity)) })
	below(t, "error of the rate", math.Abs(given/(2*viscosity*k*k)-1), 0.02)
	below(t, "the rate with none, over that", slowing(t, 0.01, func(*Config) {})/given, 0.002)

	// The strain is 2kU |cos kx cos ky|, and its mean, weighted by |∇u|², is 2kU · 40/9π².
	const coefficient, speed, area = 5.0, 0.1, 1000.0 * 1000 / (2 * 24 * 24)
	want := coefficient * area * 2 * k * speed * 40 / (9 * math.Pi * math.Pi) * 2 * k * k
	smagorinsky := func(limit float64) float64 {
		return slowing(t, speed, func(c *Config) { c.Smagorinsky, c.MaxViscosity = nodal(c.Mesh, constant(coefficient)), limit }) - slowing(t, speed, func(*Config) {})
	}
	below(t, "error of Smagorinsky's rate", math.Abs(smagorinsky(0)/want-1), 0.06)
	below(t, "the rate under a cap, from 0.85 of the cap's own", math.Abs(smagorinsky(0.3)/(2*0.3*k*k)-0.85), 0.15)
}

func TestMinDragIsAFloor(t *testing.T) {
	rate := func(cf, floor float64) float64 {
		return slowing(t, 0.3, func(c *Config) {
			c.Friction, c.MinDrag = Quadratic{nodal(c.Mesh, constant(cf))}, nodal(c.Mesh, constant(floor))
		})
	}
	want := rate(0.004, 0)
	below(t, "under the floor", math.Abs(rate(0.001, 0.004)/want-1), 1e-3)
	below(t, "over it", math.Abs(rate(0.004, 0.001)/want-1), 1e-3)
}

func TestNodalStatesGiveTheSameRun(t *testing.T) {
	onlyCoastal(t)
	c := everything(t, 5)
	corners := start(t, c, 0)
	c.Nodal = true
	nodes := start(t, c, 0)
	corners.advance(8)
	z := nodes.advance(8)
	corners.eachCorner(func(p mesh.Point, _ float64, want []float64) {
		for n, at := range c.Mesh.Nodes {
			if at == p && !floats.Equal(z[3*n:][:3], want) {
				t.Fatalf("node %d has %v, and its corner %v", n, z[3*n:][:3], want)
			}
		}
	})
	conform(t, nodes.Model, adjoint.Run{Start: 8, Steps: 5, State: z})
}

// The bed falls by three times the depth across each cell, so the gates are shut uphill.
func TestAThinSheetRunsDownASteepSlope(t *testing.T) {
	const depth, slope, n = 0.3, 0.005, 0.035
	speed := math.Pow(depth, 2.0/3) * math.Sqrt(slope) / n
	c := coastalBasin(crooked(t, 6000, 800, 30, 4), func(x, _ float64) float64 { return depth - slope*(6000-x) }, 300)
	c.Friction = Manning{nodal(c.Mesh, constant(n))}
	c.Boundaries = []Boundary{{Name: "west", Kind: Discharge, Mean: speed * depth * 800}, {Name: "east"}}
	r := start(t, c, 0)
	r.advance(100)
	var depths, speeds []float64
	r.eachCorner(func(p mesh.Point, _ float64, z []float64) {
		if p.X > 1500 && p.X < 4500 {
			depths, speeds = append(depths, z[0]), append(speeds, z[1])
		}
	})
	below(t, "error of the mean depth", math.Abs(stat.Mean(depths, nil)/depth-1), 0.02)
	below(t, "error of the mean speed", math.Abs(stat.Mean(speeds, nil)/speed-1), 0.02)
}

// Stoker's solution has the bore at 719 m after 50 s, with 0.792 m of water behind it.
func TestADamBreaksOntoShallowWater(t *testing.T) {
	r := start(t, coastalBasin(rectangle(t, 1000, 10, 200, 2), constant(0), 0.5), 0.2)
	r.set(func(x, _ float64) (float64, float64, float64) { return 1.1 + math.Copysign(0.9, 499-x), 0, 0 })
	r.advance(100)
	front, behind := 0.0, 0.0
	r.eachCorner(func(p mesh.Point, _ float64, z []float64) {
		if z[0] > 0.25 {
			front = max(front, p.X)
		}
		if p.X == 600 {
			behind = z[0]
		}
	})
	below(t, "error of the bore's speed", math.Abs((front-500)/219-1), 0.12)
	below(t, "error of its height", math.Abs(behind/0.792-1), 0.08)
}
