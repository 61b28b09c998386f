package main

import . "swe-da/tools/kernelgen/expr"

// Sources are the changes that drive the tangent of a cell's equations.
type Sources struct {
	Newer    State   `is:"the state one step before"`
	Older    State   `is:"two steps before"`
	Friction [3]Expr `is:"the logarithm of the coefficient, by corner"`
	Bed      [3]Expr `is:"the depth, by corner"`
}

// Inertia is the derivative of a cell's equations by the earlier states.
type Inertia struct {
	Newer  MassMatrix `is:"at the state one step before"`
	Older  MassMatrix `is:"two steps before"`
	Weight [2]Expr    `is:"c / Δt of each"`
}

// couplings lists the entries of ∂G/∂sources, so that one list serves the tangent and the adjoint.
func couplings(m *Inertia, s *Sensitivity, c *Cell, x *Sources, visit func(corner, equation int, source *Expr, weight, entry Expr)) {
	one := Const(1)
	for i := range 3 {
		for j := range 3 {
			for e := range 3 {
				for k := range 3 {
					visit(i, e, &x.Newer.Z[j][k], m.Weight[0], m.Newer.entry(i, e, j, k))
					visit(i, e, &x.Older.Z[j][k], m.Weight[1], m.Older.entry(i, e, j, k))
				}
			}
			for k, grad := range [2]Expr{c.GradX[j], c.GradY[j]} {
				visit(i, 1+k, &x.Friction[j], one, s.Friction[k][j][i])
				visit(i, 1+k, &x.Bed[j], Neg(s.Slope[i]), grad) // which lowers the surface, h being fixed
			}
		}
	}
}

func subtract(total *Expr, term Expr) {
	if *total == nil {
		*total = Zero
	}
	*total = Sub(*total, term)
}

// Push is −∂G/∂sources times x.
func Push(dst *State, m *Inertia, s *Sensitivity, c *Cell, x *Sources) {
	couplings(m, s, c, x, func(i, e int, source *Expr, weight, entry Expr) {
		subtract(&dst.Z[i][e], Mul(entry, Mul(weight, *source)))
	})
}

// Pull is the transpose of Push.
func Pull(dst *Sources, m *Inertia, s *Sensitivity, c *Cell, x *State) {
	couplings(m, s, c, dst, func(i, e int, source *Expr, weight, entry Expr) {
		subtract(source, Mul(entry, Mul(weight, x.Z[i][e])))
	})
}
