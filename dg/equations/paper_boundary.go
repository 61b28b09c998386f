package main

import . "swe-da/tools/kernelgen/expr"

// Outside is what is given on an edge of the boundary.
type Outside struct {
	Bed    [2]Expr `is:"depth below datum at each end"`
	Signal [2]Expr `is:"a level, or an inflow for each metre of the edge"`
}

// Trace is a vector's part on an edge of the boundary.
type Trace struct {
	Z [2][3]Expr `is:"by end, then h, u, v or their equations"`
}

// BoundaryMatrix is the derivative of the integrals over an edge of the boundary.
type BoundaryMatrix struct {
	A        [3][3][3]Expr `is:"by the sum of two ends, unknown, equation"`
	ByBed    [3][3]Expr    `is:"by the sum of two ends, equation"`
	BySignal [3][3]Expr    `is:"the same"`
}

// given is the outside at a point.
type given struct{ bed, signal, alpha Expr }

// condition gives F̂ and δp on the boundary.
type condition func(e *Edge, own water, g given) (flux [3]Expr, pressure Expr)

// withOutward is w with its outward velocity changed by change.
func (e *Edge) withOutward(w water, change Expr) water {
	w.u, w.v = Sum(w.u, Mul(change, e.Normal[0])), Sum(w.v, Mul(change, e.Normal[1]))
	return w
}

// wall mirrors the normal velocity, which keeps the speed.
func wall(e *Edge, own water, _ given) ([3]Expr, Expr) {
	flux := e.laxFriedrichs(own, e.withOutward(own, Times(-2, e.outward(own))))
	flux[0] = Zero // what it comes to, but for rounding
	return flux, Zero
}

// level takes the outside's level and the inside's velocity.
func level(e *Edge, own water, g given) ([3]Expr, Expr) {
	other := newWater(Sum(g.bed, g.signal), own.u, own.v, g.alpha)
	return e.advected(other), pressureJump(own, other)
}

// discharge mirrors the normal velocity about that of the inflow, so that just
// that much water enters.
func discharge(e *Edge, own water, g given) ([3]Expr, Expr) {
	other := e.withOutward(own, Times(-2, Sum(e.outward(own), Div(g.signal, own.d))))
	return e.laxFriedrichs(own, other), Zero
}

// flather meets a sea at the given level that has no normal velocity. The
// upwind flux then imposes u·n = sqrt(g/d) (η − level).
func flather(e *Edge, own water, g given) ([3]Expr, Expr) {
	still := e.withOutward(own, Neg(e.outward(own)))
	other := newWater(Sum(g.bed, g.signal), still.u, still.v, g.alpha)
	return e.laxFriedrichs(own, other), Times(0.5, pressureJump(own, other))
}

func (c condition) integrands(e *Edge, z *Trace, o *Outside) (f, unknowns [3][3]Expr, outside [3]given) {
	for q, p := range segment {
		outside[q] = given{Var(p.at(o.Bed[:])), Var(p.at(o.Signal[:])), p.at(e.Alpha[:])}
		h, u, v := p.unknowns(z.Z[:])
		own := newWater(h, u, v, outside[q].alpha)
		flux, pressure := c(e, own, outside[q])
		f[q], unknowns[q] = e.total(p, flux, pressure), own.unknowns()
	}
	return f, unknowns, outside
}

func (c condition) residual(dst *Trace, e *Edge, z *Trace, o *Outside) {
	f, _, _ := c.integrands(e, z, o)
	for i := range 2 {
		for eq := range 3 {
			dst.Z[i][eq] = segment.mean(func(q int) Expr { return f[q][eq] }, i)
		}
	}
}

func (c condition) jacobian(dst *BoundaryMatrix, e *Edge, z *Trace, o *Outside) {
	f, unknowns, outside := c.integrands(e, z, o)
	moments(&dst.A, func(q, k, eq int) Expr { return Diff(f[q][eq], unknowns[q][k]) })
	for ends := range 3 {
		for eq := range 3 {
			dst.ByBed[ends][eq] = moment(ends, func(q int) Expr { return Diff(f[q][eq], outside[q].bed) })
			dst.BySignal[ends][eq] = moment(ends, func(q int) Expr { return Diff(f[q][eq], outside[q].signal) })
		}
	}
}

// WallResidual integrates the flux at a wall.
func WallResidual(dst *Trace, e *Edge, z *Trace, o *Outside) { condition(wall).residual(dst, e, z, o) }

// WallJacobian is the derivative of WallResidual.
func WallJacobian(dst *BoundaryMatrix, e *Edge, z *Trace, o *Outside) {
	condition(wall).jacobian(dst, e, z, o)
}

// LevelResidual integrates the flux where the level is given.
func LevelResidual(dst *Trace, e *Edge, z *Trace, o *Outside) {
	condition(level).residual(dst, e, z, o)
}

// LevelJacobian is the derivative of LevelResidual.
func LevelJacobian(dst *BoundaryMatrix, e *Edge, z *Trace, o *Outside) {
	condition(level).jacobian(dst, e, z, o)
}

// DischargeResidual integrates the flux where the inflow is given.
func DischargeResidual(dst *Trace, e *Edge, z *Trace, o *Outside) {
	condition(discharge).residual(dst, e, z, o)
}

// DischargeJacobian is the derivative of DischargeResidual.
func DischargeJacobian(dst *BoundaryMatrix, e *Edge, z *Trace, o *Outside) {
	condition(discharge).jacobian(dst, e, z, o)
}

// FlatherResidual integrates the flux where waves leave.
func FlatherResidual(dst *Trace, e *Edge, z *Trace, o *Outside) {
	condition(flather).residual(dst, e, z, o)
}

// FlatherJacobian is the derivative of FlatherResidual.
func FlatherJacobian(dst *BoundaryMatrix, e *Edge, z *Trace, o *Outside) {
	condition(flather).jacobian(dst, e, z, o)
}
