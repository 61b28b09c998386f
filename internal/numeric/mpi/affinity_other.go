//go:build !linux

package mpi

// affinity is empty, as processes are not bound to cores here.
func affinity() string { return "" }
