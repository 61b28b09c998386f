package validation

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

// monaiCase is the 1:400 tank of the 1993 Okushiri tsunami at Monai valley (CRIEPI, Japan).
const monaiCase = `
title = "Monai valley"

[mesh]
rectangle = { length = 5.488, width = 3.402, nx = 98, ny = 60 }
depth = { file = %q, positive = "up", registration = "point" }

[physics]
friction = { law = "manning", n = 0.0025 }

[time]
duration = 22.5
step = 0.05

[[boundary]]
name = "west"
series = %q

[stations]
points = [
  { name = "ch5", x = 4.521, y = 1.196 },
  { name = "ch7", x = 4.521, y = 1.696 },
  { name = "ch9", x = 4.521, y = 2.196 },
]
`

// peak returns the highest value up to the end of the incoming wave's record, and its time.
func peak(times, values []float64) (height, at float64) {
	n, _ := slices.BinarySearch(times, 22.5)
	height = slices.Max(values[:n])
	return height, times[slices.Index(values, height)]
}

// BenchmarkMonai reports the error of the first peak at each gauge, and fails past 20% or 0.5 s.
func BenchmarkMonai(b *testing.B) {
	shared := func(name string) string { return filepath.ToSlash(sharedtest.Path(b, "data/monai/"+name)) }
	path := filepath.Join(b.TempDir(), "monai.toml")
	must(b, os.WriteFile(path, fmt.Appendf(nil, monaiCase, shared("Benchmark_2_Bathymetry.asc"), shared("Benchmark_2_input.txt")), 0o600))
	table, err := input.ReadTable(shared("output_ch5-7-9.txt"), input.HasTime)
	must(b, err)
	var measured [4][]float64 // seconds, then each gauge in centimetres
	for _, row := range table.Rows {
		for i := range measured {
			v, err := table.Number(row, i)
			must(b, err)
			measured[i] = append(measured[i], v)
		}
	}
	for b.Loop() {
		co := load(b, path)
		times, levels := stationLevels(b, co)
		for i, s := range co.Stations {
			height, at := peak(times, levels[i])
			theirs, theirsAt := peak(measured[0], measured[i+1])
			percent, late := 100*(100*height/theirs-1), at-theirsAt
			b.ReportMetric(percent, s.Name+"-%")
			b.ReportMetric(late, s.Name+"-s")
			if !(math.Abs(percent) <= 20 && math.Abs(late) <= 0.5) {
				b.Errorf("%s: the peak is off by %+.1f%% and %+.2f s", s.Name, percent, late)
			}
		}
	}
}
