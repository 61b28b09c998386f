package main

import . "swe-da/tools/kernelgen/expr"

// Cell is what stays fixed of a triangle.
type Cell struct {
	Area     Expr    `is:"on the map"`
	GradX    [3]Expr `is:"∂φ/∂x of each corner, on the map"`
	GradY    [3]Expr `is:"∂φ/∂y"`
	Scale    [3]Expr `is:"ground length of a map metre"`
	Alpha    [3]Expr `is:"wetting and drying length"`
	Bed      [3]Expr `is:"depth below datum"`
	Coriolis [3]Expr `is:"f"`
	Friction [3]Expr `is:"the friction law's coefficient"`
	Curve    [2]Expr `is:"∇Scale / Scale², the bending of the map's axes"`
}

// State is a vector's part on a triangle.
type State struct {
	Z [3][3]Expr `is:"by corner, then h, u, v or their equations"`
}

// Flow is what the friction laws and the weather read.
type Flow struct {
	Depth    [6]Expr `is:"d at each quadrature point"`
	Speed    [6]Expr `is:"|u|"`
	Friction [6]Expr `is:"the friction law's coefficient"`
}

// Terms gathers the results of the pointwise kernels.
type Terms struct {
	Flow  Flow  `is:"from CellFlow"`
	Drag  Drag  `is:"from a friction law"`
	Force Force `is:"from Weather"`
	Rate  Expr  `is:"the weight of q in the discrete ∂q/∂t"`
}

// CellMatrix is the derivative of a cell's integrals by its own unknowns.
type CellMatrix struct {
	A [81]Expr `is:"9×9, by columns"`
}

// Sensitivity is the derivative of a cell's momentum equations by parameters.
type Sensitivity struct {
	Friction [2][3][3]Expr `is:"by direction and two corners: by the logarithm of the first one's coefficient"`
	Slope    [3]Expr       `is:"by corner: by the surface's slope on the map, in the same direction"`
	Stress   [3][3]Expr    `is:"by two corners: by the wind's stress at one, in the same direction"`
}

// CellFlow evaluates the flow at the quadrature points.
func CellFlow(dst *Flow, c *Cell, z *State) {
	for q, p := range triangle {
		h, u, v := p.unknowns(z.Z[:])
		w := newWater(h, u, v, p.at(c.Alpha[:]))
		dst.Depth[q], dst.Speed[q], dst.Friction[q] = w.d, w.speed, p.at(c.Friction[:])
	}
}

// integrand is what multiplies φ, −∂φ/∂x and −∂φ/∂y at a point, and the
// variables that it depends on.
type integrand struct {
	source, fluxX, fluxY [3]Expr

	unknowns [3]Expr
	slope    [2]Expr
	friction Expr
}

func integrands(c *Cell, z *State, t *Terms) (f [6]integrand) {
	var level [3]Expr
	for i := range level {
		level[i] = Sub(z.Z[i][0], c.Bed[i])
	}
	slope := [2]Expr{Var(gradient(level, c.GradX)), Var(gradient(level, c.GradY))}

	for q, p := range triangle {
		h, u, v := p.unknowns(z.Z[:])
		w := water{h, u, v, asDepth(t.Flow.Depth[q], h), asSpeed(t.Flow.Speed[q], u, v)}
		cons := w.conserved()
		tau := t.Drag.at(q, w, t.Flow.Friction[q])
		turning := Sum(p.at(c.Coriolis[:]), Mul(v, c.Curve[0]), Neg(Mul(u, c.Curve[1])))
		across := [2]Expr{Neg(cons[2]), cons[1]}

		// An area on the ground has two factors of the map's scale, and a gradient takes one away.
		scale := p.at(c.Scale[:])
		perLength := Mul(c.Area, scale)
		perArea := Mul(perLength, scale)

		f[q] = integrand{unknowns: w.unknowns(), slope: slope, friction: t.Flow.Friction[q]}
		f[q].source[0] = Mul(perArea, Mul(t.Rate, w.d))
		for k, velocity := range []Expr{u, v} {
			inertia := Mul(t.Rate, cons[k+1])
			friction := Mul(tau, velocity)
			coriolis := Mul(turning, across[k])
			weather := Neg(t.Force.at(k, q, w))
			pressure := Mul(Times(gravity, perLength), w.d, slope[k])
			f[q].source[k+1] = Sum(Mul(perArea, Sum(inertia, friction, coriolis, weather)), pressure)
		}
		for e := range cons {
			f[q].fluxX[e] = Mul(Mul(perLength, u), cons[e])
			f[q].fluxY[e] = Mul(Mul(perLength, v), cons[e])
		}
	}
	return f
}

