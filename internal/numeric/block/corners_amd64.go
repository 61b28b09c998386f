//go:build amd64 && !purego

package block

import "swe-da/internal/numeric/simd"

func loadCorners(places []int32, list []float32, vector []float64) {
	if simd.Use == simd.Go || len(places) == 0 {
		loadCornersGo(places, list, vector)
		return
	}
	loadCornersAVX2(len(places), &places[0], &list[0], &vector[0])
}

func unloadCorners(places []int32, list []float32, vector []float64) {
	if simd.Use == simd.Go || len(places) == 0 {
		unloadCornersGo(places, list, vector)
		return
	}
	unloadCornersAVX2(len(places), &places[0], &list[0], &vector[0])
}

func addCorners(places []uint16, list, vector []float32) {
	if simd.Use == simd.Go || len(places) == 0 {
		addCornersGo(places, list, vector)
		return
	}
	addCornersAVX2(len(places), &places[0], &list[0], &vector[0])
}

func takeCorners(places []uint16, list, vector []float32) {
	if simd.Use == simd.Go || len(places) == 0 {
		takeCornersGo(places, list, vector)
		return
	}
	takeCornersAVX2(len(places), &places[0], &list[0], &vector[0])
}

func loadColumns(places []int32, list []float32, width int, vectors [][]float64) {
	if simd.Use == simd.Go || len(places) == 0 {
		loadColumnsGo(places, list, width, vectors)
		return
	}
	inFours(loadFourAVX2, places, list, width, vectors)
}

func unloadColumns(places []int32, list []float32, width int, vectors [][]float64) {
	if simd.Use == simd.Go || len(places) == 0 {
		unloadColumnsGo(places, list, width, vectors)
		return
	}
	inFours(unloadFourAVX2, places, list, width, vectors)
}

// inFours fills the last four with the last vector, whose solution then comes out as often.
func inFours(move func(n int, places *int32, list *float32, width int, a, b, c, d *float64), places []int32, list []float32, width int, vectors [][]float64) {
	at := func(j int) *float64 { return &vectors[min(j, len(vectors)-1)][0] }
	for j := 0; j < len(vectors); j += 4 {
		move(len(places), &places[0], &list[j], width, at(j), at(j+1), at(j+2), at(j+3))
	}
}

//go:noescape
func loadFourAVX2(n int, places *int32, list *float32, width int, a, b, c, d *float64)

//go:noescape
func unloadFourAVX2(n int, places *int32, list *float32, width int, a, b, c, d *float64)

//go:noescape
func loadCornersAVX2(n int, places *int32, list *float32, vector *float64)

//go:noescape
func unloadCornersAVX2(n int, places *int32, list *float32, vector *float64)

//go:noescape
func addCornersAVX2(n int, places *uint16, list, vector *float32)

//go:noescape
func takeCornersAVX2(n int, places *uint16, list, vector *float32)
