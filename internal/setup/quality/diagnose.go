package quality

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// Diagnose warns of a gauge that differs from the model in a way that friction
// should not be fitted to: by a factor, by hours or by a constant. Its
// arguments are those of [Compare]. The warnings have no file.
func Diagnose(s stations.Series, model, depth []float64, sigma float64) []*input.Error {
	dry := dryTimes(s, depth, Defaults().Dry)
	p := pair{without(s.Times, dry), without(s.Values, dry), without(model, dry), sigma}
	if len(p.times) < fewest {
		return nil
	}
	wild := outliers(difference(p.seen, p.model), sigma, Defaults().Background)
	p = pair{without(p.times, wild), without(p.seen, wild), without(p.model, wild), sigma}
	checks := []func() *input.Error{p.unit, p.clock}
	if s.Quantity == stations.Level { // a constant in a depth is the bed's
		checks = append(checks, p.offset)
	}
	var warnings []*input.Error
	for i, check := range checks {
		if w := check(); w != nil {
			w.Problem = fmt.Sprintf("the %s at %s %s", s.Quantity, input.Quote(s.Station), w.Problem)
			if warnings = append(warnings, w); i == 0 {
				break // in the wrong unit, nothing else can be judged
			}
		}
	}
	return warnings
}

// pair is a gauge's values beside the model's.
type pair struct {
	times, seen, model []float64
	sigma              float64
}

// unit compares the sizes of the two signals, where they have the same shape.
func (p pair) unit() *input.Error {
	seen, model := stat.StdDev(p.seen, nil), stat.StdDev(p.model, nil)
	if model < 1e-3 || !(math.Abs(stat.Correlation(p.seen, p.model, nil)) > 0.7) {
		return nil
	}
	// A small gauge signal is free of the stated noise, if its unit is wrong.
	ratio := seen / model
	if ratio > 1 {
		ratio = math.Sqrt(max(seen*seen-p.sigma*p.sigma, model*model)) / model
	}
	var cause string
	switch {
	case ratio > 300:
		cause = "millimetres were read as metres"
	case ratio > 30:
		cause = "centimetres were read as metres"
	case ratio > 2.4:
		cause = "feet were read as metres"
	case ratio < 1.0/30:
		cause = "metres were read as centimetres or millimetres"
	case ratio < 1/2.4:
		cause = "metres were read as feet"
	default:
		return nil
	}
	return &input.Error{Problem: fmt.Sprintf("varies %.3g times as much as the model's, as it would if %s", ratio, cause),
		Fix: "check observations.units and the gauge's position before fitting friction to it"}
}

// clock looks for the shift in time that best matches the two signals.
func (p pair) clock() *input.Error {
	const (
		step    = 900.0
		least   = 0.75 * 3600
		half    = 6.25 * 3600 // of a tide; a longer shift looks much like a shorter one the other way
		longest = 14 * 3600.0
	)
	first, last := p.times[0], p.times[len(p.times)-1]
	var model interp.PiecewiseLinear
	if last-first < 3*half || model.Fit(p.times, p.model) != nil {
		return nil
	}
	unexplained := func(shift float64) float64 {
		var seen, shifted []float64
		for i, t := range p.times {
			if t-shift >= first && t-shift <= last {
				seen, shifted = append(seen, p.seen[i]), append(shifted, model.Predict(t-shift))
			}
		}
		if len(seen) < fewest {
			return math.NaN()
		}
		return 1 - stat.Correlation(seen, shifted, nil)
	}
	none := unexplained(0)
	lag, best := 0.0, none
	for size := step; size <= min(longest, (last-first)/3); size += step {
		for _, shift := range []float64{size, -size} {
			if u := unexplained(shift); u < best && (size <= half || math.Abs(lag) > half || u < best-0.02) {
				lag, best = shift, u
			}
		}
	}
	if math.Abs(lag) < least || best > 0.1 || best > none/4 {
		return nil
	}
	way := "behind"
	if lag < 0 {
		way = "ahead of"
	}
	return &input.Error{Problem: fmt.Sprintf("runs about %s %s the model's", input.FormatDuration(math.Abs(lag)), way),
		Fix: "if friction cannot explain that, check observations.timezone, time.start and the phase of the tide"}
}

// offset looks for a mean misfit that neither the noise nor the swings of the misfit explain.
func (p pair) offset() *input.Error {
	const least = 0.05 // m
	mean, spread := stat.MeanStdDev(difference(p.seen, p.model), nil)
	noise := p.sigma / math.Sqrt(float64(len(p.seen)))
	swing := math.Sqrt(max(spread*spread-p.sigma*p.sigma, 0))
	if math.Abs(mean) < slices.Max([]float64{least, 5 * noise, swing / 2}) {
		return nil
	}
	way := "above"
	if mean < 0 {
		way = "below"
	}
	return &input.Error{Problem: fmt.Sprintf("lies %.2f m %s the model's on average, which suggests an offset between their datums", math.Abs(mean), way),
		Fix: "correct the gauge's datum, or add [assimilation.datum] to estimate the offset, before fitting friction to it"}
}
