package tide

import (
	"math"
	"slices"
	"testing"
	"time"
)

var predictionStart = time.Date(2022, 1, 14, 0, 0, 0, 0, time.UTC)

func forced(name string) Forced {
	frequency, _ := Frequency(name)
	factor, argument, _ := Astronomy(name, predictionStart, predictionStart)
	return Forced{Wave{name, frequency}, factor, argument}
}

func TestOvertidesAgreeWithAstronomy(t *testing.T) {
	var names []string
	for _, got := range Overtides([]Forced{forced("M2"), forced("S2"), forced("K1"), forced("M6")}) {
		names = append(names, got.Name)
		if want := forced(got.Name); want.Factor != 0 &&
			math.Abs(got.Frequency/want.Frequency-1)+math.Abs(got.Factor-want.Factor)+math.Abs(math.Remainder(got.Argument-want.Argument, 2*math.Pi)) > 1e-9 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if want := []string{"M4", "MS4", "S4", "MK3", "2MK3", "2MK5", "2MS6", "2SM6", "S6", "M8"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestCompare(t *testing.T) {
	gauge := Prediction{{forced("S2"), 0.7, 1}, {forced("M2"), 2, 0.1}, {forced("K1"), 0.3, 3}, {forced("M4"), 0, 0}}
	// model is the gauge with M2 and S2 changed, a mean, and an M4 that the gauge lacks.
	compare := func(hours int, s2Factor float64) []Comparison {
		model := Prediction{{forced("S2"), 0.7 * s2Factor, 1 - 10*degree}, {forced("M2"), 1.8, 0.1 - 10*degree}, gauge[2], {forced("M4"), 0.2, 2}}
		var times, levels []float64
		for i := 1; i <= hours; i++ {
			times, levels = append(times, 3600*float64(i)), append(levels, 0.4+model.At(3600*float64(i)))
		}
		return gauge.Compare(times, levels)
	}
	check := func(got Comparison, name string, amplitude, phase float64, with ...string) {
		t.Helper()
		if got.Constituent != name || !slices.Equal(got.With, with) || math.Abs(got.AmplitudeError()-amplitude)+math.Abs(got.PhaseError()-phase) > 1e-9 {
			t.Errorf("got %+v, want %s with %v off by %g m and %g°", got, name, with, amplitude, phase)
		}
	}
	day, month := compare(24, 0.9), compare(720, 1.2)
	if len(day) != 2 || len(month) != 3 || compare(8, 0.9) != nil {
		t.Fatalf("a day gives %v, a month %v, and eight hours %v", day, month, compare(8, 0.9))
	}
	check(day[0], "M2", -0.2, -10, "S2")
	check(day[1], "K1", 0, 0)
	check(month[0], "M2", -0.2, -10)
	check(month[1], "S2", 0.14, -10)
	if got, want := day[0].Distance(), math.Sqrt(4+3.24-7.2*math.Cos(10*degree)); math.Abs(got-want) > 1e-9 {
		t.Errorf("the distance is %g, want %g", got, want)
	}
}
