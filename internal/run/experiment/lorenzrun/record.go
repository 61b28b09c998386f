package lorenzrun

import (
	"math"

	"swe-da/internal/format/results"
)

// A record is what a run has produced so far. It only grows, so a copy of it
// is a snapshot. It is stored in restart files.
type record struct {
	Steps    int       // how many states it has seen, from step 0
	Previous []float64 // the last of them, kept only where observations fall between steps
	States   []float64 // those at the output steps
	Fit      []float64 // the run's value at each observation

	// Errors against a twin's truth, at each step.
	Analysis, Background errorSeries
	// The same at the end of each window, from that window's own runs.
	AnalysisEnds, BackgroundEnds errorSeries

	Windows []results.Window
	Seconds float64
}

// errorSeries holds errors against the truth at some steps.
type errorSeries struct {
	Steps []int
	RMSE  []float64
	Bias  []float64 // the mean over the components
	// Misfit is the squared error summed over the observed components.
	Misfit []float64
}

// add takes in the state at the next step.
func (e *experiment) add(r *record, z []float64) {
	step := r.Steps
	r.Steps++
	if step%e.outputEvery == 0 {
		r.States = append(r.States, z...)
	}
	for _, o := range e.observations[len(r.Fit):] {
		before := float64(step) - o.Step
		if before < 0 {
			break
		}
		value := z[o.Probe]
		if before > 0 {
			value += before * (r.Previous[o.Probe] - value)
		}
		r.Fit = append(r.Fit, value)
	}
	if e.betweenSteps {
		r.Previous = append([]float64(nil), z...)
	}
	e.compare(&r.Analysis, step, z)
}

// compare adds the error of z at a step to s, if there is a truth.
func (e *experiment) compare(s *errorSeries, step int, z []float64) {
	if e.truth == nil {
		return
	}
	truth := e.truth.at(step)
	var sum, squares, misfit float64
	for i, value := range z {
		d := value - truth[i]
		sum, squares = sum+d, squares+d*d
	}
	for _, i := range e.observed {
		misfit += (z[i] - truth[i]) * (z[i] - truth[i])
	}
	n := float64(len(z))
	s.Steps, s.Misfit = append(s.Steps, step), append(s.Misfit, misfit)
	s.RMSE, s.Bias = append(s.RMSE, math.Sqrt(squares/n)), append(s.Bias, sum/n)
}