// gradient is exactly zero where the nodal values are equal.
func gradient(nodal, grad [3]Expr) Expr {
	return Sum(Mul(Sub(nodal[1], nodal[0]), grad[1]), Mul(Sub(nodal[2], nodal[0]), grad[2]))
}

// CellResidual integrates the terms over the cell.
func CellResidual(dst *State, c *Cell, z *State, t *Terms) {
	f := integrands(c, z, t)
	for i := range 3 {
		for e := range 3 {
			dst.Z[i][e] = Sum(
				triangle.mean(func(q int) Expr { return f[q].source[e] }, i),
				Neg(Mul(c.GradX[i], triangle.mean(func(q int) Expr { return f[q].fluxX[e] }))),
				Neg(Mul(c.GradY[i], triangle.mean(func(q int) Expr { return f[q].fluxY[e] }))),
			)
		}
	}
}

// CellJacobian is the derivative of CellResidual.
func CellJacobian(dst *CellMatrix, c *Cell, z *State, t *Terms) {
	f := integrands(c, z, t)
	for k := range 3 {
		for e := range 3 {
			for j := range 3 {
				for i := range 3 {
					entry := Sum(
						triangle.mean(func(q int) Expr { return Diff(f[q].source[e], f[q].unknowns[k]) }, i, j),
						Neg(Mul(c.GradX[i], triangle.mean(func(q int) Expr { return Diff(f[q].fluxX[e], f[q].unknowns[k]) }, j))),
						Neg(Mul(c.GradY[i], triangle.mean(func(q int) Expr { return Diff(f[q].fluxY[e], f[q].unknowns[k]) }, j))),
					)
					if k == 0 { // h also tilts the surface
						entry = Sum(entry, Mul(c.GradX[j], bySlope(f, e, 0, i)), Mul(c.GradY[j], bySlope(f, e, 1, i)))
					}
					dst.A[9*(3*j+k)+3*i+e] = entry
				}
			}
		}
	}
}

// bySlope is the derivative of equation e at corner i by a component of ∇η.
func bySlope(f [6]integrand, e, direction, i int) Expr {
	return triangle.mean(func(q int) Expr { return Diff(f[q].source[e], f[q].slope[direction]) }, i)
}

// CellSensitivity is the derivative of CellResidual by friction, bed and wind stress.
func CellSensitivity(dst *Sensitivity, c *Cell, z *State, t *Terms) {
	f := integrands(c, z, t)
	for i := range 3 {
		dst.Slope[i] = bySlope(f, 1, 0, i)
		for j := range 3 {
			dst.Stress[i][j] = triangle.mean(func(q int) Expr {
				p := triangle[q]
				return Neg(Mul(c.Area, Square(p.at(c.Scale[:])), fade(t.Flow.Depth[q], p.at(c.Alpha[:]))))
			}, i, j)
		}
		for k := range 2 {
			for j := range 3 {
				byCoefficient := triangle.mean(func(q int) Expr { return Diff(f[q].source[k+1], f[q].friction) }, i, j)
				dst.Friction[k][j][i] = Mul(c.Friction[j], byCoefficient)
			}
		}
	}
}
