//go:build amd64 && !purego

package block

import (
	"swe-da/internal/numeric/kernel"
	"swe-da/internal/numeric/simd"
)

// These move what they can of a batch, and return how many lanes that was.

// paired is how many of n lanes the assembly takes.
func paired(n int) int {
	if simd.Use == simd.Go {
		return 0
	}
	return n &^ 1
}

func gatherCells(dst *kernel.State, x []float64, cells []int32) int {
	n := paired(len(cells)) &^ 3
	if n > 0 {
		gatherCellsAVX2(n, &cells[0], &dst.Z[0][0][0], &x[0])
	}
	return n
}

func addCells(dst, base []float64, cells []int32, a float64, src *kernel.State) int {
	n := paired(len(cells))
	if n > 0 {
		addCellsAVX2(n, &cells[0], &dst[0], &base[0], a, &src.Z[0][0][0])
	}
	return n
}

func (m *Matrix) setOwn(src *[Size * Size]kernel.Lanes, first, n int) int {
	if n = paired(n); n > 0 {
		setOwnAVX2(n, &m.Row(first)[0], &src[0][0])
	}
	return n
}

func (m *Matrix) addOwn(src *Coupling, faces []Face) int {
	n := paired(len(faces))
	if n > 0 {
		addOwnAVX2(n, &m.values[0], &faces[0].Cell, &src[0][0][0][0])
	}
	return n
}

func (m *Matrix) setAcross(first, mixed, last *[3][3]kernel.Lanes, faces []Face) int {
	n := paired(len(faces))
	if n > 0 {
		setAcrossAVX2(n, &m.values[0], &faces[0].Cell, &first[0][0][0], &mixed[0][0][0], &last[0][0][0])
	}
	return n
}

//go:noescape
func gatherCellsAVX2(n int, cells *int32, dst, x *float64)

//go:noescape
func addCellsAVX2(n int, cells *int32, dst, base *float64, a float64, src *float64)

//go:noescape
func setOwnAVX2(n int, rows, src *float64)

//go:noescape
func addOwnAVX2(n int, all *float64, faces *int32, src *float64)

//go:noescape
func setAcrossAVX2(n int, all *float64, faces *int32, first, mixed, last *float64)
