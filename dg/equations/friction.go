package main

import . "swe-da/tools/kernelgen/expr"

// Drag is the τ of the bed stress τ·u, with its derivatives.
type Drag struct {
	Tau        [6]Expr `is:"τ at each quadrature point"`
	ByDepth    [6]Expr `is:"∂τ/∂d"`
	BySpeed    [6]Expr `is:"∂τ/∂|u|"`
	ByFriction [6]Expr `is:"∂τ by the law's coefficient"`
}

func (t *Drag) set(f *Flow, law func(d, speed, coefficient Expr) Expr) {
	for q := range triangle {
		t.Tau[q] = law(f.Depth[q], f.Speed[q], f.Friction[q])
		t.ByDepth[q] = Diff(t.Tau[q], f.Depth[q])
		t.BySpeed[q] = Diff(t.Tau[q], f.Speed[q])
		t.ByFriction[q] = Diff(t.Tau[q], f.Friction[q])
	}
}

func (t *Drag) at(q int, w water, coefficient Expr) Expr {
	return Known(t.Tau[q],
		Partial{By: w.d, Is: t.ByDepth[q]},
		Partial{By: w.speed, Is: t.BySpeed[q]},
		Partial{By: coefficient, Is: t.ByFriction[q]})
}

// Manning is τ = g n² |u| d^(−1/3).
func Manning(dst *Drag, f *Flow) {
	dst.set(f, func(d, speed, n Expr) Expr { return Mul(Const(gravity), Square(n), speed, InvCbrt(d)) })
}

// Shallows holds the constants of the hybrid law.
type Shallows struct {
	LogDepth Expr `is:"log of the break depth"`
	Theta    Expr `is:"θ"`
	Power    Expr `is:"γ/θ"`
}

// Hybrid is τ = C_f (1 + (H_break/d)^θ)^(γ/θ) |u|.
func Hybrid(dst *Drag, f *Flow, b *Shallows) {
	dst.set(f, func(d, speed, cf Expr) Expr {
		return Mul(cf, speed, Exp(Mul(b.Power, Softplus(Mul(b.Theta, Sub(b.LogDepth, Log(d)))))))
	})
}
