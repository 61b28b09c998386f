package driver

import (
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
	"swe-da/internal/run/watch"
	"swe-da/internal/setup/control"
)

// record is what a run has done. A restart holds it, so its fields keep their
// names and meanings. It is the same on all ranks, but for its vectors and Seconds.
type record struct {
	Seconds float64
	// Noted is how many states, from step 0, the lists below have taken in.
	Noted int
	// Seen has each channel's value at every step. Bands has the standard deviation
	// of each station's main quantity at every output time, and Totals that of a reading.
	Seen, Bands, Totals []float64
	Windows             []results.Window

	// Forward is where a run without observations goes on from. A method goes on
	// from Carry and Memory, having done that many Cycles, the last of which ended with EndBand.
	Forward position
	Carry   assim.Carry
	Memory  control.Memory
	Cycles  int
	EndBand []float64

	// A coast's. Rows has the outputQuantities of each station at every output
	// time. Depths, in the free run alone, has each one's water depth at every step.
	Rows, Depths []float64
	Errors       score.Twin
	TruthAnchor  position
	Files        fieldMarks
	Watched      watch.Log

	Lorenz lorenzErrors
}

// clone returns a record that stays as it is while r goes on. The lists that
// only grow are shared.
func (r record) clone() record {
	r.Errors = r.Errors.Clone()
	c := &r.Carry
	c.State, c.Params, c.Variances = slices.Clone(c.State), slices.Clone(c.Params), slices.Clone(c.Variances)
	c.Directions, c.Responses = cloneColumns(c.Directions), cloneColumns(c.Responses)
	r.EndBand = slices.Clone(r.EndBand)
	return r
}

func cloneColumns(columns [][]float64) [][]float64 {
	columns = slices.Clone(columns)
	for i, column := range columns {
		columns[i] = slices.Clone(column)
	}
	return columns
}

// note takes the run's state at the next step into its series, scores and files.
func (r *run) note(step int, z []float64) error {
	if err := r.recorder.note(step, z); err != nil {
		return err
	}
	r.Seen = observe(r.Seen, r.probes, z, r.Carry.Params)
	r.Noted++
	return nil
}

// observe appends what each probe reads.
func observe(dst []float64, probes []assim.Probe, z, params []float64) []float64 {
	for i := range probes {
		dst = append(dst, probes[i].Value(z, params))
	}
	return dst
}

// noteBand keeps the deviations of the channels at a step, if it is an output time.
func (r *run) noteBand(step int, deviations []float64) {
	if deviations != nil && step%r.Every == 0 {
		r.Bands = append(r.Bands, deviations[:len(r.Stations)]...)
	}
	for i := len(r.Totals); i < len(r.Bands); i++ { // a restart of format 1 has none
		r.Totals = append(r.Totals, r.cycler.Total(i%len(r.Stations), r.Bands[i]))
	}
}

// outputs is the number of output times that the run has reached.
func (r *run) outputs() int { return (r.Noted + r.Every - 1) / r.Every }

// seenAt returns a channel's values at those of the rising times that the run has reached.
func (r *run) seenAt(channel int, times []float64) []float64 {
	return r.interpolate(r.Seen, channel, len(r.Channels), times)
}

// interpolate reads a column of a table that has a row for every step.
func (r *run) interpolate(table []float64, column, width int, times []float64) []float64 {
	values := make([]float64, r.UpTo(times, r.Noted-1))
	for i := range values {
		step, part := math.Modf(max(r.StepOf(times[i]), 0))
		at := int(step)*width + column
		if values[i] = table[at]; part > 0 {
			values[i] += part * (table[at+width] - table[at])
		}
	}
	return values
}
