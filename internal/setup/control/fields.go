package control

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/setup/coast"
)

func (s *site) correlated(sigma, length float64) correlated {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.roots[length] == nil {
		s.roots[length] = matern.New(s.Model.Config.Mesh, length, land(s.Coast))
	}
	return correlated{s.roots[length], sigma}
}

func (s *site) nodal(sigma, length float64) spread {
	if sigma == 0 {
		return fixed(len(s.Model.Config.Depth))
	}
	if length == 0 {
		return white{len(s.Model.Config.Depth), sigma}
	}
	return s.correlated(sigma, length)
}

func (s *site) state(t *casefile.StateControl) (spreads [3]spread) {
	cells := s.Model.Config.Mesh.Cells
	for k, sigma := range [3]float64{t.SigmaLevel, t.SigmaVelocity, t.SigmaVelocity} {
		switch {
		case sigma == 0:
		case t.Length == 0:
			spreads[k] = white{3 * len(cells), sigma}
		default:
			spreads[k] = continuous{s.correlated(sigma, t.Length), cells}
		}
	}
	return spreads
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
