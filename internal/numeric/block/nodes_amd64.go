//go:build amd64 && !purego

package block

import (
	"swe-da/internal/numeric/kernel"
	"swe-da/internal/numeric/simd"
)

func gatherNodes(dst *kernel.State, x []float64, nodes *Corners) float64 {
	if simd.Use == simd.Go {
		return gatherNodesGo(dst, x, nodes)
	}
	return gatherNodesAVX2(&nodes[0][0], &dst.Z[0][0][0], &x[0])
}

func addToNodes(x []float64, nodes *Corners, src *[3][3]kernel.Lanes) {
	if simd.Use == simd.Go {
		addToNodesGo(x, nodes, src)
		return
	}
	addToNodesAVX2(&nodes[0][0], &x[0], &src[0][0][0])
}

func addPairsToNodes(x []float64, nodes *Corners, src *[3][2]kernel.Lanes) {
	if simd.Use == simd.Go {
		addPairsToNodesGo(x, nodes, src)
		return
	}
	addPairsToNodesAVX2(&nodes[0][0], &x[0], &src[0][0][0])
}

func narrow(dst *[Size][kernel.Width]float32, src *[Size]kernel.Lanes) {
	if simd.Use == simd.Go {
		narrowGo(dst, src)
		return
	}
	narrowAVX2(Size, &dst[0][0], &src[0][0])
}

//go:noescape
func gatherNodesAVX2(nodes *int32, dst, x *float64) (least float64)

//go:noescape
func addToNodesAVX2(nodes *int32, x, src *float64)

//go:noescape
func addPairsToNodesAVX2(nodes *int32, x, src *float64)

//go:noescape
func narrowAVX2(n int, dst *float32, src *float64)
