package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
	"swe-da/internal/run/score"
)

// namedPlot is a plot that can be saved under its name.
type namedPlot struct {
	Name string
	Plot figure.Plot
}

// lorenzPlots returns those of the plots "bound", "rmse" and "bias" that r has data for.
func lorenzPlots(r *results.Results) []namedPlot {
	rmse := withBackground(r, "Error against time", "RMSE", results.AnalysisRMSE, results.BackgroundRMSE)
	rmse.Y.Log = true
	bias := withBackground(r, "Normalised bias", "Bias", results.AnalysisBias, results.BackgroundBias)
	bias.Series = slices.DeleteFunc(bias.Series, func(s figure.Series) bool { return s.Style == results.Free })
	return slices.DeleteFunc([]namedPlot{{"bound", boundPlot(r.Bounds)}, {"rmse", rmse}, {"bias", bias}},
		func(p namedPlot) bool { return len(p.Plot.Series) == 0 })
}

// boundPlot counts the bounds by their logarithms, since they span many decades.
func boundPlot(bounds []float64) figure.Plot {
	p := figure.Plot{Title: "The variance bound", X: figure.Axis{Label: withUnit("Least background variance", "")},
		Y: figure.Axis{Label: "Draws (count)", Whole: true}}
	var logs []float64
	for _, x := range bounds {
		logs = append(logs, math.Log10(x))
	}
	bars := figure.Histogram("", logs)
	if len(bars.X) == 0 {
		return p
	}
	p.Series = []figure.Series{bars}
	p.X.Min, p.X.Max = math.Floor(bars.X[0]-0.25), math.Ceil(bars.X[len(bars.X)-1]+0.25)
	for e := p.X.Min; e <= p.X.Max; e += math.Ceil((p.X.Max - p.X.Min) / 10) {
		p.X.Ticks = append(p.X.Ticks, figure.Tick{At: e, Label: plain(math.Pow(10, e))})
	}
	mean, median := stat.Mean(bounds, nil), score.SampleOf(bounds).Median()
	p.Rules = []figure.Rule{{Name: "median " + figures(median, 3), At: math.Log10(median), Vertical: true},
		{Name: "mean " + figures(mean, 3), At: math.Log10(mean), Vertical: true}}
	return p
}

// withBackground draws the analyses' curves over faint ones for their backgrounds.
func withBackground(r *results.Results, title, y, analysis, background string) figure.Plot {
	p := curvePlot(r, title, withUnit(y, ""), analysis)
	for _, s := range curvePlot(r, "", "", background).Series {
		s.Name, s.Faint = s.Name+" background", true
		p.Series = append(p.Series, s)
	}
	return p
}

// apart gives the backgrounds of such a plot one of their own, on the same axes.
func apart(p figure.Plot) []figure.Plot {
	plots := []figure.Plot{p, p}
	for i, part := range []string{": analysis", ": background"} {
		plots[i].Title, plots[i].Series = p.Title+part, nil
	}
	for _, s := range p.Series {
		i := 0
		if s.Faint {
			i, s.Name, s.Faint = 1, runNames[s.Style], false
		}
		plots[i].Series = append(plots[i].Series, s)
	}
	if len(plots[1].Series) == 0 {
		return []figure.Plot{p}
	}
	figure.ShareAxes(plots)
	return plots
}

func lorenzSections(r *results.Results) []section {
	scores := section{ID: "scores", Title: "Scores"}
	if t := lorenzTable(r); len(t.Rows) > 0 {
		scores.add(block{Table: t, Text: "RMSE is the time mean of each step's RMSE over all components. The background is a window's forecast, before its observations were used. Bias is the mean error of the components, over the standard deviation of the truth."})
	}
	bound := section{ID: "bound", Title: "Variance bound"}
	for _, p := range lorenzPlots(r) {
		if p.Name != "bound" {
			scores.add(block{Figures: drawn(apart(p.Plot)...)})
			continue
		}
		mean, median := stat.Mean(r.Bounds, nil), score.SampleOf(r.Bounds).Median()
		bound.add(block{Figures: drawn(p.Plot), Text: "The least background variance that the bound allows, from " + count(len(r.Bounds), "random start") +
			". Its median is " + figures(median, 3) + " and its mean " + figures(mean, 3) + "."})
	}
	return []section{bound, scores, componentSection(r), wholeStateSection(r), minimiserSection(r), spreadSection(r), caseSection(r)}
}

func lorenzTable(r *results.Results) *table {
	t := &table{Head: append([]cell{words("Run")}, cells("RMSE", "Background RMSE", "Peak bias", "Peak background bias", "Time (s)")...)}
	for _, run := range scored(r) {
		more := run.Lorenz.OrNaN()
		t.Rows = append(t.Rows, append([]cell{words(label(run))}, cells(fixed(run.Total.OrNaN().RMSE, 3),
			fixed(more.BackgroundRMSE, 3), fixed(more.PeakBias, 3), fixed(more.PeakBackgroundBias, 3), seconds(run))...))
	}
	return t
}
