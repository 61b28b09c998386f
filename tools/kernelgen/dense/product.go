package dense

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Products writes the kernels of internal/numeric/dense to c.
func Products(c *build.Context) {
	w := &writer{Context: c}
	masks := w.StaticGlobal("masks")
	w.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range 16 {
		w.AppendDatum(I64(i/8 - 1))
	}
	w.product("productAVX2", ymm, 2, masks)
	w.product("productAVX512", zmm, 4, masks)
	w.prefetch()
}

func (w *writer) prefetch() {
	w.begin("prefetch", "func(n int, x *float64)")
	x := w.arg("x")
	w.while(w.arg("n"), 8, func() {
		w.PREFETCHT0(Mem{Base: x})
		w.ADDQ(U8(64), x)
	})
	w.RET()
}

var double = format{"float64", 8}

// product holds a tile of C, of six rows and up to most vectors, in registers. A mask cuts each row's last vector to length.
func (w *writer) product(name string, v []reg.Physical, most int, masks Mem) {
	w.begin(name, "func(m, n, k int, a *float64, down, across int, b *float64, ldb int, c *float64, ldc int)")
	size, n := int(v[0].Size()), w.arg("n")
	row, factor, mask := v[6*most:], v[7*most], v[7*most+1]
	spare, table := w.clone(n), w.GP64()
	w.NEGQ(spare)
	w.ANDQ(U8(size/8-1), spare)
	w.LEAQ(masks, table)
	w.VMOVUPD(Mem{Base: table, Index: spare, Scale: 8, Disp: 64 - size}, mask)
	if size == 64 {
		w.VPMOVQ2M(mask, reg.K1)
	}
	m, a, c := w.arg("m"), w.arg("a"), w.arg("c")
	down, across, ldb, ldc := w.strideIn("down", double), w.strideIn("across", double), w.strideIn("ldb", double), w.strideIn("ldc", double)
	w.byHeight(n, size/8, most, func(vectors int) {
		load := func(from reg.Register, to []reg.Physical) {
			for j, r := range to[:vectors] {
				switch at := (Mem{Base: from, Disp: j * size}); {
				case j < vectors-1:
					w.VMOVUPD(at, r)
				case size == 64:
					w.VMOVUPD_Z(at, reg.K1, r)
				default:
					w.VMASKMOVPD(at, mask, r)
				}
			}
		}
		store := func(from []reg.Physical, to reg.Register) {
			for j, r := range from[:vectors] {
				switch at := (Mem{Base: to, Disp: j * size}); {
				case j < vectors-1:
					w.VMOVUPD(r, at)
				case size == 64:
					w.VMOVUPD(r, reg.K1, at)
				default:
					w.VMASKMOVPD(r, mask, at)
				}
			}
		}
		for _, rows := range []int{6, 3, 2, 1} {
			w.while(m, rows, func() {
				from := w.clone(c)
				var groups []reg.Register // of three rows of A
				for i := range rows {
					load(from, v[most*i:])
					w.ADDQ(ldc, from)
					if i%3 == 0 {
						groups = append(groups, w.clone(a))
					}
					w.ADDQ(down, a)
				}
				b := w.arg("b")
				w.while(w.arg("k"), 1, func() {
					load(b, row)
					for i := range rows {
						w.VBROADCASTSD(third(groups[i/3], down, i%3), factor)
						for j := range vectors {
							w.VFMADD231PD(row[j], factor, v[most*i+j])
						}
					}
					w.ADDQ(ldb, b)
					for _, g := range groups {
						w.ADDQ(across, g)
					}
				})
				for i := range rows {
					store(v[most*i:], c)
					w.ADDQ(ldc, c)
				}
			})
		}
	})
}
