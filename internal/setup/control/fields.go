package control

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/setup/coast"
)

// nodal returns a field with one sigma, or with one for each of the part's nodes. With no length it is white.
func (s *site) nodal(length float64, sigma ...float64) spread {
	switch {
	case len(sigma) == 1 && sigma[0] == 0:
		return fixed(len(s.Part.Nodes))
	case length == 0:
		return nodal{s.Part, nil, sigma}
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.family == nil {
		s.family = matern.NewFamily(s.Model.Config.Mesh, s.Part, s.land())
	}
	if s.roots[length] == nil {
		s.roots[length] = s.family.Root(length)
	}
	return nodal{s.Part, s.roots[length], sigma}
}

// state returns the spreads of h, u and v over the state's points.
func (s *site) state(t *casefile.StateControl) (spreads [3]spread) {
	corners := s.corners()
	for k, sigma := range [3]float64{t.SigmaLevel, t.SigmaVelocity, t.SigmaVelocity} {
		switch {
		case sigma == 0:
		case corners == nil:
			spreads[k] = s.nodal(t.Length, sigma)
		case t.Length == 0:
			spreads[k] = white{len(corners), sigma}
		default:
			spreads[k] = continuous{s.nodal(t.Length, sigma), corners}
		}
	}
	return spreads
}

// cornerNodes lists the node at each corner of each cell, or is nil where a state has its values at the nodes.
func cornerNodes(c dg.Config) (nodes []int) {
	for i := 0; !c.Nodal && i < len(c.Mesh.Cells); i++ {
		nodes = append(nodes, c.Mesh.Cells[i][:]...)
	}
	return nodes
}

// land marks the nodes that lie above both the initial level and the highest
// tide of the open boundaries. A surge may flood them, but it does not make the
// two sides of a barrier island alike.
func land(co *coast.Coast) []bool {
	high := slices.Max(co.Model.Level)
	for _, b := range co.Model.Config.Boundaries {
		if b.Kind != dg.Discharge {
			high = max(high, highWater(b, co.Case.Time))
		}
	}
	dry := make([]bool, len(co.Model.Config.Depth))
	for node, depth := range co.Model.Config.Depth {
		dry[node] = -depth > high
	}
	return dry
}

// highWater is the top of a boundary's tide. Without one it is the level that
// its series passes for a twentieth of the run, which leaves a surge's peak out.
func highWater(b dg.Boundary, t casefile.Time) float64 {
	high := b.Mean
	for _, c := range b.Tide {
		high += slices.Max(c.Amplitude)
	}
	if b.Series == nil || len(b.Tide) > 0 {
		return high
	}
	levels := make([]float64, 1000)
	for i := range levels {
		levels[i] = b.Series(t.Duration.Seconds() * float64(i) / float64(len(levels)))
	}
	slices.Sort(levels)
	return high + math.Max(0, levels[len(levels)*19/20])
}
