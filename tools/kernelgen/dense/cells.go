package dense

import (
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// cellsAt returns where the next n of a list of cells begin in a vector, in bytes.
func (w *writer) cellsAt(cells reg.Register, n int) (offsets []reg.Register) {
	for i := range n {
		at := w.GP64()
		w.MOVLQSX(Mem{Base: cells, Disp: 4 * i}, at)
		w.IMUL3Q(U8(72), at, at)
		offsets = append(offsets, at)
	}
	w.ADDQ(U8(4*n), cells)
	return offsets
}

// gatherCells takes two values of four cells at a time. The last two overlap the two before.
func (w *writer) gatherCells() {
	w.begin("gatherCellsAVX2", "func(n int, cells *int32, dst, x *float64)")
	cells, dst, x := w.arg("cells"), w.arg("dst"), w.arg("x")
	w.while(w.arg("n"), 4, func() {
		at := w.cellsAt(cells, 4)
		for _, k := range []int{0, 2, 4, 6, 7} {
			for i := range 2 {
				w.VMOVUPD(Mem{Base: x, Index: at[i], Scale: 1, Disp: 8 * k}, xmm[i])
				w.VINSERTF128(U8(1), Mem{Base: x, Index: at[i+2], Scale: 1, Disp: 8 * k}, ymm[i], ymm[i])
			}
			for j, pick := range []func(...Op){w.VUNPCKLPD, w.VUNPCKHPD} {
				if k+j != 7 || j == 1 {
					pick(ymm[1], ymm[0], ymm[2])
					w.VMOVUPD(ymm[2], Mem{Base: dst, Disp: lanesSize * (k + j)})
				}
			}
		}
		w.ADDQ(U8(32), dst)
	})
	w.end()
}

func (w *writer) addCells() {
	w.begin("addCellsAVX2", "func(n int, cells *int32, dst, base *float64, a float64, src *float64)")
	cells, dst, base, src := w.arg("cells"), w.arg("dst"), w.arg("base"), w.arg("src")
	w.Load(w.Param("a"), xmm[15])
	w.VBROADCASTSD(xmm[15], ymm[15])
	w.while(w.arg("n"), 2, func() {
		at := w.cellsAt(cells, 2)
		w.spread(quantities(src, 0, 9), func(lane, offset int, values reg.Physical) {
			from, to := Mem{Base: base, Index: at[lane], Scale: 1, Disp: offset}, Mem{Base: dst, Index: at[lane], Scale: 1, Disp: offset}
			if values.Size() == 16 {
				w.VFMADD213SD(from, xmm[15], values)
			} else {
				w.VFMADD213PD(from, ymm[15], values)
			}
			w.put(values, to)
		})
		w.ADDQ(U8(16), src)
	})
	w.end()
}
