package dg

import (
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// These move values between vectors, which keep each cell's together, and the
// kernels' lanes, which keep each quantity's together.

type cellValues = [block.Size]float64

// cellAt returns a cell's values in a vector of the pattern's order.
func cellAt(x []float64, cell int) *cellValues { return (*cellValues)(x[block.Size*cell:]) }

// inState returns the same cell's values in a vector of the mesh's order.
func (l *layout) inState(x []float64, cell int) *cellValues { return cellAt(x, int(l.Order[cell])) }

// set is *dst = *src, without the call that the compiler makes in case they overlap.
func set(dst, src *cellValues) {
	v := *src
	*dst = v
}

var firstCells = [width]int32{0, 1, 2, 3, 4, 5, 6, 7}

// batch lists, in the mesh's numbers, the cells of the batch that begins at first.
func (l *layout) batch(first int) []int32 { return l.Order[first:min(first+width, len(l.Order))] }

// gather fills a batch from a vector of the pattern's order.
func (l *layout) gather(dst *kernel.State, x []float64, first int) {
	block.Gather(dst, x[block.Size*first:block.Size*l.Cells()], firstCells[:len(l.batch(first))])
}

// gatherState fills a batch from a vector of the mesh's order.
func (l *layout) gatherState(dst *kernel.State, x []float64, first int) {
	block.Gather(dst, x[:block.Size*l.Cells()], l.batch(first))
}

// scatter sets a batch of dst to base plus a times src, in the pattern's order.
func (l *layout) scatter(dst, base []float64, a float64, src *kernel.State, first int) {
	lo, hi := block.Size*first, block.Size*l.Cells()
	block.Scatter(dst[lo:hi], base[lo:hi], firstCells[:len(l.batch(first))], a, src)
}

// addToState adds a batch to a vector of the mesh's order.
func (l *layout) addToState(x []float64, src *kernel.State, first int) {
	block.Scatter(x[:block.Size*l.Cells()], x, l.batch(first), 1, src)
}

// trace is one side's values on a batch of edges.
type trace = [2][3]kernel.Lanes

func gatherTrace(dst *trace, x []float64, faces *[width]face) {
	for lane := range faces {
		a, b := (*[3]float64)(x[faces[lane].At(0):]), (*[3]float64)(x[faces[lane].At(1):])
		dst[0][0][lane], dst[0][1][lane], dst[0][2][lane] = a[0], a[1], a[2]
		dst[1][0][lane], dst[1][1][lane], dst[1][2][lane] = b[0], b[1], b[2]
	}
}

func addTrace(x []float64, src *trace, faces *[width]face, n int) {
	for lane := range faces[:n] {
		a, b := (*[3]float64)(x[faces[lane].At(0):]), (*[3]float64)(x[faces[lane].At(1):])
		a[0], a[1], a[2] = a[0]+src[0][0][lane], a[1]+src[0][1][lane], a[2]+src[0][2][lane]
		b[0], b[1], b[2] = b[0]+src[1][0][lane], b[1]+src[1][1][lane], b[2]+src[1][2][lane]
	}
}
