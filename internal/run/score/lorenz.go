package score

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
)

// Truth is a Lorenz model's true state at every step.
type Truth struct {
	states   []float64
	size     int
	observed []int   // components
	spread   float64 // the standard deviation over all components and times
}

// NewTruth takes the states one after another.
func NewTruth(states []float64, size int, observed []int) *Truth {
	t := &Truth{states: states, size: size, observed: observed, spread: stat.PopStdDev(states, nil)}
	if t.spread == 0 {
		t.spread = 1
	}
	return t
}

func (t *Truth) at(step int) []float64 { return t.states[step*t.size:][:t.size] }

// Errors holds a run's errors against a Truth at some steps. It only grows, and a restart holds it.
type Errors struct {
	Steps []int
	RMSE  []float64
	Bias  []float64 // the mean over the components
	// Misfit is the squared error summed over the observed components.
	Misfit []float64
}

// Add adds the error of the state z at a step to e.
func (t *Truth) Add(e *Errors, step int, z []float64) {
	truth := t.at(step)
	var sum, squares, misfit float64
	for i, value := range z {
		d := value - truth[i]
		sum, squares = sum+d, squares+d*d
	}
	for _, i := range t.observed {
		misfit += (z[i] - truth[i]) * (z[i] - truth[i])
	}
	n := float64(len(z))
	e.Steps, e.Misfit = append(e.Steps, step), append(e.Misfit, misfit)
	e.RMSE, e.Bias = append(e.RMSE, math.Sqrt(squares/n)), append(e.Bias, sum/n)
}

// Only returns the errors at the steps for which keep holds.
func (e Errors) Only(keep func(step int) bool) Errors {
	var kept Errors
	for i, step := range e.Steps {
		if keep(step) {
			kept.Steps, kept.Misfit = append(kept.Steps, step), append(kept.Misfit, e.Misfit[i])
			kept.RMSE, kept.Bias = append(kept.RMSE, e.RMSE[i]), append(kept.Bias, e.Bias[i])
		}
	}
	return kept
}

// BeforeBlowUp drops a diverging run's last errors, which would flatten every other curve of a plot.
func (t *Truth) BeforeBlowUp(e Errors) Errors {
	const spreads = 20
	first := slices.IndexFunc(e.RMSE, func(rmse float64) bool { return !(rmse < spreads*t.spread) })
	return e.Only(func(step int) bool { return first < 0 || step < e.Steps[first] })
}

// Score is the time mean of the RMSE, and ‖H(truth − run)‖ / ‖H truth‖ over all
// the steps. It is nil where there are none.
func (t *Truth) Score(e Errors) *results.Score {
	if len(e.Steps) == 0 {
		return nil
	}
	size := 0.0
	for _, step := range e.Steps {
		truth := t.at(step)
		for _, i := range t.observed {
			size += truth[i] * truth[i]
		}
	}
	return &results.Score{RMSE: stat.Mean(e.RMSE, nil), Misfit: rootRatio(floats.Sum(e.Misfit), size)}
}

// Method returns the further scores of a method, or nil where it has no background.
func (t *Truth) Method(analysis, background Errors) *results.LorenzScore {
	if len(background.Steps) == 0 {
		return nil
	}
	return &results.LorenzScore{
		BackgroundRMSE:     stat.Mean(background.RMSE, nil),
		PeakBias:           floats.Norm(analysis.Bias, math.Inf(1)) / t.spread,
		PeakBackgroundBias: floats.Norm(background.Bias, math.Inf(1)) / t.spread,
	}
}

// Curves returns the RMSE and the normalised bias against time, under those names.
func (t *Truth) Curves(e Errors, dt float64, rmse, bias string) []results.Curve {
	times := make([]float64, len(e.Steps))
	for i, step := range e.Steps {
		times[i] = float64(step) * dt
	}
	return []results.Curve{
		{Name: rmse, Times: times, Values: e.RMSE},
		{Name: bias, Times: times, Values: floats.ScaleTo(make([]float64, len(times)), 1/t.spread, e.Bias)},
	}
}
