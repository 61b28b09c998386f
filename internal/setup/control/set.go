// Package control says what a coast's assimilation estimates: the initial
// state, friction, the bed, the tide and the gauges' datums. It builds their
// prior and the gauges' rows, and turns an analysis back into a model.
package control

import (
	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/coast"
)

// DatumBlock names the gauges' offsets, which follow the model's θ among the parameters.
const DatumBlock = "datum"

// Set is the controls of one case. It is safe for concurrent use.
//
// Its methods take the parameters as assim carries them: dg's θ, then an offset
// for each gauge if datums are estimated. Nil stands for zeros.
type Set struct {
	coast *coast.Coast
	model dg.Config // the coast's
	prior prior
	// Each of these is nil unless it is estimated.
	friction, bed, tide, datum *block
}

// block is one control's stretch of the parameters.
type block struct {
	spread
	at, len int // among the parameters
	column  int // its first, among the prior's parameter columns
}

// of returns the block's part of params, which may be nil.
func (b *block) of(params []float64) []float64 {
	if params == nil {
		return make([]float64, b.len)
	}
	return params[b.at : b.at+b.len]
}

// ForCoast returns the controls that the case c asks for, if any. co was loaded from c.
func ForCoast(c *casefile.Case, co *coast.Coast) (*Set, error) {
	s := &Set{coast: co, model: co.Model.Config, prior: prior{cells: co.Mesh.Cells}}
	a := c.Assimilation
	if a == nil {
		return s, nil
	}
	fields := fields{coast: co}
	if a.State != nil {
		s.prior.state = fields.state(a.State)
	}
	if f := a.Friction; f != nil {
		spread, err := fields.friction(f)
		if err != nil {
			return nil, err
		}
		s.friction = s.prior.add(spread, len(s.model.Depth))
	}
	if b := a.Bed; b != nil {
		s.bed = s.prior.add(fields.nodal(b.Sigma, b.Length), len(s.model.Depth))
		s.prior.bed = s.bed
	}
	if a.Tide != nil {
		sigma, err := tideSigma(co, a.Tide)
		if err != nil {
			return nil, err
		}
		s.tide = s.prior.add(independent(sigma), len(sigma))
	}
	if a.Datum != nil {
		sigma, err := datumSigma(co, a.Datum)
		if err != nil {
			return nil, err
		}
		s.datum = s.prior.add(independent(sigma), len(sigma))
	}
	return s, nil
}

// Model is the value for dg.Config.Controls.
func (s *Set) Model() dg.Controls {
	return dg.Controls{Friction: s.friction != nil, Bed: s.bed != nil, Tide: s.tide != nil}
}

// Prior is the square root of B.
func (s *Set) Prior() assim.Root { return &s.prior }

// Problem joins the prior to a model, which was made with the controls of
// Model, and to probes from Probe.
func (s *Set) Problem(model adjoint.Model, probes []assim.Probe) assim.Problem {
	p := assim.Problem{Model: model, Prior: s.Prior(), Probes: probes}
	if s.datum != nil {
		p.Extra = []adjoint.Block{{Name: DatumBlock, Len: s.datum.len}}
	}
	return p
}

// Theta returns the part of params that the model's SetParams takes.
func (s *Set) Theta(params []float64) []float64 {
	n := s.prior.params
	if s.datum != nil {
		n = s.datum.at
	}
	if params == nil {
		return make([]float64, n)
	}
	return params[:n]
}

// Depth returns the nodal depth of the bed under params. The level is h less
// this. The caller must not change it.
func (s *Set) Depth(params []float64) []float64 {
	if s.bed == nil || params == nil {
		return s.model.Depth
	}
	depth := make([]float64, s.bed.len)
	for i, increment := range s.bed.of(params) {
		depth[i] = s.model.Depth[i] + increment
	}
	return depth
}

// Offset is what a gauge reads above the model's level or depth, in metres.
func (s *Set) Offset(params []float64, gauge int) float64 {
	if s.datum == nil || params == nil {
		return 0
	}
	return params[s.datum.at+gauge]
}

// Len is the number of parameters.
func (s *Set) Len() int { return s.prior.params }

// EstimatesOffset reports whether a station's offset is estimated.
func (s *Set) EstimatesOffset(station int) bool {
	return s.datum != nil && s.datum.deviation(station) > 0
}
