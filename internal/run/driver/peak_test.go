package driver

import (
	"math"
	"path/filepath"
	"testing"

	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/ugrid"
)

func TestThePeakIsOfEveryStepWhileWet(t *testing.T) {
	for _, scheme := range []string{"coastal", "paper"} {
		fields := func(every string) func(name string) []float64 {
			out := t.TempDir()
			_, err := simulate(t.Context(), small(t, "solver.scheme="+scheme, "mesh.depth.east=-3", "output.fields_every="+every), Options{Out: out})
			must(t, err)
			file, err := netcdf.Open(filepath.Join(out, "free", ugrid.FileName))
			must(t, err)
			t.Cleanup(func() { must(t, file.Close()) })
			return func(name string) []float64 {
				values, err := file.Read(file.Var(name))
				must(t, err)
				return values
			}
		}
		all, few := fields("600s"), fields("9h")
		levels, times, peaks, peakTimes, dry := all(ugrid.Level), all(ugrid.Time), few(ugrid.MaxLevel), few(ugrid.MaxLevelTime), 0
		for node, peak := range peaks {
			want, when := math.Inf(-1), 0.0
			for k, time := range times {
				if level := levels[k*len(peaks)+node]; level > want {
					want, when = level, time
				}
			}
			if math.IsInf(want, -1) && math.IsNaN(peak) && math.IsNaN(peakTimes[node]) {
				dry++
			} else if peak != want || peakTimes[node] != when {
				t.Errorf("%s: node %d peaks at %g m after %g s, want %g and %g", scheme, node, peak, peakTimes[node], want, when)
			}
		}
		if dry == 0 || dry == len(peaks) {
			t.Errorf("%s: %d of %d nodes stay dry", scheme, dry, len(peaks))
		}
	}
}
