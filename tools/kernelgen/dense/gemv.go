package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// ahead is how far beyond a panel's entry to fetch: twelve columns, but at least 2 KB.
func (w *writer) ahead(ld reg.Register) reg.Register {
	bytes, least := w.GP64(), w.GP64()
	w.IMUL3Q(U8(12), ld, bytes)
	w.MOVQ(U32(2048), least)
	w.CMPQ(bytes, least)
	w.CMOVQLT(least, bytes)
	return bytes
}

// gemv sums every third column apart, so that the additions overlap.
func (w *writer) gemv(name string, f format) {
	w.begin(name, f.gemvSignature())
	m, n, a, lda, x, y := w.arg("m"), w.arg("n"), w.arg("a"), w.strideIn("lda", f), w.arg("x"), w.arg("y")
	ahead := w.ahead(lda)
	w.byHeight(m, 8, 8, func(height int) {
		sets := 1
		if height <= 4 {
			sets = 3
		}
		for _, r := range ymm[:height*sets] {
			w.VXORPS(r, r, r)
		}
		w.while(n, 3, func() {
			for j := range 3 {
				w.VBROADCASTSS(Mem{Base: x, Disp: 4 * j}, ymm[15])
				for i := range height {
					if 8*f.bytes*i%64 == 0 {
						w.PREFETCHT0(Mem{Base: a, Index: ahead, Scale: 1, Disp: 8 * f.bytes * i})
					}
					w.VFMADD231PS(w.vector(Mem{Base: a}, i, f), ymm[15], ymm[j%sets*height+i])
				}
				w.ADDQ(lda, a)
			}
			w.ADDQ(U8(12), x)
		})
		for i := range height {
			for set := 1; set < sets; set++ {
				w.VADDPS(ymm[set*height+i], ymm[i], ymm[i])
			}
			w.VADDPS(Mem{Base: y, Disp: 32 * i}, ymm[i], ymm[i])
			w.VMOVUPS(ymm[i], Mem{Base: y, Disp: 32 * i})
		}
	})
}

// backward loads the arguments of a transposed product, which takes the columns
// from the last to the first: a and y point past their ends, and behind is negative.
func (w *writer) backward(f format) (n, a, lda, y, behind reg.Register) {
	n, a, lda, y = w.arg("n"), w.arg("a"), w.strideIn("lda", f), w.arg("y")
	behind, all := w.ahead(lda), w.clone(lda)
	w.NEGQ(behind)
	w.IMULQ(n, all)
	w.ADDQ(all, a)
	w.LEAQ(Mem{Base: y, Index: n, Scale: 4}, y)
	return n, a, lda, y, behind
}

// gemvT takes three columns of any height at a time.
func (w *writer) gemvT(name string, f format) {
	w.begin(name, f.gemvSignature())
	n, a, lda, y, behind := w.backward(f)
	w.while(n, 3, func() {
		for range 3 {
			w.SUBQ(lda, a)
		}
		m, x, from, next := w.arg("m"), w.arg("x"), w.clone(a), w.clone(a)
		w.ADDQ(behind, next)
		for _, r := range ymm[:6] {
			w.VXORPS(r, r, r)
		}
		for vectors := 2; vectors > 0; vectors-- {
			w.while(m, 8*vectors, func() {
				for i := range vectors {
					w.VMOVUPS(Mem{Base: x, Disp: 32 * i}, ymm[15])
					for j := range 3 {
						w.VFMADD231PS(w.vector(third(from, lda, j), i, f), ymm[15], ymm[3*i+j])
					}
				}
				for at := 0; at < 3*8*f.bytes*vectors; at += 64 {
					w.PREFETCHT0(Mem{Base: next, Disp: at})
				}
				w.ADDQ(U32(3*8*f.bytes*vectors), next)
				w.ADDQ(U8(32*vectors), x)
				w.ADDQ(U8(8*f.bytes*vectors), from)
			})
		}
		for j := range 3 {
			w.VADDPS(ymm[3+j], ymm[j], ymm[j])
		}
		w.addSums(y, 3)
	})
	w.end()
}

// gemvTShort is for columns of up to eight vectors. It holds x in registers.
func (w *writer) gemvTShort(name string, f format) {
	w.begin(name, f.gemvSignature())
	m, x := w.arg("m"), w.arg("x")
	n, a, lda, y, behind := w.backward(f)
	w.byHeight(m, 8, 8, func(height int) {
		for i := range height {
			w.VMOVUPS(Mem{Base: x, Disp: 32 * i}, ymm[6+i])
		}
		for _, cols := range []int{6, 3} {
			w.while(n, cols, func() {
				for j := cols - 1; j >= 0; j-- {
					w.SUBQ(lda, a)
					for i := range height {
						if 8*f.bytes*i%64 == 0 {
							w.PREFETCHT0(Mem{Base: a, Index: behind, Scale: 1, Disp: 8 * f.bytes * i})
						}
						if entries := w.vector(Mem{Base: a}, i, f); i == 0 {
							w.VMULPS(entries, ymm[6], ymm[j])
						} else {
							w.VFMADD231PS(entries, ymm[6+i], ymm[j])
						}
					}
				}
				w.addSums(y, cols)
			})
		}
	})
}

// addSums moves y back by three or six values, and adds to each the sum of a register's lanes.
func (w *writer) addSums(y reg.Register, cols int) {
	w.SUBQ(U8(4*cols), y)
	pair := func(a, b int) { // to a b a b in each half
		w.VUNPCKHPS(ymm[b], ymm[a], ymm[15])
		w.VUNPCKLPS(ymm[b], ymm[a], ymm[a])
		w.VADDPS(ymm[15], ymm[a], ymm[a])
	}
	four := func(ab, cd int) { // to a b c d in the lower half
		w.VUNPCKHPD(ymm[cd], ymm[ab], ymm[15])
		w.VUNPCKLPD(ymm[cd], ymm[ab], ymm[ab])
		w.VADDPS(ymm[15], ymm[ab], ymm[ab])
		w.VEXTRACTF128(U8(1), ymm[ab], xmm[15])
		w.VADDPS(xmm[15], xmm[ab], xmm[ab])
	}
	addTwo := func(ab int, to Mem) {
		w.VMOVSD(to, xmm[15])
		w.VADDPS(xmm[ab], xmm[15], xmm[15])
		w.VMOVLPS(xmm[15], to)
	}
	pair(0, 1)
	pair(2, min(3, cols-1))
	four(0, 2)
	if cols == 3 {
		addTwo(0, Mem{Base: y})
		w.VUNPCKHPD(xmm[0], xmm[0], xmm[0])
		w.VADDSS(Mem{Base: y, Disp: 8}, xmm[0], xmm[0])
		w.VMOVSS(xmm[0], Mem{Base: y, Disp: 8})
		return
	}
	w.VADDPS(Mem{Base: y}, xmm[0], xmm[0])
	w.VMOVUPS(xmm[0], Mem{Base: y})
	pair(4, 5)
	four(4, 4)
	addTwo(4, Mem{Base: y, Disp: 16})
}
