//go:build unix

package control_test

import (
	"path/filepath"
	"syscall"
	"testing"

	"swe-da/internal/format/casefile"
	"swe-da/internal/sharedtest"
	"swe-da/study"
)

// cpuTime returns the seconds of processor time that some work takes.
func cpuTime(tb testing.TB, work func() (*study.Results, error)) float64 {
	tb.Helper()
	now := func() float64 {
		var u syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &u); err != nil {
			tb.Fatal(err)
		}
		return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
	}
	start := now()
	if _, err := work(); err != nil {
		tb.Fatal(err)
	}
	return now() - start
}

// BenchmarkCost times a whole run of 4D-Var with its bands, on one thread. "runs" is that over the model
// alone for the same time, and "windows" over its share for the readings, without the spin-up and the forecast.
func BenchmarkCost(b *testing.B) {
	b.Run("estuary", func(b *testing.B) { reportCost(b, filepath.Join(sharedtest.Root(b), estuary)) })
	for _, m := range []measured{merimbula, ike, constants} {
		b.Run(m.name, func(b *testing.B) { reportCost(b, m.path(b), m.settings()...) })
	}
}

func reportCost(b *testing.B, path string, sets ...string) {
	const repeats = 3
	c, err := casefile.Load(path, sets...)
	if err != nil {
		b.Fatal(err)
	}
	span, readings := c.Time.Duration+c.Assimilation.Forecast, c.Time.Duration-c.Assimilation.Spinup
	whole, alone := open(b, path, sets...), open(b, path, append(sets, "time.duration="+span.String(), "assimilation.forecast=0")...)
	for b.Loop() {
		forward := 0.0
		for range repeats {
			forward += cpuTime(b, func() (*study.Results, error) { return alone.Simulate(b.Context(), study.Options{}) }) / repeats
		}
		seconds := cpuTime(b, func() (*study.Results, error) { return whole.Run(b.Context(), study.Options{}) })
		b.ReportMetric(seconds, "cpu-s")
		b.ReportMetric(seconds/forward, "runs")
		b.ReportMetric(seconds/forward*float64(span/readings), "windows")
	}
}
