package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layouts of kernel.Lanes and block.Face, in bytes.
const (
	lanesSize = 64
	faceSize  = 8
	sideAt    = 4
	placeAt   = 5
)

// spread turns the quantities of two neighbouring lanes into a row of values for
// each. It hands them out four in a wide register, or a last one in a narrow one.
func (w *writer) spread(quantities []Mem, take func(lane, offset int, values reg.Physical)) {
	for at := 0; len(quantities) > 0; at += 32 {
		q := quantities
		if len(q) == 1 {
			for lane := range 2 {
				w.VMOVSD(q[0].Offset(8*lane), xmm[0])
				take(lane, at, xmm[0])
			}
			return
		}
		for i := range 2 {
			w.VMOVUPD(q[i], xmm[i])
			w.VINSERTF128(U8(1), q[i+2], ymm[i], ymm[i])
		}
		w.VUNPCKLPD(ymm[1], ymm[0], ymm[2])
		w.VUNPCKHPD(ymm[1], ymm[0], ymm[3])
		take(0, at, ymm[2])
		take(1, at, ymm[3])
		quantities = q[4:]
	}
}

// put stores what spread hands out.
func (w *writer) put(values reg.Physical, to Mem) {
	if values.Size() == 16 {
		w.VMOVSD(values, to)
	} else {
		w.VMOVUPD(values, to)
	}
}

// quantities lists n of a batch's quantities, from the first on.
func quantities(src reg.Register, first, n int) (list []Mem) {
	for i := range n {
		list = append(list, Mem{Base: src, Disp: lanesSize * (first + i)})
	}
	return list
}

// rowOf returns the address of the row of a face's cell.
func (w *writer) rowOf(all reg.Register, face Mem) reg.Register {
	row := w.GP64()
	w.MOVLQSX(face, row)
	w.IMUL3Q(U32(rowSize), row, row)
	w.ADDQ(all, row)
	return row
}

// scaled returns a byte times a factor.
func (w *writer) scaled(from Mem, factor int) reg.Register {
	r := w.GP64()
	w.MOVBQZX(from, r)
	w.IMUL3Q(U32(factor), r, r)
	return r
}

func (w *writer) setOwn() {
	w.begin("setOwnAVX2", "func(n int, rows, src *float64)")
	rows, src := w.arg("rows"), w.arg("src")
	w.while(w.arg("n"), 2, func() {
		w.spread(quantities(src, 0, 81), func(lane, offset int, values reg.Physical) {
			w.put(values, Mem{Base: rows, Disp: rowSize*lane + offset})
		})
		w.ADDQ(U32(2*rowSize), rows)
		w.ADDQ(U8(16), src)
	})
	w.end()
}

func (w *writer) setAcross() {
	w.begin("setAcrossAVX2", "func(n int, all *float64, faces *int32, first, mixed, last *float64)")
	all, faces, ends := w.arg("all"), w.arg("faces"), []reg.Register{w.arg("first"), w.arg("mixed"), w.arg("last")}
	w.while(w.arg("n"), 2, func() {
		var dst [2]reg.Register
		for i := range dst {
			face := Mem{Base: faces, Disp: faceSize * i}
			dst[i] = w.rowOf(all, face)
			w.LEAQ(Mem{Base: dst[i], Index: w.scaled(face.Offset(sideAt), sideSize), Scale: 1, Disp: sidesAt}, dst[i])
		}
		var list []Mem
		for column := range 6 {
			for end := range 2 {
				list = append(list, quantities(ends[column/3+end], 3*(column%3), 3)...)
			}
		}
		w.spread(list, func(lane, offset int, values reg.Physical) { w.put(values, Mem{Base: dst[lane], Disp: offset}) })
		w.ADDQ(U8(2*faceSize), faces)
		for _, src := range ends {
			w.ADDQ(U8(16), src)
		}
	})
	w.end()
}

// addOwn adds three equations at a time, as two and one.
func (w *writer) addOwn() {
	w.begin("addOwnAVX2", "func(n int, all *float64, faces *int32, src *float64)")
	all, faces, src := w.arg("all"), w.arg("faces"), w.arg("src")
	w.while(w.arg("n"), 2, func() {
		for lane, pick := range []func(...Op){w.VUNPCKLPD, w.VUNPCKHPD} {
			face := Mem{Base: faces, Disp: faceSize * lane}
			row := w.rowOf(all, face)
			var columns, places [2]reg.Register
			for end := range 2 {
				columns[end], places[end] = w.scaled(face.Offset(placeAt+end), 72), w.scaled(face.Offset(placeAt+end), 8)
				w.ADDQ(row, columns[end])
			}
			for i := range 9 {
				sum, unknown, q := i/3, i%3, quantities(src, 3*i, 3)
				w.VMOVUPD(q[0], xmm[0])
				pick(q[1], xmm[0], xmm[0])
				w.VMOVSD(q[2].Offset(8*lane), xmm[1])
				for end := max(sum-1, 0); end <= min(sum, 1); end++ {
					to := Mem{Base: columns[end], Index: places[sum-end], Scale: 1, Disp: 72 * unknown}
					w.VADDPD(to, xmm[0], xmm[2])
					w.VADDSD(to.Offset(16), xmm[1], xmm[3])
					w.VMOVUPD(xmm[2], to)
					w.VMOVSD(xmm[3], to.Offset(16))
				}
			}
		}
		w.ADDQ(U8(2*faceSize), faces)
		w.ADDQ(U8(16), src)
	})
	w.end()
}
