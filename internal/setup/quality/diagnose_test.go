package quality

import (
	"math"
	"strings"
	"testing"
)

type signal = func(float64) float64

// gauge is hourly for so many hours.
func gauge(seen, model signal, hours int) Gauge {
	return Gauge{Series: record(seen, hours, 3600, 0.02, 1), Model: record(model, hours, 3600, 0, 0).Values, Depth: deep(hours), Sigma: 0.02}
}

func raised(by float64) Gauge {
	return gauge(func(t float64) float64 { return tide(t) + by }, tide, 72)
}

// expect checks that there is one warning for each of the phrases.
func expect(t *testing.T, r Run, gauges []Gauge, phrases ...string) {
	t.Helper()
	warnings := r.Diagnose(gauges)
	ok := len(warnings) == len(phrases)
	for i := 0; ok && i < len(phrases); i++ {
		ok = strings.Contains(warnings[i].Error(), phrases[i])
	}
	if !ok {
		t.Errorf("want %q, got %v", phrases, warnings)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for words, seen := range map[string]signal{
		"feet were read":           func(t float64) float64 { return tide(t) / 0.3048 },
		"centimetres were read":    func(t float64) float64 { return 100 * tide(t-900) },
		"millimetres were read":    func(t float64) float64 { return 1000 * (tide(t) + 2) },
		"metres were read as feet": func(t float64) float64 { return tide(t) * 0.3048 },
		"0.20 m above":             func(t float64) float64 { return tide(t) + 0.2 },
		"3.00 m below":             func(t float64) float64 { return tide(t) - 3 },
		"about 5 h ahead":          func(t float64) float64 { return tide(t + 5*3600) },
		"about 8 h ahead":          func(t float64) float64 { return tide(t + 8*3600) },
		"about 12 h behind":        func(t float64) float64 { return tide(t - 12*3600) },
		"about 1 h behind":         func(t float64) float64 { return tide(t - 3600) },
	} {
		for _, weather := range []bool{false, true} {
			expect(t, Run{Weather: weather}, []Gauge{gauge(seen, tide, 72)}, words)
		}
	}
	friction := func(t float64) float64 { return 0.7 * tide(t-1500) }
	expect(t, Run{}, []Gauge{gauge(friction, tide, 72)})
}

func TestASurgeIsNoUnitAndNoDatum(t *testing.T) {
	storm := func(height float64) signal {
		return func(t float64) float64 { return 0.2*tide(t) + height*math.Exp(-math.Pow((t-2e5)/4e4, 2)) }
	}
	for _, weather := range []bool{false, true} {
		expect(t, Run{Weather: weather}, []Gauge{gauge(storm(3), storm(0.8), 72)})
	}
}

func TestALateSurgeIsNoClockError(t *testing.T) {
	surge := func(t float64) float64 { return 0.05*tide(t) + 2*math.Sin(t/5e4) }
	expect(t, Run{Weather: true}, []Gauge{gauge(func(t float64) float64 { return surge(t + 2e4) }, surge, 88)})
}

func TestAnOffsetThatGaugesShareIsNotTheirDatums(t *testing.T) {
	expect(t, Run{}, []Gauge{raised(0.4), raised(0.6), raised(0.5), raised(0)}, "3 of 4 gauges lie 0.40 to 0.60 m above")
	expect(t, Run{}, []Gauge{raised(0.1), raised(0.1), raised(0.1), raised(2), raised(-1)}, "4 of 5", "2.00 m above", "1.00 m below")
	expect(t, Run{}, []Gauge{raised(0.4), raised(0), raised(0)}, "between their datums")
	expect(t, Run{Weather: true}, []Gauge{raised(0.4)}, "the model's surge")
	estimated, predicted := raised(0.4), raised(0.4)
	estimated.Estimated, predicted.Predicted = true, true
	expect(t, Run{}, []Gauge{estimated}, "is being estimated")
	expect(t, Run{}, []Gauge{predicted})
}

// A shift by a whole tide hides the first hours, in which the model is still rising from rest.
func TestASmallLagIsNotTakenForAWholeTide(t *testing.T) {
	m2 := func(t float64) float64 { return math.Sin(1.405e-4 * t) }
	ramped := func(t float64) float64 { return max(math.Tanh((t-3e4)/3e4), 0) * m2(t) }
	for _, r := range []Run{{}, {Settled: 9e4}} {
		expect(t, r, []Gauge{gauge(func(t float64) float64 { return m2(t + 1800) }, ramped, 84)})
	}
	expect(t, Run{Settled: 9e4}, []Gauge{gauge(func(t float64) float64 { return m2(t + 7200) }, ramped, 84)}, "about 2 h ahead")
}
