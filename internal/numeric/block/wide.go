package block

import (
	"unsafe"

	"swe-da/internal/numeric/kernel"
)

// Wide is many vectors in single precision, with each entry's values side by
// side. One instruction then serves eight or sixteen of the vectors.
type Wide struct {
	Values []float32
	Width  int // their number, rounded up to whole registers
}

// Resize makes room for count vectors of n entries. Their values are left to the caller.
func (x *Wide) Resize(n, count int) {
	x.Width = padded(count)
	if n *= x.Width; cap(x.Values) < n {
		x.Values = large[float32](n)
	}
	x.Values = x.Values[:n]
}

// Entries returns n entries from the first on.
func (x *Wide) Entries(first, n int) []float32 { return x.Values[first*x.Width:][:n*x.Width] }

// Scale multiplies an entry of every vector.
func (x *Wide) Scale(entry int, factor float32) {
	for values := x.Entries(entry, 1); len(values) > 0; values = values[lanes:] {
		v := (*[lanes]float32)(values)
		v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7] = factor*v[0], factor*v[1], factor*v[2], factor*v[3], factor*v[4], factor*v[5], factor*v[6], factor*v[7]
	}
}

// SolveWide sets x to minus what Solve would.
func (w *Frontal) SolveWide(x *Wide, f *Factors, transposed bool) {
	w.wide = x
	w.solve(x.Width, f, transposed)
	w.wide = nil
}

// Squares is a 9×9 matrix for each cell of a batch.
type Squares [Size][Size][kernel.Width]float32

// SetRow rounds a row of all the matrices.
func (s *Squares) SetRow(row int, src *[Size]kernel.Lanes) { narrow(&s[row], src) }

// AddProduct adds one cell's matrix, or its transpose, times x to y. Both are nine entries of a Wide.
func (s *Squares) AddProduct(y, x []float32, lane int, transposed bool) {
	width, b := len(x)/Size, strided{s.from(lane), kernel.Width, Size * kernel.Width}
	if transposed {
		b.down, b.across = b.across, b.down
	}
	gemm(width, Size, Size, x, width, b, y[:len(x)], width)
}

func (s *Squares) from(lane int) []float32 {
	return (*[Size * Size * kernel.Width]float32)(unsafe.Pointer(s))[lane:]
}

// AddEntries adds src to dst, which are some entries of a Wide.
func AddEntries(dst, src []float32) { addMatrix(len(src), 1, src, 0, dst[:len(src)], 0) }

func narrowGo(dst *[Size][kernel.Width]float32, src *[Size]kernel.Lanes) {
	for i := range src {
		for lane, value := range &src[i] {
			dst[i][lane] = float32(value)
		}
	}
}
