package adcirc

import (
	"math"
	"math/cmplx"
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/mesh"
)

// rivers turns ADCIRC's flow per unit width at each node into a discharge for each river.
func (im *importer) rivers() error {
	entries := im.listed(isRiver)
	if len(entries) == 0 {
		return nil
	}
	var flows *records
	if len(im.run.flows) == 0 {
		var err error
		if flows, err = im.readRecords("fort.20", len(entries), im.setting("NFFR").code() < 0); err != nil {
			return err
		}
	}
	for _, name := range im.mesh.Rivers {
		places, widths := entries.Places(im.mesh.Boundary(name)), widths(im.mesh.Mesh, im.mesh.Boundary(name))
		b := casefile.Boundary{Name: name, Type: "discharge"}
		b.Ramp, b.RampStart = im.ramp(riverRamp)
		if flows == nil {
			im.addPeriodicFlow(&b, places, widths)
		} else {
			im.addRecordedFlow(&b, flows, places, widths)
		}
		im.c.Boundaries = append(im.c.Boundaries, b)
	}
	if slices.ContainsFunc(im.mesh.Strings, func(s mesh.NodeString) bool { return s.Code == 52 }) {
		im.loseSetting("NFFR", "rivers of type 52, which let waves leave", "each keeps its discharge, and reflects a tide or a surge that reaches it")
	}
	im.omitSetting("NFFR", "the flow at each node across a river", "each river keeps its discharge, which is shared out by depth")
	im.resolve(im.run.flows)
	return nil
}

func (im *importer) addRecordedFlow(b *casefile.Boundary, flows *records, places []int, widths []float64) {
	discharge := make([]float64, len(flows.rows))
	for k, row := range flows.rows {
		for i, p := range places {
			discharge[k] += widths[i] * row[p]
		}
	}
	b.Series = im.series(b.Name, "discharge", "m3/s", flows.times, discharge)
	im.say(b.Name, "%.6g to %.6g m³/s, from fort.20", slices.Min(discharge), slices.Max(discharge))
}

func (im *importer) addPeriodicFlow(b *casefile.Boundary, places []int, widths []float64) {
	steady := 0.0
	for _, h := range im.run.flows {
		var total complex128
		for i, p := range places {
			total += cmplx.Rect(widths[i]*h.factor*h.amplitude[p], (h.phase[p]-im.argument(h))*degree)
		}
		if h.frequency == 0 {
			steady += real(total)
			continue
		}
		b.Tide = append(b.Tide, casefile.Constituent{Name: h.text, Frequency: h.frequency,
			Amplitude: []float64{tidy(cmplx.Abs(total))}, Phase: []float64{tidy(cmplx.Phase(total) / degree)}})
	}
	b.Discharge = new(tidy(steady))
	im.say(b.Name, "%.6g m³/s on average", steady)
}

// widths returns the length of a boundary, on the ground, that belongs to each of its nodes.
func widths(m *mesh.Mesh, b *mesh.Boundary) []float64 {
	share := map[int]float64{}
	for _, e := range b.Edges {
		ends := m.Edges[e].Nodes
		p, q := m.Nodes[ends[0]], m.Nodes[ends[1]]
		for _, n := range ends {
			share[n] += math.Hypot(p.X-q.X, p.Y-q.Y) / 2
		}
	}
	all := make([]float64, len(b.Nodes))
	for i, n := range b.Nodes {
		if all[i] = share[n]; m.Scale != nil {
			all[i] *= m.Scale[n]
		}
	}
	return all
}
