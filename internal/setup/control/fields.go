package control

import (
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/setup/coast"
)

// maxZones is the most friction zones that a case may have.
const maxZones = 1000

// fields makes the priors of the fields on the mesh. Those of one length share a root.
type fields struct {
	coast *coast.Coast
	roots map[float64]*matern.Root
}

func (f *fields) correlated(sigma, length float64) correlated {
	if f.roots == nil {
		f.roots = map[float64]*matern.Root{}
	}
	if f.roots[length] == nil {
		f.roots[length] = matern.New(f.coast.Model.Config.Mesh, length, land(f.coast))
	}
	return correlated{f.roots[length], sigma}
}

func (f *fields) nodal(sigma, length float64) spread {
	if length == 0 {
		return white{len(f.coast.Model.Config.Depth), sigma}
	}
	return f.correlated(sigma, length)
}

func (f *fields) state(t *casefile.StateControl) (spreads [3]spread) {
	cells := f.coast.Model.Config.Mesh.Cells
	for k, sigma := range [3]float64{t.SigmaLevel, t.SigmaVelocity, t.SigmaVelocity} {
		switch {
		case sigma == 0:
		case t.Length == 0:
			spreads[k] = white{3 * len(cells), sigma}
		default:
			spreads[k] = continuous{f.correlated(sigma, t.Length), cells}
		}
	}
	return spreads
}

func (f *fields) friction(t *casefile.FrictionControl) (spread, error) {
	c := f.coast.Case
	if values := coefficientOf(f.coast.Model.Config.Friction).values; len(values) == 0 || slices.Max(values) <= 0 {
		return nil, c.Errorf("assimilation.friction", "give physics.friction a law and a first guess above zero",
			"friction is estimated as a factor on the model's own, and the model has none")
	}
	if f.coast.Zones == nil {
		return f.nodal(t.Sigma, t.Length), nil
	}
	labels := zoneLabels(f.coast.Zones)
	if len(labels) > maxZones {
		return nil, c.Errorf("assimilation.friction.zones", "number the zones, or give a length in place of zones",
			"the zones have %d different values, and the limit is %d", len(labels), maxZones)
	}
	g := grouped{group: make([]int, len(f.coast.Zones)), sigma: slices.Repeat([]float64{t.Sigma}, len(labels))}
	for node, label := range f.coast.Zones {
		g.group[node], _ = slices.BinarySearch(labels, label)
	}
	return g, nil
}

// zoneLabels lists the different values of zones, in rising order.
func zoneLabels(zones []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(zones)))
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
