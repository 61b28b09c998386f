package mpi

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// affinity names the cores that the process is bound to.
func affinity() string {
	var set unix.CPUSet
	_ = unix.SchedGetaffinity(0, &set) // the empty set then stands for the whole machine
	return fmt.Sprint(set)
}
