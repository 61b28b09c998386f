package main

import (
	"bytes"
	"time"
)

// bestRate repeats work for a second, and returns the most that it did in a nanosecond.
func bestRate(work func() (amount int)) (best float64) {
	for start := time.Now(); time.Since(start) < time.Second; {
		began := time.Now()
		amount := work()
		best = max(best, float64(amount)/float64(time.Since(began).Nanoseconds()))
	}
	return best
}

// readRate is the GB/s at which one core reads a buffer of the given size, by
// the standard library's vectorised search for a byte that is not there.
func readRate(size int) float64 {
	buffer := bytes.Repeat([]byte{1}, size)
	return bestRate(func() (read int) {
		for read < 64<<20 && bytes.IndexByte(buffer, 0) < 0 {
			read += size
		}
		return read
	})
}
