package quality

import (
	"math"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/input"
)

// clock looks for the shift in time that best matches the two signals.
//
// A tide looks much the same a period later, so a shift of more than half a
// period is believed only where the best shorter one clearly fails on the same
// values. That is judged late in the record, as a tide that is still on its way
// from the boundary is matched better by any later one.
func (p pair) clock() *input.Error {
	const (
		least   = 0.75 * 3600
		half    = 6.25 * 3600
		longest = 14 * 3600.0
	)
	s := shifter{pair: p, first: p.Times[0], last: p.Times[len(p.Times)-1]}
	if s.last-s.first < 3*half || s.model.Fit(p.Times, p.Model) != nil {
		return nil
	}
	lag := s.best(0, half)
	long, late := s.best(half, min(longest, (s.last-s.first)/3)), s
	late.first = min((s.first+s.last)/2, s.last-math.Abs(long)-3*half)
	if late.first = max(late.first, s.first); late.unexplained(lag, long) > max(0.05, 4*late.unexplained(long, lag)) {
		lag = long
	}
	if left := s.unexplained(lag, lag); math.Abs(lag) < least || !(left <= 0.1 && left <= s.unexplained(0, lag)/4) {
		return nil
	}
	if s.unexplained(lag-math.Copysign(half, lag), lag) < 0.5 {
		return nil // it is no tide, and a surge that rises late says nothing of the clock
	}
	way, suspects := "behind", "observations.timezone, time.start and the phase of the tide"
	if lag < 0 {
		way = "ahead of"
	}
	if p.Predicted {
		suspects = "that the gauge's phases and the boundary's are Greenwich lags"
	}
	return p.warning("if depths and friction cannot explain that, check "+suspects, "runs about %s %s the model's", input.FormatDuration(math.Abs(lag)), way)
}

// shifter sets a gauge against the model at other times.
type shifter struct {
	pair
	model       interp.PiecewiseLinear
	first, last float64
}

// best returns the shift with a size in that range that matches best, to a quarter of an hour.
func (s *shifter) best(shortest, longest float64) float64 {
	lag, least := 0.0, math.Inf(1)
	for size := shortest; size <= longest; size += 900 {
		for _, shift := range []float64{size, -size} {
			if u := s.unexplained(shift, shift); u < least {
				lag, least = shift, u
			}
		}
	}
	return lag
}

// unexplained is one less the correlation at a shift, over the values that another shift can match too.
func (s *shifter) unexplained(shift, other float64) float64 {
	var seen, shifted []float64
	for i, t := range s.Times {
		if t-max(shift, other) >= s.first && t-min(shift, other) <= s.last {
			seen, shifted = append(seen, s.Values[i]), append(shifted, s.model.Predict(t-shift))
		}
	}
	if len(seen) < fewest {
		return math.NaN()
	}
	return 1 - stat.Correlation(seen, shifted, nil)
}
