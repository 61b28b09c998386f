package dg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// atLeast fails unless each halving takes the error down at the given order.
func atLeast(t *testing.T, order float64, errors []float64) {
	t.Helper()
	for i := 1; i < len(errors); i++ {
		got := math.Log2(errors[i-1] / errors[i])
		t.Logf("error %.3g to %.3g: order %.2f", errors[i-1], errors[i], got)
		if !(got >= order) {
			t.Errorf("order %.2f is below %.2f", got, order)
		}
	}
}

// vortex is steady over any bed that is round about its centre, since
// g ∂η/∂r = v²/r + f v. Advection and rotation are of one size in it.
func vortex(f float64) flow {
	const size, turn = 1000.0, 2e-3
	return func(x, y float64) (float64, float64, float64) {
		x, y = x-5000, y-5000
		bell := math.Exp(-(x*x + y*y) / (2 * size * size))
		return -size * size / gravity * (turn*turn*bell*bell/2 + f*turn*bell), -turn * bell * y, turn * bell * x
	}
}

func TestSecondOrderInSpace(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		var levels, velocities []float64
		for _, n := range []int{12, 24, 48} {
			c := basin(rectangle(t, 10000, 10000, n*finer(), n*finer()), func(x, y float64) float64 {
				return 10 - 3*math.Exp(-(math.Pow(x-5000, 2)+math.Pow(y-5000, 2))/4e6)
			}, 0.1, 40)
			c.Coriolis = nodal(c.Mesh, constant(1e-3))
			r := start(t, c, 0)
			r.set(vortex(1e-3))
			r.advance(15)
			level, velocity := r.miss(vortex(1e-3), 0)
			levels, velocities = append(levels, level), append(velocities, velocity)
		}
		atLeast(t, 1.8, levels)
		atLeast(t, 1.8, velocities)
	})
}

// The Coastal scheme's damping goes with the step, and acts on what the mesh does not resolve. So it
// gets a fine mesh, and no open boundary, whose loss of head at entry lies within one cell.
func TestSecondOrderInTime(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		var states [][]float64
		for _, steps := range []int{10, 20, 40, 80} {
			steps *= byScheme(4, 1)
			c := beach(t, byScheme(4, 48), 10, 6, 1)
			c.Step, c.Tolerance = 2*hour/float64(steps), 1e-11
			c.Boundaries[0].Tide, c.Boundaries[0].Ramp = sine(1, 6*hour), 4*hour
			c.Friction = Linear{nodal(c.Mesh, constant(0.01))}
			if underTest == Coastal {
				c.Boundaries = nil
				c.Potential = potentialFunc{c.Mesh, func(x, _, t float64) float64 { return math.Cos(math.Pi*x/13800) * math.Pow(math.Sin(t/hour), 3) }}
			}
			states = append(states, start(t, c, 0).advance(steps))
		}
		var errors []float64
		for i := 1; i < len(states); i++ {
			errors = append(errors, floats.Distance(states[i-1], states[i], 2))
		}
		atLeast(t, 1.9, errors)
	})
}

// A small standing wave has the period that sqrt(g h) gives, whatever the map's scale.
func TestStandingWave(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		const length, depth, height, scale = 10000.0, 10.0, 1e-4, 0.5
		frequency := math.Sqrt(gravity*depth) * math.Pi * math.Sqrt2 / (scale * length)
		wave := func(t float64) flow {
			return func(x, y float64) (float64, float64, float64) {
				sinX, cosX := math.Sincos(math.Pi * x / length)
				sinY, cosY := math.Sincos(math.Pi * y / length)
				speed := height * math.Sqrt(gravity/depth/2) * math.Sin(frequency*t)
				return height * cosX * cosY * math.Cos(frequency*t), speed * sinX * cosY, speed * cosX * sinY
			}
		}
		c := basin(crooked(t, length, length, 16*finer(), 16*finer()), constant(depth), 0.01, 2*math.Pi/frequency/200)
		c.Mesh.Scale, c.Tolerance = nodal(c.Mesh, constant(scale)), 1e-10
		r := start(t, c, 0)
		r.set(wave(0))
		steady(t, r, 130, wave(130*c.Step), height, height)
	})
}

// In Thacker's (1981) bowl a plane surface turns round without friction, and its shore moves with it.
func TestThackersBowl(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		const radius, depth, offset, centre = 1000.0, 10.0, 200.0, 1500.0
		frequency := math.Sqrt(2*gravity*depth) / radius
		exact := func(t float64) flow {
			sin, cos := math.Sincos(frequency * t)
			return func(x, y float64) (float64, float64, float64) {
				level := offset * depth / (radius * radius) * (2*(x-centre)*cos + 2*(y-centre)*sin - offset)
				return level, -offset * frequency * sin, offset * frequency * cos
			}
		}
		var errors []float64
		for _, n := range []int{10, 20, 40} {
			c := basin(rectangle(t, 2*centre, 2*centre, n*finer(), n*finer()), func(x, y float64) float64 {
				return depth * (1 - (math.Pow(x-centre, 2)+math.Pow(y-centre, 2))/(radius*radius))
			}, byScheme(30.0, 2)/float64(n), math.Pi/frequency/float64(2*n))
			r := start(t, c, 0)
			r.set(exact(0))
			r.advance(2 * n) // half a turn
			level, _ := r.miss(exact(math.Pi/frequency), 0)
			errors = append(errors, level)
		}
		atLeast(t, 1, errors)
		below(t, "error against the swing of 4 m", errors[2]/4, 0.02)
	})
}
