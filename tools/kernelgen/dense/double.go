package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of block.Row and of its links, in bytes.
const (
	sidesAt  = 8 * 81
	sideSize = 8 * 36
	rowSize  = sidesAt + 3*sideSize
	linkSize = 12 // two unknowns' offsets and the twin block's, each an int32
)

// index loads a 32-bit count of float64 values and returns that place in base.
func (w *writer) index(base reg.Register, from Mem) Mem {
	i := w.GP64()
	w.MOVLQSX(from, i)
	w.LEAQ(Mem{Base: base, Index: i, Scale: 8}, i)
	return Mem{Base: i}
}

// storeCorners writes the first three lanes of three registers to nine values.
func (w *writer) storeCorners(y reg.Register, first int) {
	w.VMOVUPD(ymm[first], Mem{Base: y})
	w.VMOVUPD(ymm[first+1], Mem{Base: y, Disp: 24})
	w.VMOVUPD(xmm[first+2], Mem{Base: y, Disp: 48})
	w.VEXTRACTF128(U8(1), ymm[first+2], xmm[first+2])
	w.VMOVSD(xmm[first+2], Mem{Base: y, Disp: 64})
}

func (w *writer) nextRow(rows, links, own, y reg.Register) {
	w.ADDQ(U32(rowSize), rows)
	w.ADDQ(U8(3*linkSize), links)
	w.ADDQ(U8(72), own)
	w.ADDQ(U8(72), y)
}

const rowsSignature = "func(n int, all, rows *float64, links *int32, x, own, y *float64)"

// rowsMul keeps each corner's three equations in one register, whose fourth
// lane collects whatever lies next in memory and is dropped.
func (w *writer) rowsMul() {
	w.begin("rowsMulAVX2", rowsSignature)
	n, rows, links, x, own, y := w.arg("n"), w.arg("rows"), w.arg("links"), w.arg("x"), w.arg("own"), w.arg("y")
	w.while(n, 1, func() {
		for j := range 9 {
			w.VBROADCASTSD(Mem{Base: own, Disp: 8 * j}, ymm[15])
			for corner := range 3 {
				entries, sum := Mem{Base: rows, Disp: 72*j + 24*corner}, ymm[3*(j%3)+corner]
				if j < 3 {
					w.VMULPD(entries, ymm[15], sum)
				} else {
					w.VFMADD231PD(entries, ymm[15], sum)
				}
			}
		}
		for side := range 3 {
			for end := range 2 {
				across := w.index(x, Mem{Base: links, Disp: linkSize*side + 4*end})
				for k := range 3 {
					w.VBROADCASTSD(across.Offset(8*k), ymm[15])
					for i := range 2 {
						entries := Mem{Base: rows, Disp: sidesAt + sideSize*side + 48*(3*end+k) + 24*i}
						w.VFMADD231PD(entries, ymm[15], ymm[3*k+(side+i)%3])
					}
				}
			}
		}
		for i := 3; i < 9; i++ {
			w.VADDPD(ymm[i], ymm[i%3], ymm[i%3])
		}
		w.storeCorners(y, 0)
		w.nextRow(rows, links, own, y)
	})
	w.end()
}

