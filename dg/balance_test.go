package dg

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/mesh"
)

// island is a bumpy bed that rises to 2 m above datum.
func island(tb testing.TB) Config {
	m := crooked(tb, 8000, 6000, 10, 8)
	c := basin(m, func(x, y float64) float64 {
		return 4 + math.Sin(x/700)*math.Cos(y/500) - 6.5*math.Exp(-(math.Pow(x-4000, 2)+math.Pow(y-3000, 2))/2e6)
	}, 0.3, 300)
	c.Friction = Manning{nodal(m, constant(0.025))}
	return c
}

func hump(height float64) flow {
	return func(x, y float64) (float64, float64, float64) {
		return height * math.Exp(-(math.Pow(x-2500, 2)+math.Pow(y-2500, 2))/3e6), 0, 0
	}
}

func TestStillWaterStaysStill(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for _, level := range []float64{0, 0.731, -2.2, 5, -9} {
			c := island(t)
			c.Coriolis = nodal(c.Mesh, constant(1e-4))
			c.Boundaries = []Boundary{{Name: "west", Mean: level}, {Name: "east", Kind: Flather, Mean: level}, {Name: "north", Kind: Discharge}}
			r := start(t, c, level)
			below(t, fmt.Sprint("change at level ", level), floats.Distance(r.advance(200), r.Rest(level), math.Inf(1)), 1e-10)
		}
	})
}

func TestDisturbanceDiesAway(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for _, level := range []float64{0, -1.5} {
			c := island(t)
			c.Tolerance, c.Step = 1e-10, 1200
			c.Boundaries = []Boundary{{Name: "west", Mean: level}}
			r := start(t, c, level)
			r.set(func(x, y float64) (float64, float64, float64) { return level + 1e-3*math.Sin(x*y), 0, 0 })
			still, wet := stillAt(level), byScheme(math.Inf(-1), 0) // land that carries no water keeps what it has
			before, _ := r.miss(still, wet)
			r.advance(500)
			after, speed := r.miss(still, wet)
			below(t, "what is left of the level", after/before, 1e-3)
			below(t, "speed", speed, 1e-4)
		}
	})
}

func stillAt(level float64) flow {
	return func(_, _ float64) (float64, float64, float64) { return level, 0, 0 }
}

// Even with no friction and at the default tolerance, no boundary keeps a violent flow going.
func TestNoBoundaryFeedsEnergyIn(t *testing.T) {
	for _, step := range []float64{30, 900} {
		for _, open := range [][]Boundary{
			{{Name: "west"}}, {{Name: "west"}, {Name: "east"}, {Name: "south"}, {Name: "north"}},
			{{Name: "west"}, {Name: "north", Kind: Flather}, {Name: "east", Kind: Discharge}},
		} {
			c := coastalBasin(crooked(t, 4000, 3000, 12, 9), func(x, y float64) float64 { return 5 - y/500 + math.Sin(x/400) }, step)
			c.Boundaries = open
			r := start(t, c, 0)
			r.set(func(x, y float64) (float64, float64, float64) { return 0, 2 * math.Cos(y/600), 2 * math.Sin(x/500) })
			_, first := r.miss(stillAt(0), 0)
			fastest := 0.0
			for range 400 {
				r.advance(1)
				_, speed := r.miss(stillAt(0), 0)
				fastest = max(fastest, speed)
			}
			_, last := r.miss(stillAt(0), 0)
			below(t, "greatest speed over the first", fastest/first, 1)
			below(t, "last speed over the first", last/first, 0.2)
		}
	}
}

func TestDatumChangesNoDepth(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		var states [][]float64
		for _, datum := range []float64{0, 100, -100} {
			c := beach(t, 12, 5+datum, -2+datum, 2)
			c.Boundaries[0].Mean, c.Boundaries[0].Ramp, c.Tolerance = -datum, 6*hour, tight
			states = append(states, start(t, c, -datum).advance(100))
		}
		for _, shifted := range states[1:] {
			below(t, "difference", floats.Distance(states[0], shifted, math.Inf(1)), 1e-10)
		}
	})
}

func TestClosedBasinKeepsItsVolume(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := island(t)
		c.Tolerance = tight
		c.Mesh.Scale = nodal(c.Mesh, func(_, y float64) float64 { return 1 - y/1e5 })
		r := start(t, c, 0)
		r.set(hump(1.5))
		before := r.Volume(r.states[0])
		below(t, "relative change", math.Abs(r.Volume(r.advance(100))/before-1), 1e-10)
	})
}

