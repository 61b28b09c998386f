package experiment

import (
	"math"
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/internal/run/experiment/cycle"
)

// timeline places a study's runs in steps.
type timeline struct {
	dt    float64
	steps int // of time.duration
	last  int // with the forecast
	// every and fieldsEvery are the intervals of the output.
	every, fieldsEvery int
	// lastSeen is the time, in steps, of the last observation within the duration.
	lastSeen float64
	// legs are the stretches after each of which a run starts its time scheme anew.
	legs []leg
}

// A leg is a window, or a stretch of the spin-up or the forecast.
type leg struct {
	cycle.Span
	window bool // it takes observations
	// settled says that the leg and all before it would be the same in a longer
	// run with later observations, so that such a run may go on from its end.
	settled bool
}

func newTimeline(c *casefile.Case, assimilates bool, observed []series) timeline {
	t := timeline{dt: c.Time.Step.Seconds(), steps: c.Steps(c.Time.Duration), every: max(c.Steps(c.Output.Every), 1)}
	t.last, t.fieldsEvery = t.steps, t.every
	if c.Output.FieldsEvery > 0 {
		t.fieldsEvery = max(c.Steps(c.Output.FieldsEvery), 1)
	}
	for _, s := range observed {
		if n := t.within(s.Times); n > 0 {
			t.lastSeen = max(t.lastSeen, t.stepOf(s.Times[n-1]))
		}
	}
	if !assimilates {
		t.legs = t.unbroken()
		return t
	}
	a := c.Assimilation
	if a.Forecast > 0 {
		t.last = max(t.steps, int(math.Ceil(t.lastSeen))+c.Steps(a.Forecast))
	}
	window, spinup := c.Steps(a.Window), min(c.Steps(a.Spinup), t.steps)
	for _, span := range cycle.Spans(0, spinup, window, 0) {
		t.legs = append(t.legs, leg{Span: span, settled: span.End < t.steps})
	}
	for _, span := range cycle.Spans(spinup, t.steps, window, c.Steps(a.Slide)) {
		settled := !span.Short && float64(span.End) <= t.lastSeen
		if span.End == t.steps && span.Next < span.End {
			span.Next, settled = span.End, false
		}
		t.legs = append(t.legs, leg{Span: span, window: true, settled: settled})
	}
	for _, span := range cycle.Spans(t.steps, t.last, window, 0) {
		t.legs = append(t.legs, leg{Span: span})
	}
	return t
}

// unbroken is the one leg of a run that never restarts.
func (t *timeline) unbroken() []leg {
	return []leg{{Span: cycle.Span{End: t.last, Next: t.last}}}
}

func (t *timeline) timeOf(step int) float64 { return float64(step) * t.dt }

// stepOf turns a time into steps. One that is within rounding of a step is at it.
func (t *timeline) stepOf(time float64) float64 {
	step := time / t.dt
	if whole := math.Round(step); math.Abs(step-whole) < 1e-6 {
		return whole
	}
	return step
}

// upTo counts the rising times that are at or before a step.
func (t *timeline) upTo(times []float64, step int) int {
	n, _ := slices.BinarySearchFunc(times, float64(step), func(time, step float64) int {
		if t.stepOf(time) <= step {
			return -1
		}
		return 1
	})
	return n
}

// within counts the rising times that lie within the duration.
func (t *timeline) within(times []float64) int { return t.upTo(times, t.steps) }
