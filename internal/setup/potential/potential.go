// Package potential gives the equilibrium tide: the level to which the moon and
// the sun would draw a sea that had no inertia.
package potential

import (
	"math"
	"math/cmplx"
	"strings"

	"swe-da/mesh"
)

const degree = math.Pi / 180

// Main names the eight largest constituents of the daily and half-daily tides.
var Main = []string{"M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1"}

// amplitudes are in metres, in the convention of Wave.
var amplitudes = map[string]float64{
	"M2": 0.242334, "S2": 0.112841, "N2": 0.046398, "K2": 0.030704,
	"NU2": 0.008811, "MU2": 0.007408, "L2": 0.006931, "T2": 0.006608, "2N2": 0.006141,
	"K1": 0.141565, "O1": 0.100514, "P1": 0.046843, "Q1": 0.019256,
	"J1": 0.007915, "OO1": 0.004338, "RHO1": 0.003661, "2Q1": 0.002565,
	"MF": 0.041742, "MM": 0.022026, "SSA": 0.019446, "SA": 0.003104,
}

// earthTides differ from the usual one near the resonance of the Earth's core.
var earthTides = map[string]float64{"K1": 0.736, "P1": 0.706, "O1": 0.695, "Q1": 0.695}

const usualEarthTide = 0.693

// Equilibrium returns a constituent's amplitude, and the factor 1 + k − h by which the
// yielding of the Earth reduces it. It reports whether the constituent is an astronomical one that we know.
func Equilibrium(name string) (amplitude, earthTide float64, known bool) {
	name = strings.ToUpper(strings.TrimSpace(name))
	amplitude, known = amplitudes[name]
	if earthTide, own := earthTides[name]; own {
		return amplitude, earthTide, known
	}
	return amplitude, usualEarthTide, known
}

// Wave is a constituent. With s cycles a day, at longitude λ and latitude φ, its level is
//
//	Factor · Amplitude · L(φ) · cos(Frequency·t + Argument + sλ),
//
// where L is (1 − 3 sin²φ)/2, sin 2φ or cos²φ for s = 0, 1 or 2.
type Wave struct {
	Name      string
	Frequency float64 // rad/s
	Amplitude float64 // m, reduced for the earth tide
	Factor    float64
	Argument  float64 // rad
	// Loading is the level A·exp(−i·lag) that self-attraction and loading add at each node, or nil.
	Loading []complex128
}

// species is the number of cycles in a day, up to 2.
func (w Wave) species() int { return min(int(math.Round(w.Frequency/7e-5)), 2) }

// Tide is the sum of some waves at the nodes of a mesh.
type Tide struct {
	waves []Wave
	shape [][3]complex128 // L(φ)·exp(isλ), by node and species
	ramp  func(t float64) float64
}

// New returns the waves' tide at nodes in degrees, multiplied by a ramp.
func New(waves []Wave, lonLat []mesh.Point, ramp func(t float64) float64) *Tide {
	shape := make([][3]complex128, len(lonLat))
	for n, p := range lonLat {
		sin, cos := math.Sincos(p.Y * degree)
		shape[n] = [3]complex128{complex((1-3*sin*sin)/2, 0), cmplx.Rect(2*sin*cos, p.X*degree), cmplx.Rect(cos*cos, 2*p.X*degree)}
	}
	return &Tide{waves, shape, ramp}
}

// At fills dst with the level at each node, t seconds after the start.
func (e *Tide) At(dst []float64, t float64) {
	clear(dst)
	ramp := e.ramp(t)
	var sum [3]complex128
	for _, w := range e.waves {
		now := cmplx.Rect(ramp*w.Factor, w.Frequency*t+w.Argument)
		sum[w.species()] += complex(w.Amplitude, 0) * now
		for n, loading := range w.Loading {
			dst[n] += real(loading * now)
		}
	}
	for n, shape := range e.shape {
		dst[n] += real(sum[0]*shape[0] + sum[1]*shape[1] + sum[2]*shape[2])
	}
}
