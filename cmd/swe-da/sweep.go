package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"swe-da/internal/format/input"
	"swe-da/internal/run/experiment"
	"swe-da/internal/run/sweep"
)

func newSweepCommand(f *flags) *cobra.Command {
	var s sweep.Options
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
	set := cmd.Flags()
	set.StringArrayVar(&s.Vary, "vary", nil, "give a key each of these values, as `KEY=A,B,C`; may be repeated")
	set.IntVar(&s.Seeds, "seeds", 0, "run each setting with `N` seeds, counting on from truth.seed (default 1)")
	set.StringVar(&s.Score, "score", "", "compare the score `NAME`: "+strings.Join(sweep.ScoreNames(), ", ")+" (default rmse in a twin)")
	_ = cmd.RegisterFlagCompletionFunc("score", cobra.FixedCompletions(sweep.ScoreNames(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return cmd
}

func (f *flags) sweep(cmd *cobra.Command, path string, s sweep.Options) error {
	if cmd.Flags().Changed("seeds") && s.Seeds < 1 {
		return &input.Error{Problem: fmt.Sprintf("--seeds is %d", s.Seeds), Fix: "give at least 1"}
	}
	c, err := f.load(path)
	if err != nil {
		return err
	}
	p := newProgress(cmd.ErrOrStderr(), f.quiet)
	o := f.options(c, p)
	table, err := experiment.Sweep(cmd.Context(), c, s, o)
	p.finish()
	if errors.Is(err, context.Canceled) {
		return errors.New("stopped before the end; add --resume to keep the draws that are done")
	}
	if table == nil {
		return err
	}
	if err := errors.Join(err, table.Print(cmd.OutOrStdout())); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nThe results are in %s: sweep.svg, sweep.csv and draws.csv.\n", o.Out)
	if table.AllFailed() {
		return errors.New("every run of the sweep failed")
	}
	return nil
}
