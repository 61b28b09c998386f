package experiment

import (
	"cmp"
	"context"
	"io"
	"slices"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/cycle"
	"swe-da/internal/run/experiment/lorenzrun"
)

// Check reads every input of a case and says what it understood. It runs nothing.
func Check(w io.Writer, c *casefile.Case, o Options) error {
	j, err := newJob(runCommand, c, o, &warnings{tell: o.Warn})
	if err != nil {
		return err
	}
	s, ok := j.(*study)
	if !ok {
		return lorenzrun.Check(w, c)
	}
	s.coast.Describe(w)
	return nil
}

// tightTolerance is the solver's tolerance in tests of derivatives.
const tightTolerance = 1e-13

// plainCheckSteps is how many steps are tested where a case has no window.
const plainCheckSteps = 6

// GradCheck tests the model's derivatives and each method's gradient, for every
// control, on the first window that has observations. It fails if they do.
func GradCheck(ctx context.Context, w io.Writer, c *casefile.Case, o Options) error {
	o.Out = ""
	j, err := newJob(runCommand, c, o, &warnings{tell: o.Warn})
	if err != nil {
		return err
	}
	s, ok := j.(*study)
	if !ok {
		return lorenzrun.GradCheck(ctx, w, c)
	}
	checker := cycle.Checker{W: w}
	if s.assimilates() {
		err = s.checkWindow(ctx, &checker)
	} else {
		err = s.checkModel(ctx, &checker)
	}
	if err != nil {
		return err
	}
	return checker.Verdict()
}

func (s *study) tightModel(controls dg.Controls) (*dg.Model, error) {
	config := s.coast.Model.Config
	config.Threads, config.Controls, config.Tolerance = s.options.Threads, controls, tightTolerance
	return dg.New(config)
}

// checkModel tests the first steps, for every parameter that the model has.
func (s *study) checkModel(ctx context.Context, checker *cycle.Checker) error {
	config := s.coast.Model.Config
	tidal := slices.ContainsFunc(config.Boundaries, func(b dg.Boundary) bool { return len(b.Tide) > 0 })
	m, err := s.tightModel(dg.Controls{Friction: config.Friction != nil, Bed: true, Tide: tidal})
	if err != nil {
		return err
	}
	return checker.Model(ctx, m, adjoint.Run{Steps: min(s.steps, plainCheckSteps), State: s.coast.Model.Initial()}, 0)
}

func (s *study) checkWindow(ctx context.Context, checker *cycle.Checker) error {
	l, err := s.firstWindow(ctx)
	if err != nil {
		return err
	}
	m, err := s.tightModel(s.controls.Model())
	if err != nil {
		return err
	}
	background := newStepper(m, position{State: s.coast.Model.Initial()})
	for background.step() < l.Start {
		if err := cmp.Or(ctx.Err(), background.advance()); err != nil {
			return err
		}
	}
	steps := l.End - l.Start
	if err := checker.Model(ctx, m, adjoint.Run{Start: l.Start, Steps: steps, State: background.State}, 0); err != nil {
		return err
	}
	return checker.Methods(ctx, s.c, s.controls.Problem(m, s.probes()),
		assim.Carry{Step: l.Start, State: background.State},
		assim.Window{Steps: steps, Observations: assim.After(s.assimilated(), l.Fresh, l.End)})
}

// firstWindow finds the first window with observations. In a twin it runs the
// truth that far, to make them.
func (s *study) firstWindow(ctx context.Context) (leg, error) {
	i := slices.IndexFunc(s.legs, func(l leg) bool {
		return l.window && slices.ContainsFunc(s.series, func(o series) bool {
			return !s.coast.Stations[o.Index].Holdout && s.upTo(o.Times, l.End) > s.upTo(o.Times, l.Fresh)
		})
	})
	if i < 0 {
		return leg{}, s.c.Errorf("observations", "check their times, and stations.holdout", "no window has an observation to assimilate")
	}
	if s.coast.Twin() {
		s.last = s.legs[i].End
		s.truths = newTruthStore(s)
		truth := s.together(ctx, []string{results.Truth}, (*run).integrate)[0]
		if err := truth.failure(); err != nil {
			return leg{}, err
		}
		s.observe(truth)
	}
	return s.legs[i], nil
}
