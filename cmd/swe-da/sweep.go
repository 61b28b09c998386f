package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"swe-da/internal/format/input"
	"swe-da/internal/run/sweep"
	"swe-da/study"
)

func newSweepCommand(f *flags) *cobra.Command {
	var s study.Sweep
	cmd := f.caseCommand(&cobra.Command{
		Use:   "sweep CASE",
		Short: "Repeat a case over settings and noise draws, and compare the methods",
		Long: `Repeat a case over settings and noise draws. For each setting and method it gives the
median and quartiles of a score: as a table, and as sweep.csv and sweep.svg. draws.csv
has every draw. A draw that fails counts as worse than any other, and is named.

Several --vary give every combination. Keys joined by colons change together.
Where a flag is left out, the case's [sweep] table applies.`,
		Example: `  swe-da sweep lorenz63/noise.toml
  swe-da sweep balzano/configA.toml --vary observations.sigma=0.5,1.5 --seeds 5
  swe-da sweep lorenz96/dapper.toml --vary assimilation.window:assimilation.state.variance=0.2:0.2,0.4:0.1`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.sweep(cmd, args[0], s) },
	})
	cmd.Flag("out").Usage = "write the results to `DIR` (default out/<case name>-sweep)"
	set := cmd.Flags()
	set.StringArrayVar(&s.Vary, "vary", nil, "give a key each of these values, as `KEY=A,B,C`; may be repeated")
	set.IntVar(&s.Seeds, "seeds", 0, "run each setting with `N` seeds, counting on from truth.seed (default 1)")
	set.StringVar(&s.Score, "score", "", "compare the score `NAME`: "+strings.Join(sweep.ScoreNames(), ", ")+" (default rmse in a twin)")
	_ = cmd.RegisterFlagCompletionFunc("score", cobra.FixedCompletions(sweep.ScoreNames(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return cmd
}

func (f *flags) sweep(cmd *cobra.Command, path string, s study.Sweep) error {
	if cmd.Flags().Changed("seeds") && s.Seeds < 1 {
		return &input.Error{Problem: fmt.Sprintf("--seeds is %d", s.Seeds), Fix: "give at least 1"}
	}
	p := newProgress(cmd.ErrOrStderr(), f.quiet)
	defer p.finish()
	c, o, err := f.prepare(cmd.Context(), path, p)
	if err != nil {
		return err
	}
	if size := f.job.Group.Size(); size > 1 {
		p.warn(fmt.Sprintf("a sweep is not spread over ranks, so the first of the %d runs it alone; run one process, whose threads take a draw each", size))
	}
	// A sweep that lies where a run's results go, as those of release 0.1.0 do, goes on there.
	if own := o.Out + "-sweep"; f.out == "" && (!f.resume || sweep.HeldIn(own) || !sweep.HeldIn(o.Out)) {
		o.Out = own
	}
	var table strings.Builder
	err = c.Sweep(cmd.Context(), &table, s, o)
	p.finish()
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before the end; add --resume to keep the draws that are done")
	}
	if fmt.Fprint(cmd.OutOrStdout(), &table); err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "\nThe results are in %s: sweep.svg, sweep.csv and draws.csv.\n", o.Out)
	}
	return err
}
