package quality

import (
	"math"
	"slices"

	"swe-da/stations"
)

// Compare leaves out what the model shows to be unusable. Model holds the
// model's value for each observation, and depth its water depth there.
//
// A level or a velocity is left out while the model is dry, unless it shows
// that there is water: then the model is wrong, and must be told and scored so.
// A depth is always kept.
//
// The model may be badly wrong before it is calibrated, so a value is judged
// against the usual misfit at its gauge, and not against zero.
func Compare(series stations.Series, model, depth []float64, sigma float64, set Settings) (stations.Series, []Omission) {
	s, sigma := sieve{Series: series}, orUsual(sigma)
	if set.Dry > 0 {
		dry := dryTimes(series, model, depth, sigma, set.Dry)
		s.drop(Dry, dry)
		model = without(model, dry)
	}
	if set.Background > 0 {
		s.drop(Background, outliers(difference(s.Values, model), sigma, set.Background))
	}
	return s.Series, s.omissions
}

// dryTimes marks the values at which the model is dry, and the gauge shows no
// water above the model's bed, or no current, beyond its noise.
func dryTimes(s stations.Series, model, depth []float64, sigma, least float64) []bool {
	dry := make([]bool, len(s.Values))
	for i, h := range depth {
		switch {
		case h >= least || s.Quantity == stations.Depth:
		case s.Quantity == stations.Level:
			bed := model[i] - h
			dry[i] = s.Values[i]-bed < least+3*sigma
		default:
			dry[i] = math.Abs(s.Values[i]) < 3*sigma
		}
	}
	return dry
}

func difference(a, b []float64) []float64 {
	d := make([]float64, len(a))
	for i := range d {
		d[i] = a[i] - b[i]
	}
	return d
}

// fewest is the number of values below which their statistics say little.
const fewest = 10

// outliers marks misfits far from their median. The spread comes from the
// ninth decile, so a tenth of the values may be wild without hiding each other.
// A stretch that is both entered and left smoothly is kept: it is more likely a
// surge that the model lacks than a fault.
func outliers(misfits []float64, sigma, threshold float64) []bool {
	if len(misfits) < fewest {
		return nil
	}
	centre := quantile(slices.Clone(misfits), 0.5)
	distances := make([]float64, len(misfits))
	for i, d := range misfits {
		distances[i] = math.Abs(d - centre)
	}
	const ninthDecile = 1.645 // of a Gaussian's absolute value
	limit := threshold * math.Hypot(sigma, quantile(slices.Clone(distances), 0.9)/ninthDecile)
	jumps := func(i int) bool { return i > 0 && i < len(misfits) && math.Abs(misfits[i]-misfits[i-1]) > limit*2/3 }
	marked := make([]bool, len(misfits))
	for first, end := 0, 0; first < len(misfits); first = max(end, first+1) {
		for end = first; end < len(misfits) && distances[end] > limit; {
			end++
		}
		for i := first; i < end; i++ {
			marked[i] = jumps(first) || jumps(end)
		}
	}
	return marked
}
