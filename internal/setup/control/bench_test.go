package control_test

import (
	"fmt"
	"slices"
	"testing"
)

// A variant is a method, with its settings.
type variant struct {
	name, method string
	more         []string
}

var variants = []variant{
	{"4dvar", "4dvar", nil},
	{"dc", "dc", nil},
	{"dc-wme", "dc-wme", nil},
	{"harmonic", "dc-wme", []string{"assimilation.wme=harmonic", "assimilation.window=750min"}},
}

func (v variant) sets() []string {
	return append([]string{"assimilation.methods=['" + v.method + "']"}, v.more...)
}

// BenchmarkBeach reports day 7's RMSE on the beach: the median and the worst of
// five seeds. It also reports how many times smaller the misfit at the stations is than the free run's.
func BenchmarkBeach(b *testing.B) {
	for _, sigma := range []string{"0.05", "1.5"} {
		for _, quantity := range []string{"depth", "level"} {
			for _, method := range []string{"4dvar", "dc"} {
				b.Run(fmt.Sprintf("sigma=%s/%s/%s", sigma, quantity, method), func(b *testing.B) {
					for b.Loop() {
						var rmse, gain []float64
						for seed := 1; seed <= 5; seed++ {
							c := load(b, beach, "observations.sigma="+sigma, "observations.quantity="+quantity,
								"assimilation.methods=['"+method+"']", "assimilation.uncertainty=false", fmt.Sprint("truth.seed=", seed))
							r := run(b, c)
							rmse = append(rmse, lastDay(r.Run(method)))
							gain = append(gain, r.Run("free").Total.Misfit/r.Run(method).Total.Misfit)
						}
						b.ReportMetric(rmse[0], "seed-1")
						b.ReportMetric(median(rmse), "median")
						b.ReportMetric(slices.Max(rmse), "worst")
						b.ReportMetric(median(gain), "gain-stations")
					}
				})
			}
		}
	}
}

// BenchmarkEstuary reports how many times smaller the error at the held-out
// stations is than the free run's, and the largest error of a gauge's offset.
func BenchmarkEstuary(b *testing.B) {
	for _, m := range variants {
		b.Run(m.name, func(b *testing.B) {
			for b.Loop() {
				c, method := load(b, estuary, append(m.sets(), "assimilation.uncertainty=false")...), m.method
				r := run(b, c)
				free, fitted := scoreHeldOut(r.Run("free")), scoreHeldOut(r.Run(method))
				b.ReportMetric(free.observed/fitted.observed, "gain-observed")
				b.ReportMetric(free.truth/fitted.truth, "gain-truth")
				b.ReportMetric(free.forecast/fitted.forecast, "gain-forecast")
				b.ReportMetric(worstOffset(c, r.Run(method)), "m-offset")
			}
		})
	}
}

// BenchmarkCoverage reports how often the 90% bands hold the truth, over 20
// twins whose truths are drawn from the prior.
func BenchmarkCoverage(b *testing.B) {
	for _, site := range [][2]string{{"bay", bay}, {"estuary", estuary}} {
		for _, m := range variants {
			b.Run(site[0]+"/"+m.name, func(b *testing.B) {
				for b.Loop() {
					v := cover(b, 20, site[1], m.sets()...)[m.method]
					b.ReportMetric(v.series.percent(), "%series")
					b.ReportMetric(v.heldOut.percent(), "%held-out")
					b.ReportMetric(v.forecast.percent(), "%forecast")
					b.ReportMetric(v.fields.percent(), "%fields")
					b.ReportMetric(v.offsets.percent(), "%offsets")
				}
			})
		}
	}
}

// BenchmarkMinimisers times a calibration by each minimiser.
func BenchmarkMinimisers(b *testing.B) {
	for _, site := range [][2]string{{"bay", bay}, {"beach", beach}, {"estuary", estuary}} {
		for _, minimiser := range []string{"lbfgs", "gauss-newton"} {
			b.Run(site[0]+"/"+minimiser, func(b *testing.B) {
				c := load(b, site[1], "assimilation.methods=['4dvar']", "assimilation.uncertainty=false", "assimilation.minimiser="+minimiser)
				if site[1] == bay {
					drawTruth(b, c, 1)
				}
				for b.Loop() {
					iterations, cost := 0, 0.0
					for _, w := range run(b, c).Run("4dvar").Windows {
						iterations, cost = iterations+w.Iterations, cost+w.CostFinal
					}
					b.ReportMetric(float64(iterations), "iterations")
					b.ReportMetric(cost, "cost")
				}
			})
		}
	}
}

// BenchmarkWME reports the forecast error of DC-WME at held-out stations, as a
// multiple of 4D-Var's, as the window grows to a whole tide. It is the median of five twins.
func BenchmarkWME(b *testing.B) {
	for _, weights := range []string{"mean", "harmonic"} {
		for _, window := range []string{"2h", "6h", "750min", "1500min"} {
			b.Run(weights+"/"+window, func(b *testing.B) {
				for b.Loop() {
					over4DVar, overFree := compareWME(b, 5, "assimilation.wme="+weights, "assimilation.window="+window)
					b.ReportMetric(over4DVar, "of-4dvar")
					b.ReportMetric(overFree, "of-free")
				}
			})
		}
	}
}

// BenchmarkChosenBeach is BenchmarkBeach for level gauges, with the controls and their priors left to the program.
func BenchmarkChosenBeach(b *testing.B) {
	for _, sigma := range []string{"0.05", "1.5"} {
		b.Run("sigma="+sigma, func(b *testing.B) {
			for b.Loop() {
				var rmse, free []float64
				for seed := 1; seed <= 5; seed++ {
					r := run(b, load(b, beach, "observations.sigma="+sigma, "observations.quantity=level", "assimilation.friction=", "assimilation.bed=",
						"assimilation.methods=['4dvar']", "assimilation.uncertainty=false", fmt.Sprint("truth.seed=", seed)))
					rmse, free = append(rmse, lastDay(r.Run("4dvar"))), append(free, lastDay(r.Run("free")))
				}
				b.ReportMetric(median(rmse), "median")
				b.ReportMetric(slices.Max(rmse), "worst")
				b.ReportMetric(median(free), "free")
			}
		})
	}
}
