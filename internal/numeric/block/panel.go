package block

import "math/bits"

// halfFrom is the number of values from which factors are stored in half
// precision. Beyond the caches a solve takes as long as fetching them does, and
// the rounding costs an iteration in about one solve in five.
var halfFrom = 10 << 20

// Factors is a factorised matrix, accurate to about five digits or, if large,
// to two. It serves as a preconditioner, also for nearby matrices.
type Factors struct {
	single     []float32
	half       []uint16 // bfloat16: the upper halves of float32 values
	transposed bool     // whether they are those of the transpose
}

func (p *plan) halved() bool { return p.stored >= halfFrom }

// Factors returns storage for a factorisation.
func (p *Pattern) Factors() *Factors {
	if p.halved() {
		return &Factors{half: large[uint16](p.stored)}
	}
	return &Factors{single: large[float32](p.stored)}
}

// FactorBytes is the size of one set of Factors.
func (p *plan) FactorBytes() int {
	if p.halved() {
		return 2 * p.stored
	}
	return 4 * p.stored
}

// FactorCost is about how many iterations, each a solve and a residual, take as
// long as a factorisation. It is a count and not a timing, so that decisions
// that rest on it are the same in every run.
func (p *plan) FactorCost() float64 { return 4.5 + p.perValue/24 }

// EstimateFactorBytes is about what FactorBytes comes to on a compact mesh.
func EstimateFactorBytes(cells int) int {
	values := cells * (130*bits.Len(uint(cells)) - 130)
	return (&plan{stored: values}).FactorBytes()
}

// panel is an m×n dense matrix within Factors. Its columns are padded with zeros to ld.
type panel struct {
	at, ld, m, n int
}

// columns is the panel of the front's own columns.
func (f *front) columns() panel { return panel{f.columnsAt, f.height, f.size, f.own} }

// rows is the panel of the front's own rows over its border.
func (f *front) rows() panel {
	return panel{f.rowsAt, padded(f.own), f.own, f.size - f.own}
}

// store keeps values, a multiple of lanes in number, from at on.
func (f *Factors) store(at int, values []float32) {
	if f.half == nil {
		copy(f.single[at:], values)
	} else if len(values) > 0 {
		pack(f.half[at:], values)
	}
}

// stripColumns is how many columns of a panel are unpacked at a time.
const stripColumns = 48

// mul adds P x, or Pᵀ x, to y for each right-hand side.
func (w *Frontal) mul(y []float32, p panel, x []float32, transposed bool, worker int) {
	f := w.factors
	switch {
	case p.m == 0 || p.n == 0:
	case f.half == nil:
		mulSingle(y, p, f.single[p.at:], x, w.width, transposed)
	case w.width == 1 && mulHalf(y, p, f.half[p.at:], x, transposed):
	default:
		for j := 0; j < p.n; j += stripColumns {
			part := panel{p.at + j*p.ld, p.ld, p.m, min(p.n-j, stripColumns)}
			values := w.unpacked[worker][:part.ld*part.n]
			unpack(values, f.half[part.at:])
			if transposed {
				mulSingle(y[j*w.width:], part, values, x, w.width, true)
			} else {
				mulSingle(y, part, values, x[j*w.width:], w.width, false)
			}
		}
	}
}

// mulSingle is mul for a panel whose values are at hand. The right-hand sides
// lie interleaved, so that they are the rows of a matrix on the panel's left.
func mulSingle(y []float32, p panel, values, x []float32, width int, transposed bool) {
	switch {
	case width == 1 && transposed:
		gemvT(padded(p.m), p.n, values, p.ld, x, y)
	case width == 1:
		gemv(padded(p.m), p.n, values, p.ld, x, y)
	case transposed:
		gemm(width, p.n, p.m, x, width, strided{values, 1, p.ld}, y, width)
	default:
		gemm(width, p.m, p.n, x, width, strided{values, p.ld, 1}, y, width)
	}
}
