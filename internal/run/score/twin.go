// Package score measures a run against a truth and against observations.
package score

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/results"
)

// Twin gathers a run's errors against the truth, a step at a time from step 0.
// Its fields are exported so that a restart can hold it.
type Twin struct {
	Steps []Step
	// Main sums the steps from the spin-up to the end of the case's duration, and Forecast the rest.
	Main, Forecast Span
}

// Step holds the squares that make up one step's score.
type Step struct {
	State  float64 // mean over the unknowns of the squared error
	Error  float64 // ‖H(truth − run)‖²
	Signal float64 // ‖H truth‖²
}

// Span sums a stretch of steps.
type Span struct {
	Count         int
	State         float64
	Error, Signal Matrix // H(truth − run) and H truth
}

// Add scores the next step. state is the mean squared error of the run's state, and seen and
// trueSeen are the run's and the truth's values at the stations; the caller has clipped them
// all. span is Main, Forecast, or nil for a step that counts in neither.
func (t *Twin) Add(state float64, seen, trueSeen []float64, span *Span) {
	miss := floats.SubTo(make([]float64, len(seen)), trueSeen, seen)
	t.Steps = append(t.Steps, Step{state, floats.Dot(miss, miss), floats.Dot(trueSeen, trueSeen)})
	if span == nil {
		return
	}
	span.Count++
	span.State += state
	span.Error.add(miss)
	span.Signal.add(trueSeen)
}

// Clone returns a Twin that stays as it is while t goes on.
func (t *Twin) Clone() Twin {
	c := *t
	for _, s := range []*Span{&c.Main, &c.Forecast} {
		s.Error.Gram, s.Signal.Gram = slices.Clone(s.Error.Gram), slices.Clone(s.Signal.Gram)
	}
	return c
}

// Days returns the score at the end of each whole day that the run has reached,
// of a case with that many steps of dt seconds. As in the paper, a day that ends
// with the case is scored one step earlier.
func (t *Twin) Days(dt float64, steps int) []results.Day {
	var days []results.Day
	for day := 1; ; day++ {
		exact := float64(day) * 86400 / dt
		k := min(int(math.Round(exact)), steps-1)
		if exact > float64(steps)+1e-6 || k >= len(t.Steps) {
			return days
		}
		s := t.Steps[k]
		days = append(days, results.Day{Day: day, Score: results.Score{RMSE: math.Sqrt(s.State), Misfit: rootRatio(s.Error, s.Signal)}})
	}
}

// Curve returns the RMSE of each step.
func (t *Twin) Curve(dt float64) results.Curve {
	c := results.Curve{Name: "RMSE", Unit: "m and m/s"}
	for k, s := range t.Steps {
		c.Times = append(c.Times, float64(k)*dt)
		c.Values = append(c.Values, math.Sqrt(s.State))
	}
	return c
}

// Score returns the span's score, or nil if it has no steps.
func (s *Span) Score() *results.Score {
	if s.Count == 0 {
		return nil
	}
	return &results.Score{
		RMSE:   math.Sqrt(s.State / float64(s.Count)),
		Misfit: rootRatio(s.Error.squaredNorm(), s.Signal.squaredNorm()),
	}
}

// RMSE returns the error of one of the values seen, or 0 if the span has no steps.
func (s *Span) RMSE(i int) float64 {
	if s.Count == 0 {
		return 0
	}
	return math.Sqrt(s.Error.columnSquares(i) / float64(s.Count))
}

// rootRatio is 0 where there is no signal to compare with, as in a case with no stations.
func rootRatio(miss, signal float64) float64 {
	if signal == 0 {
		return 0
	}
	return math.Sqrt(miss / signal)
}
