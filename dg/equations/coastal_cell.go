package main

import . "swe-da/tools/kernelgen/expr"

// The coastal scheme has (d, u, v) at the nodes, continuous and linear on each
// triangle. Water passes between the nodes' shares of a triangle, through gates
// that shut on dry land. It moves with the triangle's own velocity: the mean of
// the nodes', less a step's worth of what they leave unbalanced in the triangle.
// That term vanishes for a resolved flow, and is all that damps a wave.

// Triangle is what stays fixed of a cell. Lengths are on the ground.
type Triangle struct {
	Area         Expr
	Face         [3][2]Expr `is:"the normal, times its length, of the line that parts each corner's share from the next one's"`
	Fineness     Expr       `is:"sqrt(Σ |∇φ|²), about 2 over the cell's size"`
	Alpha        [3]Expr    `is:"wetting and drying length"`
	Bed          [3]Expr    `is:"depth below datum"`
	Coriolis     Expr       `is:"f"`
	Curve        [2]Expr    `is:"the bending of the map's axes"`
	Friction     Expr       `is:"the friction law's coefficient"`
	MinDrag      Expr       `is:"the floor under τ/|u|"`
	Viscosity    Expr       `is:"m²/s"`
	Smagorinsky  Expr       `is:"its coefficient"`
	PerViscosity Expr       `is:"1 over the cap on Smagorinsky's viscosity"`
}

// Corners holds nine values for each corner's node, in the order of the constants below.
type Corners struct {
	Node [3]State
}

// What a step reads at a node beside its unknowns.
const (
	held      = iota // d one step before
	carried          // the earlier steps' part of the depth that carries water
	newerU           // the velocity one step before; v follows
	_                //
	olderU           // and two steps before
	_                //
	stressX          // the wind's, over the density of water; y follows
	_                //
	headAbove        // the air's pressure over the density, less g times the equilibrium tide
)

func (n *Corners) at(corner, k int) *Expr { return &n.Node[corner].Z[k/3][k%3] }

func (n *Corners) mean(k int) Expr { return mean([3]Expr{*n.at(0, k), *n.at(1, k), *n.at(2, k)}) }

// Stream is what a friction law reads of a cell.
type Stream struct {
	Depth, Speed Expr
}

// Stepping is the rest of what a cell's equations read.
type Stepping struct {
	Tau        Expr    `is:"from the friction law"`
	ByDepth    Expr    `is:"∂τ/∂d"`
	BySpeed    Expr    `is:"∂τ/∂|u|"`
	ByFriction Expr    `is:"∂τ by the law's coefficient"`
	PerStep    Expr    `is:"1/Δt"`
	Rate       [3]Expr `is:"the weights of this step and the two before in the discrete ∂u/∂t"`
	Carry      [3]Expr `is:"and in the flow that carries water"`
}

// Balance is a cell's part of its nodes' equations.
type Balance struct {
	Z        [3][3]Expr `is:"by corner, then equation"`
	Diagonal [3][2]Expr `is:"about the size of each one's derivative by its own unknown: continuity, momentum"`
}

const (
	// lumping is a node's own weight in its inertia, beside that of the cell's mean. Galerkin's is a quarter.
	lumping = 0.25
	// upwinding is the weight of a jump in velocity that is as large as the velocity. A half would be upwind.
	upwinding = 0.05
	// stillness is the drag that holds a dry node at rest, against the inertia of a wet one over a step.
	stillness = 0.3
	// trickle is the speed, in m/s, over which a flow's direction is rounded off where that decides which node gives it.
	trickle = 0.05
	// seep is the least speed that friction sees in a film of water, over sqrt(g filmScale). Without it a film at rest
	// would have no friction at all, and Newton's method would send it off at metres a second.
	seep = 0.15
	// creep rounds off speeds and rates of strain in the dissipation, in m/s.
	creep = 1e-3
)

type vector = [2]Expr

func dot(a, b vector) Expr { return Sum(Mul(a[0], b[0]), Mul(a[1], b[1])) }

func both(f func(k int) Expr) vector { return vector{f(0), f(1)} }

type gating func(c *Triangle, p *pool) gates

// pool is the water in a triangle.
type pool struct {
	gates
	d, h       [3]Expr
	depth      Expr   // their mean
	velocity   vector // the mean over the water
	felt, pace Expr   // the depth and the speed that friction sees
}

func (gate gating) pool(c *Triangle, z *State) (p pool) {
	for i := range p.d {
		p.d[i], p.h[i] = z.Z[i][0], waterDepth(z.Z[i][0], c.Alpha[i])
	}
	p.depth = mean(p.d)
	p.gates = gate(c, &p)
	p.velocity = both(func(k int) Expr { return p.weigh(func(i int) Expr { return z.Z[i][1+k] }) })
	p.felt, p.pace = Mul(p.depth, p.anyway), speed(p.velocity[0], p.velocity[1])
	if p.thin != Zero {
		p.pace = Sqrt(Sum(Square(p.pace), Mul(Times(seep*seep*gravity, filmScale(c)), Square(p.thin))))
	}
	return p
}

