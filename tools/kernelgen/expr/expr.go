// Package expr builds graphs of arithmetic on float64 values and
// differentiates them. Equal subexpressions are one node, and operations on
// constants, zeros and ones fold away, so a derivative costs only what it needs.
package expr

import "math"

// Op is what a node computes.
type Op int

// The operations. Those from OpAnd on treat a value as its 64 bits.
const (
	OpConst Op = iota
	OpInput
	OpAlias // the value of A, with the derivatives in partials and no others
	OpNeg
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpSqrt
	OpMax
	OpAnd
	OpOr
	OpAddBits
	OpSubBits
	OpShiftLeft
	OpShiftRight
)

// Expr is a node of the graph. Two nodes that compute the same thing in the
// same way are the same pointer.
type Expr = *Node

// Node is one operation and its operands.
type Node struct {
	Op    Op
	A, B  Expr
	Bits  uint64 // a constant's value, or the length of a shift
	Place *Place // where an input lies

	id       int
	partials []Partial
}

// Place is a field of one of a kernel's arguments.
type Place struct {
	Arg   int    // which argument
	Index int    // how many values come before it there
	Path  string // its Go selector, such as ".Z[1][2]"
}

type key struct {
	op   Op
	a, b Expr
	bits uint64
}

var (
	known = map[key]Expr{}
	count int
)

func fresh(n Node) Expr {
	count++
	n.id = count
	return &n
}

func node(op Op, a, b Expr, bits uint64) Expr {
	if (op == OpAdd || op == OpMul) && a.id > b.id {
		a, b = b, a
	}
	k := key{op, a, b, bits}
	if known[k] == nil {
		known[k] = fresh(Node{Op: op, A: a, B: b, Bits: bits})
	}
	return known[k]
}

// Const is a number.
func Const(x float64) Expr {
	if x == 0 {
		x = 0 // never −0
	}
	return bits(math.Float64bits(x))
}

func bits(b uint64) Expr { return node(OpConst, nil, nil, b) }

// Zero and One are the constants.
var Zero, One = Const(0), Const(1)

// Input is a value that the kernel reads.
func Input(p Place) Expr { return fresh(Node{Op: OpInput, Place: &p}) }

// Value is a constant's number.
func (n *Node) Value() float64 { return math.Float64frombits(n.Bits) }

func constant(a, b Expr) bool { return a.Op == OpConst && b.Op == OpConst }

// Neg is −a.
func Neg(a Expr) Expr {
	switch a.Op {
	case OpConst:
		return Const(-a.Value())
	case OpNeg:
		return a.A
	}
	return node(OpNeg, a, nil, 0)
}

// Sum adds its terms from left to right.
func Sum(terms ...Expr) Expr {
	total := Zero
	for _, t := range terms {
		total = add(total, t)
	}
	return total
}

func add(a, b Expr) Expr {
	switch {
	case constant(a, b):
		return Const(a.Value() + b.Value())
	case a == Zero:
		return b
	case b == Zero:
		return a
	case b.Op == OpNeg:
		return Sub(a, b.A)
	case a.Op == OpNeg:
		return Sub(b, a.A)
	}
	return node(OpAdd, a, b, 0)
}

// Sub is a − b.
func Sub(a, b Expr) Expr {
	switch {
	case a == b:
		return Zero
	case constant(a, b), a == Zero, b == Zero, b.Op == OpNeg:
		return add(a, Neg(b))
	case a.Op == OpNeg:
		return Neg(add(a.A, b))
	}
	return node(OpSub, a, b, 0)
}

// Mul multiplies its factors from left to right.
func Mul(factors ...Expr) Expr {
	total := One
	for _, f := range factors {
		total = mul(total, f)
	}
	return total
}

func mul(a, b Expr) Expr {
	if b.Op == OpConst {
		a, b = b, a
	}
	switch {
	case constant(a, b):
		return Const(a.Value() * b.Value())
	case a == Zero:
		return Zero
	case a == One:
		return b
	case a.Op == OpNeg, a.Op == OpConst && a.Value() < 0:
		return Neg(mul(Neg(a), b))
	case b.Op == OpNeg:
		return Neg(mul(a, b.A))
	}
	return node(OpMul, a, b, 0)
}

// Times is c·a.
func Times(c float64, a Expr) Expr { return mul(Const(c), a) }

// Square is a².
func Square(a Expr) Expr { return mul(a, a) }

// Div is a / b.
func Div(a, b Expr) Expr {
	if a == Zero {
		return Zero
	}
	return node(OpDiv, a, b, 0)
}

// Sqrt is the square root.
func Sqrt(a Expr) Expr { return node(OpSqrt, a, nil, 0) }

// Max is the larger of a and b.
func Max(a, b Expr) Expr {
	if a == b {
		return a
	}
	return node(OpMax, a, b, 0)
}
