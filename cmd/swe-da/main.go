// Command swe-da simulates shallow water on triangle meshes, and corrects the
// simulation with tide gauges.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
	"swe-da/internal/numeric/mpi"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/run/driver"
)

// The exit statuses. After a signal it is exitSignal plus the signal's number,
// as in a shell.
const (
	exitFailed   = 1
	exitBadInput = 2
	exitSignal   = 128
)

func main() {
	holdHeap()
	job := mpi.Start()
	status := execute(untilSignal(job.Group != nil), job, os.Args[1:], os.Stdout, os.Stderr)
	job.End()
	os.Exit(status)
}

// execute carries out one command line in each process of a job, and returns its
// exit status. Only the first rank prints, and all get one status.
func execute(ctx context.Context, job *mpi.Job, args []string, stdout, stderr io.Writer) int {
	g := job.Group
	if g != nil {
		defer abortOnPanic(job, stderr)
	}
	if !g.Leads() {
		stdout, stderr = io.Discard, io.Discard
	}
	if job.Unjoined() && job.Task == 0 {
		fmt.Fprintln(stderr, "warning:", unjoined(job))
	}
	if err := sameCommand(g, args); err != nil {
		fmt.Fprintf(stderr, "swe-da: %v\n", err)
		return exitBadInput
	}
	root, started := newRootCommand(job)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(driver.On(ctx, g))
	// The warning has told why the tasks contend for a folder.
	if _, busy := errors.AsType[outdir.Busy](err); err != nil && (!busy || !job.Unjoined() || job.Task == 0) {
		fmt.Fprintf(stderr, "swe-da: %v\n", err)
	}
	if err != nil && !*started {
		fmt.Fprintf(stderr, "Usage: %s\nSee '%s --help'.\n", cmd.UseLine(), cmd.CommandPath())
		return ranks.Largest(g, exitBadInput)
	}
	return ranks.Largest(g, statusOf(ctx, err))
}

func statusOf(ctx context.Context, err error) int {
	if err == nil {
		return 0
	}
	if s, ok := errors.AsType[signalled](context.Cause(ctx)); ok {
		return exitSignal + int(s)
	}
	if _, ok := errors.AsType[*input.Error](err); ok {
		return exitBadInput
	}
	return exitFailed
}

// signalled is why a context from untilSignal ended.
type signalled syscall.Signal

func (s signalled) Error() string { return syscall.Signal(s).String() }

// untilSignal returns a context that ends at the first SIGINT or SIGTERM. A
// second one ends the program at once, unless it is patient: a rank may be
// told both by the scheduler and by mpirun.
func untilSignal(patient bool) context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		s, _ := (<-signals).(syscall.Signal)
		if !patient {
			signal.Stop(signals)
		}
		cancel(signalled(s))
	}()
	return ctx
}