func (gate gating) stream(dst *Stream, c *Triangle, z *State) {
	p := gate.pool(c, z)
	dst.Depth, dst.Speed = p.felt, p.pace
}

func (gate gating) balance(dst *Balance, c *Triangle, z *State, n *Corners, s *Stepping) {
	p := gate.pool(c, z)
	d, perWater := p.depth, Div(One, Mul(c.Area, p.mean))
	jump := func(e, k int) Expr { return Sub(z.Z[(e+1)%3][k], z.Z[e][k]) }

	// A field's gradient times the area is the sum of its jumps across the open faces.
	var face, test [3]vector
	for e := range face {
		face[e] = both(func(k int) Expr { return Mul(p.open[e], c.Face[e][k]) })
	}
	for i := range test {
		test[i] = both(func(k int) Expr { return Sub(face[(i+2)%3][k], face[i][k]) })
	}
	gradient := func(jump func(e int) Expr) vector {
		return both(func(k int) Expr {
			return Sum(Mul(face[0][k], jump(0)), Mul(face[1][k], jump(1)), Mul(face[2][k], jump(2)))
		})
	}
	shear := [2]vector{gradient(func(e int) Expr { return jump(e, 1) }), gradient(func(e int) Expr { return jump(e, 2) })}

	// The level, the air and the wind all act as a head, so that they balance at a shore too.
	wind := both(func(k int) Expr { return Mul(Div(One, d), n.mean(stressX+k)) })
	slope := gradient(func(e int) Expr {
		next := (e + 1) % 3
		rise := Sub(Sub(p.h[next], p.h[e]), Sub(c.Bed[next], c.Bed[e]))
		return Sum(Times(gravity, rise), Sub(*n.at(next, headAbove), *n.at(e, headAbove)), Neg(Mul(dot(side(c, e), wind), p.wet[e], p.wet[next])))
	})

	friction := Div(bedStress(c, &p, s), p.felt)
	viscosity := eddyViscosity(c, shear, p.mean)
	turning := Sum(c.Coriolis, Mul(p.velocity[1], c.Curve[0]), Neg(Mul(p.velocity[0], c.Curve[1])))
	rate := Sum(s.Rate[0], friction)
	local := func(u, before vector) vector { // ∂u/∂t, friction and Coriolis
		return vector{Sum(Mul(rate, u[0]), before[0], Neg(Mul(turning, u[1]))), Sum(Mul(rate, u[1]), before[1], Mul(turning, u[0]))}
	}
	newer := both(func(k int) Expr { return p.weigh(func(i int) Expr { return *n.at(i, newerU+k) }) })
	older := both(func(k int) Expr { return p.weigh(func(i int) Expr { return *n.at(i, olderU+k) }) })
	earlier := func(weights [3]Expr, newer, older Expr) Expr {
		return Sum(Mul(weights[1], newer), Mul(weights[2], older))
	}
	inertia := both(func(k int) Expr { return earlier(s.Rate, newer[k], older[k]) })

	// Whatever only steadies the scheme goes by the step before: any estimate serves, and this one is kind to Newton's method.
	before := Sqrt(Sum(dot(newer, newer), Const(creep*creep)))
	mixing := Mul(c.Fineness, Sum(before, Mul(viscosity, c.Fineness)))

	// Momentum is carried by the extrapolated velocity, or by the last one where the flow crosses many cells in a step.
	courant := Div(Mul(dot(newer, newer), Square(c.Fineness)), Square(s.PerStep)) // squared, and about four times over
	trust := Div(One, Sum(One, Times(0.25, courant)))
	advecting := both(func(k int) Expr { return Sum(newer[k], Mul(trust, Sub(newer[k], older[k]))) })

	// The triangle's own velocity.
	response := Div(One, Sum(rate, mixing))
	lag := both(func(k int) Expr {
		return Mul(response, Sum(local(p.velocity, inertia)[k], Mul(perWater, Sum(dot(advecting, shear[k]), slope[k]))))
	})
	own := both(func(k int) Expr { return Sub(p.velocity[k], lag[k]) })

	carrying := Sum(Mul(s.Carry[0], d), n.mean(carried))
	transport := both(func(k int) Expr {
		return Mul(carrying, Sum(Mul(s.Carry[0], own[k]), earlier(s.Carry, newer[k], older[k])))
	})
	var flux, upwind [3]Expr
	for e := range flux {
		width, across := Sqrt(dot(c.Face[e], c.Face[e])), dot(c.Face[e], transport)
		either := Sqrt(Sum(Square(across), Square(Mul(Times(trickle, width), carrying))))
		flux[e] = Sum(Mul(Times(0.5, Sum(p.forth[e], p.back[e])), across), Mul(Times(0.5, Sub(p.forth[e], p.back[e])), either))

		// A jump in velocity is smoothed where the mesh does not resolve it, and where the flow is near critical.
		square, next := Sum(Square(jump(e, 1)), Square(jump(e, 2))), (e+1)%3
		rough := Div(square, Sqrt(Sum(square, dot(p.velocity, p.velocity), Const(creep*creep))))
		wave, fast := Div(Mul(Times(gravity/2, p.d[e]), p.d[next]), Sum(p.d[e], p.d[next])), Square(dot(newer, newer))
		upwind[e] = Mul(width, p.open[e], Sum(Times(upwinding, rough), Mul(before, Div(fast, Sum(fast, Square(wave))))))
	}

	water := Mul(c.Area, p.mean)
	for i := range 3 {
		last, storage := (i+2)%3, Times(1.0/3, Mul(c.Area, s.PerStep))
		dst.Z[i][0] = Sum(Mul(storage, Sub(p.d[i], *n.at(i, held))), Sub(flux[i], flux[last]))

		blend := func(node, cell Expr) Expr { return Sum(Times(lumping, node), Times(1-lumping, cell)) }
		acceleration := local(
			both(func(k int) Expr { return blend(z.Z[i][1+k], p.velocity[k]) }),
			both(func(k int) Expr { return blend(earlier(s.Rate, *n.at(i, newerU+k), *n.at(i, olderU+k)), inertia[k]) }))
		anchoring := Mul(Times(stillness, Mul(c.Area, s.PerStep)), Sub(One, p.wet[i]))
		for k := range 2 {
			advection, pressure := dot(advecting, shear[k]), slope[k]
			viscous := Mul(Mul(viscosity, perWater), dot(shear[k], test[i]))
			streamline := Mul(dot(newer, test[i]), lag[k])
			jumps := Sub(Mul(upwind[last], jump(last, 1+k)), Mul(upwind[i], jump(i, 1+k)))
			dst.Z[i][1+k] = Mul(d, Sum(Mul(p.share[i], Sum(Mul(water, acceleration[k]), Sum(advection, pressure))), viscous, streamline, jumps, Mul(anchoring, z.Z[i][1+k])))
		}

		conductance := Mul(Mul(Times(gravity, s.Carry[0]), carrying, response, perWater), dot(test[i], test[i]))
		resistance := Sum(Mul(Mul(water, Sum(rate, mixing)), p.share[i]), anchoring, Times(2, Sum(upwind[i], upwind[last])))
		dst.Diagonal[i] = [2]Expr{Sum(storage, Mul(conductance, Diff(p.h[i], p.d[i]))), Mul(d, resistance)}
	}
}

