package control

import (
	"cmp"
	"path/filepath"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
)

// calibrated is a model with its estimates in place and nothing left to
// estimate, and the case that describes it. Both have boundaries and tides of their own.
type calibrated struct {
	model       dg.Config
	coefficient []float64 // of its friction law
	c           *casefile.Case
	home        string // the case's folder
}

// file is the field in one of the files that Export writes.
func (c *calibrated) file(name string) *casefile.Field {
	return &casefile.Field{File: casefile.Path(filepath.Join(c.home, name))}
}

// calibrated keeps the case's observations and its truth, to be scored against.
func (s *Set) calibrated(home string, params []float64) *calibrated {
	c := *s.site.Case
	c.Time.Duration, c.Assimilation = casefile.Duration(s.site.End()), nil
	c.Title, c.Boundaries = cmp.Or(c.Title, c.Name())+" (calibrated)", s.site.WrittenBoundaries()
	out := &calibrated{model: s.site.Model.Config, coefficient: s.site.Model.Coefficient(), c: &c, home: home}
	out.model.Boundaries = slices.Clone(out.model.Boundaries)
	for i, b := range out.model.Boundaries {
		out.model.Boundaries[i].Tide = slices.Clone(b.Tide)
	}
	if o := c.Observations; o != nil && o.Sigma == 0 {
		estimated := *o
		estimated.Sigma, c.Observations = twoFigures(s.memory.Errors.Usual), &estimated
	}
	for _, b := range s.prior.blocks {
		b.control.export(out, b.whole(params))
	}
	return out
}

// Calibrated returns the model that params describe, with no controls left.
func (s *Set) Calibrated(params []float64) dg.Config { return s.calibrated("", params).model }
