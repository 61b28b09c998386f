package block

import "unsafe"

const rowLen = Size*Size + 3*6*6

// Row holds the nine equations of a cell, as four blocks stored by columns.
// The first is 9×9, for the cell's own unknowns. Then each side has a 6×6
// block, whose rows are the corners at the side's two ends and whose columns
// are the neighbour's corners that face them. On the boundary it is zero.
type Row = [rowLen]float64

// RowBytes is the size of a Row.
const RowBytes = 8 * rowLen

// SideAt is where a side's block begins in a Row.
func SideAt(side int) int { return Size*Size + 36*side }

// Matrix is a block-sparse matrix.
type Matrix struct {
	pattern *Pattern
	values  []float64
	blocks  [][9]float64 // the same memory, where the pattern is nodal
}

// Matrix returns a zero matrix.
func (p *Pattern) Matrix() *Matrix {
	m := &Matrix{pattern: p, values: large[float64](p.MatrixBytes()/8 + 1)} // the kernels read one value past the end
	if p.graph != nil && len(p.Order) > 0 {
		m.blocks = unsafe.Slice((*[9]float64)(m.values), len(p.graph.column))
	}
	return m
}

// MatrixBytes is the size of a Matrix.
func (p *Pattern) MatrixBytes() int {
	if p.graph != nil {
		return 8 * 9 * len(p.graph.column)
	}
	return RowBytes * p.Cells()
}

// Row gives access to a cell's equations.
func (m *Matrix) Row(cell int) *Row { return (*Row)(m.values[rowLen*cell:]) }

// mulGo sets the cells from lo up to hi of y = M x.
func (m *Matrix) mulGo(y, x []float64, lo, hi int) {
	for cell := lo; cell < hi; cell++ {
		row := m.Row(cell)
		var sum [Size + 3]float64 // with corner 0 again at the end, so that every side is unbroken
		for j, xj := range (*[Size]float64)(x[Size*cell:]) {
			for i, a := range (*[Size]float64)(row[Size*j:]) {
				sum[i] += a * xj
			}
		}
		for side, l := range m.pattern.links[3*cell : 3*cell+3] {
			ends := (*[6]float64)(sum[3*side:])
			for j := range 6 {
				xj := x[int(l.unknowns[j/3])+j%3]
				for i, a := range (*[6]float64)(row[SideAt(side)+6*j:]) {
					ends[i] += a * xj
				}
			}
		}
		for k := range 3 {
			sum[k] += sum[Size+k]
		}
		copy(y[Size*cell:], sum[:Size])
	}
}

// mulTGo sets the cells from lo up to hi of y = Mᵀ x.
func (m *Matrix) mulTGo(y, x []float64, lo, hi int) {
	for cell := lo; cell < hi; cell++ {
		row, own, sum := m.Row(cell), x[Size*cell:][:Size], y[Size*cell:][:Size]
		for j := range sum {
			sum[j] = dotGo(row[Size*j:][:Size], own)
		}
		for side, l := range m.pattern.links[3*cell : 3*cell+3] {
			var facing [6]float64 // in the neighbour's order
			copy(facing[:3], x[l.unknowns[1]:])
			copy(facing[3:], x[l.unknowns[0]:])
			for j := range 6 {
				sum[3*((side+1-j/3)%3)+j%3] += dotGo(m.values[int(l.twin)+6*j:][:6], facing[:])
			}
		}
	}
}
