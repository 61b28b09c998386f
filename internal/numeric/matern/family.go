package matern

import (
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// Family is what the roots of all lengths share.
type Family struct {
	mesh *mesh.Mesh
	part *domain.Part
	land []bool
}

// NewFamily prepares for roots on a part of a mesh. land is as for New, by the nodes of the whole mesh.
func NewFamily(m *mesh.Mesh, part *domain.Part, land []bool) *Family { return &Family{m, part, land} }

// Root returns the root for a positive length, in metres on the ground.
func (f *Family) Root(length float64) *Root {
	r := New(f.mesh, length, f.land)
	if f.part.Group != nil {
		r.part = f.part
	}
	return r
}

// ApplyAll is Apply for many columns.
func (r *Root) ApplyAll(dst, v [][]float64) {
	for i := range v {
		r.Apply(dst[i], v[i])
	}
}

// TransposeAll is Transpose for many columns.
func (r *Root) TransposeAll(dst, x [][]float64) {
	for i := range x {
		r.Transpose(dst[i], x[i])
	}
}

func (r *Root) onPart(dst, src, before, after []float64) {
	whole := make([]float64, len(r.order))
	for i, value := range src {
		whole[r.part.Nodes[i]] = value
	}
	ranks.Sum(r.part.Group, whole)
	r.whole(whole, whole, before, after)
	for i := range dst {
		dst[i] = whole[r.part.Nodes[i]]
	}
}
