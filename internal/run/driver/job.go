package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"swe-da/internal/format/input"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

// methodWork is about how many forward steps one step of a method costs.
const methodWork = 10

// A job is an experiment under way: what its runs share.
type job struct {
	*experiment.Experiment
	kind    kind
	options Options

	journal   restart.Journal[checkpoint]
	unchanged bool // the case and its inputs are just as they were at the restart

	mu       sync.Mutex
	warnings []string
	inflated sync.Once // warns of a large inflation
	done     atomic.Int64
}

// A kind is what the driver does in one way for a coast and in another for a Lorenz model.
type kind interface {
	// recorder returns the run's. Those of the truth and the free run are asked for first.
	recorder(r *run) recorder
	// forms are those of the vectors in a run's record.
	forms(name string, r *record) forms
	// large reports whether threads do better to share each step than to take a run each.
	large() bool
	// prepare follows the runs that do not assimilate. It reports whether the methods can go ahead.
	prepare(forward []*run) bool
	// describe adds what belongs to no one run.
	describe(ctx context.Context, r *results.Results) error
}

func newJob(e *experiment.Experiment, o Options) *job {
	o.Threads = max(o.Threads, 1)
	j := &job{Experiment: e, options: o}
	switch system := e.System.(type) {
	case *experiment.Coast:
		j.kind = &coast{job: j, Coast: system}
	case *experiment.Lorenz:
		j.kind = &lorenz{job: j, Lorenz: system}
	}
	if o.Out != "" {
		j.journal.With(j.identify)
	}
	return j
}

// forwardRuns names the runs that do not assimilate.
func (j *job) forwardRuns() []string {
	if j.Truth != nil {
		return []string{results.Truth, results.Free}
	}
	return []string{results.Free}
}

// compute does the truth and the free run, which give the observations and
// judge them, and then the methods. It writes their files in dir unless that is empty.
func (j *job) compute(ctx context.Context, dir string) (*results.Results, error) {
	j.journal.Dir = dir
	j.warn(j.Warnings...)
	runs := j.together(ctx, j.forwardRuns(), (*run).integrate)
	j.observe(runs[0])
	err := j.Group.Lead(j.writeObservations)
	if err == nil && j.kind.prepare(runs) {
		runs = append(runs, j.together(ctx, j.Methods, (*run).assimilate)...)
	}
	saving := background{beside: j.options.Threads > 1 && j.Group == nil}
	if err == nil && failures(runs) == nil || ctx.Err() != nil {
		_ = saving.start(j.flush) // wait reports it
	}
	r := j.results(runs)
	err = errors.Join(failures(runs), err, j.kind.describe(ctx, r))
	for i, run := range runs {
		err = errors.Join(err, run.writeTables(r.Runs[i]))
	}
	if err = errors.Join(err, saving.wait()); !j.Group.Leads() {
		return nil, err
	}
	r.Status, r.Error = results.StatusOf(err)
	r.Warnings, r.InputWarnings = j.warnings, len(j.Warnings)
	return r, err
}

// observe makes a twin's observations, as far as its truth has got.
func (j *job) observe(truth *run) {
	if !j.Twin {
		return
	}
	for i := range j.Series {
		o := &j.Series[i]
		o.Values = truth.seenAt(o.Channel, o.Times)
		o.Times = o.Times[:len(o.Values)]
	}
	j.AddNoise()
}

// together does the named runs with the threads that the job has, and returns
// them in that order. One that fails does not stop the others.
func (j *job) together(ctx context.Context, names []string, do func(*run, context.Context) error) []*run {
	runs := make([]*run, len(names))
	if j.options.Threads == 1 || j.Group != nil || j.kind.large() {
		for i, name := range names {
			runs[i] = j.newRun(name, j.options.Threads)
			runs[i].execute(ctx, do)
		}
		return runs
	}
	// On a small model three runs share two cores, so that neither is left idle at the end.
	var group errgroup.Group
	group.SetLimit(j.options.Threads + 1)
	for i, name := range names {
		runs[i] = j.newRun(name, 1)
		group.Go(func() error {
			runs[i].execute(ctx, do)
			return nil
		})
	}
	_ = group.Wait() // each run keeps its own error
	return runs
}

// failures joins the errors of the runs, and leaves out those that only follow from another.
func failures(runs []*run) error {
	var all []error
	for _, r := range runs {
		if r.err != nil && !errors.Is(r.err, errNoTruth) {
			all = append(all, fmt.Errorf("%s: %w", r.name, r.err))
		}
	}
	return errors.Join(all...)
}

// tick reports that work has been done.
func (j *job) tick(work int) {
	if j.options.Progress != nil {
		j.options.Progress(int(j.done.Add(int64(work))), j.Last*(len(j.forwardRuns())+methodWork*len(j.Methods)))
	}
}

// warn keeps warnings for the results, and passes each on as it comes.
func (j *job) warn(warnings ...*input.Error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, w := range warnings {
		if j.warnings = append(j.warnings, w.Error()); j.options.Warn != nil {
			j.options.Warn(w.Error())
		}
	}
}

// repeatWarnings tells those of results that are already complete, and any that are new.
func (j *job) repeatWarnings(r *results.Results) {
	for _, w := range j.Warnings {
		if !slices.Contains(r.Warnings, w.Error()) {
			r.Warnings = append(r.Warnings, w.Error())
		}
	}
	for _, w := range r.Warnings {
		if j.options.Warn != nil {
			j.options.Warn(w)
		}
	}
}

func (j *job) results(runs []*run) *results.Results {
	r := &results.Results{
		Version: results.Version, Program: j.options.Program, Command: string(j.Command), Title: j.Case.Title, Model: j.Kind,
		Case: j.Case.Resolved, Start: j.Start, Step: j.Step, Duration: j.TimeOf(j.Last), Spinup: j.TimeOf(j.Spinup), ForecastFrom: j.ForecastFrom,
		Quantity: string(j.Quantity), Rejected: j.Rejected, Stations: slices.Clone(j.Stations),
	}
	for _, o := range j.Series {
		if o.Channel < len(r.Stations) {
			s := &r.Stations[o.Channel]
			s.Times, s.Values, s.Sigma = append(s.Times, o.Times...), append(s.Values, o.Values...), o.Sigma
			if last := runs[len(runs)-1]; last.sigmas != nil && s.Sigma == 0 {
				s.Sigma = last.sigmas[o.Channel]
			}
		}
	}
	for _, run := range runs {
		r.Runs = append(r.Runs, run.result())
	}
	return r
}
