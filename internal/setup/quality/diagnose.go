package quality

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// Gauge is a record beside a run of the model. Model, Depth and Sigma are as for [Compare].
type Gauge struct {
	stations.Series
	Model, Depth []float64
	Sigma        float64
	Predicted    bool // the values come from harmonic constants, which have no datum
	Estimated    bool // its datum is being estimated
}

// Run is what a diagnosis needs to know of the model's run.
type Run struct {
	Settled float64 // seconds; before this the model is still spinning up
	Weather bool    // it has a surge, which may be far too weak or too strong
}

// Diagnose warns of gauges that differ from the model in a way that friction
// should not be fitted to: by a factor, by hours or by a constant. The warnings
// have no file.
func (r Run) Diagnose(gauges []Gauge) []*input.Error {
	var warnings []*input.Error
	var levels []pair
	for _, g := range gauges {
		p, enough := r.pair(g)
		if !enough {
			continue
		}
		if w := p.unit(); w != nil { // in the wrong unit, nothing else can be judged
			warnings = append(warnings, w)
			continue
		}
		if w := p.clock(); w != nil {
			warnings = append(warnings, w)
		}
		if g.Quantity == stations.Level && !g.Predicted { // a constant in a depth is the bed's
			levels = append(levels, p)
		}
	}
	return append(warnings, r.offsets(levels)...)
}

// pair is a gauge whose values can be set against the model's.
type pair struct {
	Gauge
	weather bool
}

// pair leaves out the spin-up, the times at which the model is dry, and wild values.
func (r Run) pair(g Gauge) (p pair, enough bool) {
	p = pair{g, r.Weather}
	p.Sigma = orUsual(g.Sigma)
	drop := func(marked []bool) {
		p.Times, p.Values, p.Model = without(p.Times, marked), without(p.Values, marked), without(p.Model, marked)
	}
	unfit := make([]bool, len(g.Times))
	for i, t := range g.Times {
		unfit[i] = t < r.Settled || g.Depth[i] < Defaults().Dry && g.Quantity != stations.Depth
	}
	if drop(unfit); len(p.Times) < fewest {
		return p, false
	}
	drop(outliers(difference(p.Values, p.Model), p.Sigma, Defaults().Background))
	return p, true
}

func (p pair) warning(fix, format string, args ...any) *input.Error {
	return &input.Error{Problem: fmt.Sprintf("the %s at %s ", p.Quantity, input.Quote(p.Station)) + fmt.Sprintf(format, args...), Fix: fix}
}

// tidalPeriod is M2's, in seconds.
const tidalPeriod = 44714.0

// eachTide applies f to equal parts of the record, each a tidal period or more long.
func (p pair) eachTide(f func(seen, model []float64) float64) []float64 {
	first, span := p.Times[0], p.Times[len(p.Times)-1]-p.Times[0]
	parts := max(1, math.Floor(span/tidalPeriod))
	var results []float64
	for from, to := 0, 0; from < len(p.Times); from = to {
		part := func(i int) float64 { return min(math.Floor((p.Times[i]-first)/span*parts), parts-1) }
		for to = from + 1; to < len(p.Times) && part(to) == part(from); {
			to++
		}
		if to-from >= fewest/2 {
			results = append(results, f(p.Values[from:to], p.Model[from:to]))
		}
	}
	return results
}

// unit compares the sizes of the two signals, where they have the same shape.
func (p pair) unit() *input.Error {
	seen, model := stat.StdDev(p.Values, nil), stat.StdDev(p.Model, nil)
	likeness := math.Abs(stat.Correlation(p.Values, p.Model, nil))
	if model < 1e-3 || !(likeness > 0.7) {
		return nil
	}
	// A small gauge signal is free of the stated noise, if its unit is wrong.
	ratio := seen / model
	if ratio > 1 {
		ratio = math.Sqrt(max(seen*seen-p.Sigma*p.Sigma, model*model)) / model
	}
	var cause string
	switch {
	case ratio > 300:
		cause = "millimetres were read as metres"
	case ratio > 30:
		cause = "centimetres were read as metres"
	case ratio < 1.0/30:
		cause = "metres were read as centimetres or millimetres"
	case !p.scalesThroughout(ratio) || p.weather && likeness < 0.95:
		return nil // a surge can be three times the model's, but a unit is wrong in calm weather too
	case ratio > 2.4:
		cause = "feet were read as metres"
	case ratio < 1/2.4:
		cause = "metres were read as feet"
	default:
		return nil
	}
	return p.warning("check the file's unit and the gauge's position before fitting friction to it", "varies %.3g times as much as the model's, as it would if %s", ratio, cause)
}

