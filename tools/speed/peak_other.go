//go:build !amd64

package main

// peakGflops is measured on amd64 only.
func peakGflops() float64 { return 0 }
