// Package dense multiplies and inverts matrices of float64 on one thread, with the widest vectors that
// the processor has. An entry of a product does not depend on the rows and columns that it is computed with.
package dense

// Matrix is stored by rows, which lie Stride apart.
type Matrix struct {
	Rows, Columns, Stride int
	Values                []float64
}

// Of lays a matrix over the first of some values.
func Of(rows, columns int, values []float64) Matrix {
	return Matrix{rows, columns, columns, values[:rows*columns]}
}

// Row returns the memory of row i.
func (m Matrix) Row(i int) []float64 { return m.Values[i*m.Stride:][:m.Columns] }

// Block returns the part of m that has so many rows and columns from entry (i, j) on. It shares m's memory.
func (m Matrix) Block(i, j, rows, columns int) Matrix {
	if rows == 0 || columns == 0 {
		return Matrix{Rows: rows, Columns: columns}
	}
	return Matrix{rows, columns, m.Stride, m.Values[i*m.Stride+j:][:(rows-1)*m.Stride+columns]}
}

// Clear sets m to zero.
func (m Matrix) Clear() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// Copy sets m to src.
func (m Matrix) Copy(src Matrix) {
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// CopyTransposed sets m to the transpose of src.
func (m Matrix) CopyTransposed(src Matrix) {
	for left := 0; left < m.Columns; left += tile {
		for i := range m.Rows {
			src.readColumn(m.Row(i)[left:min(left+tile, m.Columns)], left, i)
		}
	}
}

// tile is the number of rows that a transposition reads side by side.
const tile = 32

// readColumn fills dst from entry (i, j) down.
func (m Matrix) readColumn(dst []float64, i, j int) {
	for k := range dst {
		dst[k] = m.Values[(i+k)*m.Stride+j]
	}
}

// Mirror makes a square matrix symmetric, from its upper triangle.
func (m Matrix) Mirror() {
	for left := 0; left < m.Rows; left += tile {
		for i := left + 1; i < m.Rows; i++ {
			m.readColumn(m.Row(i)[left:min(left+tile, i)], left, i)
		}
	}
}

// Add adds A B to m, which must share no entry with either.
func (m Matrix) Add(a, b Matrix) { m.add(strided{a.Values, a.Stride, 1}, b) }

// AddTransposed adds Aᵀ B to m.
func (m Matrix) AddTransposed(a, b Matrix) {
	if m.Columns == 1 && m.Stride == 1 && b.Stride == 1 { // as Bᵀ A, whose rows fill the vectors
		Of(1, m.Rows, m.Values).add(strided{b.Values, 0, 1}, a)
		return
	}
	m.add(strided{a.Values, 1, a.Stride}, b)
}

// AddUpper is AddTransposed for the upper triangle of a square matrix. It leaves the rest undefined.
func (m Matrix) AddUpper(a, b Matrix) {
	const band = 48
	for i := 0; i < m.Rows; i += band {
		rows, columns := min(band, m.Rows-i), m.Rows-i
		m.Block(i, i, rows, columns).AddTransposed(a.Block(0, i, a.Rows, rows), b.Block(0, i, b.Rows, columns))
	}
}

// strided is a matrix whose entry (i, j) is values[i·down + j·across].
type strided struct {
	values       []float64
	down, across int
}

// addGo is the Go twin of the assembly.
func (m Matrix) addGo(a strided, b Matrix) {
	for i := 0; i < m.Rows && m.Columns > 0 && b.Rows > 0; i++ {
		y, x, k := m.Row(i), a.values[i*a.down:], 0
		if len(y) == 1 {
			sum := y[0]
			for k := range b.Rows {
				sum += x[k*a.across] * b.Values[k*b.Stride]
			}
			y[0] = sum
			continue
		}
		for ; k+4 <= b.Rows; k += 4 {
			x0, x1, x2, x3 := x[k*a.across], x[(k+1)*a.across], x[(k+2)*a.across], x[(k+3)*a.across]
			b0, b1, b2, b3 := b.Row(k)[:len(y)], b.Row(k + 1)[:len(y)], b.Row(k + 2)[:len(y)], b.Row(k + 3)[:len(y)]
			for j := range y {
				y[j] = y[j] + x0*b0[j] + x1*b1[j] + x2*b2[j] + x3*b3[j]
			}
		}
		for ; k < b.Rows; k++ {
			for j, value := range b.Row(k) {
				y[j] += x[k*a.across] * value
			}
		}
	}
}
