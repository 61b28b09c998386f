//go:build amd64 && !purego

package block

import "swe-da/internal/numeric/simd"

// Each function here cuts its work into pieces that fit the registers and the
// caches, and hands them to the assembly. Their Go twins say what they do.

const (
	strip   = 8 * lanes // the most rows that the assembly takes at once
	streams = 12        // columns that gemv takes at once, while it fetches the next as many
)

func gemm(m, n, k int, a []float32, lda int, b strided, c []float32, ldc int) {
	const depth, breadth = 96, 384 // of the blocks that stay in the first and second cache
	if simd.Use == simd.Go {
		gemmGo(m, n, k, a, lda, b, c, ldc)
		return
	}
	for j := 0; j < n; j += breadth {
		for l := 0; l < k; l += depth {
			cols, terms, factors := min(n-j, breadth), min(k-l, depth), &b.v[l*b.down+j*b.across]
			if simd.Use == simd.AVX512 {
				for i := 0; i < m; i += strip {
					gemmAVX512(min(m-i, strip), cols, terms, &a[i+l*lda], lda, factors, b.down, b.across, &c[i+j*ldc], ldc)
				}
				continue
			}
			for i := 0; i < m; i += strip / 2 {
				gemmAVX2(min(m-i, strip/2), cols, terms, &a[i+l*lda], lda, factors, b.down, b.across, &c[i+j*ldc], ldc)
			}
		}
	}
}

func gemv(m, n int, a []float32, lda int, x, y []float32) {
	switch {
	case simd.Use == simd.Go:
		gemvGo(m, n, a, lda, x, y)
	case m <= strip:
		gemvAVX2(m, n, &a[0], lda, &x[0], &y[0])
	default:
		for j := 0; j < n; j += streams {
			for i := 0; i < m; i += strip {
				gemvAVX2(min(m-i, strip), min(n-j, streams), &a[i+j*lda], lda, &x[j], &y[i])
			}
		}
	}
}

func gemvT(m, n int, a []float32, lda int, x, y []float32) {
	switch {
	case simd.Use == simd.Go:
		gemvTGo(m, n, a, lda, x, y)
	case m <= strip:
		gemvTShortAVX2(m, n, &a[0], lda, &x[0], &y[0])
	default:
		gemvTAVX2(m, n, &a[0], lda, &x[0], &y[0])
	}
}

// mulHalf is gemv or gemvT straight from half precision. It reports false where there is no assembly for that.
func mulHalf(y []float32, p panel, a []uint16, x []float32, transposed bool) bool {
	switch m := padded(p.m); {
	case simd.Use == simd.Go:
		return false
	case transposed && m <= strip:
		gemvTShortHalfAVX2(m, p.n, &a[0], p.ld, &x[0], &y[0])
	case transposed:
		gemvTHalfAVX2(m, p.n, &a[0], p.ld, &x[0], &y[0])
	default:
		for j := 0; j < p.n; j += streams {
			for i := 0; i < m; i += strip {
				gemvHalfAVX2(min(m-i, strip), min(p.n-j, streams), &a[i+j*p.ld], p.ld, &x[j], &y[i])
			}
		}
	}
	return true
}

func pack(dst []uint16, src []float32) {
	if simd.Use == simd.Go {
		packGo(dst, src)
		return
	}
	packAVX2(len(src), &dst[:len(src)][0], &src[0])
}

func unpack(dst []float32, src []uint16) {
	if simd.Use == simd.Go {
		unpackGo(dst, src)
		return
	}
	unpackAVX2(len(dst), &dst[0], &src[:len(dst)][0])
}

func addMatrix(m, n int, src []float32, lds int, dst []float32, ldd int) {
	if simd.Use == simd.Go {
		addMatrixGo(m, n, src, lds, dst, ldd)
		return
	}
	for i := 0; i < m; i += strip {
		addStripAVX2(min(m-i, strip), n, &src[i], lds, &dst[i], ldd)
	}
}

func moveRows(m, n int, src []float32, lds int, dst []float32, ldd int) {
	if simd.Use == simd.Go {
		moveRowsGo(m, n, src, lds, dst, ldd)
		return
	}
	for i := 0; i < m; i += strip {
		moveStripAVX2(min(m-i, strip), n, &src[i], lds, &dst[i], ldd)
	}
}

func (m *Matrix) mul(y, x []float64, lo, hi int) {
	if simd.Use == simd.Go {
		m.mulGo(y, x, lo, hi)
		return
	}
	rowsMulAVX2(hi-lo, &m.values[0], &m.Row(lo)[0], &m.pattern.links[3*lo].unknowns[0], &x[0], &x[Size*lo], &y[Size*lo])
}

func (m *Matrix) mulT(y, x []float64, lo, hi int) {
	if simd.Use == simd.Go {
		m.mulTGo(y, x, lo, hi)
		return
	}
	rowsMulTAVX2(hi-lo, &m.values[0], &m.Row(lo)[0], &m.pattern.links[3*lo].unknowns[0], &x[0], &x[Size*lo], &y[Size*lo])
}

// whole is how much of x the assembly takes.
func whole(x []float64) int {
	if simd.Use == simd.Go {
		return 0
	}
	return len(x) &^ 15
}

func dot(x, y []float64) (sum float64) {
	n := whole(x)
	if n > 0 {
		sum = dotAVX2(n, &x[0], &y[:n][0])
	}
	return sum + dotGo(x[n:], y[n:])
}

func axpy(a float64, x, y []float64) {
	n := whole(x)
	if n > 0 {
		axpyAVX2(n, a, &x[0], &y[:n][0])
	}
	axpyGo(a, x[n:], y[n:])
}

func maxAbs(x []float64) (most float64) {
	n := whole(x)
	if n > 0 {
		most = maxAbsAVX2(n, &x[0])
	}
	return max(most, maxAbsGo(x[n:]))
}

//go:noescape
func gemmAVX2(m, n, k int, a *float32, lda int, b *float32, down, across int, c *float32, ldc int)

//go:noescape
func gemmAVX512(m, n, k int, a *float32, lda int, b *float32, down, across int, c *float32, ldc int)

//go:noescape
func gemvAVX2(m, n int, a *float32, lda int, x, y *float32)

//go:noescape
func gemvTAVX2(m, n int, a *float32, lda int, x, y *float32)

//go:noescape
func gemvHalfAVX2(m, n int, a *uint16, lda int, x, y *float32)

//go:noescape
func gemvTHalfAVX2(m, n int, a *uint16, lda int, x, y *float32)

//go:noescape
func gemvTShortAVX2(m, n int, a *float32, lda int, x, y *float32)

//go:noescape
func gemvTShortHalfAVX2(m, n int, a *uint16, lda int, x, y *float32)

//go:noescape
func packAVX2(n int, dst *uint16, src *float32)

//go:noescape
func unpackAVX2(n int, dst *float32, src *uint16)

//go:noescape
func addStripAVX2(m, n int, src *float32, lds int, dst *float32, ldd int)

//go:noescape
func moveStripAVX2(m, n int, src *float32, lds int, dst *float32, ldd int)

//go:noescape
func rowsMulAVX2(n int, all, rows *float64, links *int32, x, own, y *float64)

//go:noescape
func rowsMulTAVX2(n int, all, rows *float64, links *int32, x, own, y *float64)

//go:noescape
func dotAVX2(n int, x, y *float64) float64

//go:noescape
func axpyAVX2(n int, a float64, x, y *float64)

//go:noescape
func maxAbsAVX2(n int, x *float64) float64
