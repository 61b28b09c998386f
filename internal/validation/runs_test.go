package validation

import (
	"math"
	"slices"
	"testing"
)

const hour = 3600.0

// Each run is imported with no edits. The limits are RMS differences at ADCIRC's probes.
func TestRunsHaveADCIRCsLevels(t *testing.T) {
	for name, c := range map[string]struct{ after, limit, highest float64 }{
		"inlet-viscosity":        {0, 0.025, 1.05},
		"leak-lagoon":            {0, 0.003, 2.01},
		"leak-dry-polder":        {0, 0.003, 2.01},
		"weir-polder":            {0, 0.045, 2.01},
		"floodplain-flat":        {0, 0.05, 3.01},
		"floodplain-rough":       {0, 0.16, 3.01}, // see TestPondsDrainToTheirSills
		"weir-internal-overflow": {0, 0.003, 0.8},
		"irene-owi":              {12 * hour, 0.08, 3.5}, // ADCIRC itself moves by as much on a finer mesh
		"rivers":                 {0, 0.17, 1.1},
	} {
		t.Run(name, func(t *testing.T) {
			s, theirs := adcircRun(t, name, c.after)
			ours := s.probe(t, theirs)
			all, _ := ours.distance(theirs)
			below(t, "difference", all, c.limit)
			below(t, "highest level", ours.highest, c.highest)
		})
	}
}

func TestInletRunsWithLessViscosityAndWithNone(t *testing.T) {
	s, theirs := adcircVariant(t, "inlet-viscosity", "-eslm5", 0)
	for _, viscosity := range []float64{5, 0} {
		s.Viscosity = slices.Repeat([]float64{viscosity}, len(s.Depth))
		all, _ := s.probe(t, theirs).distance(theirs)
		below(t, "difference from ADCIRC at 5 m²/s", all, 0.025)
	}
}

func TestPolderBehindDikeStaysDry(t *testing.T) {
	s, theirs := adcircRun(t, "leak-dry-polder", 0)
	start, deepest, polder := s.nodeDepths(s.initial), s.probe(t, theirs).deepest, 0
	for n, h := range start {
		if h <= 0 && s.Depth[n] > 0 {
			if polder++; deepest[n] > h+1e-9 {
				t.Fatalf("node %d, below datum, gains %g m", n+1, deepest[n]-h)
			}
		}
	}
	if polder < 100 {
		t.Errorf("only %d nodes below datum start dry", polder)
	}
}

// The sea stands over a crest at 1.7 m, which passes sqrt(g) (2/3 head)^(3/2) for each metre.
// ADCIRC's polder ends 0.07 m higher than that fills it.
func TestPolderHoldsWhatItsWeirPassed(t *testing.T) {
	const crest, sea, polder, length = 1.7, 52, 129, 6000.0 // two nodes, and the polder's length in m
	s, _ := adcircRun(t, "weir-polder", 0)
	s.Step = 60
	var passed, held float64
	s.simulate(t, func(_ float64, z []float64) {
		h := s.nodeDepths(z)
		passed, held = passed+s.Step*math.Sqrt(9.81)*math.Pow(max(h[sea]-s.Depth[sea]-crest, 0)*2/3, 1.5), h[polder]
	})
	t.Logf("the weir passed %.3f m, and the polder holds %.3f m", passed/length, held)
	below(t, "difference", math.Abs(held-passed/length), 0.012)
}

// sills returns the lowest level at which each node has a path along the cells' sides to the open boundary.
func sills(s setup) []float64 {
	level := slices.Repeat([]float64{math.Inf(1)}, len(s.Depth))
	for _, n := range s.Mesh.Boundary(s.Boundaries[0].Name).Nodes {
		level[n] = -s.Depth[n]
	}
	for changed := true; changed; {
		changed = false
		for _, e := range s.Mesh.Edges {
			for k, n := range e.Nodes {
				if over := max(level[e.Nodes[1-k]], -s.Depth[n]); over < level[n] {
					level[n], changed = over, true
				}
			}
		}
	}
	return level
}

// A day after the flood, water far inland can stand no higher than the sill that it must leave by.
// ADCIRC's does, since it moves water only through cells whose three corners are wet.
func TestPondsDrainToTheirSills(t *testing.T) {
	s, theirs := adcircRun(t, "floodplain-rough", 0)
	ours, sill, end := s.probe(t, theirs), sills(s), len(theirs.times)-1
	var ourExcess, theirExcess []float64
	for j, n := range theirs.nodes {
		if sill[n] > 1.5 && theirs.levels[end][j] > -s.Depth[n] {
			ourExcess, theirExcess = append(ourExcess, ours.levels[end][j]-sill[n]), append(theirExcess, theirs.levels[end][j]-sill[n])
		}
	}
	t.Logf("over the sills: %.2f m, and ADCIRC %.2f m", ourExcess, theirExcess)
	if len(ourExcess) < 5 {
		t.Fatalf("only %d ponds", len(ourExcess))
	}
	below(t, "greatest height over a sill", slices.Max(ourExcess), s.Alpha[0])
}

func TestADCIRCComesToOurFloodOnAFinerMesh(t *testing.T) {
	s, finer := adcircVariant(t, "floodplain-rough", "-refined", 0)
	all, _ := s.probe(t, finer).distance(finer)
	below(t, "difference", all, 0.1)
}

// atlantic returns the run with the tidal potential or without, and ADCIRC's last 36 h.
func atlantic(tb testing.TB, potential bool) (setup, probes) {
	if potential {
		return adcircRun(tb, "atlantic-tide", 36*hour)
	}
	s, theirs := adcircVariant(tb, "atlantic-tide", "-ntip0", 36*hour)
	s.Potential = nil
	return s, theirs
}

// BenchmarkAtlantic reports the differences from ADCIRC, in metres, and fails past 0.03 m at the median probe.
func BenchmarkAtlantic(b *testing.B) {
	for name, potential := range map[string]bool{"potential": true, "none": false} {
		b.Run(name, func(b *testing.B) {
			s, theirs := atlantic(b, potential)
			for b.Loop() {
				all, median := s.probe(b, theirs).distance(theirs)
				b.ReportMetric(all, "rms")
				b.ReportMetric(median, "median")
				below(b, "median difference", median, 0.03)
			}
		})
	}
}

// BenchmarkRefinement reports how far the probes move, in metres RMS, when each cell is cut into four.
func BenchmarkRefinement(b *testing.B) {
	for name, load := range map[string]func(testing.TB) (setup, probes){
		"atlantic-tide/potential": func(tb testing.TB) (setup, probes) { return atlantic(tb, true) },
		"atlantic-tide/none":      func(tb testing.TB) (setup, probes) { return atlantic(tb, false) },
		"floodplain-rough":        func(tb testing.TB) (setup, probes) { return adcircRun(tb, "floodplain-rough", 0) },
		"inlet-viscosity":         func(tb testing.TB) (setup, probes) { return adcircRun(tb, "inlet-viscosity", 0) },
	} {
		b.Run(name, func(b *testing.B) {
			s, theirs := load(b)
			for b.Loop() {
				change, _ := s.refined(b).probe(b, theirs).distance(s.probe(b, theirs).probes)
				b.ReportMetric(change, "rms")
			}
		})
	}
}
