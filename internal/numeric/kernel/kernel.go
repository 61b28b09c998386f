// Package kernel holds the shallow-water equations and their derivatives as
// functions of eight cells or edges at once. All but this file is generated
// from dg/equations, which is the place to read and change them.
package kernel

import "math"

// Width is how many cells or edges a kernel takes.
const Width = 8

// Lanes holds one quantity for each of them.
type Lanes = [Width]float64

// Fill returns x in every lane.
func Fill(x float64) Lanes { return Lanes{x, x, x, x, x, x, x, x} }

func sqrt(x float64) float64    { return math.Sqrt(x) }
func bits(x float64) uint64     { return math.Float64bits(x) }
func fromBits(b uint64) float64 { return math.Float64frombits(b) }

// larger is the processor's maximum, which is quicker than max because it need not pass on a NaN.
func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
