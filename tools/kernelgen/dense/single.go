package dense

import (
	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gemm holds a tile of C, up to four vectors high and width columns wide, in registers.
func (w *writer) gemm(name string, v []reg.Physical, width int) {
	w.begin(name, "func(m, n, k int, a *float32, lda int, b *float32, down, across int, c *float32, ldc int)")
	size := int(v[0].Size())
	masked := size == 64 // m is a multiple of 8, so the last vector may be half full
	m := w.arg("m")
	if masked {
		full, part := w.GP32(), w.GP32()
		w.MOVL(U32(0xffff), full)
		w.MOVL(U32(0xff), part)
		w.TESTQ(U32(8), m)
		w.CMOVLNE(part, full)
		w.KMOVW(full, reg.K1)
	}
	n, b, c := w.arg("n"), w.arg("b"), w.arg("c")
	lda, down, across, ldc := w.stride("lda"), w.stride("down"), w.stride("across"), w.stride("ldc")
	w.byHeight(m, size/4, 4, func(height int) {
		load := func(from Mem, i int, to reg.Physical) {
			if masked && i == height-1 {
				w.VMOVUPS_Z(from.Offset(i*size), reg.K1, to)
			} else {
				w.VMOVUPS(from.Offset(i*size), to)
			}
		}
		for cols := width; cols > 0; cols -= 3 {
			sum := func(i, j int) reg.Physical { return v[4*j+i] }
			factor, column := v[4*width:], v[len(v)-1]
			w.while(n, cols, func() {
				from := w.clone(c)
				for j := range cols {
					for i := range height {
						load(Mem{Base: from}, i, sum(i, j))
					}
					w.ADDQ(ldc, from)
				}
				for range cols { // the next tile, which in a large front is far from the cache
					for at := 0; at < height*size; at += 64 {
						w.PREFETCHT1(Mem{Base: from, Disp: at})
					}
					w.ADDQ(ldc, from)
				}
				a, k := w.arg("a"), w.arg("k")
				var groups []reg.Register
				for range cols / 3 {
					groups = append(groups, w.clone(b))
					w.skipThree(b, across)
				}
				w.while(k, 1, func() {
					for j := range cols {
						w.VBROADCASTSS(third(groups[j/3], across, j%3), factor[j])
					}
					for i := range height {
						load(Mem{Base: a}, i, column)
						for j := range cols {
							w.VFMADD231PS(column, factor[j], sum(i, j))
						}
					}
					w.ADDQ(lda, a)
					for _, g := range groups {
						w.ADDQ(down, g)
					}
				})
				for j := range cols {
					for i := range height {
						if to := (Mem{Base: c, Disp: i * size}); masked && i == height-1 {
							w.VMOVUPS(sum(i, j), reg.K1, to)
						} else {
							w.VMOVUPS(sum(i, j), to)
						}
					}
					w.ADDQ(ldc, c)
				}
			})
		}
	})
}

// strips writes the kernels that take one matrix to another, column by column.
// They mask the rows past m of each column's last vector.
func (w *writer) strips() {
	masks := w.StaticGlobal("masks")
	w.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range 16 {
		w.AppendDatum(U32(0xffffffff * uint32(1-i/8)))
	}
	wanted, rest, mask := ymm[0], ymm[1], ymm[15]
	kernel := func(name string, body func(src, dst Mem)) {
		w.begin(name, "func(m, n int, src *float32, lds int, dst *float32, ldd int)")
		m, n, src, lds, dst, ldd := w.arg("m"), w.arg("n"), w.arg("src"), w.stride("lds"), w.arg("dst"), w.stride("ldd")
		spare, table := w.clone(m), w.GP64()
		w.NEGQ(spare)
		w.ANDQ(U8(7), spare)
		w.LEAQ(masks, table)
		w.VMOVUPS(Mem{Base: table, Index: spare, Scale: 4}, mask)
		w.byHeight(m, 8, 8, func(height int) {
			w.while(n, 1, func() {
				w.VXORPS(rest, rest, rest)
				for i := range height {
					w.VMOVUPS(Mem{Base: src, Disp: 32 * i}, wanted)
					if i == height-1 {
						w.VANDNPS(wanted, mask, rest)
						w.VANDPS(wanted, mask, wanted)
					}
					body(Mem{Base: src, Disp: 32 * i}, Mem{Base: dst, Disp: 32 * i})
				}
				w.ADDQ(lds, src)
				w.ADDQ(ldd, dst)
			})
		})
	}
	kernel("addStripAVX2", func(_, dst Mem) {
		w.VADDPS(dst, wanted, wanted)
		w.VMOVUPS(wanted, dst)
	})
	kernel("moveStripAVX2", func(src, dst Mem) {
		w.VMOVUPS(wanted, dst)
		w.VMOVUPS(rest, src)
	})
}
