//go:build !amd64 || purego

package simd

func best() Level { return Go }

// Mode stands for the floating-point control word, which this build leaves alone.
type Mode struct{}

// FlushDenormals matters only on x86.
func FlushDenormals() Mode { return Mode{} }

// Restore undoes FlushDenormals.
func (Mode) Restore() {}