func TestEnclosedWaterKeepsItsVolumeAtTheDefaultTolerance(t *testing.T) {
	for _, river := range []float64{0, 200} {
		c := island(t)
		c.Scheme, c.Alpha = Coastal, nodal(c.Mesh, constant(0.05))
		if river > 0 {
			c.Boundaries = []Boundary{{Name: "west", Kind: Discharge, Mean: river}}
		}
		c.Weather = weatherFunc{c.Mesh, func(_, _, t float64) Air { return Air{WindX: 30 * math.Sin(t/hour)} }}
		r := start(t, c, -2)
		want := r.Volume(r.states[0]) + river*300*c.Step
		below(t, "relative error", math.Abs(r.Volume(r.advance(300))/want-1), 1e-8)
	}
}

func TestVolumeIsOfTheFlowingDepth(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		r := start(t, basin(crooked(t, 30, 20, 3, 3), constant(3), 4, 1), 0)
		below(t, "error", math.Abs(r.Volume(r.Rest(0))-30*20*4), 1e-10)
		below(t, "error when dry", math.Abs(r.Volume(r.Rest(-6))-30*20*1), 1e-10)
	})
}

// steady runs to a steady state, and compares it with want in parts of the given level and speed.
func steady(t *testing.T, r *run, steps int, want flow, level, speed float64) {
	t.Helper()
	r.advance(steps)
	levelMiss, speedMiss := r.miss(want, 0)
	below(t, "error of the level", levelMiss/level, 0.01)
	below(t, "error of the velocity", speedMiss/speed, 0.01)
}

func TestWindSetUp(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		for _, c := range []struct{ cap, drag float64 }{{0, (0.75 + 0.067*20) * 1e-3}, {1.5e-3, 1.5e-3}} {
			config := basin(crooked(t, 20000, 10000, 8, 4), constant(10), 0.1, 1800)
			config.MaxDrag = c.cap
			config.Weather = weatherFunc{config.Mesh, func(_, _, _ float64) Air { return Air{WindX: 16, WindY: -12, Pressure: 1e5} }}
			config.Friction = Linear{nodal(config.Mesh, constant(0.003))}
			slope := c.drag * 1.293 / 997 * 400 / (gravity * 10)
			steady(t, start(t, config, 0), 100, func(x, y float64) (float64, float64, float64) {
				return slope * (0.8*(x-10000) - 0.6*(y-5000)), 0, 0
			}, slope*5000, 0.01)
		}
	})
}

func TestWindFadesOverDryLand(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := basin(crooked(t, 2000, 1000, 4, 2), constant(-2), 0.2, 60)
		c.Friction = Manning{nodal(c.Mesh, constant(0.03))}
		c.Weather = weatherFunc{c.Mesh, func(_, _, _ float64) Air { return Air{WindX: 50} }}
		r := start(t, c, 0)
		below(t, "change", floats.Distance(r.advance(100), r.Rest(0), math.Inf(1)), 0.01)
	})
}

func TestInverseBarometer(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := basin(crooked(t, 40000, 20000, 8, 4), constant(20), 0.1, 1800)
		low := func(x, y float64) float64 { return -3000 * math.Sin(x/15000) * math.Cos(y/20000) }
		c.Weather = weatherFunc{c.Mesh, func(x, y, _ float64) Air { return Air{Pressure: 101300 + low(x, y)} }}
		c.Friction, c.Boundaries = Linear{nodal(c.Mesh, constant(0.005))}, []Boundary{{Name: "west"}}
		steady(t, start(t, c, 0), 100, func(x, y float64) (float64, float64, float64) { return -low(x, y) / (997 * gravity), 0, 0 }, 0.2, 0.01)
	})
}

// A current along a channel tilts the surface across it by −f u / g.
func TestGeostrophicBalance(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		const f, discharge, length, breadth, depth = 1e-4, 20000.0, 60000.0, 4000.0, 10.0
		c := basin(rectangle(t, length, breadth, 30, 4), constant(depth), 0.05, 1800)
		c.Coriolis, c.Friction = nodal(c.Mesh, constant(f)), Linear{nodal(c.Mesh, constant(1e-3))}
		c.Boundaries = []Boundary{{Name: "west", Kind: Discharge, Mean: discharge}, {Name: "east"}}
		r := start(t, c, 0)
		r.advance(200)
		var level [2]float64
		r.eachCorner(func(p mesh.Point, bed float64, z []float64) {
			if p.X == length/2 && (p.Y == 0 || p.Y == breadth) {
				level[int(p.Y/breadth)] += (z[0] - bed) / 3 // three cells meet there
			}
		})
		u := discharge / breadth / (depth + (level[0]+level[1])/2)
		below(t, "error of the tilt", math.Abs((level[1]-level[0])/(-f*u/gravity*breadth)-1), 0.01)
	})
}

