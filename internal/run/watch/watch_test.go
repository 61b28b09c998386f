package watch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// basin is 20 m deep and 4 km², with a tide of ±1 m at its west side.
func basin(t *testing.T) (*Watch, []float64) {
	m, err := mesh.Rectangle(2000, 2000, 4, 4)
	if err != nil {
		t.Fatal(err)
	}
	uniform := func(value float64) []float64 { return slices.Repeat([]float64{value}, len(m.Nodes)) }
	config := dg.Config{Mesh: m, Depth: uniform(20), Alpha: uniform(0.1), Boundaries: []dg.Boundary{{Name: "west"}}}
	return New(config, -1, 1, new(Log)), slices.Repeat([]float64{20, 0, 0}, 3*len(m.Cells))
}

func signsOf(w *Watch) (all []Sign) {
	for _, warning := range w.Warnings(func(p mesh.Point) string { return fmt.Sprint(p) }) {
		all = append(all, warning.Sign)
	}
	return all
}

// sameOnRanks shows the state that w has seen, by nodes, to the watches of one and of three ranks.
func sameOnRanks(t *testing.T, w *Watch, corners, bed []float64) {
	t.Helper()
	m := w.config.Mesh
	z := make([]float64, 3*len(m.Nodes))
	for i := range len(corners) / 3 {
		copy(z[3*m.Cells[i/3][i%3]:][:3], corners[3*i:])
	}
	for _, size := range []int{1, 3} {
		err := ranks.Simulate(size, func(g *ranks.Group) error {
			config, want := w.config, *w.log
			config.Nodal, config.Part = true, domain.New(g, m, nil)
			spread := New(config, w.low, w.high, new(Log))
			_ = spread.State(60, config.Part.Field(3).Pick(z), config.Part.Field(1).Pick(bed)) // the log tells more
			for sign, f := range spread.log.Worst {
				if at := want.Worst[sign].Node; slices.Equal(z[3*at:][:3], z[3*f.Node:][:3]) { // any of several that tie
					want.Worst[sign].Node = f.Node
				}
			}
			if *spread.log != want {
				return fmt.Errorf("the log is %+v, want %+v", *spread.log, want)
			}
			return nil
		})
		if err != nil {
			t.Errorf("on %d ranks: %v", size, err)
		}
	}
}

func TestStates(t *testing.T) {
	for name, c := range map[string]struct {
		at    func(p mesh.Point) (h, u float64)
		signs []Sign
		blown bool
	}{
		"a tidal race":     {at: func(mesh.Point) (h, u float64) { return 20, 9 }},
		"a fast film":      {at: func(mesh.Point) (h, u float64) { return 0.2, -80 }},
		"too fast":         {at: func(mesh.Point) (h, u float64) { return 20, 12 }, signs: []Sign{Speed}},
		"far too fast":     {at: func(mesh.Point) (h, u float64) { return 20, 21 }, signs: []Sign{Speed}, blown: true},
		"a resonant tide":  {at: func(mesh.Point) (h, u float64) { return 28, 0 }},
		"too high":         {at: func(mesh.Point) (h, u float64) { return 45, 0 }, signs: []Sign{Level}},
		"far too high":     {at: func(mesh.Point) (h, u float64) { return 95, 0 }, signs: []Sign{Level}, blown: true},
		"a slow eddy":      {at: func(p mesh.Point) (h, u float64) { return 20, (p.Y - 1000) / 500 }},
		"a racing eddy":    {at: func(p mesh.Point) (h, u float64) { return 20, (p.Y - 500) / 300 }, signs: []Sign{Eddy}},
		"a jet that exits": {at: func(p mesh.Point) (h, u float64) { return 20, (500 - p.Y) / 300 }},
	} {
		w, z := basin(t)
		for cell, nodes := range w.config.Mesh.Cells {
			for corner, node := range nodes {
				z[9*cell+3*corner], z[9*cell+3*corner+1] = c.at(w.config.Mesh.Nodes[node])
			}
		}
		_, blown := errors.AsType[*BlowUp](w.State(60, z, w.config.Depth))
		if got := signsOf(w); blown != c.blown || !slices.Equal(got, c.signs) {
			t.Errorf("%s: blown is %v, with the signs %v", name, blown, got)
		}
		sameOnRanks(t, w, z, w.config.Depth)
	}
}

func TestARiverMayExplainLevelsOnlySoFar(t *testing.T) {
	for _, c := range []struct {
		depth, hill float64
		want        []Sign
	}{{28, 0, nil}, {45, 0, []Sign{River}}, {45, 30, nil}} {
		w, z := basin(t)
		w.config.Boundaries[0].Kind, w.config.Depth[4] = dg.Discharge, -c.hill
		w = New(w.config, w.low, w.high, w.log)
		for i := 0; i < len(z); i += 3 {
			z[i] = c.depth
		}
		if err := w.State(60, z, slices.Repeat([]float64{20}, len(w.config.Depth))); err != nil || !slices.Equal(signsOf(w), c.want) {
			t.Errorf("%+v: got %v and the signs %v", c, err, signsOf(w))
		}
		sameOnRanks(t, w, z, slices.Repeat([]float64{20}, len(w.config.Depth)))
	}
}

func TestVolume(t *testing.T) {
	const area = 4e6
	w, _ := basin(t)
	w.Weigh(0, 20*area)
	w.Inflow(area)
	if w.Weigh(60, 21.01*area); len(signsOf(w)) > 0 {
		t.Errorf("a centimetre gives %+v", w.log.Worst)
	}
	if w.Weigh(120, 20.9*area); !slices.Equal(signsOf(w), []Sign{Volume}) {
		t.Errorf("ten centimetres give %+v", w.log.Worst)
	}
}

func TestASlowDriftCountsOnlyWhereNoSeaCarriesItOff(t *testing.T) {
	for kind, want := range map[dg.BoundaryKind][]Sign{dg.Level: nil, dg.Discharge: {Volume}} {
		w, _ := basin(t)
		w.config.Boundaries[0].Kind = kind
		for day := range 30 {
			w.Weigh(86400*float64(day), 4e6*(20+0.01*float64(day)))
		}
		if got := signsOf(w); !slices.Equal(got, want) {
			t.Errorf("a boundary of kind %v gives %v", kind, got)
		}
	}
}

func TestAnUnsolvedStepHasItsSchemesRemedy(t *testing.T) {
	cause := &dg.StepError{Time: 5400, Where: mesh.Point{X: 7, Y: 9}, Reason: "it is too hard"}
	for scheme, remedy := range map[dg.Scheme]string{dg.Coastal: "deep; shorten time.step", dg.Paper: `set solver.scheme = "coastal"`} {
		w, _ := basin(t)
		w.config.Scheme = scheme
		err := w.Unsolved(cause, func(p mesh.Point) string { return fmt.Sprint(p) })
		for _, want := range []string{"1.5 h", "at {7 9}", cause.Reason, remedy} {
			if !errors.Is(err, cause) || !strings.Contains(err.Error(), want) {
				t.Errorf("no %q in %q", want, err)
			}
		}
	}
}
