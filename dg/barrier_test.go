package dg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"swe-da/adjoint"
	"swe-da/mesh"
)

// ridge is a plain at a depth, crossed by a crest that is one node wide. A 2 m tide comes from the west.
func ridge(tb testing.TB, plain func(x float64) float64, crest float64) Config {
	c := coastalBasin(rectangle(tb, 5000, 1000, 20, 4), func(x, _ float64) float64 {
		if x == 3000 {
			return -crest
		}
		return plain(x)
	}, 300)
	c.Friction, c.Boundaries = Manning{nodal(c.Mesh, constant(0.025))}, []Boundary{{Name: "west", Tide: sine(2, 12*hour)}}
	return c
}

// change is the most that the depth behind the ridge, and in front of it, rises in a day.
func (r *run) change() (behind, before float64) {
	start := slices.Clone(r.states[0])
	for range int(24 * hour / r.config.Step) {
		z := r.advance(1)
		for i := 0; i < len(z); i += 3 {
			switch x := r.config.Mesh.Nodes[r.config.Mesh.Cells[i/9][i/3%3]].X; {
			case x > 3000:
				behind = max(behind, math.Abs(z[i]-start[i]))
			case x == 2750:
				before = max(before, z[i])
			}
		}
	}
	return behind, before
}

func TestACrestOneNodeWideHoldsWaterBack(t *testing.T) {
	for name, plain := range map[string]func(float64) float64{
		"a dike before a lagoon":     func(float64) float64 { return 3 },
		"a road on a flooding plain": func(x float64) float64 { return 3 - min(x/500, 3.5) },
	} {
		behind, before := start(t, ridge(t, plain, 2.2), 0).change()
		if before < 1 {
			t.Errorf("%s: only %.2f m of water reach it", name, before)
		}
		below(t, name+": change behind it", behind, 1e-6)
		if behind, _ = start(t, ridge(t, plain, 1.5), 0).change(); behind < 0.2 {
			t.Errorf("%s: a crest under the tide lets only %.3f m through", name, behind)
		}
	}
}

func TestDerivativesThroughAGateThatOpens(t *testing.T) {
	c := ridge(t, func(x float64) float64 { return 3 - min(x/500, 3.5) }, 1.5)
	c.Controls, c.Tolerance = Controls{Friction: true, Bed: true, Tide: true}, tight
	r := start(t, c, 0)
	run := adjoint.Run{Start: 18, Steps: 12, State: r.advance(18)}
	wetBehind := func(z []float64) (wet bool) {
		for i := 0; i < len(z); i += 3 {
			wet = wet || z[i] > 0 && c.Mesh.Nodes[c.Mesh.Cells[i/9][i/3%3]].X > 3000
		}
		return wet
	}
	if wetBehind(run.State) || !wetBehind(r.advance(run.Steps)) {
		t.Fatal("the crest is not first overtopped in this run")
	}
	conform(t, r.Model, run)
}

// twoBasins are each 1000 m by 400 m and 3 m deep, with a weir between them. The western one is open to the west.
func twoBasins(tb testing.TB, weir mesh.WeirNode) Config {
	one := rectangle(tb, 1000, 400, 4, 2)
	n, nodes, cells := len(one.Nodes), slices.Clone(one.Nodes), slices.Clone(one.Cells)
	for _, p := range one.Nodes {
		nodes = append(nodes, mesh.Point{X: p.X + 1020, Y: p.Y})
	}
	for _, c := range one.Cells {
		cells = append(cells, [3]int{c[0] + n, c[1] + n, c[2] + n})
	}
	var farEnd []int
	w := mesh.Weir{Internal: true}
	for _, node := range one.Boundary("east").Nodes {
		weir.Node, weir.Pair = node, slices.Index(nodes, mesh.Point{X: 1020, Y: nodes[node].Y})
		w.Nodes, farEnd = append(w.Nodes, weir), append(farEnd, node+n)
	}
	m, err := mesh.New(nodes, cells, mesh.Outline{Name: "west", Paths: [][]int{one.Boundary("west").Nodes}}, mesh.Outline{Name: "east", Paths: [][]int{farEnd}})
	if err != nil {
		tb.Fatal(err)
	}
	c := coastalBasin(m, constant(3), 300)
	c.Friction, c.Weirs = Linear{nodal(m, constant(0.001))}, []mesh.Weir{w}
	return c
}

