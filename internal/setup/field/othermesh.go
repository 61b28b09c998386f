package field

import (
	"cmp"
	"math"
	"slices"

	"swe-da/internal/format/meshfile"
	"swe-da/mesh"
)

// otherMesh interpolates the third coordinate of a mesh file, as it is written
// there. That is how SCHISM keeps its fields, such as manning.gr3.
func (r *reader) otherMesh(string) ([]float64, error) {
	lists, err := meshfile.Read(r.Path, "")
	if err != nil {
		return nil, err
	}
	return r.onMesh(lists, "")
}

// binaryMesh interpolates a variable of a Selafin or NetCDF mesh.
func (r *reader) binaryMesh() ([]float64, error) {
	lists, err := meshfile.Read(r.Path, "")
	if err != nil {
		return nil, err
	}
	if r.Quantity == "depth" && r.Attribute == "" {
		return r.onMesh(lists, "")
	}
	chosen := r.choose(lists.Variables)
	if chosen < 0 {
		return nil, r.noChoice("variable", lists.Variables)
	}
	name := lists.Variables[chosen]
	if lists, err = meshfile.Read(r.Path, name); err != nil {
		return nil, err
	}
	return r.onMesh(lists, name)
}

func (r *reader) onMesh(lists *meshfile.Lists, variable string) ([]float64, error) {
	if err := cmp.Or(r.moveTo(lists.CRS), r.followStated("", lists.Positive)); err != nil {
		return nil, err
	}
	other, err := mesh.Read(r.Path, mesh.ReadOptions{LonLat: r.LonLat, Positive: "down", Variable: variable})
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
