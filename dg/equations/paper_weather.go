package main

import . "swe-da/tools/kernelgen/expr"

// Air is the weather over a cell, divided by the density of water.
type Air struct {
	Stress   [2][3]Expr `is:"the wind's stress, by direction and corner"`
	Pressure [3]Expr    `is:"by corner"`
}

// Force is what the weather adds to the momentum.
type Force struct {
	F       [2][6]Expr `is:"by direction and quadrature point"`
	ByDepth [2][6]Expr `is:"its derivative by d"`
}

func (f *Force) at(direction, q int, w water) Expr {
	return Known(f.F[direction][q], Partial{By: w.d, Is: f.ByDepth[direction][q]})
}

// Weather is the wind's stress less d ∇P, faded out over dry land.
func Weather(dst *Force, c *Cell, f *Flow, air *Air) {
	for q, p := range triangle {
		d := f.Depth[q]
		for k, grad := range [][3]Expr{c.GradX, c.GradY} {
			push := Mul(gradient(air.Pressure, grad), Div(One, p.at(c.Scale[:])))
			dst.F[k][q] = Mul(fade(d, p.at(c.Alpha[:])), Sub(p.at(air.Stress[k][:]), Mul(d, push)))
			dst.ByDepth[k][q] = Diff(dst.F[k][q], d)
		}
	}
}
