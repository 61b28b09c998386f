package domain

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// graded is a mesh whose cells shrink twentyfold towards one end, with a weir that joins its far corners.
func graded(t *testing.T) (*mesh.Mesh, []mesh.Weir) {
	m, err := mesh.Rectangle(3, 10, 90, 60)
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range m.Nodes {
		m.Nodes[i].X = math.Exp(p.X)
	}
	return m, []mesh.Weir{{Internal: true, Nodes: []mesh.WeirNode{{Node: 0, Pair: len(m.Nodes) - 1}}}}
}

func TestPartsAreEvenAndCompact(t *testing.T) {
	m, weirs := graded(t)
	for _, size := range []int{2, 3, 7, 16} {
		parts := make([]*Part, size)
		if err := ranks.Simulate(size, func(g *ranks.Group) error { parts[g.Rank()] = New(g, m, weirs); return nil }); err != nil {
			t.Fatal(err)
		}
		owners, even := make([]int, len(m.Nodes)), float64(len(m.Nodes)/size)
		for rank, p := range parts {
			for _, node := range p.Nodes[:p.Owned] {
				owners[node]++
			}
			if rim := 4 * math.Sqrt(even); math.Abs(float64(p.Owned)-even) > rim || float64(len(p.Nodes)-p.Owned) > 1.5*rim {
				t.Errorf("rank %d of %d owns %d nodes and copies %d, where %g would be even", rank, size, p.Owned, len(p.Nodes)-p.Owned, even)
			}
			if root := p.Separators[len(p.Separators)-1]; len(root.Border) > 0 || !slices.Contains(root.Nodes, 0) {
				t.Errorf("rank %d of %d: the first cut must have the weir, and no border", rank, size)
			}
		}
		if slices.Min(owners) != 1 || slices.Max(owners) != 1 {
			t.Errorf("%d ranks: a node has from %d to %d owners", size, slices.Min(owners), slices.Max(owners))
		}
	}
}

func TestFillCopiesAndFoldIsItsTranspose(t *testing.T) {
	m, weirs := graded(t)
	err := ranks.Simulate(5, func(g *ranks.Group) (err error) {
		p, rng := New(g, m, weirs), rand.New(rand.NewPCG(1, uint64(g.Rank())))
		x, y := make([]float64, 2*len(p.Nodes)), make([]float64, 2*len(p.Nodes))
		for i := range x {
			x[i], y[i] = rng.NormFloat64(), rng.NormFloat64()
		}
		before := slices.Clone(x)
		if p.Fill(2, x); !slices.Equal(x, p.Field(2).Pick(p.Field(2).GatherAll(before))) {
			err = errors.New("the copies are not the owners' values")
		}
		forth := g.Dot(x, y)
		p.Fold(2, y)
		if back := g.Dot(before, y); math.Abs(forth-back) > 1e-10 {
			err = errors.Join(err, fmt.Errorf("the products are %g and %g", forth, back))
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
