package main

import (
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"swe-da/internal/numeric/mpi"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/run/driver"
)

// abortOnPanic, deferred, ends the whole job, whose other ranks would wait for this one.
func abortOnPanic(job *mpi.Job, stderr io.Writer) {
	if failure := recover(); failure != nil {
		fmt.Fprintf(stderr, "swe-da: panic on rank %d: %v\n\n%s", job.Group.Rank(), failure, debug.Stack())
		job.Abort(exitFailed)
	}
}

// unjoined tells of a launcher's tasks that do not share their work.
func unjoined(job *mpi.Job) string {
	why, fix := "this build has no MPI", "build with -tags mpi"
	if mpi.Linked {
		why, fix = "their launcher is not that of this build's MPI", "use that MPI's own mpirun, or give srun --mpi=pmix or --mpi=pmi2"
	}
	return fmt.Sprintf("%d tasks were started, but %s, so each runs on its own and needs its own --out; to share one run among them, %s", job.Tasks, why, fix)
}

// sameCommand refuses ranks that were not all given one command line.
func sameCommand(g *ranks.Group, args []string) error {
	line := strings.Join(args, " ")
	if g.Any(line != ranks.ShareText(g, line)) {
		return fmt.Errorf("the %d ranks share one run, but their command lines differ; for separate runs use a build without -tags mpi", g.Size())
	}
	return nil
}

// onFirstRank has the first rank carry out a command alone, and those under it.
func onFirstRank(cmd *cobra.Command) *cobra.Command {
	for _, child := range cmd.Commands() {
		onFirstRank(child)
	}
	if do := cmd.RunE; do != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			return driver.Alone(cmd.Context(), func(ctx context.Context) error {
				cmd.SetContext(ctx)
				return do(cmd, args)
			})
		}
	}
	return cmd
}
