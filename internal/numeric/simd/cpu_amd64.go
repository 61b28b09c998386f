//go:build amd64 && !purego

package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

func best() Level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return Go
	case x.HasAVX512F && x.HasAVX512DQ:
		return AVX512
	}
	return AVX2
}

// Mode is the processor's floating-point control word.
type Mode uint32

// FlushDenormals makes the calling goroutine's arithmetic treat denormal
// numbers as zero until Restore. On x86 each of them costs over a hundred cycles.
func FlushDenormals() Mode {
	const flushResults, flushOperands = 1 << 15, 1 << 6
	runtime.LockOSThread() // the mode belongs to the thread
	before := getMode()
	setMode(before | flushResults | flushOperands)
	return before
}

// Restore undoes the FlushDenormals that returned m.
func (m Mode) Restore() {
	setMode(m)
	runtime.UnlockOSThread()
}

func getMode() Mode
func setMode(m Mode)
