package dense

import . "github.com/mmcloughlin/avo/operand"

// format is how the entries of a panel are stored.
type format struct {
	goType string
	bytes  int
}

// half is bfloat16: the upper half of a float32.
var single, half = format{"float32", 4}, format{"uint16", 2}

func (f format) gemvSignature() string {
	return "func(m, n int, a *" + f.goType + ", lda int, x, y *float32)"
}

// vector gives the ith eight entries of a column in single precision.
func (w *writer) vector(column Mem, i int, f format) Op {
	at := column.Offset(8 * f.bytes * i)
	if f == single {
		return at
	}
	w.VPMOVZXWD(at, ymm[14])
	w.VPSLLD(U8(16), ymm[14], ymm[14])
	return ymm[14]
}

func (w *writer) pack() {
	w.begin("packAVX2", "func(n int, dst *uint16, src *float32)")
	dst, src := w.arg("dst"), w.arg("src")
	w.VPCMPEQD(ymm[15], ymm[15], ymm[15])
	w.VPSRLD(U8(17), ymm[15], ymm[15]) // just under half of the last place kept
	w.while(w.arg("n"), 8, func() {
		w.VPADDD(Mem{Base: src}, ymm[15], ymm[0])
		w.VPSRLD(U8(16), ymm[0], ymm[0])
		w.VEXTRACTI128(U8(1), ymm[0], xmm[1])
		w.VPACKUSDW(xmm[1], xmm[0], xmm[0])
		w.PREFETCHT0(Mem{Base: dst, Disp: 4096})
		w.VMOVDQU(xmm[0], Mem{Base: dst})
		w.ADDQ(U8(32), src)
		w.ADDQ(U8(16), dst)
	})
	w.end()
}

func (w *writer) unpack() {
	w.begin("unpackAVX2", "func(n int, dst *float32, src *uint16)")
	dst, src := w.arg("dst"), w.arg("src")
	w.while(w.arg("n"), 8, func() {
		w.VMOVUPS(w.vector(Mem{Base: src}, 0, half), Mem{Base: dst})
		w.ADDQ(U8(16), src)
		w.ADDQ(U8(32), dst)
	})
	w.end()
}
