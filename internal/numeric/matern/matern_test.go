package matern

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

func rectangle(tb testing.TB, length, width float64, nx, ny int) *mesh.Mesh {
	tb.Helper()
	m, err := mesh.Rectangle(length, width, nx, ny)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// graded is a mesh with obtuse cells whose size varies a hundredfold.
func graded(t *testing.T) *mesh.Mesh {
	square := rectangle(t, 1, 1, 24, 16)
	nodes := make([]mesh.Point, len(square.Nodes))
	for i, p := range square.Nodes {
		x := 100 * math.Exp(4.6*p.X)
		nodes[i] = mesh.Point{X: x - 2000*p.Y*p.Y, Y: 6000 * p.Y}
	}
	m, err := mesh.New(nodes, square.Cells)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// column is the correlation of every node with one.
func column(r *Root, node int) []float64 {
	c := make([]float64, r.Len())
	c[node] = 1
	r.Transpose(c, c)
	r.Apply(c, c)
	return c
}

func TestEveryVarianceIsOne(t *testing.T) {
	m := graded(t)
	land := make([]bool, len(m.Nodes))
	for i := range land {
		land[i] = i%7 == 0
	}
	for _, land := range [][]bool{nil, land} {
		for _, length := range []float64{1e-3, 200, 3000, 1e5, 1e300} {
			r := New(m, length, land)
			for node := range m.Nodes {
				if v := column(r, node)[node]; !(math.Abs(v-1) < 1e-5) {
					t.Fatalf("length %g: node %d has variance %v", length, node, v)
				}
			}
		}
	}
}

func TestTransposeIsExact(t *testing.T) {
	r, rng := New(graded(t), 2000, nil), rand.New(rand.NewPCG(1, 1))
	v, x := make([]float64, r.Len()), make([]float64, r.Len())
	for i := range v {
		v[i], x[i] = rng.NormFloat64(), rng.NormFloat64()
	}
	uv, ux := make([]float64, r.Len()), make([]float64, r.Len())
	r.Apply(uv, v)
	r.Transpose(ux, x)
	if a, b := floats.Dot(uv, x), floats.Dot(v, ux); math.Abs(a-b) > 1e-12*math.Abs(a) {
		t.Errorf("⟨Uv, x⟩ = %v but ⟨v, Uᵀx⟩ = %v", a, b)
	}
}

func TestLengthIsOnTheGround(t *testing.T) {
	const n, middle = 80, 40*81 + 40
	want := map[int]float64{4: 0.7319, 8: 0.4443, 16: 0.1397} // √2·s·K₁(√2·s) at s = ½, 1 and 2
	for _, scale := range []float64{1, 0.5} {
		m := rectangle(t, 10000/scale, 10000/scale, n, n)
		m.Scale = make([]float64, len(m.Nodes))
		floats.AddConst(scale, m.Scale)
		c := column(New(m, 1000, nil), middle)
		for cells, w := range want {
			for _, got := range []float64{c[middle+cells], c[middle-cells*(n+1)]} {
				if math.Abs(got-w) > 0.02 {
					t.Errorf("scale %v: correlation %.3f at %d m, want %.3f", scale, got, 125*cells, w)
				}
			}
		}
	}
}

// An island along y = 2 km, with an inlet at its east end, parts two points
// that are 400 m apart.
func TestIslandIsABarrier(t *testing.T) {
	const nx, sea, bay = 100, 18*101 + 20, 22*101 + 20
	open := rectangle(t, 10000, 4000, nx, 40)
	land := make([]bool, len(open.Nodes))
	for i := range 90 {
		land[20*(nx+1)+i] = true
	}
	var cells [][3]int
	for cell, nodes := range open.Cells {
		if p := open.Centroid(cell); p.Y < 2000 || p.Y > 2100 || p.X > 9000 {
			cells = append(cells, nodes)
		}
	}
	cut, err := mesh.New(open.Nodes, cells)
	if err != nil {
		t.Fatal(err)
	}
	if c := column(New(open, 1500, nil), sea)[bay]; c < 0.8 {
		t.Errorf("open water: correlation %v", c)
	}
	for name, r := range map[string]*Root{"meshed": New(open, 1500, land), "cut out": New(cut, 1500, nil)} {
		if c := column(r, sea); math.Abs(c[bay]) > 0.001 || c[sea+4] < 0.8 {
			t.Errorf("%s: correlation %v across the island and %v along it", name, c[bay], c[sea+4])
		}
		if c := column(r, sea+75)[bay+75]; c < 0.5 {
			t.Errorf("%s: correlation %v through the inlet", name, c)
		}
	}
}

// flawed is the graded mesh with land, and with two nodes of no cell.
func flawed(t *testing.T) (*mesh.Mesh, []bool) {
	m := graded(t)
	m.Nodes = append(m.Nodes, mesh.Point{X: 50, Y: 50}, mesh.Point{X: 1e5})
	land := make([]bool, len(m.Nodes))
	for i := range land {
		land[i] = i%7 == 0 || i/25 == 9
	}
	return m, land
}

func normal(rng *rand.Rand, columns, n int) [][]float64 {
	all := make([][]float64, columns)
	for j := range all {
		for range n {
			all[j] = append(all[j], rng.NormFloat64())
		}
	}
	return all
}

func TestRootIsTheDenseOne(t *testing.T) {
	const length = 1500
	m, land := flawed(t)
	n := len(m.Nodes)
	o := assemble(m, land, domain.New(nil, m, nil).Nodes, n)
	a, u := mat.NewSymDense(n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		a.SetSym(i, i, o.mass[i]+length*length/2*o.total[i])
		u.Set(i, i, math.Sqrt(o.mass[i]))
		for l := o.start[i]; l < o.start[i+1]; l++ {
			a.SetSym(i, int(o.to[l]), -length*length/2*o.conductance[l])
		}
	}
	if err := u.Solve(a, u); err != nil {
		t.Fatal(err)
	}
	r := New(m, length, land)
	for i := range n {
		want, got := u.RawRowView(i), make([]float64, n)
		floats.Scale(1/floats.Norm(want, 2), want)
		got[i] = 1
		if r.Transpose(got, got); !floats.EqualApprox(got, want, 1e-11) {
			t.Fatalf("row %d is off by %g", i, floats.Distance(got, want, math.Inf(1)))
		}
	}
}

func TestManyColumnsHaveTheBitsOfEach(t *testing.T) {
	r := New(graded(t), 2000, nil)
	v := normal(rand.New(rand.NewPCG(1, 2)), 2*batch+3, r.Len())
	all, one := normal(rand.New(rand.NewPCG(3, 4)), len(v), r.Len()), make([]float64, r.Len())
	r.ApplyAll(all, v)
	r.TransposeAll(all, all)
	for j := range v {
		r.Apply(one, v[j])
		if r.Transpose(one, one); !slices.Equal(one, all[j]) {
			t.Errorf("column %d differs", j)
		}
	}
}

func TestRanksAgreeWithOneProcess(t *testing.T) {
	m, land := flawed(t)
	// The weir puts nodes in separators that no cell puts there.
	weirs := []mesh.Weir{{Internal: true, Nodes: []mesh.WeirNode{{Node: 3, Pair: 420}, {Node: 4, Pair: 30}}}}
	for _, size := range []int{2, 3, 5, 16, 200} {
		err := ranks.Simulate(size, func(g *ranks.Group) error {
			part := domain.New(g, m, weirs)
			family := NewFamily(m, part, land)
			return errors.Join(compare(part, family.Root(300), New(m, 300, land)), compare(part, family.Root(8000), New(m, 8000, land)))
		})
		if err != nil {
			t.Errorf("on %d ranks: %v", size, err)
		}
	}
}

// compare sets a root on a part against the whole one, and its transpose against itself.
func compare(part *domain.Part, r, whole *Root) error {
	const columns = 3
	field, g := part.Field(1), part.Group
	all, seeds := normal(rand.New(rand.NewPCG(1, 2)), columns, whole.Len()), rand.New(rand.NewPCG(3, uint64(g.Rank())))
	x, uv, ux := normal(seeds, columns, len(part.Nodes)), normal(seeds, columns, len(part.Nodes)), normal(seeds, columns, r.Len())
	var v [][]float64
	for _, column := range all {
		v = append(v, field.Pick(column)[:r.Len()])
	}
	r.ApplyAll(uv, v)
	r.TransposeAll(ux, x)
	var errs []error
	for j := range columns {
		if whole.Apply(all[j], all[j]); !floats.EqualApprox(uv[j], field.Pick(all[j]), 1e-10) {
			errs = append(errs, errors.New("U v differs"))
		}
		if !slices.Equal(uv[j], field.Pick(field.GatherAll(uv[j]))) {
			errs = append(errs, errors.New("the copies of U v differ from their owners"))
		}
		if a, b := g.Dot(uv[j], x[j]), g.Dot(v[j], ux[j]); !(math.Abs(a-b) < 1e-10) {
			errs = append(errs, fmt.Errorf("⟨Uv, x⟩ = %v but ⟨v, Uᵀx⟩ = %v", a, b))
		}
	}
	return errors.Join(errs...)
}

func BenchmarkRoot(b *testing.B) {
	for _, n := range []int{99, 315, 707} {
		b.Run(fmt.Sprintf("nodes=%d", (n+1)*(n+1)), func(b *testing.B) {
			m := rectangle(b, 1e4, 1e4, n, n)
			var f *Family
			var r *Root
			v, x := normal(rand.New(rand.NewPCG(1, 2)), batch, len(m.Nodes)), normal(rand.New(rand.NewPCG(1, 2)), batch, len(m.Nodes))
			for _, stage := range []struct {
				name string
				do   func()
			}{
				{"family", func() { f = NewFamily(m, domain.New(nil, m, nil), nil) }},
				{"root", func() { r = f.Root(1000) }},
				{"apply", func() { r.Apply(x[0], v[0]) }},
				{fmt.Sprint("apply", batch), func() { r.ApplyAll(x, v) }},
			} {
				b.Run(stage.name, func(b *testing.B) {
					for b.Loop() {
						stage.do()
					}
					b.ReportMetric(float64(f.stored)/float64(len(m.Nodes)), "entries/node")
				})
			}
		})
	}
}
