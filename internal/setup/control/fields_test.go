package control

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/matern"
	"swe-da/internal/setup/coast"
	"swe-da/internal/sharedtest"
)

// A ridge across the basin parts its two ends unless the tide covers it.
func TestPriorStopsAtGroundAboveTheTide(t *testing.T) {
	for crest, joined := range map[float64]bool{1.1: true, 1.3: false} { // high water is 1.2 m
		_, co := mustLoad(t, basin)
		for row := range 3 {
			co.Model.Config.Depth[7*row+3] = -crest
		}
		root := newSite(co).nodal(5000, 1)
		v, c := make([]float64, 21), make([]float64, 21)
		c[9] = 1
		root.transpose(v, c)
		root.apply(c, v)
		if across := c[11]; joined && across < 0.4 || !joined && across != 0 {
			t.Errorf("crest at %v m: correlation %v across it", crest, across)
		}
	}
}

func TestVarianceOnShinnecock(t *testing.T) {
	text := "[mesh]\nfile = '" + sharedtest.Path(t, "data/shinnecock/fort.14") + "'\ncoordinates = 'lonlat'\n[time]\nduration = 1\nstep = 1\n"
	c, err := casefile.Parse("shinnecock.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	co, err := coast.Load(c)
	if err != nil {
		t.Fatal(err)
	}
	root := matern.New(co.Mesh.Mesh, 2000, land(co))
	row := make([]float64, root.Len())
	for _, b := range co.Mesh.Boundaries {
		for _, node := range b.Nodes {
			clear(row)
			row[node] = 1
			root.Transpose(row, row)
			if v := floats.Dot(row, row); !(math.Abs(v-1) < 1e-9) {
				t.Fatalf("node %d of %s has variance %v", node, b.Name, v)
			}
		}
	}
}
