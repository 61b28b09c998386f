package block

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// large allocates n values that will be streamed through again and again. Huge
// pages spare that most of its page faults and misses of the address cache.
func large[T float64 | float32 | uint16](n int) []T {
	const hugePage = 2 << 20
	values := make([]T, n)
	if size := n * int(unsafe.Sizeof(values[0])); size >= 2*hugePage {
		start := unsafe.Pointer(&values[0])
		skip := int(-uintptr(start) % uintptr(os.Getpagesize()))
		_ = unix.Madvise(unsafe.Slice((*byte)(start), size)[skip:], unix.MADV_HUGEPAGE) // only a hint
	}
	return values
}
