package field

import (
	"math"
	"slices"

	"swe-da/mesh"
)

// otherMesh interpolates the third coordinate of a mesh file, as it is written
// there. That is how SCHISM keeps its fields, such as manning.gr3.
func (r *reader) otherMesh(string) ([]float64, error) {
	other, err := mesh.Read(r.Path, mesh.ReadOptions{LonLat: r.LonLat, Positive: "down"})
	if err != nil {
		return nil, err
	}
	if other.Depth == nil {
		return nil, r.errorAt(0, "for a field that is zero everywhere, give the number", "the mesh has no values at its nodes, or only zeros")
	}
	locator := mesh.NewLocator(other.Mesh)
	return r.sample(func(p mesh.Point) (v float64) {
		at, _ := locator.Locate(other.ToMap(p.X, p.Y))
		// Two meshes of one curved coast differ by a fraction of a cell.
		if at.Distance > math.Sqrt(other.Area(at.Cell))/2 {
			return math.NaN()
		}
		cell, heaviest := other.Cells[at.Cell], slices.Max(at.Weights[:])
		for corner, w := range at.Weights {
			if w == heaviest && r.zones() {
				return other.Depth[cell[corner]]
			}
			v += w * other.Depth[cell[corner]]
		}
		return v
	}), nil
}