// rowsMulT keeps one register for each of the nine results, and adds up its
// first three lanes at the end.
func (w *writer) rowsMulT() {
	w.begin("rowsMulTAVX2", rowsSignature)
	n, all, rows, links := w.arg("n"), w.arg("all"), w.arg("rows"), w.arg("links")
	x, own, y := w.arg("x"), w.arg("own"), w.arg("y")
	three := ymm[14] // a mask for three lanes
	w.VPCMPEQD(three, three, three)
	w.VXORPD(ymm[15], ymm[15], ymm[15])
	w.VBLENDPD(U8(8), ymm[15], three, three)
	w.while(n, 1, func() {
		for corner := range 3 {
			w.VMASKMOVPD(Mem{Base: own, Disp: 24 * corner}, three, ymm[15])
			for j := range 9 {
				if entries := (Mem{Base: rows, Disp: 72*j + 24*corner}); corner == 0 {
					w.VMULPD(entries, ymm[15], ymm[j])
				} else {
					w.VFMADD231PD(entries, ymm[15], ymm[j])
				}
			}
		}
		for side := range 3 {
			twin := w.index(all, Mem{Base: links, Disp: linkSize*side + 8}) // whose ends run the other way
			for end := range 2 {
				w.VMASKMOVPD(w.index(x, Mem{Base: links, Disp: linkSize*side + 4*(1-end)}), three, ymm[15])
				for j := range 6 {
					w.VFMADD231PD(twin.Offset(48*j+24*end), ymm[15], ymm[3*((side+1-j/3)%3)+j%3])
				}
			}
		}
		for corner := range 3 {
			a, b, c := ymm[3*corner], ymm[3*corner+1], ymm[3*corner+2]
			w.VHADDPD(b, a, a)
			w.VHADDPD(c, c, c)
			w.VPERM2F128(U8(0x21), c, a, b)
			w.VBLENDPD(U8(12), c, a, a)
			w.VADDPD(b, a, ymm[9+corner])
		}
		w.storeCorners(y, 9)
		w.nextRow(rows, links, own, y)
	})
	w.end()
}

// stream runs body on four registers' worth of each vector at a time. n is a multiple of 16.
func (w *writer) stream(body func(i int), vectors ...reg.Register) {
	w.while(w.arg("n"), 16, func() {
		for i := range 4 {
			body(i)
		}
		for _, v := range vectors {
			w.ADDQ(U32(128), v)
		}
	})
}

// reduce streams into four zeroed registers, and returns all their lanes joined by op.
func (w *writer) reduce(op func(...Op), body func(i int), vectors ...reg.Register) {
	for _, r := range ymm[:4] {
		w.VXORPD(r, r, r)
	}
	w.stream(body, vectors...)
	for _, r := range ymm[1:4] {
		op(r, ymm[0], ymm[0])
	}
	w.VEXTRACTF128(U8(1), ymm[0], xmm[1])
	op(xmm[1], xmm[0], xmm[0])
	w.VUNPCKHPD(xmm[0], xmm[0], xmm[1])
	op(xmm[1], xmm[0], xmm[0])
	w.VZEROUPPER()
	w.Store(xmm[0], w.ReturnIndex(0))
	w.RET()
}

func (w *writer) dot() {
	w.begin("dotAVX2", "func(n int, x, y *float64) float64")
	x, y := w.arg("x"), w.arg("y")
	w.reduce(w.VADDPD, func(i int) {
		w.VMOVUPD(Mem{Base: x, Disp: 32 * i}, ymm[4])
		w.VFMADD231PD(Mem{Base: y, Disp: 32 * i}, ymm[4], ymm[i])
	}, x, y)
}

func (w *writer) maxAbs() {
	w.begin("maxAbsAVX2", "func(n int, x *float64) float64")
	x := w.arg("x")
	w.VPCMPEQD(ymm[15], ymm[15], ymm[15])
	w.VPSRLQ(U8(1), ymm[15], ymm[15])
	w.reduce(w.VMAXPD, func(i int) {
		w.VANDPD(Mem{Base: x, Disp: 32 * i}, ymm[15], ymm[4])
		w.VMAXPD(ymm[i], ymm[4], ymm[i])
	}, x)
}

func (w *writer) axpy() {
	w.begin("axpyAVX2", "func(n int, a float64, x, y *float64)")
	x, y := w.arg("x"), w.arg("y")
	w.Load(w.Param("a"), xmm[15])
	w.VBROADCASTSD(xmm[15], ymm[15])
	w.stream(func(i int) {
		w.VMOVUPD(Mem{Base: y, Disp: 32 * i}, ymm[i])
		w.VFMADD231PD(Mem{Base: x, Disp: 32 * i}, ymm[15], ymm[i])
		w.VMOVUPD(ymm[i], Mem{Base: y, Disp: 32 * i})
	}, x, y)
	w.end()
}
