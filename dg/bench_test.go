package dg

import (
	"fmt"
	"testing"
	"time"

	"swe-da/adjoint"
	"swe-da/internal/numeric/simd"
	"swe-da/wetdry"
)

var benchSizes = []struct{ nx, steps int }{{12, 1008}, {48, 72}, {100, 72}, {316, 72}}

// benchBeach is the beach as a case has it by default.
func benchBeach(b *testing.B, nx int) Config {
	c := beach(b, nx, 5, 0, 0.75)
	c.Scheme, c.Nodal, c.Alpha = Coastal, true, wetdry.Sharp(c.Depth)
	return c
}

// report gives the time of each cell and step, and the solver's work in each step.
func report(b *testing.B, m *Model, steps int) {
	total := float64(b.N * steps)
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/total/float64(len(m.config.Mesh.Cells)), "ns/cell-step")
	b.ReportMetric(float64(m.count.solves)/total, "solves/step")
	b.ReportMetric(float64(m.count.factorisations)/total, "factors/step")
}

func timed(f func()) time.Duration {
	began := time.Now()
	f()
	return time.Since(began)
}

func (r *run) again(steps int) {
	r.k, r.states[0] = 0, r.Rest(0)
	r.advance(steps)
}

func BenchmarkForward(b *testing.B) {
	for _, size := range benchSizes {
		for threads := 1; threads <= min(2, size.nx/12); threads++ {
			b.Run(fmt.Sprintf("cells=%d/threads=%d", size.nx*size.nx, threads), func(b *testing.B) {
				c := benchBeach(b, size.nx)
				c.Threads = threads
				r := start(b, c, 0)
				for b.Loop() {
					r.again(size.steps)
				}
				report(b, r.Model, size.steps)
			})
		}
	}
}

// BenchmarkGradient gives the time of a forward and an adjoint run over that of a
// forward run. The windows of an hour go through a whole tide.
func BenchmarkGradient(b *testing.B) {
	for name, c := range map[string]struct{ nx, before, steps, runs int }{"week": {12, 0, 1008, 1}, "window": {12, 288, 6, 12}, "fine": {48, 0, 72, 1}} {
		b.Run(name, func(b *testing.B) {
			r := start(b, benchBeach(b, c.nx), 0)
			var runs []adjoint.Run
			for i := range c.runs {
				from := c.before + i*c.steps
				runs = append(runs, adjoint.Run{Start: from, Steps: c.steps, State: r.advance(from - r.k)})
			}
			tape := adjoint.NewTape(r.Model, adjoint.Budget{})
			var forward, both time.Duration
			for b.Loop() {
				for _, run := range runs {
					r.origin, r.k = run.Start, 0
					copy(r.states[0], run.State)
					forward += timed(func() { r.advance(run.Steps) })
					both += timed(func() { gradient(b, r.Model, tape, run) })
				}
			}
			b.ReportMetric(float64(both)/float64(forward), "gradient/forward")
		})
	}
}

// BenchmarkColumns gives the time of an adjoint sweep through an hour of the
// beach for 23 gauges at once, over that for one.
func BenchmarkColumns(b *testing.B) {
	r := start(b, benchBeach(b, 12), 0)
	run, tape := adjoint.Run{Start: 300, Steps: 6, State: r.advance(300)}, adjoint.NewTape(r.Model, adjoint.Budget{})
	var columns adjoint.Columns
	for range 23 {
		columns = append(columns, r.vector())
	}
	sweep := func(n int) time.Duration {
		if err := tape.Record(b.Context(), run, nil); err != nil {
			b.Fatal(err)
		}
		return timed(func() {
			if err := tape.Adjoint(b.Context(), columns[:n], nil, func(k int, s *adjoint.Sweep) {
				for j := 0; j < n && k == run.Steps; j++ {
					s.Column(j)[9*(70+6*j)%len(run.State)] = 1
				}
			}); err != nil {
				b.Fatal(err)
			}
		})
	}
	var one, all time.Duration
	for b.Loop() {
		one, all = one+sweep(1), all+sweep(23)
	}
	b.ReportMetric(float64(all)/float64(one), "23/1")
}

// BenchmarkKernels gives the gain of each set of vector kernels over the Go ones.
func BenchmarkKernels(b *testing.B) {
	defer func(l simd.Level) { simd.Use = l }(simd.Use)
	r := start(b, benchBeach(b, 12), 0)
	took := make([]time.Duration, len(simd.Available()))
	for b.Loop() {
		for _, simd.Use = range simd.Available() {
			took[simd.Use] += timed(func() { r.again(144) })
		}
	}
	for _, level := range simd.Available()[1:] {
		b.ReportMetric(float64(took[simd.Go])/float64(took[level]), "go/"+level.String())
	}
}

// BenchmarkNew is the ordering of the mesh and the plan of its factorisation, in time for each cell.
func BenchmarkNew(b *testing.B) {
	c := benchBeach(b, 100)
	for c.Threads = 1; c.Threads <= 2; c.Threads++ {
		b.Run(fmt.Sprintf("threads=%d", c.Threads), func(b *testing.B) {
			for b.Loop() {
				start(b, c, 0)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(c.Mesh.Cells)), "ns/cell")
		})
	}
}