// Down a uniform slope S the flow settles where g d S = τ u.
func TestUniformFlowUnderEachFrictionLaw(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		const length, breadth, depth, u = 5000.0, 400.0, 0.8, 0.5
		m := crooked(t, length, breadth, 10, 3)
		all := func(c float64) []float64 { return nodal(m, constant(c)) }
		for _, c := range []struct {
			law Friction
			tau float64
		}{
			{Manning{all(0.03)}, gravity * 0.03 * 0.03 * u / math.Cbrt(depth)},
			{Linear{all(0.004)}, 0.004},
			{Quadratic{all(0.005)}, 0.005 * u},
			{Hybrid{all(0.005), 2, 3, 0.5}, 0.005 * math.Pow(1+math.Pow(2/depth, 3), 0.5/3) * u},
		} {
			slope := c.tau * u / (gravity * depth)
			want := func(x, _ float64) (float64, float64, float64) { return slope * (length - x), u, 0 }
			config := basin(m, func(x, _ float64) float64 { return depth - slope*(length-x) }, 1e-3, 600)
			config.Friction = c.law
			config.Boundaries = []Boundary{{Name: "west", Kind: Discharge, Mean: u * depth * breadth}, {Name: "east"}}
			r := start(t, config, 0)
			r.set(func(x, _ float64) (float64, float64, float64) { return slope * (length - x), 0, 0 })
			r.advance(150)
			level, velocity := r.miss(want, 0)
			below(t, fmt.Sprintf("%T: error", c.law), level+velocity, byScheme(1e-5, 5e-5))
		}
	})
}

func TestDischargeAddsJustThatVolume(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := island(t)
		c.Mesh.Scale = nodal(c.Mesh, func(_, y float64) float64 { return 1 - y/1e5 })
		c.Tolerance, c.Boundaries = tight, []Boundary{{Name: "west", Kind: Discharge, Series: func(float64) float64 { return 700 }}}
		r := start(t, c, 0)
		gain := r.Volume(r.advance(20)) - r.Volume(r.Rest(0))
		below(t, "relative error", math.Abs(gain/(700*20*c.Step)-1), 1e-10)
	})
}

func TestFlatherLetsWavesLeave(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		c := basin(rectangle(t, 20000, 1000, 40, 2), constant(10), 0.01, 10)
		c.Boundaries = []Boundary{{Name: "west", Kind: Flather}, {Name: "east", Kind: Flather}}
		r := start(t, c, 0)
		r.set(func(x, _ float64) (float64, float64, float64) {
			return 0.01 * math.Exp(-math.Pow((x-10000)/2000, 2)), 0, 0
		})
		below(t, "what is left", floats.Distance(r.advance(200), r.Rest(0), math.Inf(1))/0.01, 0.005)
	})
}

// On a sphere a zonal flow u₀ cos φ is steady under the level
// −(a Ω u₀ + u₀²/2) sin²φ / g (Williamson et al., 1992, case 2). Here it runs on a Mercator map.
func TestZonalFlowOnSphere(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		const radius, spin, u0, south = 6.371e6, 1e-5, 60.0, 3e6
		m := rectangle(t, 3e6, 5e6, byScheme(12, 36), byScheme(20, 60))
		sin := func(y float64) float64 { return math.Tanh((south + y) / radius) }
		cos := func(_, y float64) float64 { return 1 / math.Cosh((south+y)/radius) }
		want := func(x, y float64) (float64, float64, float64) {
			return -(radius*spin*u0 + u0*u0/2) * sin(y) * sin(y) / gravity, u0 * cos(x, y), 0
		}
		c := basin(m, constant(3000), 0.1, 600)
		m.Scale, c.Coriolis = nodal(m, cos), nodal(m, func(_, y float64) float64 { return 2 * spin * sin(y) })
		for _, name := range []string{"west", "east"} {
			var levels []float64
			for _, node := range m.Boundary(name).Nodes {
				level, _, _ := want(0, m.Nodes[node].Y)
				levels = append(levels, level)
			}
			c.Boundaries = append(c.Boundaries, Boundary{Name: name, Tide: []Constituent{{Amplitude: levels, Phase: []float64{0}}}})
		}
		if underTest == Coastal { // whose level boundary gives the total head where water enters
			west := &c.Boundaries[0]
			west.Kind = Discharge
			share := start(t, c, 0).openings[0].share
			for i, node := range m.Boundary("west").Nodes {
				level, u, _ := want(0, m.Nodes[node].Y)
				west.Tide[0].Amplitude[i] = (3000 + level) * u / share[i]
			}
		}
		r := start(t, c, 0)
		r.set(want)
		steady(t, r, 30, want, 30, 10)
	})
}
