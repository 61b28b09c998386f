package score

import (
	"math"
	"testing"

	"swe-da/internal/format/results"
)

func TestQuartilesAreThoseOfASpreadsheet(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		values []float64
		want   [3]float64
	}{
		{[]float64{7}, [3]float64{7, 7, 7}},
		{[]float64{4, 1, 3, 2}, [3]float64{1.75, 2.5, 3.25}},
		{[]float64{inf, 1, 2}, [3]float64{1.5, 2, inf}},
		{[]float64{inf, inf}, [3]float64{inf, inf, inf}},
	} {
		s := SampleOf(c.values)
		if got := [3]float64{s.Quantile(0.25), s.Median(), s.Quantile(0.75)}; got != c.want {
			t.Errorf("%v: got %v, want %v", c.values, got, c.want)
		}
	}
}

func TestPoolKeepsUnitsApart(t *testing.T) {
	level, current := results.StationScore{RMSE: 0.04, Count: 10}, results.StationScore{RMSE: 0.5, Count: 10, Quantity: "u"}
	if rmse, quantity := Pool([]results.StationScore{current, level}, false); rmse != 0.04 || quantity != "" {
		t.Errorf("a level and a current give %g of %q", rmse, quantity)
	}
	if rmse, quantity := Pool([]results.StationScore{current}, false); rmse != 0.5 || quantity != "u" {
		t.Errorf("a current alone gives %g of %q", rmse, quantity)
	}
	if rmse, _ := Pool([]results.StationScore{level}, true); !math.IsNaN(rmse) {
		t.Errorf("no held-out station gives %g", rmse)
	}
}
