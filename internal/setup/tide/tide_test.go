package tide

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

func waves(names ...string) []Wave {
	var all []Wave
	for _, name := range names {
		frequency, _ := Frequency(name)
		all = append(all, Wave{name, frequency})
	}
	return all
}

func TestSpeedsInDegreesAnHour(t *testing.T) {
	speeds := map[string]float64{
		"m2": 28.9841042, "S2": 30, "N2": 28.4397295, "K2": 30.0821373, "K1": 15.0410686, "O1": 13.9430356, "P1": 14.9589314, "Q1": 13.3986609,
		"M4": 57.9682084, "M6": 86.9523127, "M8": 115.9364166, "MS4": 58.9841042, "MN4": 57.4238337, "Nu2": 28.5125831, "MU2": 27.9682084,
		"L2": 29.5284789, "2N2": 27.8953548, "T2": 29.9589333, "R2": 30.0410667, "J1": 15.5854433, "M1": 14.4966939, "OO1": 16.1391017,
		"MK3": 44.0251729, "2MK3": 42.9271398, "M3": 43.4761563, "2MS6": 87.9682084, "S1": 15, "S4": 60, "S6": 90, "lambda2": 29.4556253,
		"2SM2": 31.0158958, "RHO": 13.4715145, "2Q1": 12.8542862, "Mf": 1.0980331, "Mm": 0.5443747, "MSf": 1.0158958, "Ssa": 0.0821373, "Sa": 0.0410686,
		"Eps2": 27.4238337, "MKS2": 29.0662415, "N4": 56.8794590, "Mtm": 1.6424078, "MSqm": 2.1139287, "SGM": 12.9271398, "MK4": 59.0662415, "2MN6": 86.4079380,
	}
	for name, want := range speeds {
		if got, ok := Frequency(name); !ok || math.Abs(got*3600/degree-want) > 1e-6 {
			t.Errorf("%s: got %.7f, want %.7f", name, got*3600/degree, want)
		}
	}
	if _, ok := Frequency("X2"); ok || len(speeds) != len(Names()) {
		t.Error("the names differ")
	}
}

// The short series in the moon's node N are those of Doodson, which Pugh tabulates.
func TestNodalCorrections(t *testing.T) {
	for year := 2000; year < 2019; year++ {
		when := time.Date(year, 7, 1, 0, 0, 0, 0, time.UTC)
		sin, cos := math.Sincos(lunarNode.at(when))
		for name, want := range map[string][2]float64{
			"M2": {1 - 0.037*cos, -2.1 * sin}, "K1": {1.006 + 0.115*cos, -8.9 * sin}, "O1": {1.009 + 0.187*cos, 10.8 * sin},
			"K2": {1.024 + 0.286*cos, -17.7 * sin}, "M4": {1 - 0.074*cos, -4.2 * sin}, "S2": {1, 0},
		} {
			c, _ := find(name)
			got := c.nodal(orbitAt(when))
			if f, u := math.Hypot(real(got), imag(got)), math.Atan2(imag(got), real(got))/degree; math.Abs(f-want[0]) > 0.02 || math.Abs(u-want[1]) > 1.6 {
				t.Errorf("%s in %d: got f = %.3f and u = %.1f°, want %v", name, year, f, u, want)
			}
		}
	}
}

// A shallow-water tide has the sum of its parents' arguments, and the product of their factors.
func TestCompoundsFollowTheirParents(t *testing.T) {
	when := time.Date(2013, 5, 17, 7, 0, 0, 0, time.UTC)
	for name, parents := range map[string]map[string]float64{
		"MKS2": {"M2": 1, "K2": 1, "S2": -1}, "N4": {"N2": 2}, "MK4": {"M2": 1, "K2": 1}, "2MN6": {"M2": 2, "N2": 1},
	} {
		factor, angle, _ := Astronomy(name, when, when)
		for parent, n := range parents {
			f, a, _ := Astronomy(parent, when, when)
			factor, angle = factor/math.Pow(f, math.Abs(n)), angle-n*a
		}
		if math.Abs(factor-1) > 1e-12 || math.Abs(math.Remainder(angle, 2*math.Pi)) > 1e-9 {
			t.Errorf("%s is off by a factor of %g and %g rad", name, factor, angle)
		}
	}
}

