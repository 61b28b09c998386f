package assim

import (
	"fmt"

	"swe-da/adjoint"
)

// Carry is all that passes from one window to the next. It is plain data: a new
// Assimilator goes on from a saved copy with the same bits. To begin, give State alone.
type Carry struct {
	Step   int       // where the next window starts
	State  []float64 // its background
	Params []float64 // θ, then Problem.Extra; nil for zeros

	// What is known of the parameters. In the parameter columns of the prior's
	// Root, the variance is Variances[i] along Directions[i], and 1 across them all.
	Directions [][]float64
	Variances  []float64
	// Responses[i] is the change of State that goes with a unit move along
	// Directions[i], beyond what the Root gives. The least known directions have none.
	Responses [][]float64
}

// Window describes one cycle. It starts at the Step of its Carry.
type Window struct {
	Steps int
	// Overlap starts the next window this many steps before the end of this one.
	Overlap int
	// Observations lie in the window, either end included, and are sorted by
	// Step; see After and From. With none, the cycle is a forecast.
	Observations []Observation
	// Correlation, unless nil, is that of the errors of two of a probe's
	// observations which lie lag steps apart. It must be positive definite with
	// 1 on the diagonal. Nil means independent errors.
	Correlation func(probe int, lag float64) float64
	// Frequencies, in radians a step, give DC-WME a cosine and a sine weight at
	// each, beside the mean. The other methods ignore them.
	Frequencies []float64
	// Condense has every method fit those weighted means, in place of each observation.
	Condense bool

	// Sensitivities, unless nil, stand for the model's derivative in the Hessian,
	// a joint L and the covariance, which then need no sweeps. They may come from
	// a cheaper model. The cost and its gradient stay exact.
	Sensitivities []Sensitivity
	// Innovations, unless nil, are each observation less the background's value. With
	// Sensitivities they spare the background's run, unless something else needs it.
	Innovations []float64
	// Guess, unless nil, is a v to try as the first step.
	Guess []float64
	// Allowed, unless nil, says which parameters the minimiser may move to. It stops at the edge of those.
	Allowed func(params []float64) bool
	// Forget lists parameter columns of the prior of which nothing is carried on.
	Forget []int
	// Final says that no window follows, so that Carry.Responses are not worked out.
	Final bool

	// Background and Analysis, unless nil, see states 0 to Steps of those runs.
	// When Analysis is called, the Carry already holds the analysed parameters.
	Background, Analysis adjoint.Visitor
	// Screen, unless nil, gets the background's value for each observation and
	// returns those to assimilate, in order. It must not change its arguments.
	Screen func(all []Observation, background []float64) []Observation
	// Inspect, unless nil, may examine the cost before it is minimised.
	Inspect func(*Cost) error
	// Progress, unless nil, hears of each iteration.
	Progress func(iteration int, cost float64)

	// Residuals asks for Result.Residuals.
	Residuals bool
	// Covariance asks for Result.Covariance.
	Covariance bool
	// Bands, if positive, asks for Result.Bands. It is the number of random
	// directions that stand for those which the observations did not inform, or
	// for all where there are Sensitivities.
	Bands int
}

// Result tells how a window went. Every number in it is finite.
type Result struct {
	Start, Steps int
	Observations int // how many were assimilated

	CostInitial, CostFinal float64
	History                []float64 // the cost at the start and after each iteration
	Iterations             int
	Runs                   int // forward runs of the model
	FailedRuns             int // those of them that failed, and so shortened a step
	Converged              bool
	Reason                 string // why the minimiser gave up; the analysis is then its best point

	Spectrum  Spectrum // of L; empty for 4D-Var
	Inflation float64  // the factor that was applied to the state's part of B
	Shortfall float64  // where AutoInflation stopped short, the further factor that the bound asks for; else 0

	Covariance *Covariance // where asked for, or where parameters are estimated
	Bands      [][]float64 // Bands[k][i] is the standard deviation of probe i at state k
	Residuals  []Residual  // of the observations assimilated
}

// Spectrum sets the eigenvalues of L against the noise, which is 1.
type Spectrum struct {
	Eigenvalues []float64 // before the floor, largest first; of a large joint L only the leading ones
	Size        int       // how many there are in all
	Raised      int       // how many were raised to the floor
	Truncated   bool      // Options.Rank was too small to find all that exceed the floor
}

// WindowError says that a window has no analysis, as when the model diverges
// from the background.
type WindowError struct {
	Start, Steps int
	Err          error
}

func (e *WindowError) Error() string {
	return fmt.Sprintf("window from step %d to %d: %v", e.Start, e.Start+e.Steps, e.Err)
}

func (e *WindowError) Unwrap() error { return e.Err }
