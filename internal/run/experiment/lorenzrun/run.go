package lorenzrun

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/cycle"
)

// quantity is what a Lorenz model's stations observe.
const quantity = "state"

// Options say how to carry out a case. None of them changes its numbers.
type Options struct {
	// Dir is the folder for the series, figures and restart. Where it is empty nothing is written.
	Dir string
	// Resume goes on from the restart in Dir, if there is one.
	Resume bool
	// Threads is how many methods run at once; 0 means 1.
	Threads int
	// Progress, unless nil, is told how much is done.
	Progress func(done, total int)
}

// An experiment is what the runs of a case share.
type experiment struct {
	c           *casefile.Case
	results     *results.Results
	outputEvery int
	spans       []cycle.Span
	windowEnds  []int
	observed    []int // components

	truth  *trajectory // nil unless it is a twin
	spread float64     // the truth's standard deviation

	observations []assim.Observation
	betweenSteps bool // some observation is not at a step
	stations     []results.Station

	journal *journal
	tick    func(steps int) // reports progress
}

func newExperiment(c *casefile.Case, command string) (*experiment, error) {
	resolved, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	e := &experiment{c: c, outputEvery: max(c.Steps(c.Output.Every), 1), observed: c.Lorenz.Components(), tick: func(int) {}}
	for _, name := range componentNames(c.Lorenz) {
		e.stations = append(e.stations, results.Station{Name: name})
	}
	if c.Assimilation != nil && command == "run" {
		e.spans = spans(c)
		for _, span := range e.spans {
			e.windowEnds = append(e.windowEnds, span.End)
		}
	}
	e.results = &results.Results{
		Version: results.Version, Command: command, Title: cmp.Or(c.Title, c.Name()), Case: resolved,
		Model: fmt.Sprint("lorenz", c.Lorenz.Model), Quantity: quantity, Stations: e.stations,
		Step: c.Time.Step.Seconds(), Duration: timeOf(c, float64(lastStep(c))),
	}
	if last := c.Steps(c.Time.Duration); lastStep(c) > last {
		e.results.ForecastFrom = timeOf(c, float64(last))
	}
	return e, nil
}

// Run carries out the whole case. If a run fails the others still go on, and
// the results come with the error. They are nil only if nothing was computed.
func Run(ctx context.Context, c *casefile.Case, o Options) (*results.Results, error) {
	e, err := newExperiment(c, "run")
	if err != nil {
		return nil, err
	}
	if err := e.prepare(ctx); err != nil {
		if len(e.results.Runs) == 0 {
			return nil, err
		}
		return e.finish(o.Dir, err)
	}
	if e.journal, err = openJournal(e, o.Dir, o.Resume, e.results.Case); err != nil {
		return nil, err
	}
	err = errors.Join(e.runFree(ctx), e.runMethods(ctx, o), e.journal.save())
	if c.Lorenz.Bound != nil {
		var boundErr error
		e.results.Bounds, boundErr = bounds(ctx, c)
		err = errors.Join(err, boundErr)
	}
	return e.finish(o.Dir, cmp.Or(ctx.Err(), err))
}

// Simulate runs the model alone from the first guess. That is too quick to need a restart.
func Simulate(ctx context.Context, c *casefile.Case, o Options) (*results.Results, error) {
	if o.Resume && restart.Exists(o.Dir) {
		return nil, cannotResume(o.Dir, "this restart is from another command")
	}
	e, err := newExperiment(c, "simulate")
	if err != nil {
		return nil, err
	}
	return e.finish(o.Dir, e.runFree(ctx))
}

// prepare runs the truth, if there is one, and makes or reads the observations.
func (e *experiment) prepare(ctx context.Context) (err error) {
	c := e.c
	if c.Observations != nil && c.Observations.File != "" {
		if e.observations, err = readObservations(c); err != nil {
			return err
		}
	}
	if c.Truth != nil {
		if err := e.runTruth(ctx); err != nil {
			return err
		}
		if c.Observations != nil && c.Observations.File == "" {
			e.observations = observe(c, e.truth)
		}
	}
	step, t := 0.0, 0.0
	for _, o := range e.observations {
		if o.Step != step {
			step, t = o.Step, timeOf(c, o.Step)
		}
		s := &e.stations[o.Probe]
		s.Times, s.Values, s.Sigma = append(s.Times, t), append(s.Values, o.Value), o.Sigma
		e.betweenSteps = e.betweenSteps || step != float64(int(step))
	}
	return nil
}

