package report

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/results"
)

func (a *atlas) coastSection(r *results.Results) section {
	c := r.Coast
	bed := "is flat, at " + fromDatum(c.Depth[0])
	if deepest, highest := slices.Max(c.Depth), slices.Min(c.Depth); deepest > highest {
		bed = "rises from " + fromDatum(deepest) + " to " + fromDatum(highest)
	}
	text := fmt.Sprintf("%s and %s. The bed %s.", count(len(c.Mesh.Cells), "triangle"), count(len(c.Nodes), "node"), bed)
	b := block{Text: text + simplified(r, a.overview), Map: "coast"}
	if len(a.overview.cells) > 30_000 {
		b.Hint = "Zoom in to see the smaller triangles. "
	}
	if len(r.Stations) == 0 {
		return section{ID: "coast", Title: "Mesh", Blocks: []block{b}}
	}
	b.Hint += "Click a station to go to its series."
	return section{ID: "coast", Title: "Mesh and stations", Blocks: []block{b}}
}

func fromDatum(depth float64) string {
	switch {
	case math.Abs(depth) < 1e-9:
		return "the datum"
	case depth < 0:
		return amount(-depth, "m") + " above datum"
	}
	return amount(depth, "m") + " below datum"
}

func (a *atlas) timeSection(r *results.Results) section {
	s := section{ID: "maps", Title: "Maps"}
	if len(a.Runs) == 0 {
		s.add(block{Text: "There are no maps against time, because no run has a fields.nc."})
		return s
	}
	text := "Values are means at the nodes."
	if len(a.Times) < a.records {
		text += fmt.Sprintf(" The slider has %s of the %s times in fields.nc.", grouped(len(a.Times)), grouped(a.records))
	}
	if a.err != nil {
		text += " Some maps are blank: " + a.err.Error() + "."
	}
	s.add(block{Text: text + simplified(r, a.detail), Map: "time",
		Hint: "Point at a map to read it. Its colours suit the time and the area shown, unless you fix them."})
	return s
}

func simplified(r *results.Results, m *displayMesh) string {
	if len(m.nodes) == len(r.Coast.Nodes) {
		return ""
	}
	return fmt.Sprintf(" To keep this page small, it is drawn on %s of the %s nodes; fields.nc has them all.", grouped(len(m.nodes)), grouped(len(r.Coast.Nodes)))
}
