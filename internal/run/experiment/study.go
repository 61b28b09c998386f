package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
	"swe-da/internal/setup/tide"
)

// largeMesh is the number of cells from which the threads share each step.
// Below it they take a run each.
const largeMesh = 2000

// methodWork is about how many forward steps one step of a method costs.
const methodWork = 10

// A study is the job of a coast: what its runs share.
type study struct {
	command  string
	c        *casefile.Case
	resolved json.RawMessage
	coast    *coast.Coast
	controls *control.Set
	options  Options
	doubts   *warnings
	inflated sync.Once // warns of a large inflation
	dir      string    // empty where nothing is written

	timeline
	channels []channel
	waves    []tide.Wave // to fit at the stations
	// series are the observations. A twin's have no values until its truth has run.
	series  []series
	omitted []results.Rejection

	truths *truthStore // nil unless the study has a truth

	journal *journal
	done    atomic.Int64
	work    int
}

func newStudy(command string, c *casefile.Case, o Options, doubts *warnings) (*study, error) {
	needed := c
	if command == simulateCommand {
		needed = modelAlone(c)
	}
	co, err := coast.Load(needed)
	if err != nil {
		return nil, err
	}
	s := &study{command: command, c: c, coast: co, options: o, doubts: doubts}
	s.options.Threads = max(o.Threads, 1)
	if s.resolved, err = json.Marshal(c); err != nil {
		return nil, err
	}
	if s.controls, err = control.ForCoast(needed, co); err != nil {
		return nil, err
	}
	s.setChannels()
	s.timeline = newTimeline(c, s.assimilates(), s.series)
	s.journal = newJournal(s)
	doubts.addAll(co.Warnings)
	s.chooseWaves()
	if doubt := blindWindow(needed, co.Model.Config.Boundaries); doubt != nil {
		doubts.add(doubt)
	}
	return s, nil
}

// modelAlone is c without what only a truth or a method needs, so that simulate
// is not refused for the lack of it. Observations from files stay, for the scores.
func modelAlone(c *casefile.Case) *casefile.Case {
	alone := *c
	alone.Truth, alone.Assimilation = nil, nil
	if c.Observations != nil && len(c.Observations.AllSources()) == 0 {
		alone.Observations = nil
	}
	return &alone
}

func (s *study) assimilates() bool { return s.coast.Case.Assimilation != nil }
func (s *study) hasTruth() bool    { return s.coast.Truth != nil }

func (s *study) methods() []string {
	if !s.assimilates() {
		return nil
	}
	return s.c.Assimilation.Methods
}

// forwardRuns names the runs that do not assimilate.
func (s *study) forwardRuns() []string {
	if s.hasTruth() {
		return []string{results.Truth, results.Free}
	}
	return []string{results.Free}
}

// compute does the truth and the free run, which give the observations and
// judge them, and then the methods.
func (s *study) compute(ctx context.Context, dir string) (*results.Results, error) {
	s.dir, s.journal.dir = dir, dir
	s.work = s.last * (len(s.forwardRuns()) + methodWork*len(s.methods()))
	if s.hasTruth() {
		s.truths = newTruthStore(s)
	}
	runs := s.together(ctx, s.forwardRuns(), (*run).integrate)
	err := failures(runs)
	if s.coast.Twin() {
		s.observe(runs[0])
	}
	err = errors.Join(err, s.writeObservations())
	if err == nil {
		s.screen(runs[len(runs)-1])
		runs = append(runs, s.together(ctx, s.methods(), (*run).assimilate)...)
		err = failures(runs)
	}
	if err == nil || ctx.Err() != nil {
		err = errors.Join(err, s.journal.flush())
	}
	r := s.describe(runs)
	for i, run := range runs {
		err = errors.Join(err, run.writeTables(r.Runs[i]))
	}
	r.Status, r.Error = results.StatusOf(err)
	return r, err
}

// together does the named runs with the threads that the study has, and
// returns them in that order. One that fails does not stop the others.
func (s *study) together(ctx context.Context, names []string, do func(*run, context.Context) error) []*run {
	atOnce, each := s.shareThreads(len(names))
	runs := make([]*run, len(names))
	var group errgroup.Group
	group.SetLimit(atOnce)
	for i, name := range names {
		runs[i] = newRun(s, name, each)
		group.Go(func() error {
			runs[i].execute(ctx, do)
			return nil
		})
	}
	_ = group.Wait() // each run keeps its own error
	return runs
}

// shareThreads says how many runs go at once, and how many threads each has.
// On a small mesh three runs share two cores, so that neither is left idle at the end.
func (s *study) shareThreads(runs int) (atOnce, each int) {
	threads := s.options.Threads
	if threads == 1 || len(s.coast.Mesh.Cells) >= largeMesh {
		return 1, threads
	}
	return max(min(runs, threads+1), 1), 1
}

// failures joins the errors of the runs, and leaves out those that only follow from another.
func failures(runs []*run) error {
	var all []error
	for _, r := range runs {
		if !errors.Is(r.err, errNoTruth) {
			all = append(all, r.failure())
		}
	}
	return errors.Join(all...)
}

// tick reports that work has been done.
func (s *study) tick(work int) {
	if s.options.Progress != nil {
		s.options.Progress(int(s.done.Add(int64(work))), s.work)
	}
}