// Sun and moon stand together at an eclipse, so M2 and S2 are in phase, within the moon's inequalities.
func TestSpringTideAtAnEclipse(t *testing.T) {
	eclipse := time.Date(2017, 8, 21, 18, 0, 0, 0, time.UTC)
	_, m2, _ := Astronomy("M2", eclipse, eclipse)
	_, s2, _ := Astronomy("S2", eclipse, eclipse)
	if math.Cos(s2) > -1+1e-9 || math.Cos(m2-s2) < math.Cos(15*degree) {
		t.Errorf("M2 is at %.1f° and S2 at %.1f°; want both near 180°", m2/degree, s2/degree)
	}
}

func TestRecordsSevenYearsApartGiveTheSameConstants(t *testing.T) {
	var constants [2][]Harmonic
	for i, file := range []string{"uhslc_h275a96.dat", "meds_490_halifax.csv"} {
		start := time.Date(1996+7*i, 1, 1, 0, 0, 0, 0, time.UTC)
		gauges, _, err := gaugefile.Read(sharedtest.Path(t, "data/gauges/"+file), gaugefile.Options{Clock: input.Clock{Start: start}})
		if err != nil {
			t.Fatal(err)
		}
		fit, err := Analyse(gauges[0].Times[:2000], gauges[0].Values[:2000], waves("M2", "S2", "N2", "K1", "O1"))
		if err != nil {
			t.Fatal(err)
		}
		for _, h := range fit.Harmonics {
			factor, angle, _ := Astronomy(h.Name, start, start.Add(1000*time.Hour))
			constants[i] = append(constants[i], Harmonic{h.Wave, h.Amplitude / factor, math.Mod(h.Phase+angle+2*math.Pi, 2*math.Pi)})
		}
	}
	for k, a := range constants[0] {
		b := constants[1][k]
		t.Logf("%s: %.3f m at %.0f°, then %.3f m at %.0f°", a.Name, a.Amplitude, a.Phase/degree, b.Amplitude, b.Phase/degree)
		if math.Hypot(a.Amplitude-b.Amplitude*math.Cos(a.Phase-b.Phase), b.Amplitude*math.Sin(a.Phase-b.Phase)) > 0.04 {
			t.Errorf("%s differs by more than 4 cm", a.Name)
		}
	}
}

func TestAnalyseUnevenTimes(t *testing.T) {
	all, random := waves("M2", "K1"), rand.New(rand.NewPCG(1, 2))
	var times, values []float64
	for range 200 {
		at := 5 * 86400 * random.Float64()
		times, values = append(times, at), append(values, 0.3+1.2*math.Cos(all[0].Frequency*at-1)+0.4*math.Cos(all[1].Frequency*at-5))
	}
	fit, err := Analyse(times, values, all)
	if err != nil {
		t.Fatal(err)
	}
	for i, miss := range []float64{fit.Mean - 0.3, fit.Harmonics[0].Amplitude - 1.2, fit.Harmonics[0].Phase - 1, fit.Harmonics[1].Amplitude - 0.4, fit.Harmonics[1].Phase - 5, fit.Residual} {
		if math.Abs(miss) > 1e-12 {
			t.Errorf("figure %d of %+v is off by %g", i, fit, miss)
		}
	}
	if partial, _ := Analyse(times, values, all[:1]); math.Abs(partial.Residual-0.4/math.Sqrt2) > 0.02 {
		t.Errorf("without K1 the residual is %g", partial.Residual)
	}
	if _, err := Analyse(times, values, waves("M2", "M2")); err == nil {
		t.Error("one frequency was fitted twice")
	}
}

func TestResolvable(t *testing.T) {
	all := waves("M2", "K1", "S2", "M4", "MF")
	for _, c := range []struct {
		days, hours float64
		want        []Wave
	}{{2, 1, waves("M2", "K1", "M4")}, {15, 1, all}, {15, 4, waves("M2", "K1", "S2", "MF")}, {0.3, 0.1, waves("M4")}} {
		if kept, dropped := Resolvable(all, c.days*86400, c.hours*3600); !slices.Equal(kept, c.want) || len(kept)+len(dropped) != len(all) {
			t.Errorf("%g days every %g h: kept %v", c.days, c.hours, kept)
		}
	}
}
