package main

import . "swe-da/tools/kernelgen/expr"

// The changes that drive a tangent have the layout of Corners, but for two places.
const (
	byFriction = held      // of the friction coefficient
	byBed      = headAbove // of the bed's depth
)

// NodeBlocks is the derivative of a cell's equations by the state.
type NodeBlocks struct {
	A [3][3]State `is:"by the equations' corner and the unknowns', then by unknown and equation"`
}

// Coupled is the derivative of a cell's equations by what its step reads. That by
// the water held before is a constant of each node, and is not here.
type Coupled struct {
	Mean [4][9]Expr    `is:"by the cell's mean of each of meanSources, then equation"`
	Own  [3][5][9]Expr `is:"by corner, each of ownSources, then equation"`
}

var (
	meanSources = [4]int{byFriction, carried, stressX, stressX + 1}
	ownSources  = [5]int{byBed, newerU, newerU + 1, olderU, olderU + 1}
)

func (gate gating) jacobian(dst *NodeBlocks, c *Triangle, z *State, n *Corners, s *Stepping) {
	var b Balance
	gate.balance(&b, c, z, n, s)
	for column := range 9 {
		for row := range 9 {
			dst.A[row/3][column/3].Z[column%3][row%3] = Diff(b.Z[row/3][row%3], z.Z[column/3][column%3])
		}
	}
}

func (gate gating) coupled(dst *Coupled, c *Triangle, z *State, n *Corners, s *Stepping) {
	var b Balance
	gate.balance(&b, c, z, n, s)
	for row := range 9 {
		f := b.Z[row/3][row%3]
		dst.Mean[0][row] = Diff(f, c.Friction)
		for k, source := range meanSources[1:] {
			dst.Mean[1+k][row] = Diff(f, n.mean(source))
		}
		for j := range 3 {
			dst.Own[j][0][row] = Diff(f, c.Bed[j])
			for k, source := range ownSources[1:] {
				dst.Own[j][1+k][row] = Diff(f, *n.at(j, source))
			}
		}
	}
}

// allCorners stands for the mean of a source over the corners.
const allCorners = -1

// entries lists those of d, so that one list serves the tangent and the adjoint.
func (d *Coupled) entries(visit func(row, corner, source int, entry Expr)) {
	for row := range 9 {
		for k, source := range meanSources {
			visit(row, allCorners, source, d.Mean[k][row])
		}
		for j := range 3 {
			for k, source := range ownSources {
				visit(row, j, source, d.Own[j][k][row])
			}
		}
	}
}

// PushNodes is −∂G/∂sources times x.
func PushNodes(dst *State, d *Coupled, x *Corners) {
	d.entries(func(row, corner, source int, entry Expr) {
		change := x.mean(source)
		if corner != allCorners {
			change = *x.at(corner, source)
		}
		subtract(&dst.Z[row/3][row%3], Mul(entry, change))
	})
}

// PullNodes is the transpose of PushNodes.
func PullNodes(dst *Corners, d *Coupled, x *State) {
	var means [9]Expr
	d.entries(func(row, corner, source int, entry Expr) {
		total := &means[source]
		if corner != allCorners {
			total = dst.at(corner, source)
		}
		subtract(total, Mul(entry, x.Z[row/3][row%3]))
	})
	for source, total := range means {
		for j := 0; j < 3 && total != nil; j++ {
			*dst.at(j, source) = Times(1.0/3, total)
		}
	}
}

// Each kernel has a twin for open water, which spares the gates and gives the same.

func OpenStream(dst *Stream, c *Triangle, z *State)  { gating(openWater).stream(dst, c, z) }
func ShoreStream(dst *Stream, c *Triangle, z *State) { gating(shore).stream(dst, c, z) }

func OpenBalance(dst *Balance, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(openWater).balance(dst, c, z, n, s)
}

func ShoreBalance(dst *Balance, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(shore).balance(dst, c, z, n, s)
}

func OpenJacobian(dst *NodeBlocks, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(openWater).jacobian(dst, c, z, n, s)
}

func ShoreJacobian(dst *NodeBlocks, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(shore).jacobian(dst, c, z, n, s)
}

func OpenCoupled(dst *Coupled, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(openWater).coupled(dst, c, z, n, s)
}

func ShoreCoupled(dst *Coupled, c *Triangle, z *State, n *Corners, s *Stepping) {
	gating(shore).coupled(dst, c, z, n, s)
}
