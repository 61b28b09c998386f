package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// nodeAt returns where the ith of a list of nodes begins in a vector.
func (w *writer) nodeAt(x, nodes reg.Register, i int) Mem {
	at := w.GP64()
	w.MOVLQSX(Mem{Base: nodes, Disp: 4 * i}, at)
	w.LEAQ(Mem{Base: at, Index: at, Scale: 2}, at)
	return Mem{Base: x, Index: at, Scale: 8}
}

// gatherNodes takes four nodes at a time: their first two values, and then their last two.
func (w *writer) gatherNodes() {
	w.begin("gatherNodesAVX2", "func(nodes *int32, dst, x *float64) (least float64)")
	nodes, dst, x := w.arg("nodes"), w.arg("dst"), w.arg("x")
	for first := 0; first < 24; first += 4 {
		for i := range 4 {
			node := w.nodeAt(x, nodes, first+i)
			for k := range 2 {
				if to := 2*k + i%2; i < 2 {
					w.VMOVUPD(node.Offset(8*k), xmm[to])
				} else {
					w.VINSERTF128(U8(1), node.Offset(8*k), ymm[to], ymm[to])
				}
			}
		}
		w.VUNPCKLPD(ymm[1], ymm[0], ymm[4])
		w.VUNPCKHPD(ymm[1], ymm[0], ymm[5])
		w.VUNPCKHPD(ymm[3], ymm[2], ymm[6])
		for k := range 3 {
			w.VMOVUPD(ymm[4+k], Mem{Base: dst, Disp: lanesSize*(first/8*3+k) + 8*(first%8)})
		}
		if first == 0 {
			w.VMOVAPD(ymm[4], ymm[7])
		} else {
			w.VMINPD(ymm[7], ymm[4], ymm[7])
		}
	}
	w.VEXTRACTF128(U8(1), ymm[7], xmm[0])
	w.VMINPD(xmm[7], xmm[0], xmm[7])
	w.VUNPCKHPD(xmm[7], xmm[7], xmm[0])
	w.VMINSD(xmm[7], xmm[0], xmm[7])
	w.VZEROUPPER()
	w.Store(xmm[7], w.Return("least"))
	w.RET()
}

// addToNodes takes two lanes at a time, of two or three values for each corner.
func (w *writer) addToNodes(name string, values int) {
	w.begin(name, "func(nodes *int32, x, src *float64)")
	nodes, x, src := w.arg("nodes"), w.arg("x"), w.arg("src")
	for first := 0; first < 24; first += 2 {
		value := func(k int) Mem { return Mem{Base: src, Disp: lanesSize*(first/8*values+k) + 8*(first%8)} }
		w.VMOVUPD(value(0), xmm[0])
		for lane, pick := range []func(...Op){w.VUNPCKLPD, w.VUNPCKHPD} {
			node := w.nodeAt(x, nodes, first+lane)
			pick(value(1), xmm[0], xmm[1])
			w.VADDPD(node, xmm[1], xmm[1])
			w.VMOVUPD(xmm[1], node)
			if values == 3 {
				w.VMOVSD(value(2).Offset(8*lane), xmm[2])
				w.VADDSD(node.Offset(16), xmm[2], xmm[2])
				w.VMOVSD(xmm[2], node.Offset(16))
			}
		}
	}
	w.end()
}

func (w *writer) narrow() {
	w.begin("narrowAVX2", "func(n int, dst *float32, src *float64)")
	dst, src := w.arg("dst"), w.arg("src")
	w.while(w.arg("n"), 1, func() {
		w.VCVTPD2PSY(Mem{Base: src}, xmm[0])
		w.VCVTPD2PSY(Mem{Base: src, Disp: 32}, xmm[1])
		w.VINSERTF128(U8(1), xmm[1], ymm[0], ymm[0])
		w.VMOVUPS(ymm[0], Mem{Base: dst})
		w.ADDQ(U8(lanesSize), src)
		w.ADDQ(U8(lanesSize/2), dst)
	})
	w.end()
}
