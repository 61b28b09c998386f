package driver

import (
	"errors"
	"math"
	"slices"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/run/watch"
)

// judge shows the state at a step to the run's watch.
func (c *coastRecorder) judge(step int, z []float64) error {
	err := c.watch.State(c.r.TimeOf(step), z, c.bed)
	if blown, ok := errors.AsType[*watch.BlowUp](err); ok {
		return c.watch.Explain(blown, c.Locate)
	}
	return err
}

func (c *coastRecorder) explain(err error) error {
	if step, ok := errors.AsType[*dg.StepError](err); ok {
		return c.watch.Unsolved(step, c.Locate)
	}
	return err
}

// stepped keeps the account of a run's water. An analysis has none, as it adds and removes water by design.
func (c *coastRecorder) stepped(s *stepper) {
	m, ok := s.model.(*dg.Model)
	if !ok {
		return
	}
	inflow := 0.0
	if len(c.physics.Config.Boundaries) > 0 {
		inflow = m.Inflow()
	}
	if r := c.r; !math.IsNaN(inflow) {
		if c.watch.Inflow(inflow * r.Step); s.step() == 1 || s.step()%restartEvery == 0 || s.step() == r.Last {
			c.watch.Weigh(r.TimeOf(s.step()), m.Volume(s.State))
		}
	}
}

// warnOfSigns tells of what the runs' watches saw. Of a sign that several
// runs show it gives the first one's case, and names the others.
func (c *coast) warnOfSigns(recorders []*coastRecorder) {
	var first []watch.Warning
	names := map[watch.Sign][]string{}
	for _, rec := range recorders {
		if _, blown := errors.AsType[*watch.BlowUp](rec.r.err); blown {
			continue
		}
		for _, w := range rec.watch.Warnings(c.Locate) {
			if names[w.Sign] = append(names[w.Sign], rec.r.name); !slices.ContainsFunc(first, func(f watch.Warning) bool { return f.Sign == w.Sign }) {
				first = append(first, w)
			}
		}
	}
	for _, w := range first {
		if w.Problem = "the run " + names[w.Sign][0] + " is doubtful: " + w.Problem; len(names[w.Sign]) > 1 {
			w.Problem += ", and likewise in " + input.List(names[w.Sign][1:])
		}
		c.job.warn(&w.Error)
	}
}
