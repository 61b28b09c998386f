package control

import (
	"math"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
)

const (
	// roughSteps is the fewest steps that the rough model takes over a period of the main tide.
	roughSteps = 12
	// mostStride keeps it near a step that was chosen for something faster than a tide.
	mostStride = 4
	// roughTolerance is that of its solves, which need be no better than its steps.
	roughTolerance = 0.1
)

// Rough returns a model with longer steps, or nil where the exact one is to serve.
func (s *Set) Rough(threads int) *assim.Rough {
	config := s.Configure(s.site.Model.Config)
	if config.Scheme != dg.Coastal || s.Len() == 0 {
		return nil
	}
	period := 2 * math.Pi / max(s.site.tidalFrequencies()[0], m2)
	r := &assim.Rough{Stride: min(max(int(period/roughSteps/config.Step), 1), mostStride)}
	var last *dg.Model
	var lastStride int
	r.New = func(stride int) (adjoint.Model, error) {
		if stride != lastStride {
			c := config
			c.Step, c.Tolerance, c.Threads = float64(stride)*c.Step, roughTolerance, threads
			m, err := dg.New(c)
			if err != nil {
				return nil, err
			}
			last, lastStride = m, stride
		}
		return last.Clone(), nil // whose solver remembers nothing, so that a resumed run gives the same bits
	}
	return r
}
