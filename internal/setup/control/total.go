package control

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/assim"
	"swe-da/stations"
)

// The band that total is made to hold: its share of the readings, and its half-width in deviations.
const bandShare, bandWidth = 0.9, 1.645

// Total is the standard deviation of a channel's reading about the last window's
// analysis, where the estimates alone give it this deviation.
func (c *Calibration) Total(channel int, deviation float64) float64 {
	if channel < len(c.memory.Unexplained) {
		return math.Hypot(deviation, c.memory.Unexplained[channel])
	}
	return math.Hypot(deviation, c.Sigma(channel))
}

// kindOf is one quantity for all those whose errors are alike.
func kindOf(q stations.Quantity) stations.Quantity {
	if isHeight(q) {
		return stations.Level
	}
	return stations.U
}

// relativeSizes says how large each channel's errors are expected to be among
// those of its kind. Half of their variance is taken to go with that of the
// channel's readings, from the given step on: a model errs most where the tide is greatest.
func (c *Calibration) relativeSizes(readings [][]float64, first int) []float64 {
	channels := c.channels
	sizes, byKind := make([]float64, len(channels)), map[stations.Quantity][]float64{}
	for i, ch := range channels {
		sizes[i] = stat.PopVariance(readings[i][max(first, 0):], nil)
		if !c.set.site.Stations[ch.Station].Holdout {
			byKind[kindOf(ch.Quantity)] = append(byKind[kindOf(ch.Quantity)], sizes[i])
		}
	}
	for i, ch := range channels {
		if usual := median(byKind[kindOf(ch.Quantity)]); usual > leastError*leastError {
			sizes[i] = math.Sqrt((1 + sizes[i]/usual) / 2)
		} else {
			sizes[i] = 1
		}
	}
	return sizes
}

// assess sets what the estimates' deviations leave unexplained. At an assimilated
// gauge that is its own error. Elsewhere it is what would have made the band
// hold at the assimilated gauges, had each in turn been left out.
func (c *Calibration) assess(residuals []assim.Residual, blunders, sizes []float64) {
	byChannel := make([][]assim.Residual, len(c.channels))
	for _, r := range residuals {
		// A gauge's own offset is no part of the deviation at a place that has none estimated.
		offset := c.offsetSigma(r.Probe)
		r.Variance, r.LeftOut = max(r.Variance-offset*offset, 0), r.LeftOut+blunders[r.Probe]
		byChannel[r.Probe] = append(byChannel[r.Probe], r)
	}
	unexplained, ungauged := make([]float64, len(c.channels)), map[stations.Quantity]float64{}
	for _, kind := range []stations.Quantity{stations.Level, stations.U} {
		var gauges []int
		var own []float64
		for i, all := range byChannel {
			if len(all) > 0 && kindOf(c.channels[i].Quantity) == kind {
				unexplained[i] = max(c.Sigma(i), fittedError(all))
				sigma := c.Sigma(i)
				// A chosen prior of the offsets is what the gauges showed of them, unless a blunder has widened it.
				if c.set.site.chooses() && floats.Norm(blunders, 1) == 0 {
					sigma = math.Hypot(sigma, c.offsetSigma(i))
				}
				gauges, own = append(gauges, i), append(own, sigma/sizes[i])
			}
		}
		if len(gauges) > 0 {
			ungauged[kind] = max(leftOutError(byChannel, gauges, sizes), median(own))
		}
	}
	// Later windows have learnt from each gauge already, so leaving it out of one of them shows too little.
	if c.memory.Ungauged == nil {
		c.memory.Ungauged = maps.Clone(ungauged)
	}
	for i, ch := range c.channels {
		if kind := kindOf(ch.Quantity); len(byChannel[i]) == 0 {
			unexplained[i] = max(sizes[i]*max(ungauged[kind], c.memory.Ungauged[kind]), c.Sigma(i))
		}
	}
	c.memory.Unexplained = unexplained
}

// blunders gives, by channel, what the window added to its offset where that lies far
// outside those of the other gauges, and else 0. One wrong datum says nothing of other places.
func (c *Calibration) blunders(before, params []float64) []float64 {
	const far = 3 * 1.48 // times the median size: three standard deviations
	offsets, sizes := make([]float64, len(c.channels)), []float64{}
	for i, ch := range c.channels {
		if c.offsetSigma(i) > 0 {
			offsets[i] = c.set.Offset(params, ch.Station)
			sizes = append(sizes, math.Abs(offsets[i]))
		}
	}
	most := far * median(sizes)
	for i, offset := range offsets {
		if offsets[i] = 0; math.Abs(offset) > most {
			offsets[i] = offset - c.set.Offset(before, c.channels[i].Station)
		}
	}
	return offsets
}

// offsetSigma is the prior deviation of a channel's datum.
func (c *Calibration) offsetSigma(channel int) float64 {
	if ch := c.channels[channel]; isHeight(ch.Quantity) && c.set.datum != nil {
		return c.set.datum.deviation(ch.Station)
	}
	return 0
}

func fittedError(all []assim.Residual) float64 {
	sum := 0.0
	for _, r := range all {
		sum += r.Fitted * r.Fitted
	}
	return math.Sqrt(sum / float64(len(all)))
}

// leftOutError is the least error, for a channel of size 1, with which the band
// holds its share of the gauges' left-out residuals.
func leftOutError(byChannel [][]assim.Residual, gauges []int, sizes []float64) float64 {
	var needed, weights []float64
	for _, i := range gauges {
		for _, r := range byChannel[i] {
			miss := r.LeftOut / bandWidth
			needed = append(needed, math.Sqrt(max(miss*miss-r.Variance, 0))/sizes[i])
			weights = append(weights, 1/float64(len(byChannel[i])))
		}
	}
	stat.SortWeighted(needed, weights)
	return stat.Quantile(bandShare, stat.Empirical, needed, weights)
}
