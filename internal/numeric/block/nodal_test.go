package block

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/team"
	"swe-da/mesh"
)

// coupled is a mesh with pairs of nodes that are far apart, as across a weir, and a node that no cell has.
type coupled struct {
	*mesh.Mesh
	weirs  []mesh.Weir
	blocks map[[2]int32][9]float64 // by row and column
}

func newCoupled(t *testing.T, nx, ny int) coupled {
	m, err := mesh.Rectangle(float64(nx), float64(ny), nx, ny)
	if err != nil {
		t.Fatal(err)
	}
	last, rng := len(m.Nodes)-1, rand.New(rand.NewPCG(1, 1))
	m.Nodes = append(m.Nodes, mesh.Point{})
	c := coupled{m, []mesh.Weir{{Internal: true, Nodes: []mesh.WeirNode{{Node: 0, Pair: last}, {Node: 5, Pair: last - 30}, {Node: last - 30, Pair: 40}, {Node: 41, Pair: 42}}}}, map[[2]int32][9]float64{}}
	join := func(nodes ...int) {
		for _, row := range nodes {
			for _, column := range nodes {
				var b [9]float64
				for k := range b {
					if b[k] = rng.NormFloat64(); row == column && k%4 == 0 {
						b[k] += 10
					}
				}
				c.blocks[[2]int32{int32(row), int32(column)}] = b
			}
		}
	}
	for _, cell := range m.Cells {
		join(cell[:]...)
	}
	for _, n := range c.weirs[0].Nodes {
		join(n.Node, n.Pair)
	}
	join(last + 1)
	return c
}

func (c coupled) times(x []float64, transposed bool) []float64 {
	y := make([]float64, len(x))
	for at, b := range c.blocks {
		for k, value := range b {
			row, column := 3*int(at[0])+k%3, 3*int(at[1])+k/3
			if transposed {
				row, column = column, row
			}
			y[row] += value * x[column]
		}
	}
	return y
}

// check multiplies and solves on the caller's part, both ways, with factors made both ways.
func (c coupled) check(g *ranks.Group, threads, columns int) error {
	part := domain.New(g, c.Mesh, c.weirs)
	p, _ := NewNodalPattern(c.Mesh, part, domain.Pairs(c.weirs), threads)
	a, space := p.Matrix(), NewSpace(p, team.New(threads))
	for row, local := range p.Order {
		for _, column := range p.Neighbours(row) {
			a.Blocks()[p.BlockAt(int32(row), column)] = c.blocks[[2]int32{part.Nodes[local], part.Nodes[p.Order[column]]}]
		}
	}
	owned := func(whole []float64) []float64 {
		x := p.Vector()
		for i, local := range p.Order[:p.Owned] {
			copy(x[3*i:3*i+3], whole[3*part.Nodes[local]:])
		}
		return x
	}
	frontal, factors, rng, n := NewFrontal(space), p.Factors(), rand.New(rand.NewPCG(2, 2)), p.OwnedLen()
	for way := range 4 {
		var want, got [][]float64
		transposed := way%2 == 1
		for range columns {
			whole, y := make([]float64, 3*len(c.Nodes)), p.Vector()
			for i := range whole {
				whole[i] = rng.NormFloat64()
			}
			if space.Mul(y, a, owned(whole), transposed); !floats.EqualApprox(y, owned(c.times(whole, transposed)), 1e-12) {
				return fmt.Errorf("transposed %v: the product differs", transposed)
			}
			want, got = append(want, owned(whole)), append(got, y)
		}
		frontal.Factorise(factors, a, way >= 2)
		frontal.Solve(got, got, factors, transposed)
		tolerance := 1e-4
		if p.Halo.Group.Any(p.halved()) {
			tolerance = 0.1
		}
		for j := range got {
			if !floats.EqualApprox(got[j][:n], want[j][:n], tolerance) {
				return fmt.Errorf("way %d: the solution is off by %g", way, floats.Distance(got[j][:n], want[j][:n], 2))
			}
		}
	}
	return nil
}

func TestNodalMatricesMultiplyAndSolveOnAnyRanksAndThreads(t *testing.T) {
	small, large := newCoupled(t, 11, 7), newCoupled(t, 60, 50)
	defer func(was int) { halfFrom = was }(halfFrom)
	for _, c := range []struct {
		coupled
		ranks, threads, columns int
		half                    bool
	}{
		{small, 1, 2, 1, false}, {small, 2, 1, 1, false}, {small, 7, 1, 3, false}, {small, 64, 1, 1, false}, {small, 200, 1, 1, false},
		{large, 2, 3, 1, false}, {large, 3, 1, 9, false}, {large, 13, 2, 1, false}, {large, 4, 1, 1, true}, {large, 5, 1, 4, true},
	} {
		if halfFrom = 10 << 20; c.half {
			halfFrom = 0
		}
		if err := ranks.Simulate(c.ranks, func(g *ranks.Group) error { return c.check(g, c.threads, c.columns) }); err != nil {
			t.Errorf("%d cells on %d ranks: %.300v", len(c.Cells), c.ranks, err)
		}
	}
}
