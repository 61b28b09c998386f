package dg

import (
	"errors"
	"math"

	"swe-da/internal/numeric/kernel"
)

// Friction is a law for the bed stress τ·u. Each has one nodal coefficient,
// which Controls.Friction estimates.
type Friction interface {
	// law returns the coefficient, and the function that gives τ and its derivatives.
	law() (coefficient []float64, drag dragFunc, err error)
}

type dragFunc func(dst *kernel.Drag, f *kernel.Flow)

// Manning is τ = g n² |u| d^(−1/3).
type Manning struct {
	N []float64 // nodal, s/m^(1/3)
}

func (l Manning) law() ([]float64, dragFunc, error) { return l.N, kernel.Manning, nil }

// Linear is a constant τ.
type Linear struct {
	Drag []float64 // nodal, m/s
}

func (l Linear) law() ([]float64, dragFunc, error) {
	return l.Drag, func(dst *kernel.Drag, f *kernel.Flow) {
		for q := range dst.Tau {
			dst.Tau[q], dst.ByFriction[q] = f.Friction[q], kernel.Fill(1)
		}
	}, nil
}

// Quadratic is τ = C_f |u|.
type Quadratic struct {
	Cf []float64 // nodal
}

func (l Quadratic) law() ([]float64, dragFunc, error) {
	return l.Cf, func(dst *kernel.Drag, f *kernel.Flow) {
		dst.BySpeed, dst.ByFriction = f.Friction, f.Speed
		for q := range dst.Tau {
			for lane := range kernel.Width {
				dst.Tau[q][lane] = f.Friction[q][lane] * f.Speed[q][lane]
			}
		}
	}, nil
}

// Hybrid is ADCIRC's law, τ = C_f (1 + (Break/d)^Theta)^(Gamma/Theta) |u|.
type Hybrid struct {
	Cf           []float64 // nodal
	Break        float64   // m
	Theta, Gamma float64
}

func (l Hybrid) law() ([]float64, dragFunc, error) {
	if !(l.Break > 0 && l.Theta > 0 && l.Gamma >= 0 && finite(l.Break+l.Theta+l.Gamma)) {
		return nil, nil, errors.New("hybrid friction needs Break and Theta above zero, and Gamma not below it")
	}
	shallows := &kernel.Shallows{LogDepth: kernel.Fill(math.Log(l.Break)), Theta: kernel.Fill(l.Theta), Power: kernel.Fill(l.Gamma / l.Theta)}
	return l.Cf, func(dst *kernel.Drag, f *kernel.Flow) { kernel.Hybrid(dst, f, shallows) }, nil
}