func TestWeirsPassTheirClosedForms(t *testing.T) {
	weir := mesh.WeirNode{Crest: 1, Subcritical: 0.8, Supercritical: 0.9}
	culvert := mesh.WeirNode{Crest: 9, CulvertHeight: 0.2, CulvertCoefficient: 2, CulvertDiameter: 0.5}
	free, area := 0.9*math.Sqrt(gravity)*math.Pow(2.0/3*0.6, 1.5), math.Pi*0.25*0.25
	for name, c := range map[string]struct {
		weir             mesh.WeirNode
		external         bool
		west, east, flow float64 // the last for each metre
	}{
		"under the crest":   {weir, false, 0.99, 0, 0},
		"free":              {weir, false, 1.6, 0, free},
		"free, backwards":   {weir, false, 0, 1.6, -free},
		"external":          {weir, true, 1.6, 0, free},
		"drowned":           {weir, false, 2.3, 2, 0.8 * 1 * math.Sqrt(2*gravity*0.3)},
		"culvert, in air":   {culvert, false, 1, 0, area * math.Sqrt(2*gravity*0.8/3)},
		"culvert, drowned":  {culvert, false, 1, 0.6, area * math.Sqrt(2*gravity*0.4/2)},
		"under the culvert": {culvert, false, 0.1, 0, 0},
	} {
		config := twoBasins(t, c.weir)
		config.Weirs[0].Internal, config.Tolerance = !c.external, 1e-9
		config.Depth = nodal(config.Mesh, constant(15))
		config.Boundaries = []Boundary{{Name: "west", Mean: c.west}, {Name: "east", Mean: c.east}}
		r := start(t, config, 0)
		r.advance(200)
		var flow []float64
		r.eachCorner(func(p mesh.Point, _ float64, z []float64) {
			if p.X <= 1000 {
				flow = append(flow, z[0]*z[1])
			}
		})
		below(t, fmt.Sprintf("%s: the error in %.3f m²/s", name, c.flow), math.Abs(stat.Mean(flow, nil)-c.flow), 1e-5+0.02*math.Abs(c.flow))
	}
}

// overtopped has a tide that tops its weir and then drowns it, and a culvert.
func overtopped(tb testing.TB) Config {
	c := twoBasins(tb, mesh.WeirNode{Crest: 0.5, Subcritical: 0.8, Supercritical: 1, CulvertHeight: 0.1, CulvertCoefficient: 2, CulvertDiameter: 0.2})
	c.Boundaries = []Boundary{{Name: "west", Tide: sine(1.5, 6*hour)}}
	c.Controls, c.Tolerance = Controls{Friction: true, Bed: true, Tide: true}, tight
	return c
}

func TestDerivativesThroughAWeirThatOvertops(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		for _, internal := range []bool{true, false} {
			c := overtopped(t)
			c.Weirs[0].Internal = internal
			r := start(t, c, 0)
			conform(t, r.Model, adjoint.Run{Start: 2, Steps: 22, State: r.advance(2), Params: noisy(len(r.params), 0.05, rand.New(rand.NewPCG(1, 1)))})
		}
	})
}

func TestInflowIsTheChangeOfVolume(t *testing.T) {
	onlyCoastal(t)
	spilling := overtopped(t)
	spilling.Weirs[0].Internal = false
	for _, c := range []Config{everything(t, 6), overtopped(t), spilling} {
		r := start(t, c, 0)
		worst, largest := 0.0, 0.0
		for range 30 {
			before := r.Volume(r.states[0])
			gain := r.Volume(r.advance(1)) - before
			worst, largest = max(worst, math.Abs(gain-r.Inflow()*c.Step)), max(largest, math.Abs(gain))
		}
		below(t, "relative error", worst/largest, 1e-9)
	}
}
