package block

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/simd"
	"swe-da/internal/numeric/team"
)

// grid is nx × ny squares cut in two. Each edge is left out with probability gaps,
// which makes holes and islands.
func grid(nx, ny int, gaps float64, rng *rand.Rand) ([][3]Across, [][2]float64) {
	across := slices.Repeat([][3]Across{{{Cell: -1}, {Cell: -1}, {Cell: -1}}}, 2*nx*ny)
	var centres [][2]float64
	join := func(a, sideA, b, sideB int) {
		if rng.Float64() >= gaps {
			across[a][sideA], across[b][sideB] = Across{Cell: int32(b), Side: int32(sideB)}, Across{Cell: int32(a), Side: int32(sideA)}
		}
	}
	for j := range ny {
		for i := range nx {
			c, x, y := 2*(j*nx+i), float64(i), float64(j)
			centres = append(centres, [2]float64{x + 2.0/3, y + 1.0/3}, [2]float64{x + 1.0/3, y + 2.0/3})
			join(c, 2, c+1, 0)
			if i > 0 {
				join(c+1, 2, c-2, 1)
			}
			if j > 0 {
				join(c, 0, c+1-2*nx, 1)
			}
		}
	}
	return across, centres
}

// fill gives a matrix random entries and a heavy diagonal. It reports each one
// to set, placed by the mesh's own description and not by the pattern's links.
func fill(p *Pattern, across [][3]Across, rng *rand.Rand, set func(i, j int, v float64)) *Matrix {
	m := p.Matrix()
	rank := make([]int, p.Cells())
	for i, c := range p.Order {
		rank[c] = i
	}
	for cell, original := range p.Order {
		row := m.Row(cell)
		for k := range Size * Size {
			row[k] = rng.NormFloat64()
			if k%(Size+1) == 0 {
				row[k] += 8
			}
			set(Size*cell+k%Size, Size*cell+k/Size, row[k])
		}
		for side, a := range across[original] {
			for k := 0; k < 36 && a.Cell >= 0; k++ {
				i, j := k%6, k/6
				row[SideAt(side)+k] = rng.NormFloat64()
				set(Size*cell+3*((side+i/3)%3)+i%3, Size*rank[a.Cell]+3*((int(a.Side)+1-j/3)%3)+j%3, row[SideAt(side)+k])
			}
		}
	}
	return m
}

func randomColumns(p *Pattern, n int, rng *rand.Rand) [][]float64 {
	columns := make([][]float64, n)
	for j := range columns {
		columns[j] = p.Vector()
		for i := range columns[j] {
			columns[j][i] = rng.NormFloat64()
		}
	}
	return columns
}

func eachLevel(t *testing.T, test func(t *testing.T)) {
	defer func(l simd.Level) { simd.Use = l }(simd.Use)
	for _, simd.Use = range simd.Available() {
		t.Run(simd.Use.String(), test)
	}
}

type system struct {
	*Pattern
	*GMRES
	a       *Matrix
	factors *Factors
	rng     *rand.Rand
}

func newSystem(nx, ny int, gaps float64, threads int) system {
	rng := rand.New(rand.NewPCG(1, 2))
	across, centres := grid(nx, ny, gaps, rng)
	p := NewPattern(across, centres)
	space := NewSpace(p, team.New(threads))
	s := system{p, &GMRES{Space: space, Frontal: NewFrontal(space)}, fill(p, across, rng, func(int, int, float64) {}), p.Factors(), rng}
	s.Frontal.Factorise(s.factors, s.a, false)
	return s
}

// miss is the relative residual of the worst column.
func (s system) miss(x, b [][]float64, transposed bool) (worst float64) {
	y := s.Vector()
	for j := range x {
		s.Space.Mul(y, s.a, x[j], transposed)
		worst = max(worst, floats.Distance(y, b[j], math.Inf(1))/floats.Norm(b[j], math.Inf(1)))
		if floats.HasNaN(y) {
			return math.Inf(1)
		}
	}
	return worst
}

func TestProductsMatchDenseMatrix(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		across, centres := grid(5, 4, 0.1, rng)
		p := NewPattern(across, centres)
		n := Size * p.Cells()
		dense := mat.NewDense(n, n, nil)
		a := fill(p, across, rng, dense.Set)
		x, got := randomColumns(p, 1, rng)[0], p.Vector()
		for i, m := range []mat.Matrix{dense, dense.T()} {
			var want mat.VecDense
			want.MulVec(m, mat.NewVecDense(n, x))
			NewSpace(p, team.New(1)).Mul(got, a, x, i == 1)
			if !floats.EqualApprox(got, want.RawVector().Data, 1e-13) {
				t.Errorf("transposed %v: differs by %g", i == 1, floats.Distance(got, want.RawVector().Data, 2))
			}
		}
	})
}

func TestFactorsSolveToSinglePrecision(t *testing.T) { testFactors(t, 2e-5) }

func TestFactorsSolveToHalfPrecision(t *testing.T) {
	defer func(n int) { halfFrom = n }(halfFrom)
	halfFrom = 0
	testFactors(t, 0.1)
	TestGMRESWithFactorsOfAnotherMatrix(t)
}

func testFactors(t *testing.T, limit float64) {
	eachLevel(t, func(t *testing.T) {
		for _, c := range []struct {
			nx, ny int
			gaps   float64
		}{{1, 1, 0}, {1, 1, 1}, {3, 1, 0}, {7, 5, 0}, {9, 9, 0.4}, {24, 22, 0.01}} {
			s := newSystem(c.nx, c.ny, c.gaps, 1)
			for _, columns := range []int{1, 2, 3, 23} {
				s.Frontal.Factorise(s.factors, s.a, columns%2 == 1 && c.nx%2 == 1)
				for _, transposed := range []bool{false, true} {
					b, x := randomColumns(s.Pattern, columns, s.rng), randomColumns(s.Pattern, columns, s.rng)
					s.Frontal.Solve(x, b, s.factors, transposed)
					if miss := s.miss(x, b, transposed); miss > limit {
						t.Errorf("%+v, %d columns, transposed %v: residual %g", c, columns, transposed, miss)
					}
				}
			}
		}
	})
}

