package experiment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
)

// The commands that an experiment can carry out.
const (
	runCommand      = "run"
	simulateCommand = "simulate"
)

// Files at the top of the folder of results.
const (
	summaryFile = "summary.json"
	reportFile  = "report.html"
)

// Run carries out the whole case: the truth if there is one, the free run and
// each method. If a run fails or ctx ends, the results so far come with the
// error. They are nil only where nothing was computed.
func Run(ctx context.Context, c *casefile.Case, o Options) (*results.Results, error) {
	return carryOut(ctx, runCommand, c, o)
}

// Simulate is like Run for the model alone, unbroken, as the run "free".
func Simulate(ctx context.Context, c *casefile.Case, o Options) (*results.Results, error) {
	return carryOut(ctx, simulateCommand, c, o)
}

// A job is a case whose inputs have been read and found good.
type job interface {
	// resume takes up the restart in dir. It reports whether there is one, and
	// whether the case and its inputs are just as they were then.
	resume(dir string) (found, unchanged bool, err error)
	// compute does the runs, and writes their files in dir unless that is empty.
	compute(ctx context.Context, dir string) (*results.Results, error)
}

func carryOut(ctx context.Context, command string, c *casefile.Case, o Options) (*results.Results, error) {
	doubts := &warnings{tell: o.Warn}
	j, err := newJob(command, c, o, doubts)
	if err != nil {
		return nil, err
	}
	compute := func(dir string) (*results.Results, error) {
		r, err := j.compute(ctx, dir)
		if r != nil {
			r.Program, r.Warnings = o.Program, append(doubts.all(), r.Warnings...)
		}
		return r, err
	}
	if o.Out == "" {
		return compute("")
	}
	out, err := outdir.Open(o.Out)
	if err != nil {
		return nil, err
	}
	defer out.Close() //nolint:errcheck // it only holds the lock
	return computeIn(out, j, c, o, compute)
}

// computeIn does a job in its folder: afresh, from a restart, or not at all if it is done.
func computeIn(out *outdir.Dir, j job, c *casefile.Case, o Options, compute func(dir string) (*results.Results, error)) (*results.Results, error) {
	begin := out.Fresh
	if o.Resume {
		found, unchanged, err := resume(j, out, o.Out)
		if err != nil {
			return nil, err
		}
		if unchanged && out.Complete() {
			if r, err := readSummary(o.Out); err == nil {
				return r, nil
			}
		}
		if found {
			begin = out.Continue
		}
	}
	from := out.Latest()
	dir, err := begin()
	if err != nil {
		return nil, err
	}
	r, err := compute(dir)
	if bad, ok := errors.AsType[*input.Error](err); ok && r == nil && filepath.Dir(bad.File) == dir {
		bad.File = filepath.Join(from, filepath.Base(bad.File)) // a refused restart: name the original, and not our copy
	}
	return r, conclude(out, dir, c, r, err)
}

// resume takes up the latest attempt in the folder at root. If that left no
// restart, a coast goes on from the results before it, where they are its own.
func resume(j job, out *outdir.Dir, root string) (found, unchanged bool, err error) {
	found, unchanged, err = j.resume(out.Latest())
	if _, coast := j.(*study); found || err != nil || !coast || out.Latest() == root {
		return found, unchanged, err
	}
	if found, unchanged, _ = j.resume(root); !found { // a refusal means that they are not
		return false, false, nil
	}
	return true, unchanged, out.Discard()
}

func newJob(command string, c *casefile.Case, o Options, doubts *warnings) (job, error) {
	if c.Lorenz != nil {
		return newLorenzJob(command, c, o, doubts)
	}
	return newStudy(command, c, o, doubts)
}

// conclude writes the summary and the report of an experiment that ended with
// failure, which may be nil, and tells the user where an unfinished one stands.
func conclude(out *outdir.Dir, dir string, c *casefile.Case, r *results.Results, failure error) error {
	if r == nil {
		return errors.Join(failure, out.Abandon())
	}
	err := atomicfile.Write(filepath.Join(dir, summaryFile), r.WriteSummary)
	if err == nil && c.Output.Report {
		err = atomicfile.Write(filepath.Join(dir, reportFile), func(w io.Writer) error { return report.Write(w, r, dir) })
	}
	switch {
	case failure == nil && err == nil:
		return out.Finish()
	case r.Status == results.Stopped && err == nil:
		failure = errStopped{}
	}
	return fmt.Errorf("%w\n%s", errors.Join(failure, err), whereItStands(dir, errors.Join(failure, err)))
}

// errStopped is how an experiment ends when its context does.
type errStopped struct{}

func (errStopped) Error() string { return "stopped before the end" }
func (errStopped) Unwrap() error { return context.Canceled }

func whereItStands(dir string, err error) string {
	text := "The results so far are in " + dir + "."
	if filepath.Base(dir) == outdir.Unfinished {
		text += " Those of the earlier run are untouched."
	}
	switch {
	case outOfSpace(err):
		text += " Make room on the disk, then add --resume to go on from the last restart."
	case errors.Is(err, context.Canceled) && restart.Exists(dir):
		text += " Add --resume to go on."
	}
	return text
}
