package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachCorner writes a kernel that visits n corners of a list, which lie end to
// end, each with its place in a vector. The list has room for one more value.
func (w *writer) eachCorner(name, index, value string, body func(listed, placed Mem)) {
	w.begin(name, "func(n int, places *"+index+", list *float32, vector *"+value+")")
	places, list, vector := w.arg("places"), w.arg("list"), w.arg("vector")
	load, step, scale := w.MOVWQZX, 2, uint8(4)
	if index == "int32" {
		load, step = w.MOVLQSX, 4
	}
	if value == "float64" {
		scale = 8
	}
	w.while(w.arg("n"), 1, func() {
		var at reg.Register = w.GP64()
		load(Mem{Base: places}, at)
		w.LEAQ(Mem{Base: at, Index: at, Scale: 2}, at)
		body(Mem{Base: list}, Mem{Base: vector, Index: at, Scale: scale})
		w.ADDQ(U8(step), places)
		w.ADDQ(U8(12), list)
	})
	w.end()
}

func (w *writer) corners() {
	w.eachCorner("loadCornersAVX2", "int32", "float64", func(listed, placed Mem) {
		w.VMOVSD(placed.Offset(16), xmm[1])
		w.VMOVUPD(placed, xmm[0])
		w.VINSERTF128(U8(1), xmm[1], ymm[0], ymm[0])
		w.VCVTPD2PSY(ymm[0], xmm[0])
		w.VMOVUPS(xmm[0], listed)
	})
	w.eachCorner("unloadCornersAVX2", "int32", "float64", func(listed, placed Mem) {
		w.VXORPS(xmm[0], xmm[0], xmm[0])
		w.VSUBPS(listed, xmm[0], xmm[0])
		w.VCVTPS2PD(xmm[0], ymm[0])
		w.VMOVUPD(xmm[0], placed)
		w.VEXTRACTF128(U8(1), ymm[0], xmm[0])
		w.VMOVSD(xmm[0], placed.Offset(16))
	})
	w.eachCorner("addCornersAVX2", "uint16", "float32", func(listed, placed Mem) {
		w.VMOVSD(listed, xmm[0])
		w.VMOVSD(placed, xmm[1])
		w.VMOVSS(listed.Offset(8), xmm[2])
		w.VADDPS(xmm[1], xmm[0], xmm[0])
		w.VADDSS(placed.Offset(8), xmm[2], xmm[2])
		w.VMOVSD(xmm[0], placed)
		w.VMOVSS(xmm[2], placed.Offset(8))
	})
	w.eachCorner("takeCornersAVX2", "uint16", "float32", func(listed, placed Mem) {
		w.VMOVUPS(placed, xmm[0])
		w.VMOVUPS(xmm[0], listed)
	})
}

// eachCornerOfFour writes a kernel that visits n corners of four vectors. In the
// list their values lie side by side, and each of a corner's three is width after the last.
func (w *writer) eachCornerOfFour(name string, body func(listed [3]Mem, placed [4]Mem)) {
	w.begin(name, "func(n int, places *int32, list *float32, width int, a, b, c, d *float64)")
	places, list, width := w.arg("places"), w.arg("list"), w.stride("width")
	var placed [4]Mem
	at := w.GP64()
	for j, name := range []string{"a", "b", "c", "d"} {
		placed[j] = Mem{Base: w.arg(name), Index: at, Scale: 8}
	}
	w.while(w.arg("n"), 1, func() {
		w.MOVLQSX(Mem{Base: places}, at)
		w.LEAQ(Mem{Base: at, Index: at, Scale: 2}, at)
		body([3]Mem{third(list, width, 0), third(list, width, 1), third(list, width, 2)}, placed)
		w.ADDQ(U8(4), places)
		w.skipThree(list, width)
	})
	w.end()
}

func (w *writer) columns() {
	w.eachCornerOfFour("loadFourAVX2", func(listed [3]Mem, placed [4]Mem) {
		for i := range 4 { // values 0 and 1, then 1 and 2
			w.VMOVUPD(placed[i%2].Offset(8*(i/2)), xmm[i])
			w.VINSERTF128(U8(1), placed[i%2+2].Offset(8*(i/2)), ymm[i], ymm[i])
		}
		w.VUNPCKLPD(ymm[1], ymm[0], ymm[4])
		w.VUNPCKHPD(ymm[1], ymm[0], ymm[5])
		w.VUNPCKHPD(ymm[3], ymm[2], ymm[6])
		for k, to := range listed {
			w.VCVTPD2PSY(ymm[4+k], xmm[4+k])
			w.VMOVUPS(xmm[4+k], to)
		}
	})
	w.eachCornerOfFour("unloadFourAVX2", func(listed [3]Mem, placed [4]Mem) {
		w.VXORPS(xmm[15], xmm[15], xmm[15])
		for k, from := range listed {
			w.VSUBPS(from, xmm[15], xmm[k])
			w.VCVTPS2PD(xmm[k], ymm[k])
		}
		w.VUNPCKLPD(ymm[1], ymm[0], ymm[3])
		w.VUNPCKHPD(ymm[1], ymm[0], ymm[4])
		w.VEXTRACTF128(U8(1), ymm[2], xmm[5])
		for i, last := range []func(...Op){w.VMOVLPD, w.VMOVHPD} {
			w.VMOVUPD(xmm[3+i], placed[i])
			w.VEXTRACTF128(U8(1), ymm[3+i], placed[i+2])
			last(xmm[2], placed[i].Offset(16))
			last(xmm[5], placed[i+2].Offset(16))
		}
	})
}
