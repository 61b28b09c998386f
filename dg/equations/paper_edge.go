package main

import . "swe-da/tools/kernelgen/expr"

// Edge is what stays fixed of an edge. Its two ends run anticlockwise round
// the cell on its left.
type Edge struct {
	Normal [2]Expr `is:"the unit normal, out of the left cell"`
	Length [2]Expr `is:"the length on the map times the scale at each end"`
	Alpha  [2]Expr `is:"wetting and drying length"`
}

// Traces is a vector's part on both sides of an edge.
type Traces struct {
	Z [2][2][3]Expr `is:"by side (left, right), end, then h, u, v or their equations"`
}

// EdgeMatrix is the derivative of an edge's integrals. It is symmetric in its
// two ends, so that they count only by their sum.
type EdgeMatrix struct {
	A [2][2][3][3][3]Expr `is:"by the unknown's side, the equation's side, the sum of their ends, unknown, equation"`
}

func (e *Edge) outward(w water) Expr { return Sum(Mul(w.u, e.Normal[0]), Mul(w.v, e.Normal[1])) }

// advected is F = q (u·n).
func (e *Edge) advected(w water) (f [3]Expr) {
	for k, q := range w.conserved() {
		f[k] = Mul(q, e.outward(w))
	}
	return f
}

// laxFriedrichs is F̂ = ½ (F_own + F_other) + ½ C (q_own − q_other), where C is
// the faster wave of the two sides.
func (e *Edge) laxFriedrichs(own, other water) (f [3]Expr) {
	wave := func(w water) Expr { return Sum(w.speed, Sqrt(Times(gravity, w.d))) }
	fastest := Max(wave(own), wave(other))
	for k := range f {
		jump := Sub(own.conserved()[k], other.conserved()[k])
		f[k] = Times(0.5, Sum(e.advected(own)[k], e.advected(other)[k], Mul(fastest, jump)))
	}
	return f
}

// pressureJump is Δ = g (d_own + d_other)/2 · (h_other − h_own). The jump of
// g η (d − η/2) is the same in wet water, but is unstable on dry land above datum.
func pressureJump(own, other water) Expr {
	return Mul(Times(gravity/2, Sum(own.d, other.d)), Sub(other.h, own.h))
}

// total is F̂ + (0, δp n), times the edge's length.
func (e *Edge) total(p point, flux [3]Expr, pressure Expr) [3]Expr {
	length := p.at(e.Length[:])
	push := Mul(length, pressure)
	return [3]Expr{
		Mul(length, flux[0]),
		Sum(Mul(length, flux[1]), Mul(push, e.Normal[0])),
		Sum(Mul(length, flux[2]), Mul(push, e.Normal[1])),
	}
}

// interior gives each side's integrand and unknowns at each quadrature point.
func interior(e *Edge, z *Traces) (f, unknowns [3][2][3]Expr) {
	for q, p := range segment {
		var w [2]water
		for side := range w {
			h, u, v := p.unknowns(z.Z[side][:])
			w[side] = newWater(h, u, v, p.at(e.Alpha[:]))
			unknowns[q][side] = w[side].unknowns()
		}
		// Seen from the right F̂ changes sign. So do Δ and n, whose product does not.
		flux, half := e.laxFriedrichs(w[0], w[1]), Times(0.5, pressureJump(w[0], w[1]))
		f[q][0] = e.total(p, flux, half)
		f[q][1] = e.total(p, [3]Expr{Neg(flux[0]), Neg(flux[1]), Neg(flux[2])}, half)
	}
	return f, unknowns
}

// EdgeResidual integrates the flux between two cells.
func EdgeResidual(dst *Traces, e *Edge, z *Traces) {
	f, _ := interior(e, z)
	for side := range 2 {
		for i := range 2 {
			for eq := range 3 {
				dst.Z[side][i][eq] = segment.mean(func(q int) Expr { return f[q][side][eq] }, i)
			}
		}
	}
}

// EdgeJacobian is the derivative of EdgeResidual.
func EdgeJacobian(dst *EdgeMatrix, e *Edge, z *Traces) {
	f, unknowns := interior(e, z)
	for by := range 2 {
		for side := range 2 {
			moments(&dst.A[by][side], func(q, k, eq int) Expr { return Diff(f[q][side][eq], unknowns[q][by][k]) })
		}
	}
}

// moments integrates a 3×3 matrix against the three products of an edge's basis functions.
func moments(dst *[3][3][3]Expr, entry func(q, k, eq int) Expr) {
	for ends := range 3 {
		for k := range 3 {
			for eq := range 3 {
				dst[ends][k][eq] = moment(ends, func(q int) Expr { return entry(q, k, eq) })
			}
		}
	}
}

// moment integrates f against the basis functions of the two ends that add up to ends.
func moment(ends int, f func(q int) Expr) Expr { return segment.mean(f, ends/2, (ends+1)/2) }
