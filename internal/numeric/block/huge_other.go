//go:build !linux

package block

func large[T float64 | float32 | uint16](n int) []T { return make([]T, n) }
