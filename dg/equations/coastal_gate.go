package main

import (
	"math"

	. "swe-da/tools/kernelgen/expr"
)

const (
	// sillScale is the depth over a sill, in units of α, from which a gate is wide open however deep the cell.
	sillScale = 20
	// trace is the weight that a shut gate keeps in a cell's inertia, which must not vanish. It carries no water.
	trace = 1e-4
	// film is the share of a shut cell's depth that its friction sees.
	film = 0.02
	// filmDepth is the mean depth of a cell, in units of filmScale, up to which its water counts as a film.
	filmDepth = 6
	// residue is d/α at h = −α. No water leaves a node that holds less.
	residue = (math.Sqrt2 - 1) / 2
)

// waterDepth is the h that has the flowing depth d, down to h = −α. Below that it
// goes on along its tangent, so the level of dry land stays close under its bed.
func waterDepth(d, alpha Expr) Expr {
	kept := Max(d, Times(residue, alpha))
	ratio := Div(Times(0.25, Square(alpha)), kept)
	slope := Sum(One, Div(ratio, kept))
	return Known(Sum(Sub(kept, ratio), Mul(slope, Sub(d, kept))), Partial{By: d, Is: slope})
}

// wetness rises from 0 at h = −α to 1 at h = α.
func wetness(d, alpha Expr) Expr { return smoothstep(Sub(Div(d, alpha), Const(residue))) }

// gates say how far water may pass between a triangle's corners. Gate e joins
// corner e to the next. In open water all of these are 1, but thin and the shares.
type gates struct {
	forth, back [3]Expr // for water that leaves the corner, and the next
	open        [3]Expr // for either
	mean        Expr    // of those
	anyway      Expr    // 1 where any gate is open, and film where all are shut
	thin        Expr    // 1 in a cell with no water, and 0 from filmDepth on
	wet         [3]Expr // of each corner
	share       [3]Expr // of each corner in the cell's water; they add up to 1
}

// openWater is what the gates come to where every corner is deeper than sillScale·α.
func openWater(*Triangle, *pool) gates {
	third, ones := Const(1.0/3), [3]Expr{One, One, One}
	return gates{ones, ones, ones, One, One, Zero, ones, [3]Expr{third, third, third}}
}

// shore opens each gate by the depth over its sill: the level of the corner that gives
// the water, less the higher bed. It is shut exactly from α below the sill, so dry land holds water back.
func shore(c *Triangle, p *pool) (g gates) {
	alpha, depth := mean(c.Alpha), p.depth
	deep := Times(sillScale, alpha)
	perRise := Div(Sum(depth, deep), Sum(Mul(depth, deep), Mul(Times(0.5, alpha), Sum(depth, deep))))
	// Between two corners that are deep a gate is open however steep the surface, as it is in openWater.
	flooded := func(corner int) Expr { return smoothstep(Sub(Mul(p.d[corner], Div(Const(2), deep)), One)) }
	shut := One
	for e := range g.open {
		next := (e + 1) % 3
		step := Sub(c.Bed[next], c.Bed[e])
		spread := roundedAbs(step, alpha)
		gate := func(giver int, rise Expr) Expr {
			over := smoothstep(Mul(Sum(p.h[giver], c.Alpha[giver], Times(-0.5, Sum(spread, rise))), perRise))
			return Sum(over, Mul(Sub(One, over), flooded(e), flooded(next)))
		}
		g.forth[e], g.back[e] = gate(e, Neg(step)), gate(next, step)
		g.open[e] = Sub(One, Mul(Sub(One, g.forth[e]), Sub(One, g.back[e])))
		shut = Mul(shut, Sub(One, g.open[e]))
	}
	g.thin = Sub(One, smoothstep(Div(depth, Times(filmDepth, filmScale(c)))))
	total := Sum(g.open[0], g.open[1], g.open[2], Const(3*trace))
	g.mean, g.anyway = Times(1/(3+3*trace), total), Sub(One, Times(1-film, shut))
	for i := range g.share {
		g.wet[i] = wetness(p.d[i], c.Alpha[i])
		g.share[i] = Mul(Sum(g.open[i], g.open[(i+2)%3], Const(2*trace)), Div(Const(0.5), total))
	}
	return g
}

// filmScale is α, but no more than 0.05 m, so that a broad α does not slow real water.
func filmScale(c *Triangle) Expr { return atMost(mean(c.Alpha), 0.05) }

// weigh is the mean of a nodal quantity over the cell's water.
func (g *gates) weigh(at func(corner int) Expr) Expr {
	if g.share[0] == g.share[1] {
		return Mul(g.share[0], Sum(at(0), at(1), at(2)))
	}
	return Sum(Mul(g.share[0], at(0)), Mul(g.share[1], at(1)), Mul(g.share[2], at(2)))
}

func mean(x [3]Expr) Expr { return Times(1.0/3, Sum(x[0], x[1], x[2])) }

func atMost(x Expr, most float64) Expr { return Neg(Max(Neg(x), Const(-most))) }

// roundedAbs is |x| with its corner rounded off over half of scale.
func roundedAbs(x, scale Expr) Expr { return Sqrt(Sum(Square(x), Times(0.25, Square(scale)))) }

// smoothstep rises from 0 at x ≤ 0 to 1 at x ≥ 1, with two continuous derivatives.
func smoothstep(x Expr) Expr {
	t := atMost(Max(x, Zero), 1)
	y := Mul(Square(t), t, Sum(Const(10), Mul(t, Sum(Const(-15), Times(6, t)))))
	return Known(y, Partial{By: x, Is: Times(30, Square(Mul(t, Sub(One, t))))})
}
