package study

import (
	"io"
	"path/filepath"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/present/report"
	"swe-da/internal/present/terminal"
	"swe-da/internal/run/score"
)

// Results is what a case came to. Times are in seconds from the start, and values
// in SI units. A figure that a run does not have is NaN.
type Results struct {
	Runs     []*Run // "truth" in a twin experiment, "free", then one for each method
	Warnings []string
	Report   string // the path of report.html, where one is asked for

	all *results.Results
}

// Run is the truth, the free run or one method's analysis.
type Run struct {
	Name     string
	Finished bool
	// TruthRMSE is over the whole state, against a twin's truth. FitRMSE is against
	// the observations at the assimilated stations, and HoldoutRMSE at the others.
	TruthRMSE, FitRMSE, HoldoutRMSE float64
	// Coverage is the share of the held-out observations that lie within the 90% band.
	Coverage  float64
	Estimates []Estimate

	// Times are the output times, and Series has the observed quantity at each
	// station by name. Both are empty where Resume found the results complete.
	Times  []float64
	Series map[string][]float64
}

// Estimate is a number that a method estimated, or the mean over the nodes of a field.
type Estimate struct {
	Control    string // the table under [assimilation], such as "friction"
	Name, Unit string
	Prior      float64
	Value      float64
	Deviation  float64 // the standard deviation of Value; of a field, its mean over the nodes
}

func newResults(all *results.Results, reported bool, out string) *Results {
	r := &Results{Warnings: all.Warnings, all: all}
	if reported && out != "" {
		r.Report = filepath.Join(out, report.FileName)
	}
	for _, from := range all.Runs {
		run := &Run{Name: from.Name, Finished: from.Status == results.Finished, TruthRMSE: from.Total.OrNaN().RMSE, Times: from.Times, Series: map[string][]float64{}}
		run.FitRMSE, _ = score.Pool(from.Stations, false)
		run.HoldoutRMSE, _ = score.Pool(from.Stations, true)
		run.Coverage = from.Holdout.Share()
		for i, series := range from.Series {
			run.Series[all.Stations[i].Name] = series.Values
		}
		for _, f := range from.Fields {
			run.Estimates = append(run.Estimates, Estimate{f.Control, f.Name, f.Unit, f.PriorMean, f.Mean, f.MeanDeviation})
		}
		for _, e := range from.Estimates {
			run.Estimates = append(run.Estimates, Estimate{e.Control, e.Name, e.Unit, e.Prior, e.Value, e.Deviation})
		}
		r.Runs = append(r.Runs, run)
	}
	return r
}

// Run returns the run of that name, or nil.
func (r *Results) Run(name string) *Run {
	if i := slices.IndexFunc(r.Runs, func(run *Run) bool { return run.Name == name }); i >= 0 {
		return r.Runs[i]
	}
	return nil
}

// Print writes the results for a reader, as the command does.
func (r *Results) Print(w io.Writer) error { return terminal.Print(w, r.all) }

// WriteSummary writes every score and estimate, in the format of summary.json.
func (r *Results) WriteSummary(w io.Writer) error { return r.all.WriteSummary(w) }
