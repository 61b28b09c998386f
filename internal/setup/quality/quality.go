// Package quality finds the observations that should not be assimilated, and
// the mistakes in a gauge's unit, datum or clock. Its functions change nothing
// that they are given, and report what they leave out.
package quality

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// Settings holds the thresholds. A zero turns its check off.
type Settings struct {
	Spike      float64 // standard deviations from the curve through a value's neighbours
	Background float64 // standard deviations from the model
	Flat       float64 // seconds for which a moving signal may not stand still
	Thin       float64 // seconds; one value is kept for each such interval
	Dry        float64 // metres of water in the model below which a gauge is dry
}

// Defaults returns thresholds that Gaussian noise passes.
func Defaults() Settings { return Settings{Spike: 6, Background: 6, Flat: 2 * 3600, Dry: 0.01} }

// orUsual stands in for a standard deviation that is not known. It is only a
// floor under the spread that each check finds in the record itself.
func orUsual(sigma float64) float64 { return cmp.Or(sigma, 0.05) }

// Reason says why values were left out.
type Reason string

// The reasons.
const (
	Spike      Reason = "spike"
	Flat       Reason = "flat line"
	Thinned    Reason = "thinned"
	Dry        Reason = "dry in the model"
	Background Reason = "far from the model"
)

// Omission counts the values of one series that were left out for one reason.
type Omission struct {
	Station  string            `json:"station"`
	Quantity stations.Quantity `json:"quantity"`
	Reason   Reason            `json:"reason"`
	Count    int               `json:"count"`
	First    float64           `json:"first_s"`
	Last     float64           `json:"last_s"`
}

func (o Omission) String() string {
	when := "1 value at " + input.FormatDuration(o.First)
	if o.Count > 1 {
		when = fmt.Sprintf("%d values from %s to %s", o.Count, input.FormatDuration(o.First), input.FormatDuration(o.Last))
	}
	return fmt.Sprintf("%s at %s: left out %s (%s)", o.Quantity, input.Quote(o.Station), when, o.Reason)
}

// sieve is a series from which values are being taken.
type sieve struct {
	stations.Series
	omissions []Omission
}

// drop leaves out the marked values.
func (s *sieve) drop(reason Reason, marked []bool) {
	first := slices.Index(marked, true)
	if first < 0 {
		return
	}
	o := Omission{Station: s.Station, Quantity: s.Quantity, Reason: reason, First: s.Times[first]}
	for i, out := range marked {
		if out {
			o.Count, o.Last = o.Count+1, s.Times[i]
		}
	}
	s.Times, s.Values, s.omissions = without(s.Times, marked), without(s.Values, marked), append(s.omissions, o)
}

func without(values []float64, marked []bool) []float64 {
	var kept []float64
	for i, v := range values {
		if !marked[i] {
			kept = append(kept, v)
		}
	}
	return kept
}

// Screen leaves out flat lines and spikes, then thins what remains. It needs
// no model. Sigma is the standard deviation of the gauge's error, or 0 if it is not known.
func Screen(series stations.Series, sigma float64, set Settings) (stations.Series, []Omission) {
	s := sieve{Series: series}
	if set.Flat > 0 {
		s.drop(Flat, flatLines(s.Series, set.Flat))
	}
	if set.Spike > 0 {
		s.drop(Spike, spikes(s.Series, orUsual(sigma), set.Spike))
	}
	if set.Thin > 0 {
		s.drop(Thinned, thin(s.Times, set.Thin))
	}
	return s.Series, s.omissions
}

// thin keeps the value nearest to each multiple of the interval, so that all
// gauges keep the same times where they can.
func thin(times []float64, interval float64) []bool {
	beat := func(i int) float64 { return math.Floor(times[i]/interval + 0.5) }
	off := func(i int) float64 { return math.Abs(times[i] - beat(i)*interval) }
	marked := make([]bool, len(times))
	for i, best := 1, 0; i < len(times); i++ {
		switch {
		case beat(i) != beat(best):
			best = i
		case off(i) < off(best):
			marked[best], best = true, i
		default:
			marked[i] = true
		}
	}
	// Where the record was cut, the best value for its first or last multiple may be missing.
	var kept []int
	for i, out := range marked {
		if !out {
			kept = append(kept, i)
		}
	}
	if n := len(kept); n > 2 {
		marked[kept[0]] = off(kept[0]) > off(kept[1])+interval/100
		marked[kept[n-1]] = off(kept[n-1]) > off(kept[n-2])+interval/100
	}
	return marked
}

// quantile returns the value that a share p of values do not exceed. It sorts them.
func quantile(values []float64, p float64) float64 {
	slices.Sort(values)
	return values[int(p*float64(len(values)-1)+0.5)]
}