func TestThreadsGiveTheSameBits(t *testing.T) {
	var want [][]float64
	for _, threads := range []int{1, 2, 5} {
		s := newSystem(24, 20, 0.02, threads)
		b, x := randomColumns(s.Pattern, 3, s.rng), randomColumns(s.Pattern, 3, s.rng)
		s.Tolerance = 1e-12
		s.Start(x, b, s.a, true)
		s.Iterate(s.factors, 20)
		if want == nil {
			want = x
		}
		if !slices.EqualFunc(x, want, floats.Equal) || s.miss(x, b, true) > 1e-11 {
			t.Errorf("%d threads give another solution", threads)
		}
	}
}

func TestGMRESWithFactorsOfAnotherMatrix(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		for _, drift := range []float64{0, 0.02, 0.6} {
			s := newSystem(8, 6, 0, 1)
			for i, v := range s.a.values {
				s.a.values[i] = v * (1 + drift*(2*s.rng.Float64()-1))
			}
			for _, s.Tolerance = range []float64{1e-6, 1e-13} {
				for _, transposed := range []bool{false, true} {
					b, x := randomColumns(s.Pattern, 4, s.rng), randomColumns(s.Pattern, 4, s.rng)
					floats.Scale(1e-60, b[1])
					floats.Scale(1e60, b[2])
					s.Start(x, b, s.a, transposed)
					s.Iterate(s.factors, 3) // and go on from there
					if _, done := s.Iterate(s.factors, 300); !done || s.miss(x, b, transposed) > 20*s.Tolerance {
						t.Errorf("drift %g, tolerance %g: done %v, residual %g", drift, s.Tolerance, done, s.miss(x, b, transposed))
					}
				}
			}
		}
	})
}

func TestGMRESOnZeroAndNaN(t *testing.T) {
	s := newSystem(3, 3, 0, 1)
	s.Tolerance = 1e-6
	b, x := [][]float64{s.Vector()}, randomColumns(s.Pattern, 1, s.rng)
	s.Start(x, b, s.a, false)
	if _, done := s.Iterate(s.factors, 5); !done || floats.Norm(x[0], 2) != 0 {
		t.Errorf("zero: done %v, |x| = %g", done, floats.Norm(x[0], 2))
	}
	b[0][7] = math.NaN()
	s.Start(x, b, s.a, false)
	if _, done := s.Iterate(s.factors, 5); done {
		t.Error("a NaN was solved for")
	}
}

// The plain iteration halves the error at each step. With three distinct rates,
// Anderson's is exact after four.
func TestAndersonEndsEarlyOnLinearProblem(t *testing.T) {
	s := newSystem(2, 2, 0, 1)
	want, x, f := randomColumns(s.Pattern, 1, s.rng)[0], s.Vector(), s.Vector()
	a := NewAnderson(s.Space)
	for range 5 {
		for i := range f {
			f[i] = []float64{0.5, 0.8, 1.4}[i%3] * (want[i] - x[i])
		}
		a.Next(x, f)
	}
	if !floats.EqualApprox(x, want, 1e-6) {
		t.Errorf("error %g", floats.Distance(x, want, 2))
	}
}

// Nested dissection of a k × k grid fills in about k² log k, where a band would fill in k³.
func TestFillGrowsSlowly(t *testing.T) {
	perCell := func(k int) float64 {
		p := NewPattern(grid(k, k, 0, rand.New(rand.NewPCG(1, 2))))
		return float64(p.FactorBytes()) / float64(p.Cells())
	}
	if small, large := perCell(16), perCell(64); large > 2*small {
		t.Errorf("%.0f bytes a cell at 16 × 16, and %.0f at 64 × 64", small, large)
	}
}

func BenchmarkAlgebra(b *testing.B) {
	for _, nx := range []int{12, 48, 100, 316} {
		s := newSystem(nx, nx/2, 0, 1)
		x, y := randomColumns(s.Pattern, 23, s.rng), randomColumns(s.Pattern, 23, s.rng)
		for _, c := range []struct {
			name string
			work float64
			unit string
			run  func()
		}{
			{"factorise", 2 * s.work, "Gflop/s", func() { s.Frontal.Factorise(s.factors, s.a, false) }},
			{"solve", float64(s.FactorBytes()), "GB/s", func() { s.Frontal.Solve(y[:1], x[:1], s.factors, false) }},
			{"solveT", float64(s.FactorBytes()), "GB/s", func() { s.Frontal.Solve(y[:1], x[:1], s.factors, true) }},
			{"solveT23", 2 * 23 * float64(s.stored), "Gflop/s", func() { s.Frontal.Solve(y, x, s.factors, true) }},
			{"mul", float64(RowBytes * s.Cells()), "GB/s", func() { s.Space.Mul(y[0], s.a, x[0], false) }},
			{"mulT", float64(RowBytes * s.Cells()), "GB/s", func() { s.Space.Mul(y[0], s.a, x[0], true) }},
		} {
			b.Run(fmt.Sprintf("%d/%s", s.Cells(), c.name), func(b *testing.B) {
				for b.Loop() {
					c.run()
				}
				cells := float64(s.Cells())
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/cells, "ns/cell")
				b.ReportMetric(c.work*float64(b.N)/b.Elapsed().Seconds()/1e9, c.unit)
			})
		}
	}
}
