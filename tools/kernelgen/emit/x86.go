package emit

import (
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"swe-da/tools/kernelgen/expr"
)

const laneBytes = 64 // one value in each of eight lanes

// Vectors returns the first n vector registers of the given size.
func Vectors(size reg.Spec, n int) []reg.Physical {
	regs := make([]reg.Physical, n)
	for i := range regs {
		regs[i] = reg.Vector.Lookup(reg.Index(i), size)
	}
	return regs
}

// Assembly writes the AVX2 and AVX-512 versions of the kernels to c.
func Assembly(c *build.Context, kernels []Kernel) {
	table := &constants{base: c.StaticGlobal("constants"), context: c}
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, k := range kernels {
		k.assemble(c, table, "AVX2", Vectors(reg.S256, 16))
		k.assemble(c, table, "AVX512", Vectors(reg.S512, 32))
	}
}

// constants is a table that holds each number four times, to fill an AVX2 register.
type constants struct {
	context *build.Context
	base    operand.Mem
	values  []uint64
}

func (t *constants) at(bits uint64) operand.Mem {
	if !slices.Contains(t.values, bits) {
		t.values = append(t.values, bits)
		for range 4 {
			t.context.AppendDatum(operand.U64(bits))
		}
	}
	return t.base.Offset(32 * slices.Index(t.values, bits))
}

// assemble writes one version. AVX2 passes twice, over four lanes each time.
func (k Kernel) assemble(c *build.Context, table *constants, suffix string, regs []reg.Physical) {
	c.Function(lower(k.name) + suffix)
	pointers := "func(" + k.argNames() + " *float64)" // avo needs only their sizes
	c.SignatureExpr(pointers)
	a := &allocator{
		c: c, table: table, regs: regs, wide: regs[0].Size() == laneBytes,
		holds: make([]expr.Expr, len(regs)), reads: map[expr.Expr][]int{}, slot: map[expr.Expr]int{},
		stack: reg.R13,
	}
	for i, r := range []reg.Register{reg.RAX, reg.RBX, reg.RCX, reg.RDX, reg.RSI, reg.RDI}[:len(k.args)] {
		a.args = append(a.args, c.Load(c.ParamIndex(i), r))
	}
	c.LEAQ(operand.NewStackAddr(laneBytes-1), a.stack)
	c.ANDQ(operand.I32(-laneBytes), a.stack)
	if !a.wide {
		c.MOVQ(operand.U32(2), reg.R12)
		c.Label("half")
	}
	a.run(k.fuse())
	if !a.wide {
		for _, r := range a.args {
			c.ADDQ(operand.U8(laneBytes/2), r)
		}
		c.DECQ(reg.R12)
		c.JNZ(operand.LabelRef("half"))
	}
	c.AllocLocal(laneBytes + a.slots*int(regs[0].Size()))
	c.VZEROUPPER()
	c.RET()
}

// allocator gives registers to the values of straight-line code. When none is
// free it evicts the value that is next read furthest ahead (Belady's rule).
// Avo's own allocator cannot spill.
type allocator struct {
	c     *build.Context
	table *constants
	wide  bool
	args  []reg.Register
	stack reg.Register

	regs  []reg.Physical
	holds []expr.Expr         // the value in each register, or nil
	reads map[expr.Expr][]int // the instructions that have yet to read each value
	slot  map[expr.Expr]int   // where a spilled value lies
	spare []int
	slots int
}

