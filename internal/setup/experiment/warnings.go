package experiment

import (
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
)

// m2Period is the period in seconds that a boundary series is taken to have.
const m2Period = 44714.0

// blindWindow returns a warning where DC-WME's mean over a window would hide
// much of a tidal error, and otherwise nil.
func blindWindow(c *casefile.Case, boundaries []dg.Boundary) *input.Error {
	a, period := c.Assimilation, mainPeriod(boundaries)
	if a == nil || period == 0 || !slices.Contains(a.Methods, string(assim.DCWME)) {
		return nil
	}
	span := a.Window.Seconds()
	if a.Slide > 0 {
		span = a.Slide.Seconds()
	}
	if span < 0.45*period || c.Observations.Every.Seconds() >= span {
		return nil
	}
	// The mean of a sine over the span is at most this part of its amplitude.
	x := math.Pi * span / period
	seen := math.Abs(math.Sin(x) / x)
	return c.Errorf("assimilation.window",
		`set assimilation.wme = "harmonic", or use a window of a quarter of the tide's period or less`,
		"dc-wme fits each gauge's mean error over a window, and a mean over %s keeps only %.0f%% of an error in a tide of %.3g h",
		input.FormatDuration(span), 100*seen, period/3600)
}

// mainPeriod is that of the largest constituent, or 0 where nothing is tidal.
func mainPeriod(boundaries []dg.Boundary) (period float64) {
	var largest float64
	for _, b := range boundaries {
		if b.Series != nil && b.Kind != dg.Discharge && period == 0 {
			period = m2Period
		}
		for _, wave := range b.Tide {
			if a := slices.Max(wave.Amplitude); a > largest && wave.Frequency > 0 {
				largest, period = a, 2*math.Pi/wave.Frequency
			}
		}
	}
	return period
}
