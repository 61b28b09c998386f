package main

import "swe-da/internal/numeric/simd"

// peakGflops is the rate of fused multiply-adds on registers alone, in single precision.
func peakGflops() float64 {
	const rounds, each = 1 << 20, 2 * 12
	switch simd.Use {
	case simd.AVX512:
		return bestRate(func() int { spinAVX512(rounds); return rounds * each * 16 })
	case simd.AVX2:
		return bestRate(func() int { spinAVX2(rounds); return rounds * each * 8 })
	}
	return 0
}

func spinAVX2(rounds int)
func spinAVX512(rounds int)
