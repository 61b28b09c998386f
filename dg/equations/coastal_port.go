package main

import (
	"math"

	. "swe-da/tools/kernelgen/expr"
)

// A port is where water enters or leaves at a node: on an open boundary, or
// over a weir to a second node. A wall needs no term.

// Port is what stays fixed of one. Those with one node ignore the second.
type Port struct {
	Bed    [2]Expr `is:"depth below datum at each node"`
	Alpha  [2]Expr `is:"wetting and drying length"`
	Length Expr    `is:"of the node's share of the boundary"`
	Normal [2]Expr `is:"the outward unit normal"`

	Crest         Expr `is:"a weir's, above datum"`
	Subcritical   Expr `is:"the coefficient of submerged overflow"`
	Supercritical Expr `is:"and of free overflow"`
	Internal      Expr `is:"1 where the second node takes the water, and 0 where it leaves the mesh"`
	CulvertHeight Expr `is:"above datum"`
	CulvertLoss   Expr `is:"its coefficient"`
	CulvertArea   Expr `is:"0 for none"`
}

// PortInput is what a port reads in a step.
type PortInput struct {
	Z       [2][3]Expr `is:"by node, then d, u, v"`
	Carried [2]Expr    `is:"the earlier steps' part of d in the middle of the step"`
	Signal  Expr       `is:"a level, or an inflow for each metre"`
	Newest  Expr       `is:"the weight of this step in that d"`
}

// PortTerms is a port's part of its nodes' equations, with every derivative. There are few ports.
type PortTerms struct {
	Z         [6]Expr    `is:"by node, then equation"`
	A         [6][6]Expr `is:"by unknown, then equation"`
	ByBed     [2][6]Expr
	ByCarried [2][6]Expr
	BySignal  [6]Expr
}

func (t *PortTerms) set(p *Port, in *PortInput, terms ...Expr) {
	for row := range t.Z {
		f := Zero
		if row < len(terms) {
			f = terms[row]
		}
		t.Z[row], t.BySignal[row] = f, Diff(f, in.Signal)
		for j := range 2 {
			t.ByBed[j][row], t.ByCarried[j][row] = Diff(f, p.Bed[j]), Diff(f, in.Carried[j])
			for k := range 3 {
				t.A[3*j+k][row] = Diff(f, in.Z[j][k])
			}
		}
	}
}

func (in *PortInput) velocity() vector { return vector{in.Z[0][1], in.Z[0][2]} }

// midway is d in the middle of the step.
func (in *PortInput) midway(node int) Expr {
	return Sum(Mul(in.Newest, in.Z[node][0]), in.Carried[node])
}

func (in *PortInput) wetness(p *Port, node int) Expr { return wetness(in.Z[node][0], p.Alpha[node]) }

// positive is max(x, 0), rounded off over about scale above zero, and exactly 0 below.
func positive(x, scale Expr) Expr {
	plus := Max(x, Zero)
	return Div(Mul(Square(plus), plus), Sum(Square(plus), Square(scale)))
}

// fromWet lets a flow pass from the first of two nodes to the second, or back, only as far as the one that gives it is wet.
func fromWet(flow, rounding, first, second Expr) Expr {
	rounded := Div(Mul(Square(flow), flow), Sum(Square(flow), Square(rounding)))
	forth := Max(rounded, Zero)
	return Sum(Mul(first, second, flow), Mul(first, Sub(One, second), forth), Mul(second, Sub(One, first), Sub(rounded, forth)))
}

// entry makes water that enters bring no momentum along the boundary, and half
// of that across it. The given level is then the total head, and the boundary feeds in no energy of its own.
func entry(p *Port, in *PortInput) vector {
	outward := dot(in.velocity(), p.Normal)
	inflow := Mul(p.Length, in.Z[0][0], positive(Neg(outward), Const(creep)))
	return both(func(k int) Expr { return Mul(inflow, Sub(in.velocity()[k], Mul(Times(0.5, outward), p.Normal[k]))) })
}

