package control_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"swe-da/internal/casetest"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
	"swe-da/internal/sharedtest"
)

// load reads a case, named from the top of the checkout.
func load(tb testing.TB, name string, sets ...string) *casefile.Case {
	tb.Helper()
	c, err := casefile.Load(filepath.Join(sharedtest.Root(tb), name), sets...)
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

func run(tb testing.TB, c *casefile.Case) *results.Results {
	tb.Helper()
	return casetest.Run(tb, c)
}

func lastDay(r *results.Run) float64 { return r.Days[len(r.Days)-1].RMSE }

func median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// heldOut is a run's RMS error over the stations that it never saw.
type heldOut struct {
	observed, truth, forecast float64
}

func scoreHeldOut(r *results.Run) heldOut {
	var sum heldOut
	n := 0.0
	for _, s := range r.Stations {
		if s.Holdout {
			sum = heldOut{math.Hypot(sum.observed, s.RMSE), math.Hypot(sum.truth, s.TruthRMSE), math.Hypot(sum.forecast, s.ForecastRMSE)}
			n++
		}
	}
	return heldOut{sum.observed / math.Sqrt(n), sum.truth / math.Sqrt(n), sum.forecast / math.Sqrt(n)}
}

// worstOffset is the largest error of an estimated offset.
func worstOffset(c *casefile.Case, r *results.Run) float64 {
	worst := math.Inf(-1)
	for _, e := range r.Estimates {
		if e.Control == control.DatumBlock {
			worst = max(worst, math.Abs(e.Value-c.Truth.Offsets[e.Name]))
		}
	}
	return math.Abs(worst) // infinite if there is none
}

// drawTruth gives c a truth whose parameters are drawn from c's own prior.
func drawTruth(tb testing.TB, c *casefile.Case, seed int) {
	tb.Helper()
	co, err := coast.Load(c)
	if err != nil {
		tb.Fatal(err)
	}
	set, err := control.ForCoast(c, co)
	if err != nil {
		tb.Fatal(err)
	}
	_, columns := set.Prior().Columns()
	rng, v := rand.New(rand.NewPCG(uint64(seed), 0)), make([]float64, columns)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	state := len(co.Model.Initial())
	x := make([]float64, state+set.Len())
	set.Prior().Apply(x, v)

	dir := tb.TempDir()
	if _, err := set.Export(dir, dir, x[state:]); err != nil {
		tb.Fatal(err)
	}
	truth, err := casefile.Load(filepath.Join(dir, control.CaseFile))
	if err != nil {
		tb.Fatal(err)
	}
	truth.Truth = nil
	c.Truth = &casefile.Truth{Seed: seed, Offsets: truth.Observations.Offsets, Case: truth}
}

// tally counts how often a 90% band holds the truth.
type tally struct {
	inside, all int
}

func (t *tally) add(miss, deviation float64) {
	if deviation > 0 {
		t.all++
		if math.Abs(miss) <= 1.645*deviation {
			t.inside++
		}
	}
}

func (t tally) percent() float64 { return 100 * float64(t.inside) / float64(t.all) }

// coverage tallies a method's bands and error bars over twins.
type coverage struct {
	series, heldOut, forecast, fields, offsets tally
}

func (v *coverage) add(c *casefile.Case, r *results.Results, method string) {
	got, truth := r.Run(method), r.Run(results.Truth)
	for i, station := range r.Stations {
		for k, t := range got.Times {
			miss := got.Series[i].Values[k] - truth.Series[i].Values[k] - c.Truth.Offsets[station.Name]
			deviation := got.Series[i].Deviation[k]
			v.series.add(miss, deviation)
			if station.Holdout {
				v.heldOut.add(miss, deviation)
			}
			if t > c.Time.Duration.Seconds() {
				v.forecast.add(miss, deviation)
			}
		}
	}
	for _, f := range got.Fields {
		for node, want := range f.Truth {
			miss := f.Value[node] - want
			if f.Control == "friction" { // its error is normal in the logarithm
				miss = f.Value[node] * math.Log(f.Value[node]/want)
			}
			v.fields.add(miss, f.Deviation[node])
		}
	}
	for _, e := range got.Estimates {
		if e.Control == control.DatumBlock {
			v.offsets.add(e.Value-c.Truth.Offsets[e.Name], e.Deviation)
		}
	}
}

// cover runs twins of a case whose truths are drawn from its prior.
func cover(tb testing.TB, twins int, name string, sets ...string) map[string]*coverage {
	tb.Helper()
	all := map[string]*coverage{}
	for seed := 1; seed <= twins; seed++ {
		c := load(tb, name, sets...)
		drawTruth(tb, c, seed)
		r := run(tb, c)
		for _, method := range c.Assimilation.Methods {
			if all[method] == nil {
				all[method] = &coverage{}
			}
			all[method].add(c, r, method)
		}
	}
	return all
}

// compareWME returns DC-WME's forecast error at the bay's held-out stations over
// 4D-Var's, and over the free run's. Each is the median of some twins.
func compareWME(tb testing.TB, twins int, sets ...string) (over4DVar, overFree float64) {
	tb.Helper()
	var first, second []float64
	for seed := 1; seed <= twins; seed++ {
		c := load(tb, bay, append(sets, "assimilation.methods=['4dvar', 'dc-wme']", "assimilation.uncertainty=false")...)
		drawTruth(tb, c, seed)
		r := run(tb, c)
		miss := scoreHeldOut(r.Run("dc-wme")).forecast
		first, second = append(first, miss/scoreHeldOut(r.Run("4dvar")).forecast), append(second, miss/scoreHeldOut(r.Run("free")).forecast)
	}
	return median(first), median(second)
}

const (
	beach   = "cases/balzano/calibrate.toml"
	estuary = "cases/estuary/calibrate.toml"
	bay     = "internal/setup/control/testdata/bay.toml"
)
