package block

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/team"
)

// The mesh has pairs of nodes that are far apart, as across a weir, and a node that no cell has.
func TestNodalMatricesMultiplyAndSolveAsDenseOnes(t *testing.T) {
	const nx, ny, nodes = 11, 7, 12*8 + 1
	rng := rand.New(rand.NewPCG(1, 1))
	across, centres := grid(nx, ny, 0, rng)
	var cells [][3]int32
	for c := range int32(nx * ny) {
		n := c + c/nx
		cells = append(cells, [3]int32{n, n + 1, n + nx + 2}, [3]int32{n, n + nx + 2, n + nx + 1})
	}
	p, _ := NewNodalPattern(across, centres, cells, [][2]int32{{0, 95}, {5, 60}, {40, 41}}, nodes)
	a, dense := p.Matrix(), mat.NewDense(3*nodes, 3*nodes, nil)
	for row := range nodes {
		for _, column := range p.Neighbours(row) {
			for k := range 9 {
				v := rng.NormFloat64()
				if int(column) == row && k%4 == 0 {
					v += 10
				}
				a.Blocks()[p.BlockAt(int32(row), column)][k] = v
				dense.Set(3*row+k%3, 3*int(column)+k/3, v)
			}
		}
	}
	x, space := p.Vector(), NewSpace(p, team.New(2))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	frontal, factors := NewFrontal(space), p.Factors()
	frontal.Factorise(factors, a, false)
	for transposed, m := range map[bool]mat.Matrix{false: dense, true: dense.T()} {
		var want mat.VecDense
		want.MulVec(m, mat.NewVecDense(len(x), x))
		y := p.Vector()
		if space.Mul(y, a, x, transposed); !floats.EqualApprox(y, want.RawVector().Data, 1e-12) {
			t.Errorf("transposed %v: the product differs", transposed)
		}
		if frontal.Solve([][]float64{y}, [][]float64{y}, factors, transposed); !floats.EqualApprox(y, x, 1e-4) {
			t.Errorf("transposed %v: the solution is off by %g", transposed, floats.Distance(y, x, 2))
		}
	}
}
