//go:build amd64 && !purego

package dense

import "swe-da/internal/numeric/simd"

// add cuts a product into pieces that fit the registers and the caches, and hands them to the assembly.
func (m Matrix) add(a strided, b Matrix) {
	if simd.Use == simd.Go || m.Rows == 0 || m.Columns == 0 || b.Rows == 0 {
		m.addGo(a, b)
		return
	}
	_, _, _ = m.Row(m.Rows-1), b.Values[(b.Rows-1)*b.Stride+m.Columns-1], a.values[(m.Rows-1)*a.down+(b.Rows-1)*a.across]
	product, width := productAVX2, 8
	if simd.Use == simd.AVX512 {
		product, width = productAVX512, 32
	}
	height, depth := 192, 96
	if m.Rows == 1 || m.Columns <= 16 { // the large factor is read once, and is best fetched a few whole rows at a time
		if height, depth = m.Rows, 12; m.Rows > 1 && a.across == 1 {
			depth = b.Rows
		}
	}
	for i := 0; i < m.Rows; i += height {
		for k := 0; k < b.Rows; k += depth {
			for j := 0; j < m.Columns; j += width {
				product(min(m.Rows-i, height), min(m.Columns-j, width), min(b.Rows-k, depth),
					&a.values[i*a.down+k*a.across], a.down, a.across, &b.Values[k*b.Stride+j], b.Stride, &m.Values[i*m.Stride+j], m.Stride)
			}
		}
	}
}

//go:noescape
func productAVX2(m, n, k int, a *float64, down, across int, b *float64, ldb int, c *float64, ldc int)

//go:noescape
func productAVX512(m, n, k int, a *float64, down, across int, b *float64, ldb int, c *float64, ldc int)

// Prefetch starts to bring the first few thousand bytes of m into the cache.
func (m Matrix) Prefetch() {
	if len(m.Values) > 0 {
		prefetch(min(len(m.Values), 2048), &m.Values[0])
	}
}

//go:noescape
func prefetch(n int, x *float64)
