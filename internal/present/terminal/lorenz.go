package terminal

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

var lorenzHeadings = []string{"run", "RMSE", "misfit", "background RMSE", "peak bias", "forecast RMSE", "RMSE against observations", "seconds", "status"}

// lorenzRow has an empty cell for each figure that the run lacks.
func lorenzRow(run *results.Run) []string {
	total, more, observed := run.Total.OrNaN(), run.Lorenz.OrNaN(), math.NaN()
	if run.Total == nil {
		observed, _ = score.Pool(run.Stations, false)
	}
	status := ""
	if run.Status != results.Finished {
		status = fmt.Sprintf("%s at t = %g", run.Status, run.Reached)
	}
	scores := figures(total.RMSE, total.Misfit, more.BackgroundRMSE, more.PeakBias, run.Forecast.OrNaN().RMSE, observed)
	return slices.Concat([]string{run.Name}, scores, []string{fmt.Sprintf("%.3f", run.Seconds), status})
}

// printLorenz writes the score table, and the variance bound where there is one.
func printLorenz(w io.Writer, r *results.Results) {
	fmt.Fprintln(w)
	if bounds := score.SampleOf(r.Bounds); len(bounds) > 0 {
		fmt.Fprintf(w, "The variance bound over %d starts: mean %.4g, median %.4g, from %.4g to %.4g.\n\n",
			len(bounds), stat.Mean(bounds, nil), bounds.Median(), bounds[0], bounds[len(bounds)-1])
	}
	all := [][]string{lorenzHeadings}
	for _, run := range r.Runs {
		if run.Name != results.Truth || run.Status != results.Finished {
			all = append(all, lorenzRow(run))
		}
	}
	shown := make([][]string, len(all))
	for column := range lorenzHeadings {
		if slices.ContainsFunc(all[1:], func(row []string) bool { return row[column] != "" }) {
			for i, row := range all {
				shown[i] = append(shown[i], cmp.Or(row[column], "-"))
			}
		}
	}
	align(w, 3, shown)
}
