package experiment

import (
	"math"

	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/stations"
)

// outputQuantities are the columns of stations.csv.
var outputQuantities = [...]stations.Quantity{stations.Level, stations.Depth, stations.U, stations.V}

// record is what a run has done. A restart holds it, so its fields keep their
// names and meanings.
type record struct {
	Seconds float64
	// Noted is how many states, from step 0, the lists below have taken in.
	Noted int
	// Seen has each channel's value at every step, and Depths, in the free run
	// alone, each station's water depth.
	Seen, Depths []float64
	// Rows has the outputQuantities of each station at every output time, and
	// Bands the standard deviation of its main quantity.
	Rows, Bands []float64
	Twin        score.Twin
	Windows     []results.Window

	// Forward is where a run without observations goes on from. A method goes on
	// from Carry, having done that many Legs, the last of which ended with EndBand.
	Forward position
	Carry   assim.Carry
	Legs    int
	EndBand []float64

	TruthAnchor position
	Files       fieldMarks
}

// A sampler reads the stations in one run's states.
type sampler struct {
	bed     []float64 // nodal depth
	offsets []float64 // of each channel
	// Room for the clipped states of the run and the truth, and for what the channels see of them.
	state, trueState, seen, trueSeen []float64
}

func newSampler(r *run) sampler {
	return sampler{bed: r.physics.Config.Depth, offsets: make([]float64, len(r.channels))}
}

// setParams sets the estimated bed and gauge offsets for the states that follow.
func (r *run) setParams(params []float64) {
	if params == nil {
		return
	}
	r.sampler.bed = r.controls.Depth(params)
	r.files.setBed(r.sampler.bed)
	for i, ch := range r.channels {
		if ch.quantity == stations.Level || ch.quantity == stations.Depth {
			r.sampler.offsets[i] = r.controls.Offset(params, ch.station)
		}
	}
}

// note takes the run's state at the next step into its series, scores and files.
func (r *run) note(step int, z []float64) error {
	if r.name == results.Truth {
		r.truths.put(step, z)
	}
	if r.truth != nil {
		if err := r.compare(step, z); err != nil {
			return err
		}
	}
	first := len(r.Seen)
	r.Seen = r.appendChannels(r.Seen, z, r.sampler.bed)
	for i, offset := range r.sampler.offsets {
		r.Seen[first+i] += offset
	}
	for _, station := range r.coast.Stations {
		if r.name == results.Free && len(r.series) > 0 {
			r.Depths = append(r.Depths, station.Sample(stations.Depth, z, nil))
		}
		if step%r.every == 0 {
			for _, q := range outputQuantities {
				r.Rows = append(r.Rows, station.Sample(q, z, r.sampler.bed))
			}
		}
	}
	r.Noted++
	return r.files.take(r.timeOf(step), z, step%r.fieldsEvery == 0)
}

func (r *run) appendChannels(dst, z, bed []float64) []float64 {
	for _, ch := range r.channels {
		dst = append(dst, r.coast.Stations[ch.station].Sample(ch.quantity, z, bed))
	}
	return dst
}

// compare scores the state against the truth, with dry land at zero depth in both.
func (r *run) compare(step int, z []float64) error {
	truth, err := r.truth.at(step)
	if err != nil {
		return err
	}
	s := &r.sampler
	s.state, s.trueState = clip(s.state, z), clip(s.trueState, truth)
	s.seen = r.appendChannels(s.seen[:0], s.state, s.bed)
	s.trueSeen = r.appendChannels(s.trueSeen[:0], s.trueState, r.truth.config.Depth)
	r.Twin.Add(s.state, s.trueState, s.seen, s.trueSeen, step >= r.steps)
	return nil
}

// clip copies z into dst, with no depth below zero.
func clip(dst, z []float64) []float64 {
	dst = append(dst[:0], z...)
	for i := 0; i < len(dst); i += 3 {
		if dst[i] < 0 {
			dst[i] = 0
		}
	}
	return dst
}

// noteBand keeps the deviations of the channels at a step, if it is an output time.
func (r *run) noteBand(step int, deviations []float64) {
	if deviations != nil && step%r.every == 0 {
		r.Bands = append(r.Bands, deviations[:len(r.coast.Stations)]...)
	}
}

// seenAt returns a channel's values at those of the rising times that the run has reached.
func (r *run) seenAt(channel int, times []float64) []float64 {
	return r.interpolate(r.Seen, channel, len(r.channels), times)
}

// depthAt is like seenAt for the free run's water depth at a station.
func (r *run) depthAt(station int, times []float64) []float64 {
	return r.interpolate(r.Depths, station, len(r.coast.Stations), times)
}

// interpolate reads a column of a table that has a row for every step.
func (r *run) interpolate(table []float64, column, width int, times []float64) []float64 {
	values := make([]float64, r.upTo(times, r.Noted-1))
	for i := range values {
		step, part := math.Modf(max(r.stepOf(times[i]), 0))
		at := int(step)*width + column
		if values[i] = table[at]; part > 0 {
			values[i] += part * (table[at+width] - table[at])
		}
	}
	return values
}
