package driver

import (
	"math"
	"testing"

	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

func TestTheStatesErrorIsAMeanOverCornersUnderEitherScheme(t *testing.T) {
	for _, schemes := range [][2]string{{"coastal", "coastal"}, {"coastal", "paper"}, {"paper", "coastal"}, {"paper", "paper"}} {
		c := small(t, "assimilation=", "time.duration=5h", "solver.scheme="+schemes[0], "truth.solver.scheme="+schemes[1])
		e, err := c.New(experiment.Run)
		must(t, err)
		cells := e.System.(*experiment.Coast).Mesh.Cells
		var corners [2][]float64
		for i, model := range []*experiment.Model{&e.Model, e.Truth} {
			m, err := model.New(1)
			must(t, err)
			s := newStepper(m, position{State: model.Initial()})
			for range e.Steps {
				must(t, s.advance())
			}
			for k := range 3 * len(cells) {
				at := k
				if len(s.State) != 9*len(cells) {
					at = cells[k/3][k%3]
				}
				corners[i] = append(corners[i], max(0, s.State[3*at]), s.State[3*at+1], s.State[3*at+2])
			}
		}
		want := 0.0
		for i, z := range corners[0] {
			want += math.Pow(z-corners[1][i], 2) / float64(len(corners[0]))
		}
		if got := finish(t, c, "").Run(results.Free).Curves[0].Values[e.Steps]; !(math.Abs(got/math.Sqrt(want)-1) < 1e-12) {
			t.Errorf("%v: the RMSE is %g, want %g", schemes, got, math.Sqrt(want))
		}
	}
}
