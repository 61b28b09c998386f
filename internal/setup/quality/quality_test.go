package quality

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
	"swe-da/stations"
)

func tide(t float64) float64 { return math.Sin(1.405e-4*t) + 0.3*math.Cos(7.29e-5*t) }

// record samples a signal n times, and adds noise.
func record(signal func(float64) float64, n int, interval, sigma float64, seed uint64) stations.Series {
	s, random := stations.Series{Station: "A", Quantity: stations.Level}, rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		t := interval * float64(i)
		s.Times, s.Values = append(s.Times, t), append(s.Values, signal(t)+sigma*random.NormFloat64())
	}
	return s
}

func deep(n int) []float64 { return slices.Repeat([]float64{5}, n) }

// lost lists the indices of all that are not in kept.
func lost(all, kept stations.Series) (indices []int) {
	for i, t := range all.Times {
		if !slices.Contains(kept.Times, t) {
			indices = append(indices, i)
		}
	}
	return indices
}

func TestGaussianNoisePasses(t *testing.T) {
	for seed := range uint64(120) {
		sigma, interval := []float64{0.001, 0.05, 1.5}[seed%3], []float64{360, 3600}[seed%2]
		s, model := record(tide, 500, interval, sigma, seed), record(tide, 500, interval, 0, 0).Values
		_, screened := Screen(s, sigma, Defaults())
		_, compared := Compare(s, model, deep(500), sigma, Defaults())
		if warnings := (Run{}).Diagnose([]Gauge{{Series: s, Model: model, Depth: deep(500), Sigma: sigma}}); screened != nil || compared != nil || warnings != nil {
			t.Errorf("seed %d: %v, %v, %v", seed, screened, compared, warnings)
		}
	}
}

func TestSpikesGoAndTheirNeighboursStay(t *testing.T) {
	for _, interval := range []float64{360, 3600} {
		s, want := record(tide, 300, interval, 0.02, 1), []int{0, 20, 51, 52, 90, 91, 92, 130, 133, 200, 299}
		for i, k := range want {
			s.Values[k] += []float64{4, 0.5, -2, -2, 3, 3, 3, 50, -1, -0.5, 4}[i]
		}
		before := slices.Clone(s.Values)
		kept, omissions := Screen(s, 0.02, Defaults())
		if len(omissions) != 1 || omissions[0].Reason != Spike || omissions[0].Count != 9 || !slices.Equal(lost(s, kept), want[1:10]) {
			t.Errorf("every %g s: lost %v, reported as %v", interval, lost(s, kept), omissions)
		}
		// The ends have no neighbours to judge by, but the model shows them up.
		var model []float64
		for _, at := range kept.Times {
			model = append(model, 0.8*tide(at)+2)
		}
		kept, omissions = Compare(kept, model, deep(len(model)), 0.02, Defaults())
		if !slices.Equal(lost(s, kept), want) || omissions[0].Reason != Background || !slices.Equal(s.Values, before) {
			t.Errorf("every %g s: lost %v, reported as %v", interval, lost(s, kept), omissions)
		}
	}
}

func TestSharpButRealSignalsPass(t *testing.T) {
	for name, signal := range map[string]func(float64) float64{
		"bore":        func(t float64) float64 { return -2 * math.Mod(t+900, 44712) / 44712 },
		"drying flat": func(t float64) float64 { return max(tide(t), 0.6) },
		"surge":       func(t float64) float64 { return tide(t) + 3*math.Exp(-(t-2e5)*(t-2e5)/1e8) },
	} {
		for _, interval := range []float64{360, 3600} {
			if _, omissions := Screen(record(signal, 600, interval, 0.01, 1), 0.01, Defaults()); omissions != nil {
				t.Errorf("%s every %g s: %v", name, interval, omissions)
			}
		}
	}
}

