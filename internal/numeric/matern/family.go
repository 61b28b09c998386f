package matern

import (
	"math"
	"slices"
	"sync"

	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// Family is what the roots of all lengths share: the operator, and the plan of its elimination.
//
// The rows of a vector are the part's interior nodes in the order of a nested
// dissection, then all the nodes of each of its separators, and then the part's copies.
type Family struct {
	operator
	fronts         []front // children come before their parents
	rows           int
	widest, stored int // the largest front's size, and the values in all panels

	rowOf    []int32 // by node of the part
	halo     ranks.Halo
	sqrtMass []float64 // by owned node
	scratch  sync.Pool
}

// front is the dense matrix in which some consecutive rows are eliminated.
type front struct {
	first, own int
	border     []int32 // the later rows that those are coupled to, ascending
	places     []int32 // where each of them lies in the parent
	children   []int32
	panelAt    int
	joint      *joint // nil unless several ranks repeat the front
}

func (f *front) size() int { return f.own + len(f.border) }

// NewFamily prepares for roots on a part of a mesh. land is nil, or marks the mesh's nodes that the water never
// reaches: nothing diffuses between them and the others, so an island is a barrier even where it is meshed.
func NewFamily(m *mesh.Mesh, part *domain.Part, land []bool) *Family {
	d := dissect(m, part)
	f := &Family{operator: assemble(m, land, d.rowOf, d.rows), fronts: d.fronts, rows: d.rows}
	f.scratch.New = func() any { return new(buffer) }
	f.findBorders()
	f.rowOf, f.sqrtMass = make([]int32, len(part.Nodes)), make([]float64, part.Owned)
	for i, node := range part.Nodes {
		if i < part.Owned {
			f.rowOf[i], f.sqrtMass[i] = d.rowOf[node], math.Sqrt(f.mass[d.rowOf[node]])
		} else {
			f.rowOf[i] = int32(f.rows)
			f.rows++
		}
	}
	f.halo = part.Renumbered(f.rowOf)
	for i := range f.halo.Neighbours {
		f.halo.Neighbours[i].Lo += d.rows - part.Owned
		f.halo.Neighbours[i].Hi += d.rows - part.Owned
	}
	return f
}

// findBorders completes the fronts, and has each link name its place in the front that takes it.
func (f *Family) findBorders() {
	seen, place := make([]int32, f.rows), make([]int32, f.rows)
	var border []int32
	for i := range f.fronts {
		fr := &f.fronts[i]
		end := int32(fr.first + fr.own)
		linked := f.to[f.start[fr.first]:f.start[end]]
		border = border[:0]
		reach := func(rows []int32) {
			for _, row := range rows {
				if row >= end && seen[row] != int32(i+1) {
					seen[row], border = int32(i+1), append(border, row)
				}
			}
		}
		reach(fr.border)
		reach(linked)
		for _, child := range fr.children {
			reach(f.fronts[child].border)
		}
		slices.Sort(border)
		fr.border = slices.Clone(border)

		for k := range fr.own {
			place[fr.first+k] = int32(k)
		}
		for k, row := range border {
			place[row] = int32(fr.own + k)
		}
		copy(linked, pick(place, linked))
		for _, child := range fr.children {
			f.fronts[child].places = pick(place, f.fronts[child].border)
		}
		if fr.joint != nil {
			fr.joint.places = pick(place, fr.joint.theirs)
		}
		fr.panelAt, f.stored, f.widest = f.stored, f.stored+fr.own*fr.size(), max(f.widest, fr.size())
	}
}

func pick(all, indices []int32) []int32 {
	picked := make([]int32, len(indices))
	for k, i := range indices {
		picked[k] = all[i]
	}
	return picked
}
