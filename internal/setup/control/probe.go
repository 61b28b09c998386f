package control

import (
	"swe-da/assim"
	"swe-da/stations"
)

// Probe returns the row of H that reads a quantity at one of the coast's stations.
func (s *Set) Probe(station int, q stations.Quantity) assim.Probe {
	var p assim.Probe
	at := s.site.Stations[station].ProbeOf(q)
	for corner, index := range at.Indices(q) {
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
