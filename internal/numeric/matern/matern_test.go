package matern

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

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

func BenchmarkRoot(b *testing.B) {
	for _, n := range []int{70, 223, 707} {
		m := rectangle(b, 1e4, 1e4, n, n)
		var r *Root
		perNode := func(b *testing.B) {
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(m.Nodes)), "ns/node")
		}
		b.Run(fmt.Sprintf("cells=%d", len(m.Cells)), func(b *testing.B) {
			b.Run("new", func(b *testing.B) {
				for b.Loop() {
					r = New(m, 1000, nil)
				}
				perNode(b)
			})
			b.Run("apply", func(b *testing.B) {
				if r == nil {
					r = New(m, 1000, nil)
				}
				v, x := make([]float64, r.Len()), make([]float64, r.Len())
				floats.AddConst(1, v)
				for b.Loop() {
					r.Apply(x, v)
				}
				perNode(b)
				b.ReportMetric(float64(len(r.factor.values))/float64(r.Len()), "entries/node")
			})
		})
	}
}
