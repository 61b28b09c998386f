package driver

import (
	"testing"
)

// BenchmarkCost is the paper's cost experiment at 96 components: one method, with its truth and scores.
func BenchmarkCost(b *testing.B) {
	for _, method := range []string{"4dvar", "dc", "dc-wme"} {
		b.Run(method, func(b *testing.B) {
			c := load(b, "lorenz96/cost", "assimilation.methods=['"+method+"']")
			for b.Loop() {
				run := mustRun(b, c, Options{}).Run(method)
				iterations := 0
				for _, w := range run.Windows {
					iterations += w.Iterations
				}
				b.ReportMetric(run.Seconds, "s/method")
				b.ReportMetric(float64(iterations)/float64(len(run.Windows)), "iterations/window")
			}
		})
	}
}

// BenchmarkCostWithFiles is that whole case as the command runs it, less the report.
func BenchmarkCostWithFiles(b *testing.B) {
	for b.Loop() {
		mustRun(b, load(b, "lorenz96/cost"), Options{Out: b.TempDir()})
	}
}
