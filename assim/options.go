package assim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"swe-da/adjoint"
)

// Method names a cost. With r_k = R^(−1/2) (H z_k − y_k) at each of a window's N times:
type Method string

const (
	// FourDVar is ½‖v‖² + ½ Σ‖r_k‖².
	FourDVar Method = "4dvar"
	// DC is the same less ½ Σ (r_k − r_k(0))ᵀ L_k⁻¹ (r_k − r_k(0)).
	DC Method = "dc"
	// DCWME is ½‖v‖² + ½‖w‖² − ½ (w − w(0))ᵀ L_w⁻¹ (w − w(0)), with
	// w = Σ r_k / sqrt(N). Each probe has its own N. See also Window.Frequencies.
	DCWME Method = "dc-wme"
)

// Predicted names a form of the predicted covariance L. G_k is ∂r_k/∂v at v = 0.
type Predicted string

const (
	// Propagated is L_k = G_k G_kᵀ, and L_w = G_w G_wᵀ with G_w = Σ G_k / sqrt(N).
	Propagated Predicted = "propagated"
	// Static leaves the model out: L_k = R^(−1/2) H B Hᵀ R^(−1/2), and L_w is N times that.
	Static Predicted = "static"
	// First takes the window's first time for all: L_k = G₁G₁ᵀ, and L_w is N times that.
	First Predicted = "first"
	// Joint is one L = G Gᵀ over all of a window's times. For DC-WME it equals Propagated.
	Joint Predicted = "joint"
)

// Minimiser names a way to find a cost's minimum.
type Minimiser string

const (
	// LBFGS is the limited-memory BFGS method.
	LBFGS Minimiser = "lbfgs"
	// GaussNewton solves each linearised problem by conjugate gradients.
	GaussNewton Minimiser = "gauss-newton"
)

// The values that Options takes for fields left at zero.
const (
	DefaultFloor         = 2.0
	DefaultMaxIterations = 200
	DefaultRank          = 160
	DefaultGamma         = 0.1
)

// The default tolerances. A fall of Δ that is left over d well-observed
// directions adds 2Δ/d to the relative error variance. The cost is about half
// the number of observations, which a state's d is close to and the parameters' is far below.
const (
	stateTolerance     = 1e-3
	parameterTolerance = 1e-4
)

// MaxInflation is the factor at which Options.AutoInflation stops, unless the prior is very narrow.
const MaxInflation = 100

// Options chooses the method. The zero value is 4D-Var with every default.
type Options struct {
	Method    Method
	Predicted Predicted // "" is Joint where parameters are estimated, else Propagated
	Minimiser Minimiser // "" is LBFGS

	// Floor is the value that smaller eigenvalues of L are raised to; at least 1.
	Floor float64
	// Tolerance ends a minimisation once the cost is expected to fall by less
	// than this part of ½‖v‖² + ½‖r‖², or of 1 if that is more. 0 means 1e-4
	// where parameters are estimated, else 1e-3.
	Tolerance     float64
	MaxIterations int
	// Rank bounds the directions kept of a joint L, of the updated covariance,
	// and of what is carried from window to window.
	Rank int

	// Inflation multiplies the state's part of B; 0 means 1.
	Inflation float64
	// AutoInflation multiplies it further, in each window, until the variance
	// bound holds. It stops short at a factor of 100, or later if the prior is so
	// narrow that its variance at the probes is still under 100 times the noise's.
	AutoInflation bool
	// Gamma is the γ of the variance bound.
	Gamma float64

	Budget adjoint.Budget
}

// resolve fills in the defaults for a prior with these columns, and checks the rest.
func (o Options) resolve(stateColumns, paramColumns int) (Options, error) {
	if paramColumns > 0 {
		o.Predicted = cmp.Or(o.Predicted, Joint)
		o.Tolerance = cmp.Or(o.Tolerance, parameterTolerance)
	}
	o.Method = cmp.Or(o.Method, FourDVar)
	o.Predicted = cmp.Or(o.Predicted, Propagated)
	o.Minimiser = cmp.Or(o.Minimiser, LBFGS)
	o.Floor = cmp.Or(o.Floor, DefaultFloor)
	o.Tolerance = cmp.Or(o.Tolerance, stateTolerance)
	o.MaxIterations = cmp.Or(o.MaxIterations, DefaultMaxIterations)
	o.Rank = cmp.Or(o.Rank, DefaultRank)
	o.Inflation = cmp.Or(o.Inflation, 1)
	o.Gamma = cmp.Or(o.Gamma, DefaultGamma)

	err := errors.Join(
		oneOf("method", o.Method, FourDVar, DC, DCWME),
		oneOf("predicted", o.Predicted, Propagated, Static, First, Joint),
		oneOf("minimiser", o.Minimiser, LBFGS, GaussNewton),
		positive("tolerance", o.Tolerance),
		positive("the iteration limit", float64(o.MaxIterations)),
		positive("rank", float64(o.Rank)),
		positive("inflation", o.Inflation),
		positive("gamma", o.Gamma),
	)
	switch {
	case err != nil:
		return o, err
	case !(o.Floor >= 1) || !finite(o.Floor):
		return o, fmt.Errorf("assim: floor is %g, but must be at least 1", o.Floor)
	case stateColumns == 0 && (o.AutoInflation || o.Inflation != 1):
		return o, errors.New("assim: inflation scales the state's prior, but the state is not estimated")
	}
	return o, nil
}

func oneOf[T ~string](name string, got T, choices ...T) error {
	if slices.Contains(choices, got) {
		return nil
	}
	return fmt.Errorf("assim: %s is %q, but must be one of %q", name, got, choices)
}

func positive(name string, x float64) error {
	if x > 0 && finite(x) {
		return nil
	}
	return fmt.Errorf("assim: %s is %g, but must be positive", name, x)
}
