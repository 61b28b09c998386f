package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"swe-da/internal/format/input"
	"swe-da/internal/run/driver"
	"swe-da/internal/setup/experiment"
	"swe-da/study"
)

func newRunCommand(f *flags) *cobra.Command {
	return f.caseCommand(&cobra.Command{
		Use:   "run CASE",
		Short: "Run a whole case: the truth if it has one, the free run and each method",
		Example: `  swe-da run balzano/configA.toml
  swe-da run balzano/configA.toml --set observations.sigma=0.5 --out out/precise
  swe-da run balzano/configA.toml --set time.duration=8d --resume`,
		RunE: f.compute((*study.Case).Run),
	})
}

func newSimulateCommand(f *flags) *cobra.Command {
	return f.caseCommand(&cobra.Command{
		Use:     "simulate CASE",
		Short:   "Run the model alone, unbroken, as the run \"free\"",
		Example: "  swe-da simulate balzano/configA.toml --set physics.friction.n=0.03",
		RunE:    f.compute((*study.Case).Simulate),
	})
}

func newCheckCommand(f *flags) *cobra.Command {
	var ranks int
	cmd := f.examine(&cobra.Command{
		Use:     "check CASE",
		Short:   "Read every input, say what it holds and what looks wrong, and estimate the cost",
		Example: "  swe-da check coast.toml --ranks 256",
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("ranks") {
				ranks = f.job.Group.Size()
			} else if ranks < 1 {
				return &input.Error{Problem: fmt.Sprintf("--ranks is %d", ranks), Fix: "give at least 1"}
			}
			c, err := experiment.Load(args[0], f.sets...)
			if err != nil {
				return err
			}
			return driver.Check(cmd.OutOrStdout(), c, ranks, newProgress(cmd.ErrOrStderr(), true).warn)
		},
	})
	cmd.Flags().IntVar(&ranks, "ranks", 0, "estimate the memory of each of `N` MPI ranks (default as many as were started)")
	return cmd
}

func newGradCheckCommand(f *flags) *cobra.Command {
	return f.examine(&cobra.Command{
		Use:   "gradcheck CASE",
		Short: "Test the adjoint on the first window, for every control and method",
		RunE: func(cmd *cobra.Command, args []string) error {
			c, o, err := f.prepare(cmd.Context(), args[0], newProgress(cmd.ErrOrStderr(), true))
			if err != nil {
				return err
			}
			return c.GradCheck(cmd.Context(), cmd.OutOrStdout(), o)
		},
	})
}

// examine completes a command that writes no files. It takes the flags of run
// all the same, so that a command line can be tried by changing one word.
func (f *flags) examine(cmd *cobra.Command) *cobra.Command {
	f.caseCommand(cmd)
	cmd.Flag("out").Hidden, cmd.Flag("resume").Hidden = true, true
	return cmd
}

type computation func(*study.Case, context.Context, study.Options) (*study.Results, error)

// compute makes a command's action of a computation. Results are printed
// whether or not it reached the end.
func (f *flags) compute(do computation) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		p := newProgress(cmd.ErrOrStderr(), f.quiet)
		defer p.finish()
		c, o, err := f.prepare(cmd.Context(), args[0], p)
		if err != nil {
			return err
		}
		r, err := do(c, cmd.Context(), o)
		p.finish()
		if r == nil {
			return err
		}
		w := cmd.OutOrStdout()
		if err := errors.Join(err, r.Print(w)); err != nil {
			return err
		}
		if r.Report != "" {
			fmt.Fprintf(w, "\nThe results are in %s. Open %s to see them.\n", o.Out, r.Report)
		} else {
			fmt.Fprintf(w, "\nThe results are in %s.\n", o.Out)
		}
		return nil
	}
}
