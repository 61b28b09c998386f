package driver

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"swe-da/assim"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

// A run is the truth, the free run or one method of a job.
type run struct {
	*job
	name    string
	dir     string // of its files; empty where nothing is written
	threads int
	err     error

	record
	recorder recorder
	model    *experiment.Model
	probes   []assim.Probe     // the observation operator: for a method, the very one in its cost
	cycler   experiment.Cycler // a method's, while it runs
	sigmas   []float64         // of each channel's errors, as a method ended with them

	clock time.Time // when Seconds was last brought up to date
	pace  restart.Pace
}

// A recorder keeps what a run of one kind of model has besides its channels.
type recorder interface {
	// open starts the run's files, or takes them back to its checkpoint, and close ends the run.
	open() error
	close() error
	// window may add to the visitors of a window that is about to be analysed. The
	// function that it returns may edit that window's entry, and says whether to keep it.
	window(w experiment.Window, cycle *assim.Window) func(*results.Window) bool
	// note sees the state at every step, in order.
	note(step int, z []float64) error
	// stepped follows each step of a run that does not assimilate.
	stepped(s *stepper)
	// sync brings the record and the disk up to date for a checkpoint.
	sync() error
	// describe completes the run's results. It may find that the run has failed.
	describe(out *results.Run)
	// columns names the values in stations.csv, and row gives them for the i-th output time.
	columns() string
	row(i, station int) []float64
	// write adds the files that a run makes once it has ended, however it ended.
	write(out *results.Run) error
	// explain puts a failure of the model's step in the user's terms.
	explain(err error) error
}

func (j *job) newRun(name string, threads int) *run {
	r := &run{job: j, name: name, threads: threads, model: &j.Model}
	if name == results.Truth {
		r.model = j.Truth
	}
	if j.journal.Dir != "" {
		r.dir = filepath.Join(j.journal.Dir, name)
	}
	j.journal.With(func(c *checkpoint) { r.record = c.Records[name].clone() })
	r.probes, r.recorder = r.model.Probes, j.kind.recorder(r)
	return r
}

// execute opens the run's files, does it and closes them.
func (r *run) execute(ctx context.Context, do func(*run, context.Context) error) {
	r.clock = time.Now()
	r.pace.Spent(0)
	if r.dir != "" {
		r.err = r.Group.Lead(func() error { return os.MkdirAll(r.dir, 0o777) })
	}
	if r.err == nil {
		r.err = r.recorder.open()
	}
	if r.err == nil {
		r.err = do(r, ctx)
	}
	if err := r.recorder.close(); !errors.Is(r.err, err) { // a file's fault may have ended the run too
		r.err = errors.Join(r.err, err)
	}
	if errors.Is(r.err, errNoTruth) && ctx.Err() != nil {
		r.err = ctx.Err()
	}
	r.lap()
}

func (r *run) lap() {
	now := time.Now()
	r.Seconds, r.clock = r.Seconds+now.Sub(r.clock).Seconds(), now
}

// integrate runs the model with no observations. The free run starts its time
// scheme anew wherever the methods do, so that only the assimilation tells them apart.
func (r *run) integrate(ctx context.Context) error {
	m, err := r.model.New(r.threads)
	if err != nil {
		return err
	}
	if r.Forward.State == nil {
		r.Forward.State = r.model.Initial()
	}
	windows := r.Timeline.Windows
	if r.name == results.Truth {
		windows = experiment.Unbroken(r.Last)
	}
	s := newStepper(m, r.Forward)
	r.tick(s.step())
	for _, w := range windows {
		for s.step() < w.Next {
			if err := r.stepOn(ctx, s, w); err != nil {
				return err
			}
		}
		if s.step() == w.Next {
			s.restart()
		}
	}
	return r.note(r.Last, s.State)
}

// stepOn notes the stepper's state and takes a step within the window w.
func (r *run) stepOn(ctx context.Context, s *stepper, w experiment.Window) error {
	// A Lorenz model's steps take less time to repeat than to read.
	if step := s.step(); r.dir != "" && !r.Case.IsLorenz && s.resumable() && 0 < step && step < r.Steps {
		final := step+restartEvery >= r.Steps && (s.K > 0 || w.Next >= r.Steps)
		if final || r.due() {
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
	if err := s.advance(); err != nil {
		return r.recorder.explain(err)
	}
	r.recorder.stepped(s)
	return nil
}

// assimilate cycles the run's method through the windows.
func (r *run) assimilate(ctx context.Context) error {
	problem, err := r.Problem(r.threads, false)
	if err != nil {
		return err
	}
	if r.cycler, err = r.Cycler(problem, r.name, &r.Memory); err != nil {
		return err
	}
	defer func() { r.sigmas, r.cycler = r.errorSizes(), nil }() // which lets the model go
	if r.probes = problem.Probes; r.Carry.State == nil {
		r.Carry.State = r.model.Initial()
	}
	r.tick(methodWork * r.Carry.Step)
	observations := r.Assimilated()
	for _, w := range r.Timeline.Windows[r.Cycles:] {
		if err := r.analyse(ctx, w, r.In(w, observations)); err != nil {
			return r.inWindow(w, err)
		}
		r.Cycles++
		final := r.Cycles == len(r.Timeline.Windows) || !r.Timeline.Windows[r.Cycles].Settled
		if r.dir != "" && w.Settled && (final || r.due()) {
			if err := r.checkpoint(final); err != nil {
				return err
			}
		}
	}
	r.noteBand(r.Last, r.EndBand)
	return r.note(r.Last, r.Carry.State)
}

func (r *run) errorSizes() []float64 {
	sigmas := make([]float64, len(r.Channels))
	for i := range sigmas {
		sigmas[i] = r.cycler.Sigma(i)
	}
	return sigmas
}

// inWindow tells of a window that has no analysis in the user's terms.
func (r *run) inWindow(w experiment.Window, err error) error {
	cause, ok := errors.AsType[*assim.WindowError](err)
	if !ok {
		return err
	}
	if err = r.recorder.explain(cause.Err); w.Assimilates() {
		return fmt.Errorf("window %d of %d, from %s to %s: %w", w.Number, r.Analyses, r.Moment(w.Start), r.Moment(w.End), err)
	}
	return err
}
