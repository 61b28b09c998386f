package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"swe-da/assim"
	"swe-da/dg"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/cycle"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
)

// A run is the truth, the free run or one method of a study.
type run struct {
	*study
	name    string
	physics *coast.Physics
	threads int
	err     error

	record
	sampler sampler
	truth   *truthView // nil unless the run is scored against one
	files   *fieldFiles
	clock   time.Time // when Seconds was last brought up to date
	pace    pace
}

func newRun(s *study, name string, threads int) *run {
	r := &run{study: s, name: name, physics: &s.coast.Model, threads: threads, record: s.journal.record(name)}
	switch {
	case name == results.Truth:
		r.physics = s.coast.Truth
	case s.hasTruth():
		r.truth = &truthView{store: s.truths, config: s.coast.Truth.Config, anchor: r.TruthAnchor}
		r.truth.config.Threads = threads
		if r.truth.anchor.State == nil {
			r.truth.anchor.State = s.coast.Truth.Initial()
		}
	}
	return r
}

// execute opens the run's files, does it and closes them.
func (r *run) execute(ctx context.Context, do func(*run, context.Context) error) {
	if r.name == results.Truth {
		defer r.truths.end()
	}
	r.clock = time.Now()
	r.pace.spent(0)
	r.sampler = newSampler(r)
	if r.files, r.err = r.openFields(); r.err != nil {
		return
	}
	r.err = do(r, ctx)
	r.err = errors.Join(r.err, r.files.close())
	if errors.Is(r.err, errNoTruth) && ctx.Err() != nil {
		r.err = ctx.Err()
	}
	r.lap()
}

func (r *run) lap() {
	now := time.Now()
	r.Seconds, r.clock = r.Seconds+now.Sub(r.clock).Seconds(), now
}

// failure is the run's error with its name, and with the place in the user's coordinates.
func (r *run) failure() error {
	if r.err == nil {
		return nil
	}
	if step, ok := errors.AsType[*dg.StepError](r.err); ok && r.coast.Mesh.LonLat {
		return fmt.Errorf("%s, at %s: %w", r.name, r.coast.Locate(step.Where), r.err)
	}
	return fmt.Errorf("%s: %w", r.name, r.err)
}

func (r *run) newModel(controls dg.Controls) (*dg.Model, error) {
	config := r.physics.Config
	config.Threads, config.Controls = r.threads, controls
	r.makeRoom()
	return dg.New(config)
}

// integrate runs the model with no observations. The free run starts its time
// scheme anew wherever the methods do, so that only the assimilation tells them apart.
func (r *run) integrate(ctx context.Context) error {
	m, err := r.newModel(dg.Controls{})
	if err != nil {
		return err
	}
	if r.Forward.State == nil {
		r.Forward.State = r.physics.Initial()
	}
	legs := r.legs
	if r.name == results.Truth {
		legs = r.unbroken()
	}
	s := newStepper(m, r.Forward)
	r.tick(s.step())
	for _, leg := range legs {
		for s.step() < leg.Next {
			if err := r.stepOn(ctx, s); err != nil {
				return err
			}
		}
		if s.step() == leg.Next {
			s.restart()
		}
	}
	return r.note(r.last, s.State)
}

// stepOn notes the stepper's state and takes a step.
func (r *run) stepOn(ctx context.Context, s *stepper) error {
	if step := s.step(); s.resumable() && 0 < step && step < r.steps {
		final := step+dg.RestartEvery >= r.steps && (s.K > 0 || r.nextLeg(step) >= r.steps)
		if final || r.pace.due() {
			r.Forward = s.clone()
			if err := r.checkpoint(final); err != nil {
				return err
			}
		}
	}
	if err := errors.Join(r.note(s.step(), s.State), ctx.Err()); err != nil {
		return err
	}
	r.tick(1)
	return s.advance()
}

// nextLeg is the first step after the given one at which the run starts anew.
func (r *run) nextLeg(step int) int {
	if r.name == results.Truth {
		return r.last
	}
	return r.legs[slices.IndexFunc(r.legs, func(l leg) bool { return l.Next > step })].Next
}

// assimilate cycles the run's method through the legs.
func (r *run) assimilate(ctx context.Context) error {
	m, err := r.newModel(r.controls.Model())
	if err != nil {
		return err
	}
	cycler, err := cycle.New(r.c, r.name, r.controls.Problem(m, r.probes()))
	if err != nil {
		return err
	}
	if r.Carry.State == nil {
		r.Carry.State = r.physics.Initial()
	}
	r.tick(methodWork * r.Carry.Step)
	observations := r.assimilated()
	for r.Legs < len(r.legs) {
		leg := r.legs[r.Legs]
		if err := r.analyse(ctx, cycler, leg, observations); err != nil {
			return err
		}
		r.Legs++
		r.tick(methodWork * (leg.Next - leg.Start))
		final := r.Legs == len(r.legs) || !r.legs[r.Legs].settled
		if leg.settled && (final || r.pace.due()) {
			if err := r.checkpoint(final); err != nil {
				return err
			}
		}
	}
	if err := r.note(r.last, r.Carry.State); err != nil {
		return err
	}
	r.noteBand(r.last, r.EndBand)
	return nil
}

// analyse does one leg, and notes its states up to where the next one starts.
func (r *run) analyse(ctx context.Context, cycler *cycle.Cycler, l leg, observations []assim.Observation) error {
	w := assim.Window{Steps: l.End - l.Start, Overlap: l.End - l.Next}
	if l.window {
		w.Observations = assim.After(observations, l.Fresh, l.End)
	}
	if r.c.Assimilation.Uncertainty {
		w.Bands = control.BandSamples
	}
	w.Analysis = func(k int, z []float64) error {
		if k == 0 {
			r.setParams(r.Carry.Params)
		}
		if l.Start+k >= l.Next {
			return nil
		}
		return r.note(l.Start+k, z)
	}
	window, result, err := cycler.Next(ctx, &r.Carry, w)
	if err != nil {
		return err
	}
	if len(w.Observations) > 0 {
		r.Windows = append(r.Windows, window)
		r.doubtInflation(window.Inflation)
	}
	if result.Bands != nil {
		for step := l.Start; step < l.Next; step++ {
			r.noteBand(step, result.Bands[step-l.Start])
		}
		r.EndBand = result.Bands[l.Next-l.Start]
	}
	return nil
}