func TestRealRecordsPass(t *testing.T) {
	o := gaugefile.Options{Clock: input.Clock{Start: time.Unix(0, 0), Zone: time.UTC}, KeepFlagged: true}
	for file, units := range map[string]string{
		"gauges/coops_api_8729108.csv": "ft", "gauges/coops_9447130.json": "m", "gauges/coops_web_9410230.csv": "", "gauges/uhslc_h275a96.dat": "", "gauges/meds_490_halifax.csv": "",
		"gauges/bodc_2019DOV.txt": "", "gauges/gesla_castletownsend.txt": "", "gauges/usgs_03401385_uv.rdb": "", "monai/output_ch5-7-9.txt": "",
	} {
		o.Units = units
		gauges, _, err := gaugefile.Read(sharedtest.Path(t, "data/"+file), o)
		if err != nil {
			t.Fatal(err)
		}
		if _, omissions := Screen(gauges[0].Series, 0.05, Defaults()); omissions != nil {
			t.Errorf("%s: %v", file, omissions)
		}
	}
}

func TestASurgeThatTheModelLacksStaysButAStepGoes(t *testing.T) {
	s := record(func(t float64) float64 { return tide(t) + math.Exp(-(t-2e5)*(t-2e5)/1e8) }, 2000, 360, 0.02, 1)
	var want []int
	for i := 1500; i < 1520; i++ {
		s.Values[i], want = s.Values[i]+0.5, append(want, i)
	}
	if kept, _ := Compare(s, record(tide, 2000, 360, 0, 0).Values, deep(2000), 0.02, Defaults()); !slices.Equal(lost(s, kept), want) {
		t.Errorf("lost %v", lost(s, kept))
	}
}

func TestFlatLines(t *testing.T) {
	s := record(tide, 40, 3600, 0.01, 1)
	copy(s.Values[10:], slices.Repeat(s.Values[10:11], 5))
	if kept, omissions := Screen(s, 0.01, Defaults()); !slices.Equal(lost(s, kept), []int{11, 12, 13, 14}) || omissions[0].Reason != Flat {
		t.Errorf("lost %v, reported as %v", lost(s, kept), omissions)
	}
	if kept, _ := Screen(record(func(float64) float64 { return 1 }, 40, 3600, 0, 1), 0.01, Defaults()); len(kept.Values) > 0 {
		t.Errorf("a dead gauge kept %v", kept.Values)
	}
	slow := record(func(t float64) float64 { return 0.01 * math.Floor(t/4e4) }, 40, 3600, 0, 1)
	if _, omissions := Screen(slow, 0.01, Defaults()); omissions != nil {
		t.Errorf("a slow river lost %v", omissions)
	}
}

func TestThinningKeepsTheHours(t *testing.T) {
	s := record(tide, 38, 360, 0, 1)
	s.Times, s.Values = s.Times[1:], s.Values[1:]
	kept, omissions := Screen(s, 0.01, Settings{Thin: 3600})
	if !slices.Equal(kept.Times, []float64{3600, 7200, 10800}) || omissions[0].String() != `level at "A": left out 34 values from 360 s to 3.7 h (thinned)` {
		t.Errorf("kept %v, reported as %v", kept.Times, omissions)
	}
}

func TestValuesGoOnlyWhereGaugeAndModelAreDry(t *testing.T) {
	s, depth := record(tide, 6, 3600, 0, 1), []float64{1, 0, -0.3, 0.2, 0, -0.3}
	s.Values = []float64{1, 0.02, -0.01, 0, 0.4, 0.1}
	for q, want := range map[stations.Quantity][]int{stations.Level: {1, 2}, stations.U: {1, 2}, stations.Depth: nil} {
		s.Quantity = q
		// The bed is at the datum. At the last two times the gauge has water where the model has none.
		if kept, _ := Compare(s, depth, depth, 0.01, Defaults()); !slices.Equal(lost(s, kept), want) {
			t.Errorf("%s: lost %v", q, lost(s, kept))
		}
	}
}
