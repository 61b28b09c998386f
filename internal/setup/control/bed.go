package control

import (
	"gonum.org/v1/gonum/floats"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/stations"
)

// bed is an addition to the depth at each node. It deepens the water too, so
// that it leaves the level alone.
type bed struct {
	*site
	root spread
}

func newBed(s *site, a *casefile.Assimilation) (control, error) {
	t := a.Bed
	if t == nil {
		return nil, nil
	}
	if t.Relative == 0 {
		return &bed{s, s.nodal(t.Length, t.Sigma)}, nil
	}
	sigma := make([]float64, len(s.Part.Nodes))
	for i, node := range s.Part.Nodes {
		sigma[i] = t.Sigma + t.Relative*max(s.Model.Config.Depth[node]+s.Model.Level[node], 0)
	}
	return &bed{s, s.nodal(t.Length, sigma...)}, nil
}

func (b *bed) prior() spread                       { return b.root }
func (*bed) enable(c *dg.Config)                   { c.Controls.Bed = true }
func (*bed) lift(depth, values []float64)          { floats.Add(depth, values) }
func (*bed) liftTranspose(values, depth []float64) { floats.Add(values, depth) }

func (b *bed) terms(station int, q stations.Quantity) (terms []assim.Term) {
	if q != stations.Level {
		return nil
	}
	at, _ := b.Model.Stencil(b.Stations[station].ProbeOf(q), q)
	for corner, node := range at.Nodes {
		terms = append(terms, assim.Term{Index: node, Weight: -at.Weights[corner]})
	}
	return terms
}

func (b *bed) estimate(out *estimates, p posterior) {
	f := summarise(dg.BedBlock, "bed depth", "m", b.Model.Config.Depth, out.model.Depth, p.deviations())
	if out.truth != nil {
		f.Truth = out.truth.Depth
	}
	out.fields = append(out.fields, f)
}

func (*bed) export(out *calibrated, values []float64) {
	m := *out.c.Mesh
	m.Depth, m.MinDepth = out.file(BedFile), nil
	out.model.Depth, out.c.Mesh = floats.AddTo(make([]float64, len(values)), out.model.Depth, values), &m
}
