package main

import . "swe-da/tools/kernelgen/expr"

// MassMatrix is M = ∂m/∂z, where m = ∫ φ q. Each part is symmetric in its two
// corners, and is stored for the pairs 00, 01, 02, 11, 12, 22.
type MassMatrix struct {
	ByDepth    [3][6]Expr `is:"each equation by h"`
	ByVelocity [6]Expr    `is:"each momentum equation by its own velocity"`
}

var pair = [3][3]int{{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}

// stored is q times the ground area at each quadrature point, and the unknowns there.
func stored(c *Cell, z *State) (amount, unknowns [6][3]Expr) {
	for q, p := range triangle {
		h, u, v := p.unknowns(z.Z[:])
		w := newWater(h, u, v, p.at(c.Alpha[:]))
		unknowns[q] = w.unknowns()
		for e, value := range w.conserved() {
			amount[q][e] = Mul(Mul(c.Area, Square(p.at(c.Scale[:]))), value)
		}
	}
	return amount, unknowns
}

// Mass is m = ∫ φ q.
func Mass(dst *State, c *Cell, z *State) {
	amount, _ := stored(c, z)
	for i := range 3 {
		for e := range 3 {
			dst.Z[i][e] = triangle.mean(func(q int) Expr { return amount[q][e] }, i)
		}
	}
}

// MassJacobian is the derivative of Mass.
func MassJacobian(dst *MassMatrix, c *Cell, z *State) {
	amount, unknowns := stored(c, z)
	for i := range 3 {
		for j := range 3 {
			for e := range 3 {
				dst.ByDepth[e][pair[i][j]] = triangle.mean(func(q int) Expr { return Diff(amount[q][e], unknowns[q][0]) }, i, j)
			}
			dst.ByVelocity[pair[i][j]] = triangle.mean(func(q int) Expr { return Diff(amount[q][1], unknowns[q][1]) }, i, j)
		}
	}
}

// entry is the derivative of equation e at corner i by unknown k at corner j.
func (m *MassMatrix) entry(i, e, j, k int) Expr {
	switch k {
	case 0:
		return m.ByDepth[e][pair[i][j]]
	case e:
		return m.ByVelocity[pair[i][j]]
	}
	return Zero
}
