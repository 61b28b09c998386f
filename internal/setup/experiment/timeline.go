package experiment

import (
	"math"
	"slices"
	"strconv"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
)

// Timeline places an experiment's runs in steps.
type Timeline struct {
	Step  float64 // its length
	Steps int     // of time.duration
	Last  int     // with the forecast
	// Spinup is how many steps a coast's scores leave out.
	Spinup int
	Every  int // the interval of the output
	// ForecastFrom is the time of the last observation, where a forecast follows it.
	ForecastFrom float64
	// Windows cover the run. After each, the time scheme starts anew.
	Windows  []Window
	Analyses int // how many of them assimilate
	// FromStart gives a window the observations at its start in place of those at its end.
	FromStart bool
}

// A Window is a stretch of a run, in steps.
type Window struct {
	Start, End int
	// The window takes the observations after Fresh, since earlier windows have
	// had the others. Fresh is Start unless the windows overlap.
	Fresh int
	Next  int  // where the following window starts
	Short bool // the end of the run cuts it short

	// Number counts, from 1, the windows that assimilate. It is 0 in the spin-up and the forecast.
	Number int
	// Settled says that the window and all before it would be the same in a longer
	// run with later observations, so that such a run may go on from its end.
	Settled bool
}

// Assimilates reports whether the window takes observations.
func (w Window) Assimilates() bool { return w.Number > 0 }

func newTimeline(c *casefile.Case) Timeline {
	steps := c.Steps(c.Time.Duration)
	return Timeline{Step: c.Time.Step.Seconds(), Steps: steps, Last: steps, Every: max(c.Steps(c.Output.Every), 1), Windows: Unbroken(steps)}
}

// Unbroken is the one window of a run that never starts anew.
func Unbroken(steps int) []Window { return []Window{{End: steps, Next: steps}} }

// cycle lays out the spin-up, the windows of assimilation and the forecast.
// lastSeen is the time, in steps, of the last observation within the duration.
func (t *Timeline) cycle(c *casefile.Case, lastSeen float64) {
	a := c.Assimilation
	if a.Forecast > 0 {
		t.Last, t.ForecastFrom = max(t.Steps, int(math.Ceil(lastSeen))+c.Steps(a.Forecast)), t.time(lastSeen)
	}
	length, spinup := c.Steps(a.Window), min(c.Steps(a.Spinup), t.Steps)
	t.Windows = nil
	for _, w := range cover(0, spinup, length, 0) {
		w.Settled = w.End < t.Steps
		t.Windows = append(t.Windows, w)
	}
	for _, w := range cover(spinup, t.Steps, length, c.Steps(a.Slide)) {
		t.Analyses++
		w.Number, w.Settled = t.Analyses, !w.Short && float64(w.End) <= lastSeen
		// A coast's steps read two states, so its last analysis cannot be repeated from midway.
		if w.End == t.Steps && w.Next < w.End && c.Lorenz == nil {
			w.Next, w.Settled = w.End, false
		}
		t.Windows = append(t.Windows, w)
	}
	t.Windows = append(t.Windows, cover(t.Windows[len(t.Windows)-1].Next, t.Last, length, 0)...)
}

// join makes one window of those between two steps. Where that reaches the end
// of the duration, it takes in the forecast too.
func (t *Timeline) join(from, to int) {
	if to == 0 {
		return
	}
	if to == t.Steps {
		to = t.Last
	}
	first := slices.IndexFunc(t.Windows, func(w Window) bool { return w.Start >= from })
	count := 0
	for first >= 0 && first+count < len(t.Windows) && t.Windows[first+count].End <= to {
		count++
	}
	if count == 0 {
		return
	}
	joined := t.Windows[first+count-1]
	joined.Start, joined.Fresh, joined.Number, joined.Settled = from, t.Spinup, 1, joined.Settled && to < t.Steps
	t.Windows, t.Analyses = slices.Replace(t.Windows, first, first+count, joined), 0
	for i, w := range t.Windows {
		if w.Assimilates() {
			t.Analyses++
			t.Windows[i].Number = t.Analyses
		}
	}
}

// cover covers the steps from first to last with windows of the given length,
// whose ends lie slide apart; 0 for no overlap. Overlapping windows grow from
// the first step until they have their length.
func cover(first, last, length, slide int) []Window {
	if slide == 0 {
		slide = length
	}
	var windows []Window
	for fresh := first; fresh < last; fresh += slide {
		end := min(fresh+slide, last)
		windows = append(windows, Window{
			Start: max(first, fresh+slide-length),
			End:   end,
			Fresh: fresh,
			Next:  min(max(first, fresh+2*slide-length), end),
			Short: end < fresh+slide,
		})
	}
	return windows
}

// In picks a window's own observations from a list in order of time.
func (t *Timeline) In(w Window, all []assim.Observation) []assim.Observation {
	switch {
	case !w.Assimilates():
		return nil
	case t.FromStart:
		return assim.From(all, w.Fresh, w.End)
	}
	return assim.After(all, w.Fresh, w.End)
}

// TimeOf is the time at a step.
func (t *Timeline) TimeOf(step int) float64 { return t.time(float64(step)) }

// time leaves out the rounding error that would make 0.07 print as 0.07000000000000001.
func (t *Timeline) time(steps float64) float64 {
	time := steps * t.Step
	if time != math.Trunc(time) {
		time, _ = strconv.ParseFloat(strconv.FormatFloat(time, 'g', 14, 64), 64) // our own digits
	}
	return time
}

// StepOf turns a time into steps. One that is within rounding of a step is at it.
func (t *Timeline) StepOf(time float64) float64 {
	step := time / t.Step
	if whole := math.Round(step); math.Abs(step-whole) < 1e-6 {
		return whole
	}
	return step
}

// UpTo counts the rising times that are at or before a step.
func (t *Timeline) UpTo(times []float64, step int) int {
	n, _ := slices.BinarySearchFunc(times, float64(step), func(time, step float64) int {
		if t.StepOf(time) <= step {
			return -1
		}
		return 1
	})
	return n
}

// Within counts the rising times that lie within the duration.
func (t *Timeline) Within(times []float64) int { return t.UpTo(times, t.Steps) }
