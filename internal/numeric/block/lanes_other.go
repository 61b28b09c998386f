//go:build !amd64 || purego

package block

import "swe-da/internal/numeric/kernel"

func gatherCells(*kernel.State, []float64, []int32) int { return 0 }

func addCells(_, _ []float64, _ []int32, _ float64, _ *kernel.State) int { return 0 }

func (*Matrix) setOwn(*[Size * Size]kernel.Lanes, int, int) int { return 0 }

func (*Matrix) addOwn(*Coupling, []Face) int { return 0 }

func (*Matrix) setAcross(_, _, _ *[3][3]kernel.Lanes, _ []Face) int { return 0 }
