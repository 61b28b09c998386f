// Package matern applies the square root of a Matérn covariance on a triangle
// mesh, by one step of implicit diffusion (Lindgren, Rue and Lindström, 2011).
package matern

import (
	"math"

	"swe-da/internal/numeric/domain"
	"swe-da/mesh"
)

// Root is a square root U of a correlation matrix C = U Uᵀ between a mesh's nodes:
//
//	U = N (M + ½ℓ² K)⁻¹ M^½,
//
// where M is the lumped mass matrix, K the stiffness matrix with no flux through
// the shore, and N the diagonal matrix that makes every variance exactly 1.
// In open water C is the Matérn function of smoothness 1 and length ℓ,
//
//	C(r) = (√2 r/ℓ) K₁(√2 r/ℓ),
//
// which is 0.44 at r = ℓ and 0.14 at 2ℓ. A Root is safe for concurrent use.
type Root struct {
	order    []int32 // the node of each row of the factor
	factor   factor
	part     *domain.Part
	sqrtMass []float64 // by row
	norm     []float64 // by row
}

// New returns the root for a positive length, in metres on the ground. land is
// nil, or marks the nodes that the water never reaches: nothing diffuses
// between them and the others, so an island is a barrier even where it is meshed.
func New(m *mesh.Mesh, length float64, land []bool) *Root {
	g := assemble(m, land)
	// Beyond this the field is uniform, and the mass would be lost in rounding.
	length = min(length, 100*g.extent())
	r := &Root{order: dissect(g, m.Nodes)}
	var variance []float64
	r.factor, variance = factorise(g, r.order, length*length/2)
	r.sqrtMass = make([]float64, len(variance))
	r.norm = make([]float64, len(variance))
	for row, node := range r.order {
		r.sqrtMass[row] = math.Sqrt(g.mass[node])
		r.norm[row] = 1 / math.Sqrt(variance[row])
	}
	return r
}

// Len is the number of owned nodes.
func (r *Root) Len() int {
	if r.part != nil {
		return r.part.Owned
	}
	return len(r.order)
}

// Apply sets dst to U v. dst may be v.
func (r *Root) Apply(dst, v []float64) { r.diffuse(dst, v, r.sqrtMass, r.norm) }

// Transpose sets dst to Uᵀ x. dst may be x.
func (r *Root) Transpose(dst, x []float64) { r.diffuse(dst, x, r.norm, r.sqrtMass) }

func (r *Root) diffuse(dst, src, before, after []float64) {
	if r.part != nil {
		r.onPart(dst, src, before, after)
	} else {
		r.whole(dst, src, before, after)
	}
}

func (r *Root) whole(dst, src, before, after []float64) {
	x := make([]float64, len(r.order))
	for row, node := range r.order {
		x[row] = before[row] * src[node]
	}
	r.factor.solve(x)
	for row, node := range r.order {
		dst[node] = after[row] * x[row]
	}
}
