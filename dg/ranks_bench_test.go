package dg

import (
	"fmt"
	"math"
	"runtime/debug"
	"testing"

	"swe-da/adjoint"
	"swe-da/internal/numeric/mpi"
	"swe-da/internal/numeric/ranks"
	"swe-da/wetdry"
)

// BenchmarkRanks times a forward run of the beach at 100,000 cells, and an adjoint sweep
// with a gauge at every thousandth node, on the ranks that mpirun has started. Give it -benchtime 1x.
func BenchmarkRanks(b *testing.B) {
	const steps = 72
	job := mpi.Start()
	defer job.End()
	r := start(b, on(job.Group, benchBeach(b, 316)), 0)
	tape, run := adjoint.NewTape(r.Model, adjoint.Budget{}), adjoint.Run{Steps: steps, State: r.Rest(0)}
	phase := func(name string, do func() error) {
		job.Group.Total(0)
		solves := r.solves()
		took := timed(func() {
			if err := job.Group.Agree(do()); err != nil {
				b.Fatal(err)
			}
		})
		b.ReportMetric(took.Seconds(), name+"-s")
		b.ReportMetric(float64(r.solves()-solves)/steps, name+"-solves/step")
	}
	for b.Loop() {
		phase("forward", func() error { r.again(steps); return nil })
		if err := tape.Record(b.Context(), run, nil); err != nil {
			b.Fatal(err)
		}
		phase("adjoint", func() error {
			return tape.Adjoint(b.Context(), adjoint.Columns{r.vector()}, nil, func(k int, s *adjoint.Sweep) {
				column := s.Column(0) // on every rank, whether it has a gauge or not
				for i, node := range r.part.Nodes[:r.part.Owned] {
					if node%1000 == 0 && k%6 == 0 {
						column[3*i] += math.Sin(float64(int(node) + k))
					}
				}
			})
		})
	}
}

func (r *run) solves() int {
	if r.solver == nil {
		return 0
	}
	return r.count.solves
}

// A cluster's network, as assumed for the projection: 100 Gb/s, which the ranks of a machine contend for.
var assumedWire = ranks.Wire{Latency: 2e-6, Rate: 2e9}

// cost is that of one operation on all ranks: its time, and the most that any rank sends and waits.
type cost struct {
	ranks.Clock
	messages, bytes, rounds int
}

func measure(g *ranks.Group, now func() ranks.Clock, do func()) (best cost) {
	const tries = 3
	for try := range tries {
		g.Total(0)
		began, before := now(), g.Traffic()
		do()
		ended, after := now(), g.Traffic()
		took := ranks.Clock{Work: ranks.Largest(g, ended.Work-began.Work), Total: ranks.Largest(g, ended.Total-began.Total)}
		if try == 0 || took.Total < best.Total {
			best = cost{took, ranks.Largest(g, after.Messages-before.Messages), ranks.Largest(g, after.Bytes-before.Bytes), ranks.Largest(g, after.Rounds-before.Rounds)}
		}
	}
	return best
}

func (c cost) report(b *testing.B, name string) {
	b.ReportMetric(1e3*c.Work, name+"-work-ms")
	b.ReportMetric(1e3*c.Total, name+"-ms")
	b.ReportMetric(float64(c.messages), name+"-messages")
	b.ReportMetric(float64(c.bytes)/1e6, name+"-MB")
	b.ReportMetric(float64(c.rounds), name+"-waits")
}

// BenchmarkProjection gives each rank 9,800 cells of an ever larger beach, as ten million would on
// 1,024. It measures a new matrix with its factors, and one of Newton's iterations, with a ranks.Clock.
func BenchmarkProjection(b *testing.B) {
	for size := 1; size <= 256; size *= 4 {
		b.Run(fmt.Sprintf("ranks=%d", size), func(b *testing.B) {
			side := int(math.Sqrt(float64(size)))
			m := rectangle(b, 7000*float64(side), 7000*float64(side), 70*side, 70*side)
			c := coastalBasin(m, func(x, _ float64) float64 { return 5 - 5*x/m.Nodes[len(m.Nodes)-1].X }, 600)
			c.Alpha, c.Friction = wetdry.Sharp(c.Depth), Manning{nodal(m, constant(0.02))}
			c.Boundaries = []Boundary{{Name: "west", Tide: sine(0.75, 12*hour), Ramp: 48 * hour}}
			defer debug.SetGCPercent(debug.SetGCPercent(20))
			err := ranks.Project(size, assumedWire, func(g *ranks.Group, now func() ranks.Clock) error {
				r := start(b, on(g, c), 0)
				err := r.step()
				factors := measure(g, now, func() {
					r.scheme.assemble(r.z, r.update[0], r.jacobian)
					r.factorise(r.jacobian, false)
				})
				iteration := measure(g, now, func() {
					r.space.Dots([]float64{0}, [][]float64{r.z}, r.z) // Anderson's
					r.correctionAt(r.z)
				})
				if g.Leads() {
					factors.report(b, "factors")
					iteration.report(b, "iteration")
				}
				return err
			})
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