// side runs from corner e to the next. It is at right angles to the difference of the other two faces.
func side(c *Triangle, e int) vector {
	next, last := c.Face[(e+1)%3], c.Face[(e+2)%3]
	return vector{Times(2, Sub(next[1], last[1])), Times(2, Sub(last[0], next[0]))}
}

// bedStress is the law's τ, raised to the floor over a band of a hundredth of it.
func bedStress(c *Triangle, p *pool, s *Stepping) Expr {
	tau := Known(s.Tau, Partial{By: p.felt, Is: s.ByDepth}, Partial{By: p.pace, Is: s.BySpeed}, Partial{By: c.Friction, Is: s.ByFriction})
	floor := Mul(c.MinDrag, p.pace)
	return Times(0.5, Sum(tau, floor, Sqrt(Sum(Square(Sub(tau, floor)), Square(Times(0.01, floor)), Const(1e-200)))))
}

// eddyViscosity adds Smagorinsky's C A sqrt((uₓ − v_y)² + (u_y + vₓ)²), which nears its cap smoothly.
func eddyViscosity(c *Triangle, shear [2]vector, wet Expr) Expr {
	strain := Sum(Square(Sub(shear[0][0], shear[1][1])), Square(Sum(shear[0][1], shear[1][0])))
	square := Mul(Square(c.Smagorinsky), strain)
	rounded := Sum(strain, Mul(Times(creep*creep, c.Area), Square(wet)))
	// ν² / sqrt(ν² (1 + ν²/cap²)), with the first factor under the root rounded off at rest
	return Sum(c.Viscosity, Div(Mul(c.Smagorinsky, strain), Sqrt(Mul(rounded, Sum(Square(wet), Mul(square, Square(c.PerViscosity)))))))
}
