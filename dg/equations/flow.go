// Equations states the discrete shallow-water equations, once. Running it derives
// their Jacobians and writes both as vector kernels: go generate ./dg
//
// The files coastal_*.go hold the default scheme, and paper_*.go the paper's. In
// that one the unknowns are (h, u, v), linear on each triangle. With the flowing depth
// d(h) and q = (d, d u, d v), a cell's residual for the test function φ is
//
//	∫ φ ∂q/∂t − ∫ (u·∇φ) q + ∫ φ (0, g d ∇η + sources) + ∮ φ (F̂ + (0, δp n)).
//
// A field's "is" tag becomes its comment in the generated type.
package main

import . "swe-da/tools/kernelgen/expr"

const gravity = 9.81

// restSpeed rounds off |u|, which has no derivative at rest.
const restSpeed = 1e-8

// flowingDepth is d = (h + sqrt(h² + α²)) / 2, in a form that cancels for no h.
func flowingDepth(h, alpha Expr) Expr {
	root := Sqrt(Sum(Square(h), Square(alpha)))
	return asDepth(Sum(Max(h, Zero), Div(Times(0.5, Square(alpha)), Sum(root, Abs(h)))), h)
}

// asDepth gives a flowing depth its derivative, d / sqrt(h² + α²).
func asDepth(d, h Expr) Expr {
	return Known(d, Partial{By: h, Is: Div(d, Sub(Sum(d, d), h))})
}

// fade takes the wind off dry land. It is d⁴ / (d⁴ + (α/2)⁴): 0.97 at h = α, a half at the shoreline and 0.03 at h = −α.
func fade(d, alpha Expr) Expr {
	deep := Square(Square(d))
	return Div(deep, Sum(deep, Square(Square(Times(0.5, alpha)))))
}

func speed(u, v Expr) Expr {
	return asSpeed(Sqrt(Sum(Const(restSpeed*restSpeed), Square(u), Square(v))), u, v)
}

// asSpeed gives |u| its derivatives.
func asSpeed(s, u, v Expr) Expr {
	return Known(s, Partial{By: u, Is: Mul(u, Div(One, s))}, Partial{By: v, Is: Mul(v, Div(One, s))})
}

// water is the flow at a point.
type water struct {
	h, u, v  Expr
	d, speed Expr
}

func newWater(h, u, v, alpha Expr) water {
	return water{h, u, v, flowingDepth(h, alpha), speed(u, v)}
}

func (w water) unknowns() [3]Expr { return [3]Expr{w.h, w.u, w.v} }

// conserved is q.
func (w water) conserved() [3]Expr { return [3]Expr{w.d, Mul(w.d, w.u), Mul(w.d, w.v)} }
