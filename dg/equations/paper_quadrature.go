package main

import (
	"math"

	. "swe-da/tools/kernelgen/expr"
)

// point is a quadrature point: the basis functions there, and a weight. The
// weights of a rule add up to 1.
type point struct {
	basis  []float64
	weight float64
}

type rule []point

// triangle is the six-point rule of degree 4.
var triangle = append(orbit(0.44594849091596488632, 0.22338158967801146570), orbit(0.09157621350977074346, 0.10995174365532186764)...)

func orbit(a, weight float64) rule {
	b := 1 - 2*a
	return rule{{[]float64{b, a, a}, weight}, {[]float64{a, b, a}, weight}, {[]float64{a, a, b}, weight}}
}

// segment is the three-point Gauss rule.
var segment = rule{
	{[]float64{0.5 + math.Sqrt(0.15), 0.5 - math.Sqrt(0.15)}, 5.0 / 18},
	{[]float64{0.5, 0.5}, 8.0 / 18},
	{[]float64{0.5 - math.Sqrt(0.15), 0.5 + math.Sqrt(0.15)}, 5.0 / 18},
}

// at interpolates nodal values. Where they are equal, the result is exactly that value.
func (p point) at(nodal []Expr) Expr {
	total := nodal[0]
	for i := 1; i < len(nodal); i++ {
		total = Sum(total, Times(p.basis[i], Sub(nodal[i], nodal[0])))
	}
	return total
}

// unknowns interpolates (h, u, v), as variables to differentiate by.
func (p point) unknowns(corners [][3]Expr) (h, u, v Expr) {
	var z [3]Expr
	for k := range z {
		var nodal []Expr
		for _, c := range corners {
			nodal = append(nodal, c[k])
		}
		z[k] = Var(p.at(nodal))
	}
	return z[0], z[1], z[2]
}

// mean averages f, times the listed basis functions, over the rule's points.
func (r rule) mean(f func(q int) Expr, basis ...int) Expr {
	total := Zero
	for q, p := range r {
		product := 1.0
		for _, i := range basis {
			product *= p.basis[i]
		}
		total = Sum(total, Times(p.weight*product, f(q)))
	}
	return total
}