func (a *allocator) run(ops []machineOp) {
	for i, op := range ops {
		for _, e := range op.reads {
			a.reads[e] = append(a.reads[e], i)
		}
	}
	for _, op := range ops {
		r := slices.Clone(op.reads)
		if op.commutes() && !a.held(r[0]) && (a.held(r[1]) || r[0].Op == expr.OpConst) {
			r[0], r[1] = r[1], r[0]
		}
		first := a.regs[a.load(r[0], r)]
		switch {
		case op.to != nil:
			a.write("VMOVUPD", false, first, a.field(op.to))
			a.release(r)
		case len(r) == 3:
			sum := slices.Index(a.holds, r[2])
			if sum < 0 || len(a.reads[r[2]]) > 1 {
				sum = a.take(r)
				a.move(r[2], a.regs[sum])
			}
			a.write(op.opcode, a.broadcast(r[1]), a.operand(r[1]), first, a.regs[sum])
			a.release(r)
			a.holds[sum] = op.result
		case len(r) == 2:
			second, broadcast := a.operand(r[1]), a.broadcast(r[1])
			a.write(op.opcode, broadcast, second, first, a.result(op))
		case op.result.Op == expr.OpSqrt:
			a.write(op.opcode, false, first, a.result(op))
		default:
			a.write(op.opcode, false, operand.U8(op.result.Bits), first, a.result(op))
		}
	}
}

// result finds a register for op's result, which may be that of a spent operand.
func (a *allocator) result(op machineOp) reg.Physical {
	r := a.take(op.reads)
	a.release(op.reads)
	a.holds[r] = op.result
	return a.regs[r]
}

func (a *allocator) write(opcode string, broadcast bool, operands ...operand.Op) {
	in := &ir.Instruction{Opcode: opcode, Operands: operands}
	if broadcast {
		in.Suffixes = []string{"BCST"}
	}
	a.c.Instruction(in)
}

func (a *allocator) held(e expr.Expr) bool { return slices.Contains(a.holds, e) }

func (a *allocator) broadcast(e expr.Expr) bool {
	return a.wide && e.Op == expr.OpConst && !a.held(e)
}

func (a *allocator) field(p *expr.Place) operand.Mem {
	return operand.Mem{Base: a.args[p.Arg], Disp: laneBytes * p.Index}
}

func (a *allocator) spilled(slot int) operand.Mem {
	return operand.Mem{Base: a.stack, Disp: slot * int(a.regs[0].Size())}
}

// operand is where e is now.
func (a *allocator) operand(e expr.Expr) operand.Op {
	switch {
	case a.held(e):
		return a.regs[slices.Index(a.holds, e)]
	case e.Op == expr.OpConst:
		return a.table.at(e.Bits)
	case e.Op == expr.OpInput:
		return a.field(e.Place)
	}
	return a.spilled(a.slot[e])
}

func (a *allocator) move(e expr.Expr, to reg.Physical) {
	if a.broadcast(e) {
		a.write("VBROADCASTSD", false, a.operand(e), to)
	} else {
		a.write("VMOVUPD", false, a.operand(e), to)
	}
}

// load brings e into a register, evicting none of keep.
func (a *allocator) load(e expr.Expr, keep []expr.Expr) int {
	if !a.held(e) {
		r := a.take(keep)
		a.move(e, a.regs[r])
		a.holds[r] = e
	}
	return slices.Index(a.holds, e)
}

// take returns an empty register, evicting none of keep.
func (a *allocator) take(keep []expr.Expr) int {
	victim := -1
	for r, e := range a.holds {
		if e == nil {
			return r
		}
		if !slices.Contains(keep, e) && (victim < 0 || a.reads[e][0] > a.reads[a.holds[victim]][0]) {
			victim = r
		}
	}
	e := a.holds[victim]
	if _, saved := a.slot[e]; !saved && !leaf(e) {
		if len(a.spare) == 0 {
			a.spare = append(a.spare, a.slots)
			a.slots++
		}
		a.slot[e], a.spare = a.spare[len(a.spare)-1], a.spare[:len(a.spare)-1]
		a.write("VMOVUPD", false, a.regs[victim], a.spilled(a.slot[e]))
	}
	a.holds[victim] = nil
	return victim
}

// release notes one read of each value, and frees what is read no more.
func (a *allocator) release(values []expr.Expr) {
	for _, e := range values {
		if a.reads[e] = a.reads[e][1:]; len(a.reads[e]) > 0 {
			continue
		}
		if r := slices.Index(a.holds, e); r >= 0 {
			a.holds[r] = nil
		}
		if slot, saved := a.slot[e]; saved {
			a.spare = append(a.spare, slot)
		}
	}
}
