package validation

import (
	"encoding/csv"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/mesh"
)

// probes are levels at some nodes, by time and then by node. A dry node reads its bed.
type probes struct {
	times  []float64
	nodes  []int
	levels [][]float64
}

func readTable(tb testing.TB, name string) [][]string {
	tb.Helper()
	file, err := os.Open(locate(tb, name))
	must(tb, err)
	defer func() { must(tb, file.Close()) }()
	rows, err := csv.NewReader(file).ReadAll()
	must(tb, err)
	return rows[1:]
}

// readProbes reads ADCIRC's levels in a folder, after a time. A probe's name is n and its node's number.
func readProbes(tb testing.TB, folder, file string, m *mesh.File, bed []float64, after float64) (p probes) {
	tb.Helper()
	var names []string
	var beds []float64
	for _, row := range readTable(tb, folder+"/stations.csv") {
		id, err := strconv.Atoi(row[0][1:])
		must(tb, err)
		node, _ := m.Node(id)
		names, p.nodes, beds = append(names, row[0]), append(p.nodes, node), append(beds, -bed[node])
	}
	records := map[float64][]float64{}
	for _, row := range readTable(tb, folder+"/"+file) {
		t, err := strconv.ParseFloat(row[0], 64)
		must(tb, err)
		if t <= after {
			continue
		}
		if records[t] == nil {
			records[t] = slices.Clone(beds)
		}
		records[t][slices.Index(names, row[1])], err = strconv.ParseFloat(row[2], 64)
		must(tb, err)
	}
	p.times = slices.Sorted(maps.Keys(records))
	for _, t := range p.times {
		p.levels = append(p.levels, records[t])
	}
	return p
}

// outcome is what a run gives at the probes, and its extremes.
type outcome struct {
	probes
	highest float64   // level at any wet node
	deepest []float64 // h at each node
}

// probe runs s, and reads it at the times and the nodes of at.
func (s setup) probe(tb testing.TB, at probes) outcome {
	tb.Helper()
	before := s.nodeDepths(s.initial)
	o := outcome{probes{times: at.times, nodes: at.nodes}, math.Inf(-1), slices.Clone(before)}
	s.simulate(tb, func(t float64, z []float64) {
		now := s.nodeDepths(z)
		for n, h := range now {
			if o.deepest[n] = max(o.deepest[n], h); h > 0 {
				o.highest = max(o.highest, h-s.Depth[n])
			}
		}
		for i := len(o.levels); i < len(at.times) && at.times[i] <= t+1e-6; i++ {
			levels, w := make([]float64, len(at.nodes)), (t-at.times[i])/s.Step
			for j, n := range at.nodes {
				levels[j] = w*max(before[n], 0) + (1-w)*max(now[n], 0) - s.Depth[n]
			}
			o.levels = append(o.levels, levels)
		}
		before = now
	})
	if len(o.levels) == 0 || len(o.levels) != len(at.times) {
		tb.Fatalf("the run reached %d of %d times", len(o.levels), len(at.times))
	}
	return o
}

// distance is the RMS difference over all readings, and that of the median probe.
func (p probes) distance(q probes) (all, median float64) {
	each := make([]float64, len(p.nodes))
	for i := range p.levels {
		for j := range each {
			each[j] = math.Hypot(each[j], (p.levels[i][j]-q.levels[i][j])/math.Sqrt(float64(len(p.levels))))
		}
	}
	slices.Sort(each)
	return rms(each), (each[(len(each)-1)/2] + each[len(each)/2]) / 2
}

func rms(x []float64) float64 { return floats.Norm(x, 2) / math.Sqrt(float64(len(x))) }

// adcircRun imports one of ADCIRC's runs, and reads its levels after a time.
func adcircRun(tb testing.TB, name string, after float64) (setup, probes) {
	tb.Helper()
	return adcircVariant(tb, name, "", after)
}

// adcircVariant is adcircRun with the levels of a variant, such as "-refined".
func adcircVariant(tb testing.TB, name, variant string, after float64) (setup, probes) {
	tb.Helper()
	folder := "adcirc-runs/" + name
	co := imported(tb, folder)
	return setupOf(co), readProbes(tb, folder, "adcirc-levels"+variant+".csv", co.Mesh, co.Model.Config.Depth, after)
}
