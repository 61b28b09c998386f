package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// scale maps an axis to pixels.
type scale struct {
	axis      Axis
	low, high float64 // after the logarithm, if any
	from, to  float64 // their places
}

func newScale(a Axis) *scale { return &scale{axis: a, low: math.Inf(1), high: math.Inf(-1)} }

func (s *scale) transform(x float64) float64 {
	if s.axis.Log {
		return math.Log10(x)
	}
	return x
}

// include stretches the range over those values that can be drawn.
func (s *scale) include(values ...float64) {
	for _, x := range values {
		if x = s.transform(x); finite(x) {
			if x < s.low {
				s.low = x
			}
			if x > s.high {
				s.high = x
			}
		}
	}
}

// settle fixes the range, leaving a margin as a fraction of it.
func (s *scale) settle(margin float64) {
	if a := s.axis; a.Min != a.Max && finite(s.transform(a.Min)) && finite(s.transform(a.Max)) {
		s.low, s.high = widen(s.transform(min(a.Min, a.Max)), s.transform(max(a.Min, a.Max)))
		return
	}
	if s.axis.Zero {
		s.include(0)
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	fromZero := s.low == 0 && s.axis.Zero
	s.low, s.high = widen(s.low, s.high)
	margin *= s.high - s.low
	s.low, s.high = s.low-margin, s.high+margin
	if fromZero {
		s.low = 0
	}
}

// fixed is the axis with the range that s has settled on.
func (s *scale) fixed() Axis {
	a := s.axis
	if a.Min, a.Max = s.low, s.high; a.Log {
		a.Min, a.Max = math.Pow(10, s.low), math.Pow(10, s.high)
	}
	return a
}

// widen opens a range that is too narrow to put ticks on.
func widen(low, high float64) (float64, float64) {
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case size < 1e-200:
		return -1, 1
	case high-low < 1e-9*size:
		return low - size/20, high + size/20
	}
	return low, high
}

// place returns the pixel of x, or NaN if x cannot be drawn. Values far outside
// the range are drawn just outside it.
func (s *scale) place(x float64) float64 {
	if x = s.transform(x); !finite(x) {
		return math.NaN()
	}
	return s.from + (s.to-s.from)*min(max((x-s.low)/(s.high-s.low), -10), 11)
}

func (s *scale) holds(x float64) bool {
	slack := 1e-9 * (s.high - s.low)
	x = s.transform(x)
	return x >= s.low-slack && x <= s.high+slack
}

// ticks returns at most about n ticks within the range.
func (s *scale) ticks(n int) []Tick {
	n = max(n, 3)
	ticks := slices.Clone(s.axis.Ticks)
	switch {
	case ticks != nil:
	case !s.axis.Log:
		ticks = evenTicks(s.low, s.high, n, s.axis.Whole)
	case s.high-s.low < 1:
		ticks = evenTicks(math.Pow(10, s.low), math.Pow(10, s.high), n, s.axis.Whole)
	default:
		ticks = logTicks(s.low, s.high, n)
	}
	return slices.DeleteFunc(ticks, func(t Tick) bool { return !s.holds(t.At) })
}

// roundStep is the least of 1, 2 and 5 times a power of ten that reaches x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

func evenTicks(low, high float64, n int, whole bool) (ticks []Tick) {
	step := roundStep((high - low) / float64(n))
	if whole {
		step = max(step, 1)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Floor(low / step); i*step <= high+step/2 && len(ticks) < n+3; i++ {
		label := strconv.FormatFloat(i*step+0, 'f', decimals, 64)
		if decimals > 5 || max(-low, high) >= 1e7 {
			label = strconv.FormatFloat(i*step, 'g', 10, 64)
		}
		if i == 0 {
			label = "0"
		}
		ticks = append(ticks, Tick{i * step, strings.ReplaceAll(label, "-", "−")})
	}
	return ticks
}

func logTicks(low, high float64, n int) (ticks []Tick) {
	multiples := []float64{1}
	if 3*(high-low) <= float64(n)+1 || high-low < 2 {
		multiples = []float64{1, 2, 5}
	}
	every := int(math.Ceil((high - low) / float64(n)))
	for e := every * int(math.Floor(low/float64(every))); float64(e) <= high+1e-9; e += every {
		for _, m := range multiples {
			at := m * math.Pow10(e)
			label := strconv.FormatFloat(at, 'f', max(0, -e), 64)
			if low < -4 || high > 5 {
				label = strings.TrimPrefix(strconv.Itoa(int(m))+"×10", "1×") + strings.Map(superscript, strconv.Itoa(e))
			}
			ticks = append(ticks, Tick{at, label})
		}
	}
	return ticks
}

func superscript(r rune) rune {
	if r == '-' {
		return '⁻'
	}
	return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[r-'0']
}
