package control_test

import (
	"fmt"
	"slices"
	"testing"
)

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
	for _, method := range []string{"4dvar", "dc", "dc-wme"} {
		b.Run(method, func(b *testing.B) {
			for b.Loop() {
				c := load(b, estuary, "assimilation.methods=['"+method+"']", "assimilation.uncertainty=false")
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
		for _, method := range []string{"4dvar", "dc", "dc-wme"} {
			b.Run(site[0]+"/"+method, func(b *testing.B) {
				for b.Loop() {
					v := cover(b, 20, site[1], "assimilation.methods=['"+method+"']")[method]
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
	for _, window := range []string{"2h", "6h", "750min", "1500min"} {
		b.Run(window, func(b *testing.B) {
			for b.Loop() {
				var over4DVar, overFree []float64
				for seed := 1; seed <= 5; seed++ {
					c := load(b, bay, "assimilation.methods=['4dvar', 'dc-wme']", "assimilation.uncertainty=false", "assimilation.window="+window)
					drawTruth(b, c, seed)
					r := run(b, c)
					miss := scoreHeldOut(r.Run("dc-wme")).forecast
					over4DVar = append(over4DVar, miss/scoreHeldOut(r.Run("4dvar")).forecast)
					overFree = append(overFree, miss/scoreHeldOut(r.Run("free")).forecast)
				}
				b.ReportMetric(median(over4DVar), "of-4dvar")
				b.ReportMetric(median(overFree), "of-free")
			}
		})
	}
}
