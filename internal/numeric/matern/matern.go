// Package matern applies the square root of a Matérn covariance on a triangle
// mesh, by one step of implicit diffusion (Lindgren, Rue and Lindström, 2011).
package matern

import (
	"math"

	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/simd"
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
// which is 0.44 at r = ℓ and 0.14 at 2ℓ. On a whole mesh a Root is safe for
// concurrent use. On a part, all ranks must make the same calls with as many columns.
type Root struct {
	family *Family
	panels []float64 // of all fronts
	norm   []float64 // by node of the part
}

// New returns one root on a whole mesh. See NewFamily.
func New(m *mesh.Mesh, length float64, land []bool) *Root {
	return NewFamily(m, domain.New(nil, m, nil), land).Root(length)
}

// Root returns the root for a positive length, in metres on the ground. All ranks must call it.
func (f *Family) Root(length float64) *Root {
	defer simd.FlushDenormals().Restore() // entries fall exponentially with distance
	// Beyond this the field is uniform, and the mass would be lost in rounding.
	length = min(length, 100*f.extent)
	panels, variance := f.factorise(length * length / 2)
	f.halo.Fill(1, variance)
	r := &Root{family: f, panels: panels, norm: make([]float64, len(f.rowOf))}
	for node, row := range f.rowOf {
		r.norm[node] = 1 / math.Sqrt(variance[row])
	}
	return r
}

// Len is the number of owned nodes.
func (r *Root) Len() int { return len(r.family.sqrtMass) }

// Apply sets dst, a field on the part, to U v. v has a value for each owned node, and may share dst's memory.
func (r *Root) Apply(dst, v []float64) { r.ApplyAll([][]float64{dst}, [][]float64{v}) }

// Transpose sets dst, at the owned nodes, to Uᵀ x. x is a field whose copies add to their owners' values. dst may share its memory.
func (r *Root) Transpose(dst, x []float64) { r.TransposeAll([][]float64{dst}, [][]float64{x}) }

// ApplyAll is Apply for many columns. It takes less time for each, and gives the same bits.
func (r *Root) ApplyAll(dst, v [][]float64) {
	r.diffuse(dst, v, r.family.sqrtMass, r.norm, func(x []float64, width int) {
		r.solve(x, width)
		r.family.halo.Fill(width, x)
	})
}

// TransposeAll is the same for Transpose.
func (r *Root) TransposeAll(dst, x [][]float64) {
	r.diffuse(dst, x, r.norm, r.family.sqrtMass, func(x []float64, width int) {
		r.family.halo.Fold(width, x)
		r.solve(x, width)
	})
}

// batch is the most columns that are solved at once.
const batch = 16

// diffuse scales columns before and after a solve, which takes a batch of them interleaved and by row.
func (r *Root) diffuse(dst, src [][]float64, before, after []float64, solve func(x []float64, width int)) {
	defer simd.FlushDenormals().Restore()
	f := r.family
	room := f.scratch.Get().(*buffer)
	defer f.scratch.Put(room)
	for ; len(src) > 0; dst, src = dst[min(batch, len(src)):], src[min(batch, len(src)):] {
		width := min(batch, len(src))
		x := room.zeros((f.rows + 2*f.widest) * width)
		for node, scale := range before {
			row := x[int(f.rowOf[node])*width:][:width]
			for j := range row {
				row[j] = scale * src[j][node]
			}
		}
		solve(x, width)
		for node, scale := range after {
			for j, value := range x[int(f.rowOf[node])*width:][:width] {
				dst[j][node] = -scale * value
			}
		}
	}
}

// buffer is memory that is used again and again.
type buffer []float64

func (b *buffer) take(n int) []float64 {
	if n > len(*b) {
		*b = make([]float64, n)
	}
	return (*b)[:n]
}

func (b *buffer) zeros(n int) []float64 {
	clear((*b)[:min(n, len(*b))])
	return b.take(n)
}
