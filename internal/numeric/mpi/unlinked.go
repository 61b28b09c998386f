//go:build !mpi

package mpi

// Linked says whether the build has MPI.
const Linked = false

func start() link { return nil }
