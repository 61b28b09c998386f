// Package control says what a coast's assimilation estimates: the initial state,
// friction, the bed, the tide, the boundaries' levels, the wind's stress and the
// gauges' datums. It builds their prior and the gauges' rows, chooses what the
// case leaves open, and turns an analysis back into a model.
package control

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
)

// Set is the controls of one case. In one process it is safe for concurrent use. On several
// ranks all must call it alike, and what it tells of estimates is whole on each.
//
// Its methods take the parameters as assim carries them: dg's θ, then an offset
// for each gauge if datums are estimated. Nil stands for zeros.
type Set struct {
	site  *site
	prior prior
	// Each of these is nil unless it is estimated.
	friction, bed, datum *block

	candidates []candidate // nil unless the program chooses
	first      *sharedChoice
	memory     Memory
}

// ForCoast returns the controls that the case c asks for, if any. co was loaded from c.
// Where the program chooses, they are all that suit the coast, with their usual priors.
func ForCoast(c *casefile.Case, co *coast.Coast) (*Set, error) {
	s, a := &Set{site: newSite(co), first: &sharedChoice{}}, cmp.Or(c.Assimilation, &casefile.Assimilation{})
	if s.site.chooses() {
		s.candidates = s.site.candidates()
		a = tables(s.candidates, nil)
	}
	if err := s.build(a); err != nil {
		return nil, err
	}
	return s, nil
}

// build makes the controls of the tables.
func (s *Set) build(a *casefile.Assimilation) error {
	s.prior = prior{part: s.site.Part, corners: s.site.corners()}
	if a.State != nil {
		s.prior.state = s.site.state(a.State)
	}
	for _, build := range controls {
		c, err := build(s.site, a)
		if err != nil {
			return err
		}
		switch c.(type) {
		case nil:
		case *friction:
			s.friction = s.prior.add(c)
		case *bed:
			s.bed = s.prior.add(c)
		case *datum:
			s.datum = s.prior.add(c)
		default:
			s.prior.add(c)
		}
	}
	return nil
}

// Configure returns the coast's model with these controls, as this rank needs it.
func (s *Set) Configure(model dg.Config) dg.Config {
	model = s.site.Spread(model)
	model.Weather, model.Controls, model.Corrections = s.site.weather(), dg.Controls{}, nil
	for _, b := range s.prior.blocks {
		b.control.enable(&model)
	}
	return model
}

// Model is the value for dg.Config.Controls.
func (s *Set) Model() dg.Controls { return s.Configure(dg.Config{}).Controls }

// Prior is the square root of B.
func (s *Set) Prior() assim.Root { return &s.prior }

// Problem joins the prior to a model, which was made by
// Configure, and to probes from Probe.
func (s *Set) Problem(model adjoint.Model, probes []assim.Probe) assim.Problem {
	p := assim.Problem{Model: model, Prior: s.Prior(), Probes: probes}
	if s.datum != nil {
		p.Extra = []adjoint.Block{{Name: DatumBlock, Len: s.datum.rows()}}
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

// Depth returns the depth of the bed under params, at the part's nodes. The level is h less
// this. The caller must not change it.
func (s *Set) Depth(params []float64) []float64 {
	depth := s.site.Part.Field(1).Pick(s.site.Model.Config.Depth)
	if s.bed == nil || params == nil {
		return depth
	}
	return floats.AddTo(make([]float64, len(depth)), depth, s.bed.of(params))
}

// Offset is what a gauge reads above the model's level or depth, in metres.
func (s *Set) Offset(params []float64, gauge int) float64 {
	if s.datum == nil || params == nil {
		return 0
	}
	return params[s.datum.at+gauge]
}

// ParamLayout is that of the parameters.
func (s *Set) ParamLayout() ranks.Layout {
	l := ranks.Layout{Group: s.site.Part.Group}
	for _, b := range s.prior.blocks {
		l.Segments = append(l.Segments, b.layout.Segments...)
	}
	return l
}

// DirectionLayout is that of the prior's parameter columns, and so of a carry's Directions.
func (s *Set) DirectionLayout() ranks.Layout {
	l := s.prior.Layout()
	return l.Cut(len(l.Segments)-len(s.prior.blocks), len(l.Segments))
}

// Len is the number of parameters on this rank.
func (s *Set) Len() int { return s.prior.params }

// EstimatesOffset reports whether a station's offset is estimated.
func (s *Set) EstimatesOffset(station int) bool {
	return s.datum != nil && s.datum.deviation(station) > 0
}
