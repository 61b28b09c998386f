package block

import "swe-da/internal/numeric/kernel"

// These move a batch of cells between a vector, which keeps each cell's values
// together, and the kernels' lanes, which keep each quantity's. The assembly
// trusts the vector to hold the cells, and leaves the last few lanes to the Go code.

// Gather fills a batch from the listed cells of x. The last of them fills any lanes that are left.
func Gather(dst *kernel.State, x []float64, cells []int32) {
	for l := gatherCells(dst, x, cells); l < kernel.Width; l++ {
		z, v := &dst.Z, (*[Size]float64)(x[Size*cells[min(l, len(cells)-1)]:])
		z[0][0][l], z[0][1][l], z[0][2][l] = v[0], v[1], v[2]
		z[1][0][l], z[1][1][l], z[1][2][l] = v[3], v[4], v[5]
		z[2][0][l], z[2][1][l], z[2][2][l] = v[6], v[7], v[8]
	}
}

// Scatter sets the listed cells of dst to those of base plus a times the lanes of src.
func Scatter(dst, base []float64, cells []int32, a float64, src *kernel.State) {
	for l := addCells(dst, base, cells, a, src); l < len(cells); l++ {
		z, to, from := &src.Z, (*[Size]float64)(dst[Size*cells[l]:]), (*[Size]float64)(base[Size*cells[l]:])
		to[0], to[1], to[2] = from[0]+a*z[0][0][l], from[1]+a*z[0][1][l], from[2]+a*z[0][2][l]
		to[3], to[4], to[5] = from[3]+a*z[1][0][l], from[4]+a*z[1][1][l], from[5]+a*z[1][2][l]
		to[6], to[7], to[8] = from[6]+a*z[2][0][l], from[7]+a*z[2][1][l], from[8]+a*z[2][2][l]
	}
}
