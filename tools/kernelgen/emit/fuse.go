package emit

import (
	"swe-da/tools/kernelgen/expr"
)

// machineOp is an instruction in the shape that x86 has.
type machineOp struct {
	opcode string
	result expr.Expr
	reads  []expr.Expr // for a fused multiply and add: the two factors, then the term
	to     *expr.Place
}

var opcodes = map[expr.Op]string{
	expr.OpAdd:        "VADDPD",
	expr.OpSub:        "VSUBPD",
	expr.OpMul:        "VMULPD",
	expr.OpDiv:        "VDIVPD",
	expr.OpSqrt:       "VSQRTPD",
	expr.OpMax:        "VMAXPD",
	expr.OpAnd:        "VANDPD",
	expr.OpOr:         "VORPD",
	expr.OpAddBits:    "VPADDQ",
	expr.OpSubBits:    "VPSUBQ",
	expr.OpShiftLeft:  "VPSLLQ",
	expr.OpShiftRight: "VPSRLQ",
}

// fuse selects instructions. A product that only one sum reads joins that sum.
func (k Kernel) fuse() []machineOp {
	uses := k.uses()
	absorbed := map[expr.Expr]bool{}
	absorb := func(e expr.Expr) bool {
		absorbed[e] = e.Op == expr.OpMul && uses[e] == 1
		return absorbed[e]
	}
	var ops []machineOp
	for _, in := range k.code {
		e := in.node
		if in.to != nil {
			ops = append(ops, machineOp{reads: []expr.Expr{e}, to: in.to})
			continue
		}
		op := machineOp{opcode: opcodes[e.Op], result: e, reads: operands(e)}
		switch r := op.reads; {
		case e.Op == expr.OpNeg:
			op.opcode, op.reads = "VMULPD", append(r, expr.Const(-1))
		case e.Op == expr.OpAdd && absorb(r[1]):
			op.opcode, op.reads = "VFMADD231PD", append(operands(r[1]), r[0])
		case e.Op == expr.OpAdd && absorb(r[0]):
			op.opcode, op.reads = "VFMADD231PD", append(operands(r[0]), r[1])
		case e.Op == expr.OpSub && absorb(r[1]):
			op.opcode, op.reads = "VFNMADD231PD", append(operands(r[1]), r[0])
		case e.Op == expr.OpSub && absorb(r[0]):
			op.opcode, op.reads = "VFMSUB231PD", append(operands(r[0]), r[1])
		}
		ops = append(ops, op)
	}
	kept := ops[:0]
	for _, op := range ops {
		if op.to != nil || !absorbed[op.result] {
			kept = append(kept, op)
		}
	}
	return kept
}

// commutes says whether the first two operands may change places.
func (op machineOp) commutes() bool {
	return len(op.reads) == 3 || op.opcode == "VADDPD" || op.opcode == "VMULPD"
}
