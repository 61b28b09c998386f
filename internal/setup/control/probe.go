package control

import (
	"slices"

	"swe-da/assim"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
	"swe-da/stations"
)

// StateProbe returns the row of H that reads a quantity at a station from the states of
// a model with no controls. It is empty on all ranks but one, for which ours is true.
func StateProbe(model *coast.Physics, station *coast.Station, q stations.Quantity) (p assim.Probe, ours bool) {
	at := station.ProbeOf(q)
	stencil, ours := model.Stencil(at, q)
	if !ours {
		return p, false
	}
	for corner, index := range stencil.Indices {
		p.State = append(p.State, assim.Term{Index: index, Weight: stencil.Weights[corner]})
	}
	if q == stations.Level {
		p.Constant = -at.Nodal(model.Config.Depth)
	}
	return p, true
}

// Probe is StateProbe at one of the coast's stations, with the terms of the controls.
func (s *Set) Probe(station int, q stations.Quantity) assim.Probe {
	p, ours := StateProbe(&s.site.Model, &s.site.Stations[station], q)
	if !ours {
		return p
	}
	for _, b := range s.prior.blocks {
		if o, ok := b.control.(observed); ok {
			for _, t := range o.terms(station, q) {
				p.Params = append(p.Params, assim.Term{Index: b.at + t.Index, Weight: t.Weight})
			}
		}
	}
	return p
}

// readings are this rank's shares of what some probes read at each state of a run.
type readings struct {
	values []float64 // by probe, then state
	states int
}

func newReadings(probes, steps int) readings {
	return readings{make([]float64, probes*(steps+1)), steps + 1}
}

func (r readings) take(probes []assim.Probe, k int, z, params []float64) {
	for i := range probes {
		r.values[i*r.states+k] = probes[i].Value(z, params)
	}
}

// summed ends them, and returns each probe's series.
func (r readings) summed(g *ranks.Group) [][]float64 {
	ranks.Sum(g, r.values)
	return slices.Collect(slices.Chunk(r.values, r.states))
}
