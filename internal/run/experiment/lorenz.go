package experiment

import (
	"context"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/lorenzrun"
)

// lorenzJob hands a Lorenz case to package lorenzrun.
type lorenzJob struct {
	command string
	c       *casefile.Case
	options lorenzrun.Options
}

func newLorenzJob(command string, c *casefile.Case, o Options, doubts *warnings) (job, error) {
	if _, err := lorenzrun.Inputs(c); err != nil {
		return nil, err
	}
	doubts.addAll(c.Warnings)
	return &lorenzJob{command, c, lorenzrun.Options{Threads: o.Threads, Progress: o.Progress}}, nil
}

func (j *lorenzJob) resume(dir string) (found, unchanged bool, err error) {
	j.options.Resume = restart.Exists(dir)
	return j.options.Resume, false, nil
}

func (j *lorenzJob) compute(ctx context.Context, dir string) (*results.Results, error) {
	j.options.Dir = dir
	if j.command == simulateCommand {
		return lorenzrun.Simulate(ctx, j.c, j.options)
	}
	return lorenzrun.Run(ctx, j.c, j.options)
}
