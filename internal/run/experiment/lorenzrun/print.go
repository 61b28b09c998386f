package lorenzrun

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// A column of the score table gives a run's entry, or "" where it has none.
type column struct {
	heading string
	entry   func(*results.Run) string
}

var columns = []column{
	{"RMSE", func(r *results.Run) string { return entry(r.Total, func(s *results.Score) float64 { return s.RMSE }) }},
	{"misfit", func(r *results.Run) string { return entry(r.Total, func(s *results.Score) float64 { return s.Misfit }) }},
	{"background RMSE", func(r *results.Run) string {
		return entry(r.Lorenz, func(s *results.LorenzScore) float64 { return s.BackgroundRMSE })
	}},
	{"peak bias", func(r *results.Run) string {
		return entry(r.Lorenz, func(s *results.LorenzScore) float64 { return s.PeakBias })
	}},
	{"forecast RMSE", func(r *results.Run) string {
		return entry(r.Forecast, func(s *results.Score) float64 { return s.RMSE })
	}},
	{"RMSE against observations", func(r *results.Run) string {
		if rmse, ok := score.Pool(r.Stations, false); ok && r.Total == nil {
			return fmt.Sprintf("%.4f", rmse)
		}
		return ""
	}},
	{"seconds", func(r *results.Run) string { return fmt.Sprintf("%.3f", r.Seconds) }},
	{"status", func(r *results.Run) string {
		if r.Status == results.Finished {
			return ""
		}
		return fmt.Sprintf("%s at t = %g", r.Status, r.Reached)
	}},
}

func entry[T results.Score | results.LorenzScore](s *T, pick func(*T) float64) string {
	if s == nil {
		return ""
	}
	if value := pick(s); value >= 1e6 {
		return fmt.Sprintf("%.4g", value)
	}
	return fmt.Sprintf("%.4f", pick(s))
}

// Print writes the score table, and the variance bound where there is one.
func Print(w io.Writer, r *results.Results) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\n", r.Title)
	if len(r.Bounds) > 0 {
		sorted := slices.Sorted(slices.Values(r.Bounds))
		fmt.Fprintf(&b, "The variance bound over %d starts: mean %.4g, median %.4g, from %.4g to %.4g.\n\n",
			len(sorted), stat.Mean(sorted, nil), median(sorted), sorted[0], sorted[len(sorted)-1])
	}
	runs := slices.DeleteFunc(slices.Clone(r.Runs), func(run *results.Run) bool {
		return run.Name == results.Truth && run.Status == results.Finished
	})
	used := slices.DeleteFunc(slices.Clone(columns), func(c column) bool {
		return !slices.ContainsFunc(runs, func(run *results.Run) bool { return c.entry(run) != "" })
	})
	table := tabwriter.NewWriter(&b, 0, 0, 3, ' ', 0)
	fmt.Fprint(table, "run")
	for _, c := range used {
		fmt.Fprint(table, "\t", c.heading)
	}
	for _, run := range runs {
		fmt.Fprint(table, "\n", run.Name)
		for _, c := range used {
			fmt.Fprint(table, "\t", cmp.Or(c.entry(run), "-"))
		}
	}
	fmt.Fprintln(table)
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func median(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }
