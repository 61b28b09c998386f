package expr

import "fmt"

// Partial is the derivative of a value with respect to one that it depends on.
type Partial struct {
	By, Is Expr
}

// Known is value with the given partial derivatives and no others. It stands
// for a result of an earlier kernel, or for a function whose derivative is
// simpler than that of the arithmetic that computes it.
func Known(value Expr, partials ...Partial) Expr {
	return fresh(Node{Op: OpAlias, A: value, partials: partials})
}

// Var marks value as an independent variable.
func Var(value Expr) Expr { return Known(value) }

var derivatives = map[[2]Expr]Expr{}

// Diff is the derivative of f with respect to x, which is a Var or an Input.
func Diff(f, x Expr) Expr {
	if f == x {
		return One
	}
	pair := [2]Expr{f, x}
	if derivatives[pair] == nil {
		total := Zero
		for _, p := range partials(f) {
			total = add(total, mul(p.Is, Diff(p.By, x)))
		}
		derivatives[pair] = total
	}
	return derivatives[pair]
}

// partials lists the derivatives of f with respect to its operands.
func partials(f Expr) []Partial {
	a, b := f.A, f.B
	switch f.Op {
	case OpConst, OpInput:
		return nil
	case OpAlias:
		return f.partials
	case OpNeg:
		return []Partial{{a, Neg(One)}}
	case OpAdd:
		return []Partial{{a, One}, {b, One}}
	case OpSub:
		return []Partial{{a, One}, {b, Neg(One)}}
	case OpMul:
		if a == b {
			return []Partial{{a, add(a, a)}}
		}
		return []Partial{{a, b}, {b, a}}
	case OpDiv:
		inverse := Div(One, b)
		return []Partial{{a, inverse}, {b, Neg(mul(f, inverse))}}
	case OpSqrt:
		return []Partial{{a, Div(Const(0.5), f)}}
	case OpMax:
		first := step(Sub(a, b))
		return []Partial{{a, first}, {b, Sub(One, first)}}
	}
	panic(fmt.Sprintf("expr: operation %d works on bits; give its derivative with Known", f.Op))
}
