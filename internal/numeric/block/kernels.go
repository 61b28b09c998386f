package block

import "math"

// These are the Go twins of the vector kernels. Dense matrices are stored by
// columns, ld apart. Unless it says otherwise, a kernel takes a multiple of
// lanes rows and a multiple of three columns.

// strided is a dense matrix whose entry (i, j) is v[i·down + j·across].
type strided struct {
	v            []float32
	down, across int
}

// gemmGo adds A B to the m×n matrix C. A has k columns.
func gemmGo(m, n, k int, a []float32, lda int, b strided, c []float32, ldc int) {
	for j := range n {
		y, x := c[j*ldc:][:m], b.v[j*b.across:]
		for l := 0; l < k; l += 3 {
			a0, a1, a2 := a[l*lda:][:m], a[(l+1)*lda:][:m], a[(l+2)*lda:][:m]
			x0, x1, x2 := x[l*b.down], x[(l+1)*b.down], x[(l+2)*b.down]
			for i := range y {
				y[i] += a0[i]*x0 + a1[i]*x1 + a2[i]*x2
			}
		}
	}
}

// gemvGo adds A x to y, for an m×n matrix A.
func gemvGo(m, n int, a []float32, lda int, x, y []float32) {
	gemmGo(m, 1, n, a, lda, strided{x, 1, 0}, y, 0)
}

// gemvTGo adds Aᵀ x to y, for an m×n matrix A.
func gemvTGo(m, n int, a []float32, lda int, x, y []float32) {
	for j := 0; j < n; j += 3 {
		a0, a1, a2 := a[j*lda:][:m], a[(j+1)*lda:][:m], a[(j+2)*lda:][:m]
		var y0, y1, y2 float32
		for i, xi := range x[:m] {
			y0, y1, y2 = y0+a0[i]*xi, y1+a1[i]*xi, y2+a2[i]*xi
		}
		y[j], y[j+1], y[j+2] = y[j]+y0, y[j+1]+y1, y[j+2]+y2
	}
}

// addMatrixGo adds src to dst, both m×n of any size. Both need room for a
// further lanes values after their last column.
func addMatrixGo(m, n int, src []float32, lds int, dst []float32, ldd int) {
	for j := range n {
		to := dst[j*ldd:][:m]
		for i, x := range src[j*lds:][:m] {
			to[i] += x
		}
	}
}

// moveRowsGo moves an m×n matrix of any size from src to dst, whose columns it
// pads with zeros, and leaves zeros in its place. src needs the same room as in addMatrixGo.
func moveRowsGo(m, n int, src []float32, lds int, dst []float32, ldd int) {
	for j := range n {
		from, to := src[j*lds:][:m], dst[j*ldd:][:padded(m)]
		clear(to[copy(to, from):])
		clear(from)
	}
}

// packGo rounds a multiple of lanes values to bfloat16.
func packGo(dst []uint16, src []float32) {
	for i, x := range src {
		dst[i] = uint16((math.Float32bits(x) + 0x7fff) >> 16)
	}
}

// unpackGo fills dst, a multiple of lanes long, from bfloat16 values.
func unpackGo(dst []float32, src []uint16) {
	for i, x := range src[:len(dst)] {
		dst[i] = math.Float32frombits(uint32(x) << 16)
	}
}

func dotGo(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, xi := range x {
		sum += xi * y[i]
	}
	return sum
}

// axpyGo adds a·x to y.
func axpyGo(a float64, x, y []float64) {
	y = y[:len(x)]
	for i, xi := range x {
		y[i] += a * xi
	}
}

// maxAbsGo passes over any NaN.
func maxAbsGo(x []float64) (most float64) {
	for _, xi := range x {
		if a := math.Abs(xi); a > most {
			most = a
		}
	}
	return most
}