// LevelPort is a node whose level is given. That replaces its continuity equation.
func LevelPort(dst *PortTerms, p *Port, in *PortInput) {
	drag := entry(p, in)
	dst.set(p, in, Zero, drag[0], drag[1])
}

// FlatherPort lets out sqrt(g d) (η − the level outside) for each metre.
func FlatherPort(dst *PortTerms, p *Port, in *PortInput) {
	d, outside := in.midway(0), flowingDepth(Sum(p.Bed[0], in.Signal), p.Alpha[0])
	wave := Mul(p.Length, Sqrt(Times(gravity/2, Sum(d, outside))))
	flow := fromWet(Mul(wave, Sub(d, outside)), Mul(wave, Times(0.1, p.Alpha[0])), in.wetness(p, 0), wetness(outside, p.Alpha[0]))
	drag := entry(p, in)
	dst.set(p, in, flow, drag[0], drag[1])
}

// DischargePort lets in the given flow, with its own momentum at right angles to
// the boundary. On a bank that is nearly dry its speed is held below that of a wave.
func DischargePort(dst *PortTerms, p *Port, in *PortInput) {
	d := in.Z[0][0]
	inflow := positive(in.Signal, Times(creep, d))
	arriving := Div(inflow, Sqrt(Sum(Square(d), Div(Square(Square(inflow)), Times(gravity*gravity, Square(Square(d)))))))
	brought := both(func(k int) Expr { return Mul(Mul(p.Length, inflow), Sum(in.velocity()[k], Mul(arriving, p.Normal[k]))) })
	dst.set(p, in, Neg(Mul(p.Length, in.Signal)), brought[0], brought[1])
}

// WeirPort passes the flow over a broad crest and through a culvert, from whichever side is higher.
func WeirPort(dst *PortTerms, p *Port, in *PortInput) {
	scale := Times(0.1, Sum(p.Alpha[0], p.Alpha[1]))
	var level [2]Expr
	for j := range level {
		level[j] = Sub(waterDepth(in.midway(j), p.Alpha[j]), p.Bed[j])
	}
	// The fall's root, with a finite slope at no fall. It keeps the sign.
	root := func(fall Expr) Expr { return Div(fall, Sqrt(Sqrt(Sum(Square(fall), Square(scale))))) }
	heads := func(height Expr) vector {
		return vector{positive(Sub(level[0], height), scale), Mul(p.Internal, positive(Sub(level[1], height), scale))}
	}

	// With the lower head at two thirds of the higher or less, the flow is critical and no longer feels it.
	head := heads(p.Crest)
	fall := Sub(head[0], head[1])
	high := Times(0.5, Sum(head[0], head[1], Div(Square(fall), roundedAbs(fall, scale))))
	excess := Sub(Sub(Sum(head[0], head[1]), high), Times(2.0/3, high))
	tail := Sum(Times(2.0/3, high), positive(excess, scale))
	drowned := smoothstep(Div(excess, Sum(Times(0.1, high), scale)))
	coefficient := Sum(p.Supercritical, Mul(drowned, Sub(p.Subcritical, p.Supercritical)))
	drop := Mul(Sub(high, tail), Div(fall, roundedAbs(fall, scale)))
	over := Mul(coefficient, tail, root(drop))

	// A culvert loses its exit's velocity head too while its far end is in the air.
	head = heads(p.CulvertHeight)
	submerged := Mul(smoothstep(Div(head[0], Times(10, scale))), smoothstep(Div(head[1], Times(10, scale))))
	through := Div(Mul(p.CulvertArea, root(Sub(head[0], head[1]))), Sqrt(Sum(p.CulvertLoss, Sub(One, submerged), Const(1e-6))))

	flow := fromWet(Mul(Times(sqrt2g, p.Length), Sum(over, through)), Mul(p.Length, Times(dribble, scale)), in.wetness(p, 0), Mul(p.Internal, in.wetness(p, 1)))
	dst.set(p, in, flow, Zero, Zero, Neg(Mul(p.Internal, flow)))
}

// dribble is the speed, in m/s, over which the direction of the flow over a weir is rounded off.
const dribble = 0.01

var sqrt2g = math.Sqrt(2 * gravity)