func (e *experiment) runTruth(ctx context.Context) error {
	size, c := e.c.Lorenz.Len(), e.c.Truth.Case
	truth := &trajectory{size: size, values: make([]float64, 0, size*(lastStep(e.c)+1))}
	start := initialState(c.Lorenz, random(e.c, truthStartStream))
	if err := e.runAlone(ctx, results.Truth, c, start, truth); err != nil {
		return err
	}
	e.truth, e.spread = truth, cmp.Or(stat.PopStdDev(truth.values, nil), 1)
	return nil
}

func (e *experiment) runFree(ctx context.Context) error {
	return e.runAlone(ctx, results.Free, e.c, firstGuess(e.c), nil)
}

// runAlone adds a run of c's model to the results, and its states to keep unless that is nil.
func (e *experiment) runAlone(ctx context.Context, name string, c *casefile.Case, start []float64, keep *trajectory) error {
	m, err := newModel(c)
	if err != nil {
		return err
	}
	began := time.Now()
	var r record
	err = integrate(ctx, m, start, 0, lastStep(e.c), func(_ int, z []float64) {
		e.add(&r, z)
		if keep != nil {
			keep.values = append(keep.values, z...)
		}
	})
	r.Seconds = time.Since(began).Seconds()
	run, err := e.newRun(name, &r, err)
	e.results.Runs = append(e.results.Runs, run)
	return err
}

func (e *experiment) methods() []string {
	if e.c.Assimilation == nil {
		return nil
	}
	return e.c.Assimilation.Methods
}

func (e *experiment) runMethods(ctx context.Context, o Options) error {
	methods := e.methods()
	e.watch(o.Progress)
	runs, failures := make(results.Runs, len(methods)), make([]error, len(methods))
	var group errgroup.Group
	group.SetLimit(max(o.Threads, 1))
	for i, method := range methods {
		group.Go(func() error {
			p := e.journal.progress(method)
			if done := len(p.Record.Windows); done > 0 {
				e.tick(e.spans[done-1].End - e.spans[0].Fresh)
			}
			err := e.assimilate(ctx, method, &p)
			runs[i], failures[i] = e.newRun(method, &p.Record, err)
			return nil
		})
	}
	err := group.Wait()
	e.results.Runs = slices.Concat(e.results.Runs, runs)
	return errors.Join(append(failures, err)...)
}

// watch makes tick report to progress.
func (e *experiment) watch(progress func(done, total int)) {
	if progress == nil || len(e.spans) == 0 {
		return
	}
	var mu sync.Mutex
	done, total := 0, len(e.methods())*(e.spans[len(e.spans)-1].End-e.spans[0].Fresh)
	e.tick = func(steps int) {
		mu.Lock()
		defer mu.Unlock()
		done += steps
		progress(done, total)
	}
}

// newRun describes a run that ended with err, and returns the error with the run's name.
func (e *experiment) newRun(name string, r *record, err error) (*results.Run, error) {
	run := &results.Run{Name: name, Seconds: r.Seconds, Windows: r.Windows, Inflation: cycle.Inflation(r.Windows)}
	run.Status, run.Error = results.StatusOf(err)
	e.describe(run, r)
	switch {
	case err != nil:
		return run, fmt.Errorf("%s: %w", name, err)
	case run.Status != results.Finished:
		return run, fmt.Errorf("%s: %s", name, run.Error)
	}
	return run, nil
}

// finish writes the files of an experiment that ended with err.
func (e *experiment) finish(dir string, err error) (*results.Results, error) {
	if dir != "" {
		err = errors.Join(err, e.write(dir))
	}
	e.results.Status, e.results.Error = results.StatusOf(err)
	return e.results, err
}
