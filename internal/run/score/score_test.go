package score

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-12) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func spectralNorm(a mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return svd.Values(nil)[0]
}

func TestTotalMisfitIsTheRatioOfSpectralNorms(t *testing.T) {
	checkTotal(t, 4, 9)
	checkTotal(t, 9, 4)
}

func checkTotal(t *testing.T, stations, steps int) {
	rng := rand.New(rand.NewPCG(1, 2))
	run, truth := mat.NewDense(steps, stations, nil), mat.NewDense(steps, stations, nil)
	for _, m := range []*mat.Dense{run, truth} {
		m.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, m)
	}
	var twin Twin
	for k := range steps {
		seen, trueSeen := run.RawRowView(k), truth.RawRowView(k)
		twin.Add(math.Pow(floats.Distance(seen, trueSeen, 2), 2)/float64(stations), seen, trueSeen, &twin.Main)
	}
	twin.Add(49, []float64{1}, []float64{2}, &twin.Forecast)

	run.Sub(run, truth)
	near(t, "misfit", twin.Main.Score().Misfit, spectralNorm(run)/spectralNorm(truth))
	near(t, "RMSE", twin.Main.Score().RMSE, mat.Norm(run, 2)/math.Sqrt(float64(stations*steps)))
	near(t, "a station's RMSE", twin.Main.RMSE(2), mat.Norm(run.ColView(2), 2)/math.Sqrt(float64(steps)))
	near(t, "forecast RMSE", twin.Forecast.Score().RMSE, 7)
}

func TestTheLastDayIsScoredOneStepEarly(t *testing.T) {
	var twin Twin
	for k := range 10 {
		twin.Add(float64(k*k), nil, nil, &twin.Main)
	}
	for steps, last := range map[int]float64{8: 7, 9: 8} {
		days := twin.Days(21600, steps)
		if len(days) != 2 {
			t.Fatalf("%d steps make %d days", steps, len(days))
		}
		near(t, "day 1", days[0].RMSE, 4)
		near(t, "day 2", days[1].RMSE, last)
	}
}

func TestStation(t *testing.T) {
	s := Station([]float64{2, 5}, []float64{1, 3})
	near(t, "bias", s.Bias, 1.5)
	near(t, "RMSE", s.RMSE, math.Sqrt(2.5))
	near(t, "skill", s.Skill, 1-5.0/17)
}
