package control

import (
	"slices"

	"swe-da/assim"
	"swe-da/internal/numeric/ranks"
	"swe-da/stations"
)

// Probe returns the row of H that reads a quantity at one of the coast's stations.
// It is empty on all ranks but one.
func (s *Set) Probe(station int, q stations.Quantity) assim.Probe {
	var p assim.Probe
	at := s.site.Stations[station].ProbeOf(q)
	stencil, ours := s.site.Model.Stencil(at, q)
	if !ours {
		return p
	}
	for corner, index := range stencil.Indices {
		p.State = append(p.State, assim.Term{Index: index, Weight: at.Weights[corner]})
	}
	if q == stations.Level {
		p.Constant = -at.Nodal(s.site.Model.Config.Depth)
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
