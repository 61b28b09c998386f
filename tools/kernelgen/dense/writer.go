// Package dense writes the assembly of the linear algebra in internal/numeric/block,
// where each kernel is declared and described beside its Go twin.
package dense

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"swe-da/tools/kernelgen/emit"
)

var (
	xmm = emit.Vectors(reg.S128, 16)
	ymm = emit.Vectors(reg.S256, 16)
	zmm = emit.Vectors(reg.S512, 32)
)

type writer struct {
	*build.Context
	labels int
}

// Assembly writes all the kernels to c.
func Assembly(c *build.Context) {
	w := &writer{Context: c}
	w.gemm("gemmAVX2", ymm, 3)
	w.gemm("gemmAVX512", zmm, 6)
	w.gemv("gemvAVX2", single)
	w.gemv("gemvHalfAVX2", half)
	w.gemvT("gemvTAVX2", single)
	w.gemvT("gemvTHalfAVX2", half)
	w.gemvTShort("gemvTShortAVX2", single)
	w.gemvTShort("gemvTShortHalfAVX2", half)
	w.pack()
	w.unpack()
	w.strips()
	w.corners()
	w.columns()
	w.gatherCells()
	w.addCells()
	w.gatherNodes()
	w.addToNodes("addToNodesAVX2", 3)
	w.addToNodes("addPairsToNodesAVX2", 2)
	w.narrow()
	w.setOwn()
	w.addOwn()
	w.setAcross()
	w.rowsMul()
	w.rowsMulT()
	w.dot()
	w.axpy()
	w.maxAbs()
}

func (w *writer) begin(name, signature string) {
	w.Function(name)
	w.Attributes(attr.NOSPLIT)
	w.SignatureExpr(signature)
}

func (w *writer) end() {
	w.VZEROUPPER()
	w.RET()
}

func (w *writer) arg(name string) reg.Register { return w.Load(w.Param(name), w.GP64()) }

// stride loads a count of float32 values, as bytes.
func (w *writer) stride(name string) reg.Register { return w.strideIn(name, single) }

func (w *writer) strideIn(name string, f format) reg.Register {
	r := w.arg(name)
	w.IMUL3Q(U8(f.bytes), r, r)
	return r
}

func (w *writer) clone(r reg.Register) reg.Register {
	c := w.GP64()
	w.MOVQ(r, c)
	return c
}

func (w *writer) label() LabelRef {
	w.labels++
	return LabelRef(fmt.Sprint("l", w.labels))
}

// while repeats body as long as count holds at least step, taking step off it each time.
func (w *writer) while(count reg.Register, step int, body func()) {
	top, test := w.label(), w.label()
	w.JMP(test)
	w.Label(string(top))
	body()
	w.SUBQ(U8(step), count)
	w.Label(string(test))
	w.CMPQ(count, U8(step))
	w.JGE(top)
}

// byHeight writes body for each number of vectors up to most, and runs the one that covers m rows.
func (w *writer) byHeight(m reg.Register, lanes, most int, body func(vectors int)) {
	for vectors := 1; vectors <= most; vectors++ {
		next := w.label()
		if vectors < most {
			w.CMPQ(m, U8(vectors*lanes))
			w.JG(next)
		}
		body(vectors)
		w.end()
		if vectors < most {
			w.Label(string(next))
		}
	}
}

// third addresses column j of three that lie stride apart.
func third(base, stride reg.Register, j int) Mem {
	if j == 0 {
		return Mem{Base: base}
	}
	return Mem{Base: base, Index: stride, Scale: uint8(j)}
}

func (w *writer) skipThree(base, stride reg.Register) {
	w.LEAQ(third(base, stride, 2), base)
	w.ADDQ(stride, base)
}
