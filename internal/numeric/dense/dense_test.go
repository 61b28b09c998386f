package dense

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/simd"
)

func random(rng *rand.Rand, rows, columns int) Matrix {
	m := Of(rows, columns, make([]float64, rows*columns))
	for i := range m.Values {
		m.Values[i] = rng.NormFloat64()
	}
	return m
}

func (m Matrix) mat() *mat.Dense {
	d := &mat.Dense{}
	d.SetRawMatrix(blas64.General{Rows: m.Rows, Cols: m.Columns, Stride: m.Stride, Data: m.Values})
	return d
}

func (m Matrix) clone() Matrix { return Matrix{m.Rows, m.Columns, m.Stride, slices.Clone(m.Values)} }

func atEachLevel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	defer func(was simd.Level) { simd.Use = was }(simd.Use)
	for _, simd.Use = range simd.Available() {
		t.Run(simd.Use.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func TestProductsAreGonumsAndStayInTheirBlock(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for trial := range 300 {
			most := []int{3, 14, 40, 40, 40, 230}[trial%6]
			m, n, k := 1+rng.IntN(most), 1+rng.IntN(most), 1+rng.IntN(most)
			a, at, b, around := random(rng, m, k), random(rng, k, m+1).Block(0, 1, k, m), random(rng, k, n), random(rng, m+2, n+2)
			want := around.clone()
			around.Block(1, 1, m, n).Add(a, b)
			around.Block(1, 1, m, n).AddTransposed(at, b)
			var sum, product mat.Dense
			sum.Add(a.mat(), at.mat().T())
			product.Mul(&sum, b.mat())
			block := want.Block(1, 1, m, n).mat()
			if block.Add(block, &product); !floats.EqualApprox(around.Values, want.Values, 1e-12) {
				t.Fatalf("%d×%d by %d×%d differs", m, k, k, n)
			}
		}
	})
}

func TestAColumnAloneHasTheSameBits(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		a, b := random(rng, 103, 103), random(rng, 103, 11)
		for _, add := range []func(m, a, b Matrix){Matrix.Add, Matrix.AddTransposed} {
			all, column, alone := Of(103, 11, make([]float64, 103*11)), random(rng, 103, 1), Of(103, 1, make([]float64, 103))
			column.Copy(b.Block(0, 9, 103, 1))
			add(all, a, b)
			add(alone, a, column)
			if !mat.Equal(alone.mat(), all.Block(0, 9, 103, 1).mat()) {
				t.Error("they differ")
			}
		}
	})
}

func TestSweepInverts(t *testing.T) {
	atEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 2, 6, 7, 13, 50, 131} {
			root, m := random(rng, 2*n, n), Of(n, n, make([]float64, n*n))
			m.AddUpper(root, root)
			m.Sweep(make([]float64, n*n))
			var one mat.Dense
			one.Product(root.mat().T(), root.mat(), m.mat())
			if !mat.EqualApprox(&one, mat.NewDiagDense(n, slices.Repeat([]float64{-1}, n)), 1e-12) || !mat.Equal(m.mat(), m.mat().T()) {
				t.Errorf("the inverse of size %d is wrong, or not symmetric", n)
			}
		}
	})
}

func BenchmarkProduct(b *testing.B) {
	for _, n := range []int{20, 100, 700} {
		rng := rand.New(rand.NewPCG(1, 2))
		x, y, z := random(rng, n, n), random(rng, n, n), random(rng, n, n)
		run := func(name string, product func()) {
			b.Run(fmt.Sprintf("n=%d/%s", n, name), func(b *testing.B) {
				for b.Loop() {
					product()
				}
				b.ReportMetric(float64(2*n*n*n*b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
			})
		}
		run("ours", func() { z.Add(x, y) })
		run("transposed", func() { z.AddTransposed(x, y) })
		run("gonum", func() { z.mat().Mul(x.mat(), y.mat()) })
	}
}
