package validation

import (
	"math"
	"slices"
	"testing"
	"time"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/setup/adcirc"
	"swe-da/internal/setup/tide"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

const day = 86400.0

func TestQuarterAnnulusHasADCIRCsM2(t *testing.T) {
	co := imported(t, "quarter-annulus")
	times, levels := stationLevels(t, co)
	from, _ := slices.BinarySearch(times, 4*day)
	reference, err := scan.Open(sharedtest.Path(t, "data/quarter-annulus/fort.51"), input.MaxTable)
	must(t, err)
	for range 3 {
		reference.Next()
	}
	if len(levels) != 3 {
		t.Fatalf("%d stations, want 3", len(levels))
	}
	for i, level := range levels {
		reference.Need("a station")
		reference.Need("its harmonic")
		amplitude, lag := reference.Float(0, "the amplitude"), reference.Float(1, "the lag")
		must(t, reference.Err())
		fit, err := tide.Analyse(times[from:], level[from:], co.Waves)
		must(t, err)
		percent, degrees := 100*(fit.Harmonics[0].Amplitude/amplitude-1), fit.Harmonics[0].Phase*180/math.Pi-lag
		t.Logf("station %d: ADCIRC has %.4f m and %.2f°; we differ by %+.2f%% and %+.2f°", i+1, amplitude, lag, percent, degrees)
		if !(math.Abs(percent) <= 1.5 && math.Abs(degrees) <= 1.5) {
			t.Errorf("station %d is further from ADCIRC than 1.5%% or 1.5°", i+1)
		}
	}
}

// readFort63 returns the level at each node, by time.
func readFort63(tb testing.TB, path string, m *mesh.File) map[float64][]float64 {
	s, err := scan.Open(path, input.MaxTable)
	must(tb, err)
	s.NextLine()
	s.Next()
	records := map[float64][]float64{}
	for s.Next() {
		levels := make([]float64, len(m.Nodes))
		records[s.Float(0, "the time")] = levels
		for range levels {
			s.Need("a node")
			n, _ := m.Node(s.Int(0, "the node"))
			levels[n] = s.Float(1, "the level")
		}
	}
	must(tb, s.Err())
	return records
}

// shinnecock returns the RMS difference from ADCIRC over day 2, at all of its wet nodes and at those of the inlet and the bay.
func shinnecock(tb testing.TB) (all, bay float64) {
	co := imported(tb, "shinnecock")
	records := readFort63(tb, sharedtest.Path(tb, "data/shinnecock/fort.63"), co.Mesh)
	list, err := scan.Open(sharedtest.Path(tb, "data/shinnecock/bay-nodes.txt"), input.MaxTable)
	must(tb, err)
	inBay := map[int]bool{}
	for list.Next() {
		n, _ := co.Mesh.Node(list.Int(0, "the node"))
		inBay[n] = true
	}
	must(tb, list.Err())
	var misses, bayMisses []float64
	s := setupOf(co)
	s.simulate(tb, func(t float64, z []float64) {
		if t <= day || records[t] == nil {
			return
		}
		for n, h := range s.nodeDepths(z) {
			if miss := h - s.Depth[n] - records[t][n]; records[t][n] != adcirc.Dry {
				if misses = append(misses, miss); inBay[n] {
					bayMisses = append(bayMisses, miss)
				}
			}
		}
	})
	if len(misses) < 11*3000 || len(bayMisses) == 0 {
		tb.Fatalf("only %d values were compared, %d in the bay", len(misses), len(bayMisses))
	}
	return rms(misses), rms(bayMisses)
}

func TestShinnecockHasADCIRCsLevels(t *testing.T) {
	all, bay := shinnecock(t)
	below(t, "RMS difference over day 2", all, 0.036)
	below(t, "and in the bay", bay, 0.036)
}

// BenchmarkShinnecock reports those differences, in metres. Other settings go in -sets.
func BenchmarkShinnecock(b *testing.B) {
	for b.Loop() {
		all, bay := shinnecock(b)
		b.ReportMetric(all, "all")
		b.ReportMetric(bay, "bay")
	}
}

// BenchmarkGradient gives the time of a forward and an adjoint run of Shinnecock's first day, with hourly gauges, over that of a forward run.
func BenchmarkGradient(b *testing.B) {
	s := setupOf(imported(b, "shinnecock"))
	model, err := dg.New(s.Config)
	must(b, err)
	tape, run := adjoint.NewTape(model, adjoint.Budget{}), adjoint.Run{Steps: int(day / s.Step), State: s.initial}
	var forward, both time.Duration
	s.duration = day
	must(b, tape.Record(b.Context(), run, nil)) // a minimiser asks the system for the tape's memory only once
	for gradient := (adjoint.Columns{slices.Clone(s.initial)}); b.Loop(); {
		began := time.Now()
		s.stepThrough(b, model, func(float64, []float64) {})
		forward, began = forward+time.Since(began), time.Now()
		must(b, tape.Record(b.Context(), run, nil))
		must(b, tape.Adjoint(b.Context(), gradient, nil, func(k int, sweep *adjoint.Sweep) {
			for i := 0; i < len(s.initial) && math.Mod(float64(k)*s.Step, hour) == 0; i += 3 * 250 {
				sweep.Column(0)[i] += math.Sin(float64(i + k))
			}
		}))
		both += time.Since(began)
	}
	b.ReportMetric(float64(both)/float64(forward), "gradient/forward")
}
