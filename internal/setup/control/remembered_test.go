package control

import (
	"testing"

	"swe-da/dg"
)

// rising is a wind that goes with the time, and counts how often it is asked for.
type rising struct{ calls *int }

func (w rising) At(dst []dg.Air, t float64) {
	*w.calls++
	for i := range dst {
		dst[i] = dg.Air{WindX: t, WindY: float64(i)}
	}
}

func TestWeatherIsWorkedOutOnceForEachWindow(t *testing.T) {
	const windows, steps, runs = 5, 12, 3
	for memory, want := range map[string]int{"1GB": windows*steps + 1, "10kB": windows * runs * (steps + 1)} {
		s, co := mustLoad(t, basin, "assimilation.memory="+memory)
		calls := 0
		co.Model.Config.Weather = rising{&calls}
		w, air := s.Configure(co.Model.Config).Weather, make([]dg.Air, len(co.Mesh.Nodes))
		for run := range windows * runs {
			for k := range steps + 1 {
				time := 1800 * float64(run/runs*steps+k)
				if w.At(air, time); air[7] != (dg.Air{WindX: time, WindY: 7}) {
					t.Fatalf("at %v s the air is %v", time, air[7])
				}
				clear(air)
			}
		}
		if r, ok := w.(*remembered); calls != want || ok && len(r.kept) > 2*steps {
			t.Errorf("with %s the weather was worked out %d times, want %d, or too many are kept", memory, calls, want)
		}
	}
}
