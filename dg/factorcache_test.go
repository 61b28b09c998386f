package dg

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
)

// sparing is a model that is allowed so many cached factors, whatever its tape offers.
type sparing struct {
	*Model
	room int
}

func (m sparing) Keep(start, steps, _ int) int {
	return m.Model.Keep(start, steps, m.room*m.pattern.CopyBytes())
}

func TestCachedFactorsSpareFactorisationsAndChangesNoGradient(t *testing.T) {
	c := beach(t, 12, 5, 0, 0.75)
	c.Controls.Friction = true
	r := start(t, c, 0)
	run := adjoint.Run{Start: 150, Steps: 48, State: r.advance(150)}
	compute := func(m *Model, room int) (g []float64, factorisations int) {
		tape, before := adjoint.NewTape(sparing{m, room}, adjoint.Budget{}), m.count.factorisations
		if g = gradient(t, m, tape, run); len(m.cache.copies) > room {
			t.Errorf("room for %d, but %d are held", room, len(m.cache.copies))
		}
		return g, m.count.factorisations - before
	}
	all, fewest := compute(r.Model, run.Steps)
	some, fewer := compute(r.Model, 4)
	none, most := compute(r.Model, 0)
	if fewest >= fewer || fewer >= most || 3*fewest > 2*most {
		t.Errorf("%d, %d and %d factorisations with all, some and none cached", fewest, fewer, most)
	}
	for _, g := range [][]float64{all, some} {
		below(t, "relative difference", floats.Distance(g, none, 2)/floats.Norm(none, 2), 2e-5)
	}
	fresh := start(t, c, 0)
	fresh.advance(1)
	if again, _ := compute(r.Model, run.Steps); !floats.Equal(again, all) {
		t.Error("earlier runs change a gradient's bits")
	}
	if other, _ := compute(fresh.Model, run.Steps); !floats.Equal(other, all) {
		t.Error("a new model gives other bits")
	}
}

// Two tapes may share a model, whose cache then holds the factors of the other's run.
func TestAnotherRunsFactorsDoNoHarm(t *testing.T) {
	eachScheme(t, func(t *testing.T) {
		r := start(t, beach(t, 12, 5, 0, 0.75), 0)
		first, second := adjoint.NewTape(r.Model, adjoint.Budget{}), adjoint.NewTape(r.Model, adjoint.Budget{})
		sweep := func() []float64 {
			g := adjoint.Columns{r.vector()}
			if err := first.Adjoint(t.Context(), g, nil, func(_ int, s *adjoint.Sweep) { s.Column(0)[9*70]++ }); err != nil {
				t.Fatal(err)
			}
			return g[0]
		}
		record := func() {
			if err := first.Record(t.Context(), adjoint.Run{Steps: 12, State: r.Rest(0)}, nil); err != nil {
				t.Fatal(err)
			}
		}
		record()
		want := sweep()
		record()
		gradient(t, r.Model, second, adjoint.Run{Steps: 12, State: r.Rest(-2)})
		below(t, "relative difference", floats.Distance(sweep(), want, 2)/floats.Norm(want, 2), byScheme(2e-5, 3e-3))
	})
}
