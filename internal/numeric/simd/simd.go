// Package simd chooses which version of the vector kernels runs.
package simd

import "os"

// Level is a set of instructions.
type Level int

// The levels, slowest first.
const (
	Go Level = iota
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }

// Use is the level that the kernels run at: the best that the processor has,
// unless SWE_DA_SIMD names a lower one. Only tests and benchmarks assign to it.
var Use = func() Level {
	for _, l := range Available() {
		if l.String() == os.Getenv("SWE_DA_SIMD") {
			return l
		}
	}
	return best()
}()

// Available lists the levels that this processor and build can run.
func Available() []Level { return []Level{Go, AVX2, AVX512}[:best()+1] }
