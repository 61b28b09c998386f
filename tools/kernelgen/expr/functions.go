package expr

import "math"

const (
	signBit      = 1 << 63
	mantissaBits = 52
)

func shiftRight(a Expr, n uint64) Expr { return node(OpShiftRight, a, nil, n) }
func addBits(a, b Expr) Expr           { return node(OpAddBits, a, b, 0) }

// step is 1 where a has no sign bit and 0 where it has.
func step(a Expr) Expr {
	half := Const(0.5)
	return Known(add(half, node(OpOr, node(OpAnd, a, bits(signBit), 0), half, 0)))
}

// Abs is |a|.
func Abs(a Expr) Expr {
	return Known(node(OpAnd, a, bits(signBit-1), 0), Partial{a, Sub(Times(2, step(a)), One)})
}

// polynomial is c[0] + c[1] x + c[2] x² + …
func polynomial(x Expr, c ...float64) Expr {
	total := Zero
	for i := len(c) - 1; i >= 0; i-- {
		total = add(mul(total, x), Const(c[i]))
	}
	return total
}

// InvCbrt is x^(−1/3) for positive x. A third of the bits of x, taken from a
// constant, is within 4% of it, and two steps of fourth order reach rounding.
func InvCbrt(x Expr) Expr {
	third := shiftRight(x, 2) // 1/3 = 1/4 (1 + 1/4) (1 + 1/16) (1 + 1/256) …
	for _, n := range []uint64{2, 4, 8} {
		third = addBits(third, shiftRight(third, n))
	}
	y := node(OpSubBits, bits(0x553e_b000_0000_0000), third, 0)
	for range 2 {
		miss := Sub(One, mul(mul(x, y), Square(y)))
		y = add(y, Mul(y, miss, polynomial(miss, 1.0/3, 2.0/9, 14.0/81)))
	}
	return Known(y, Partial{x, Times(-1.0/3, Square(Square(y)))})
}

// Exp is e^x for x below 709. Below −700 it is e^−700.
func Exp(x Expr) Expr {
	const (
		rounder = 3 << (mantissaBits - 1) // adding it leaves an integer in the low bits
		ln2High = 0x1.62e42feep-1         // short, so that its multiples are exact
	)
	clamped := Max(x, Const(-700))
	shifted := add(Times(math.Log2E, clamped), Const(rounder))
	power := Sub(shifted, Const(rounder))
	rest := Sub(Sub(clamped, Times(ln2High, power)), Times(math.Ln2-ln2High, power))
	series := []float64{1}
	for k := 1; k <= 13; k++ {
		series = append(series, series[k-1]/float64(k))
	}
	y := addBits(polynomial(rest, series...), node(OpShiftLeft, shifted, nil, mantissaBits))
	return Known(y, Partial{x, y})
}

// Log is the natural logarithm of a positive x.
func Log(x Expr) Expr {
	// Split x into 2^power · m with m between 1/√2 and √2, and sum
	// log m = 2 atanh((m − 1)/(m + 1)).
	low := math.Float64bits(1 / math.Sqrt2)
	moved := addBits(x, bits(One.Bits-low))
	power := Sub(node(OpOr, shiftRight(moved, mantissaBits), Const(1<<mantissaBits), 0), Const(1<<mantissaBits+1023))
	m := addBits(node(OpAnd, moved, bits(1<<mantissaBits-1), 0), bits(low))
	ratio := Div(Sub(m, One), add(m, One))
	var series []float64
	for k := 1; k <= 19; k += 2 {
		series = append(series, 2/float64(k))
	}
	y := add(mul(ratio, polynomial(Square(ratio), series...)), Times(math.Ln2, power))
	return Known(y, Partial{x, Div(One, x)})
}

// Softplus is log(1 + e^x), without overflow.
func Softplus(x Expr) Expr {
	y := add(Max(x, Zero), Log(add(One, Exp(Neg(Abs(x))))))
	return Known(y, Partial{x, Exp(Sub(x, y))})
}
