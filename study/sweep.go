package study

import (
	"context"
	"errors"
	"io"

	"swe-da/internal/present/report"
	"swe-da/internal/present/terminal"
	"swe-da/internal/run/sweep"
	"swe-da/internal/setup/experiment"
)

// Sweep says what to repeat a case over. The case's [sweep] table fills in what is zero.
type Sweep struct {
	Vary  []string // each KEY=A,B,C, as for --vary
	Seeds int      // how many noise draws at each setting
	Score string   // by which the runs are compared
}

// Sweep repeats the case, one draw on each thread, and writes a table of the
// scores to w. A draw that fails is part of the table; only if all do is it an error.
func (c *Case) Sweep(ctx context.Context, w io.Writer, s Sweep, o Options) error {
	table, err := sweep.Run(ctx, c.c, sweep.Options{Sweep: experiment.Sweep(s), Options: o.driver(), Plot: report.SweepPlot})
	if table == nil {
		return err
	}
	if err = errors.Join(err, terminal.PrintSweep(w, table)); err == nil && table.AllFailed() {
		return errors.New("every run of the sweep failed")
	}
	return err
}
