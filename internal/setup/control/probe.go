package control

import (
	"swe-da/assim"
	"swe-da/stations"
)

// Probe returns the row of H that reads a quantity at one of the coast's
// stations. A level reads the bed's increment too, and both a level and a depth
// read the gauge's offset.
func (s *Set) Probe(station int, q stations.Quantity) assim.Probe {
	var p assim.Probe
	at := s.coast.Stations[station].Probe
	for corner, index := range at.Indices(q) {
		p.State = append(p.State, assim.Term{Index: index, Weight: at.Weights[corner]})
		if q == stations.Level && s.bed != nil {
			p.Params = append(p.Params, assim.Term{Index: s.bed.at + at.Nodes[corner], Weight: -at.Weights[corner]})
		}
	}
	if q == stations.Level {
		p.Constant = -at.Nodal(s.model.Depth)
	}
	if s.datum != nil && (q == stations.Level || q == stations.Depth) {
		p.Params = append(p.Params, assim.Term{Index: s.datum.at + station, Weight: 1})
	}
	return p
}
