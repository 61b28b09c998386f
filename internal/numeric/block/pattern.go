// Package block is the linear algebra of finite elements on triangles:
// block-sparse matrices, a sparse factorisation, and the iterations that it
// preconditions.
//
// In a discontinuous method a cell has three corners with three unknowns each. It
// is coupled to itself, and through each side to the two corners that its neighbour
// has there. In a continuous one the mesh's nodes take the place of the corners.
package block

import (
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
)

// Size is the number of unknowns of a cell.
const Size = 9

// Across is what lies across a side of a cell.
type Across = domain.Across

// Pattern is the sparsity that matrices on one mesh share, with the plan for
// factorising them. It never changes, so goroutines may share it.
//
// It renumbers the cells so that neighbours lie close in memory. Matrices and
// vectors are in the new order.
type Pattern struct {
	// Order gives the original number of each cell or, in a nodal pattern, each node's place in the part.
	Order []int32
	// The first Owned of those are the caller's, and Halo ties the rest to other ranks. Solves and
	// sums pass over the rest, and so does arithmetic. A matrix needs their blocks in the owned columns.
	Owned int
	Halo  ranks.Halo

	links []link // three for each cell
	graph *graph // in place of links, in a nodal pattern
	plan
}

// link finds what lies across a side. On the boundary it points at the side
// itself, whose block is zero.
type link struct {
	unknowns [2]int32 // where, in a vector, the corners facing this side's two ends begin
	twin     int32    // where, in a matrix, the neighbour's block for this side begins
}

// MaxCells is the most cells whose matrix entries an int32 can count.
const MaxCells = (1<<31 - 1) / rowLen

// NewPattern analyses a mesh, given each cell's neighbours and centre.
func NewPattern(across [][3]Across, centres [][2]float64) *Pattern {
	order, tree := dissect(across, centres)
	rank := make([]int32, len(order))
	for i, c := range order {
		rank[c] = int32(i)
	}
	p := &Pattern{Order: order, Owned: len(order), links: make([]link, 0, 3*len(order))}
	for i, c := range order {
		for s, a := range across[c] {
			cell, side := int32(i), int32(s)
			if a.Cell >= 0 {
				cell, side = rank[a.Cell], a.Side
			}
			p.links = append(p.links, link{
				unknowns: [2]int32{Size*cell + 3*((side+1)%3), Size*cell + 3*side},
				twin:     rowLen*cell + int32(SideAt(int(side))),
			})
		}
	}
	for _, node := range tree {
		for i, corner := range node.corners {
			node.corners[i] = 3*rank[corner/3] + corner%3
		}
	}
	p.makePlan(tree, nil)
	return p
}

// Cells is the number of cells of a pattern that is not nodal.
func (p *Pattern) Cells() int { return len(p.Order) }

// Len is the number of unknowns.
func (p *Pattern) Len() int {
	if p.graph != nil {
		return 3 * len(p.Order)
	}
	return Size * len(p.Order)
}

// OwnedLen is the number of unknowns that the caller owns, which come first.
func (p *Pattern) OwnedLen() int {
	if p.graph != nil {
		return 3 * p.Owned
	}
	return p.Len()
}

// Vector returns a zero vector.
func (p *Pattern) Vector() []float64 { return make([]float64, p.Len()) }
