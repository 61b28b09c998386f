// Package study runs a case file from Go, as the command swe-da does: it loads
// a case, checks it, runs it and gives the results.
package study

import (
	"context"
	"io"

	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
	"swe-da/internal/present/terminal"
	"swe-da/internal/run/driver"
	"swe-da/internal/setup/experiment"
)

// Case is a case file with its overrides. It is safe for concurrent use.
type Case struct{ c *experiment.Case }

// Load reads the case at path and applies the overrides, each KEY=VALUE as for
// --set. It checks every key, but opens none of the files that they name.
func Load(path string, overrides ...string) (*Case, error) {
	c, err := experiment.Load(path, overrides...)
	if err != nil {
		return nil, err
	}
	return &Case{c}, nil
}

// Name is the case file's name without its folder and extension.
func (c *Case) Name() string { return c.c.Name }

// Options say how to carry out a case. None of them changes its numbers by more
// than the solver's tolerance. The zero value uses one core and writes no files.
type Options struct {
	Out     string // the folder for the results; where it is empty nothing is written
	Resume  bool   // go on from the restart in Out, if there is one
	Threads int    // the most cores to keep busy; 0 means 1
	Program string // the name and release to put in the results

	// Progress, unless nil, is told how much of the work is done. It may be
	// called from several goroutines.
	Progress func(done, total int)
	// Iterate, unless nil, hears of each window as it begins, and of each iteration in
	// it. It too may be called from several goroutines.
	Iterate func(Iteration)
	// Warn, unless nil, is given each warning as it arises. They are in the results too.
	Warn func(message string)
}

// Iteration tells how a method's minimisation is going.
type Iteration struct {
	Run             string
	Window, Windows int // which of how many, counted from 1
	Number          int // 0 as the window begins, when there is no Cost yet
	Cost            float64
}

func (o Options) driver() driver.Options {
	d := driver.Options{Out: o.Out, Resume: o.Resume, Threads: o.Threads, Program: o.Program, Progress: o.Progress, Warn: o.Warn}
	if o.Iterate != nil {
		d.Iterate = func(i driver.Iteration) { o.Iterate(Iteration(i)) }
	}
	return d
}

// Check reads every input, and runs nothing. It writes to w what it understood
// and what a run will cost, and gives o.Warn what looks wrong.
func (c *Case) Check(w io.Writer, o Options) error { return driver.Check(w, c.c, 1, o.Warn) }

// GradCheck tests the model's derivatives and each method's gradient on the first
// window that has observations, and lists the tests on w. It fails if they do.
func (c *Case) GradCheck(ctx context.Context, w io.Writer, o Options) error {
	return driver.Read(ctx, c.c, experiment.Run, func(ctx context.Context, e *experiment.Experiment) error {
		list := terminal.Checklist{W: w}
		if err := driver.GradCheck(ctx, e, o.driver(), list.Add); err != nil {
			return err
		}
		return list.End()
	})
}

// Run carries out the whole case: the truth if it has one, the free run and each
// method. If a run fails or ctx ends, the results so far come with the error.
// They are nil only where nothing was computed.
func (c *Case) Run(ctx context.Context, o Options) (*Results, error) {
	return c.compute(ctx, experiment.Run, o)
}

// Simulate is like Run for the model alone, unbroken, as the run "free".
func (c *Case) Simulate(ctx context.Context, o Options) (*Results, error) {
	return c.compute(ctx, experiment.Simulate, o)
}

func (c *Case) compute(ctx context.Context, command experiment.Command, o Options) (*Results, error) {
	options := o.driver()
	options.Present = report.Files(c.c.Report, o.Threads)
	var r *results.Results
	err := driver.Read(ctx, c.c, command, func(ctx context.Context, e *experiment.Experiment) (err error) {
		r, err = driver.Run(ctx, e, options)
		return err
	})
	if r == nil {
		return nil, err
	}
	return newResults(r, c.c.Report, o.Out), err
}
