// Package driver carries out an experiment, whatever its model: the truth, the
// free run and each method, with their scores, their files and a restart.
package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/experiment"
)

const summaryFile = "summary.json"

// Options say how to carry out an experiment. None of them changes its numbers
// by more than the solver's tolerance.
type Options struct {
	Out     string // the folder for the results; where it is empty nothing is written
	Resume  bool   // go on from the restart in Out, if there is one
	Threads int    // the most cores to keep busy; 0 means 1
	Program string // the name and release to put in the results

	// Each of these may be nil, and the first two may be called from several goroutines.
	Progress func(done, total int)
	Iterate  func(Iteration)
	Warn     func(message string)                       // the warnings are in the results too
	Present  func(r *results.Results, dir string) error // adds the files for people to a folder of results
}

// Iteration tells how a method's minimisation is going.
type Iteration struct {
	Run             string
	Window, Windows int
	Number          int // 0 as the window begins
	Cost            float64
}

// Run carries out an experiment. If a run fails or ctx ends, the results so far
// come with the error. They are nil where nothing was computed, and on all ranks
// but the first, which alone uses the folder. On ranks, ctx must come from On.
func Run(ctx context.Context, e *experiment.Experiment, o Options) (*results.Results, error) {
	j, g := newJob(e, o), e.Group
	if o.Out == "" {
		return j.compute(ctx, "")
	}
	out, err := lead(g, func() (*outdir.Dir, error) { return outdir.Open(o.Out) })
	if err != nil {
		return nil, err
	}
	if g.Leads() {
		defer out.Close() //nolint:errcheck // it only holds the lock
	}
	begin := out.Fresh
	if o.Resume {
		resumed, err := j.resumeIn(out)
		if err != nil {
			return nil, err
		}
		if resumed != nil {
			j, begin = resumed, out.Continue
		}
	}
	if r := j.complete(out); g.Any(r != nil) {
		return r, nil
	}
	dir, err := lead(g, begin)
	if err != nil {
		return nil, err
	}
	r, err := j.compute(ctx, ranks.ShareText(g, dir))
	if g.Leads() {
		err = j.conclude(out, r, err)
	}
	return r, g.Agree(err)
}

// resumeIn returns a job that takes up the folder's latest attempt or, if that
// left no restart, the results before it, where they are its own. Else it is nil.
func (j *job) resumeIn(out *outdir.Dir) (*job, error) {
	g, latest := j.Group, ""
	if g.Leads() {
		latest = out.Latest()
	}
	resumed, err := j.resume(latest)
	if resumed != nil || err != nil || g.Any(latest == j.options.Out) {
		return resumed, err
	}
	resumed, err = j.resume(j.options.Out)
	if _, alone := errors.AsType[*experiment.OneRank](err); alone {
		return nil, err
	}
	if resumed == nil { // a refusal means that they are not
		return nil, nil
	}
	return resumed, g.Lead(out.Discard)
}

// complete returns, on the first rank, the folder's results if nothing is left to compute.
func (j *job) complete(out *outdir.Dir) *results.Results {
	if !j.Group.Leads() || !j.unchanged || !out.Complete() {
		return nil
	}
	r, err := readSummary(j.options.Out)
	if err != nil {
		return nil
	}
	j.repeatWarnings(r)
	return r
}

func readSummary(dir string) (*results.Results, error) {
	file, err := os.Open(filepath.Join(dir, summaryFile))
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	return results.ReadSummary(file)
}

// conclude writes the summary and the report of an experiment that ended with
// failure, which may be nil, and tells the user where an unfinished one stands.
func (j *job) conclude(out *outdir.Dir, r *results.Results, failure error) error {
	dir := j.journal.Dir
	summary := background{beside: j.options.Threads > 1}
	err := summary.start(func() error { return atomicfile.Write(filepath.Join(dir, summaryFile), r.WriteSummary) })
	if err == nil && j.options.Present != nil {
		err = j.options.Present(r, dir)
	}
	err = cmp.Or(summary.wait(), err)
	switch {
	case failure == nil && err == nil:
		return out.Finish()
	case r.Status == results.Stopped && err == nil:
		failure = errStopped{}
	}
	err = errors.Join(failure, err)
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
	return fmt.Errorf("%w\n%s", err, text)
}

// errStopped is how an experiment ends when its context does.
type errStopped struct{}

func (errStopped) Error() string { return "stopped before the end" }
func (errStopped) Unwrap() error { return context.Canceled }

// outOfSpace reports whether err comes of a full disk, a quota or a limit on a file's size.
func outOfSpace(err error) bool {
	const windowsDiskFull = syscall.Errno(112)
	if runtime.GOOS == "windows" {
		return errors.Is(err, windowsDiskFull)
	}
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}
