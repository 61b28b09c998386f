package main

import (
	"io"
	"strings"
	"testing"

	"swe-da/internal/numeric/mpi"
)

// BenchmarkCommand is for profiling whole commands, with their default outputs.
func BenchmarkCommand(b *testing.B) {
	const configA, beach = "../../cases/balzano/configA.toml", "../../tools/speed/beach.toml --set time.duration=12h --set mesh.rectangle.nx=100 --set mesh.rectangle.ny=50"
	for name, line := range map[string]string{"simulate": "simulate " + configA, "run": "run " + configA, "10000 cells": "simulate " + beach} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if status := execute(b.Context(), new(mpi.Job), append(strings.Fields(line), "--out", b.TempDir()), io.Discard, b.Output()); status != 0 {
					b.Fatalf("exit status %d", status)
				}
			}
		})
	}
}
