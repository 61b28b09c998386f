//go:build mpi && !cgo

package mpi

// This does not compile, so that the compiler says what is lacking.
var _ = The_tag_mpi_needs_a_C_compiler_and_CGO_ENABLED_1