// scalesThroughout reports whether four tides in five are too large, or too small, as the whole record is.
func (p pair) scalesThroughout(ratio float64) bool {
	ratios := p.eachTide(func(seen, model []float64) float64 {
		return math.Pow(stat.StdDev(seen, nil)/stat.StdDev(model, nil), math.Copysign(1, ratio-1))
	})
	return len(ratios) == 0 || quantile(ratios, 0.2) > 1.8
}

// offset returns the mean misfit, if neither the noise nor the swings of the
// misfit explain it and it lasts from tide to tide. Otherwise it returns 0.
func (p pair) offset() float64 {
	const least = 0.05 // m
	mean, spread := stat.MeanStdDev(difference(p.Values, p.Model), nil)
	noise := p.Sigma / math.Sqrt(float64(len(p.Values)))
	swing := math.Sqrt(max(spread*spread-p.Sigma*p.Sigma, 0))
	if math.Abs(mean) < max(least, 5*noise, swing/2) {
		return 0
	}
	shares := p.eachTide(func(seen, model []float64) float64 { return stat.Mean(difference(seen, model), nil) / mean })
	if len(shares) > 0 && quantile(shares, 0.2) < 0.25 {
		return 0
	}
	return mean
}

func side(offset float64) string {
	if offset < 0 {
		return "below"
	}
	return "above"
}

// offsets warns once of an offset that most gauges share, since separate
// datums seldom err alike, and then of each gauge that has one of its own.
func (r Run) offsets(levels []pair) (warnings []*input.Error) {
	offsets, bySide := make([]float64, len(levels)), map[string][]float64{}
	for i, p := range levels {
		if offsets[i] = p.offset(); offsets[i] != 0 {
			bySide[side(offsets[i])] = append(bySide[side(offsets[i])], math.Abs(offsets[i]))
		}
	}
	sharedSide, usual := "", 0.0
	for way, sizes := range bySide {
		if len(sizes) < 2 || 2*len(sizes) <= len(levels) {
			continue
		}
		sharedSide, usual = way, quantile(sizes, 0.5)
		warnings = append(warnings, &input.Error{
			Problem: fmt.Sprintf("the levels at %d of %d gauges lie %.2f to %.2f m %s the model's on average, which points to one cause: the model's mean level, a surge that it lacks, or a datum that they share",
				len(sizes), len(levels), slices.Min(sizes), slices.Max(sizes), way),
			Fix: "check the boundaries' mean and observations.datum; a calibration corrects the model's part by [assimilation.boundary] and [assimilation.weather]"})
	}
	const ordinarySurge = 0.3 // m
	for i, p := range levels {
		size := math.Abs(offsets[i])
		if size == 0 || side(offsets[i]) == sharedSide && (r.Weather || size < 2*usual+0.1) {
			continue
		}
		cause, fix := "suggests an offset between their datums", "correct the gauge's datum, or add [assimilation.datum] to estimate the offset, before fitting friction to it"
		switch {
		case r.Weather:
			cause, fix = "may be the model's surge or the gauge's datum", "compare the two in calm weather before changing the datum"
		case p.Estimated:
			fix = "its offset is being estimated, which serves up to about twice assimilation.datum.sigma; give a larger one as the gauge's datum"
		}
		if !r.Weather && size < ordinarySurge {
			cause += ", or weather that the model lacks"
		}
		warnings = append(warnings, p.warning(fix, "lies %.2f m %s the model's on average, which %s", size, side(offsets[i]), cause))
	}
	return warnings
}
