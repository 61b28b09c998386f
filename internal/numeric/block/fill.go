package block

import "swe-da/internal/numeric/kernel"

// A matrix is filled from the kernels' lanes, a batch of cells or faces at a time.
// The assembly takes pairs of lanes, and leaves an odd one to the Go code.

// Face is a side of a cell, met from one of its ends. The assembly knows its layout.
type Face struct {
	Cell  int32
	Side  uint8
	Place [2]uint8 // where the corners at the edge's two ends begin among the cell's unknowns
}

// NewFace returns a side of a cell, met from its first corner unless reversed.
func NewFace(cell, side int32, reversed bool) Face {
	f := Face{cell, uint8(side), [2]uint8{uint8(3 * side), uint8(3 * ((side + 1) % 3))}}
	if reversed {
		f.Place[0], f.Place[1] = f.Place[1], f.Place[0]
	}
	return f
}

// At is where the unknowns at one end begin in a vector.
func (f *Face) At(end int) int { return Size*int(f.Cell) + int(f.Place[end]) }

// Coupling joins two sides of a batch of edges: by the sum of the two ends, unknown and equation.
type Coupling = [3][3][3]kernel.Lanes

// SetOwn sets the own blocks of n cells from first on.
func (m *Matrix) SetOwn(src *[Size * Size]kernel.Lanes, first, n int) {
	for lane := m.setOwn(src, first, n); lane < n; lane++ {
		row := m.Row(first + lane)
		for k := 0; k < len(src)-2; k += 3 {
			row[k], row[k+1], row[k+2] = src[k][lane], src[k+1][lane], src[k+2][lane]
		}
	}
}

// AddOwn adds the coupling of each face to itself to its cell's own block.
func (m *Matrix) AddOwn(src *Coupling, faces []Face) {
	for lane := m.addOwn(src, faces); lane < len(faces); lane++ {
		f := &faces[lane]
		row, p, q := m.Row(int(f.Cell)), int(f.Place[0]), int(f.Place[1])
		pp, pq := (*[21]float64)(row[Size*p+p:]), (*[21]float64)(row[Size*p+q:])
		qp, qq := (*[21]float64)(row[Size*q+p:]), (*[21]float64)(row[Size*q+q:])
		for k := range 3 {
			at := Size * k
			pp[at], pp[at+1], pp[at+2] = pp[at]+src[0][k][0][lane], pp[at+1]+src[0][k][1][lane], pp[at+2]+src[0][k][2][lane]
			qq[at], qq[at+1], qq[at+2] = qq[at]+src[2][k][0][lane], qq[at+1]+src[2][k][1][lane], qq[at+2]+src[2][k][2][lane]
			x, y, z := src[1][k][0][lane], src[1][k][1][lane], src[1][k][2][lane]
			pq[at], pq[at+1], pq[at+2] = pq[at]+x, pq[at+1]+y, pq[at+2]+z
			qp[at], qp[at+1], qp[at+2] = qp[at]+x, qp[at+1]+y, qp[at+2]+z
		}
	}
}

// SetAcross sets each face's block for its neighbour. On an edge's right the
// side of the cell runs against the edge.
func (m *Matrix) SetAcross(src *Coupling, faces []Face, right bool) {
	first, mixed, last := &src[0], &src[1], &src[2]
	if right {
		first, last = last, first
	}
	for lane := m.setAcross(first, mixed, last, faces); lane < len(faces); lane++ {
		f := &faces[lane]
		dst := (*[36]float64)(m.Row(int(f.Cell))[SideAt(int(f.Side)):])
		for k := range 3 {
			near, far := (*[6]float64)(dst[6*k:]), (*[6]float64)(dst[18+6*k:])
			x, y, z := mixed[k][0][lane], mixed[k][1][lane], mixed[k][2][lane]
			near[0], near[1], near[2], near[3], near[4], near[5] = first[k][0][lane], first[k][1][lane], first[k][2][lane], x, y, z
			far[0], far[1], far[2], far[3], far[4], far[5] = x, y, z, last[k][0][lane], last[k][1][lane], last[k][2][lane]
		}
	}
}
