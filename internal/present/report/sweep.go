package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
	"swe-da/internal/run/sweep"
)

type sweepPlot struct{ *sweep.Table }

// SweepPlot is an SVG that plots the score against the first key, in a panel for each setting of the
// others. Where no key varies it plots the score against the seed.
func SweepPlot(table *sweep.Table) []byte {
	t := sweepPlot{table}
	if len(t.Plan.Axes) == 0 {
		return t.seedPlot().SVG()
	}
	panels := len(t.Rows) / len(t.Plan.Axes[0].Values)
	plots := make([]figure.Plot, panels)
	for panel := range plots {
		var rows []sweep.Row
		for i := panel; i < len(t.Rows); i += panels {
			rows = append(rows, t.Rows[i])
		}
		plots[panel] = t.panel(rows)
	}
	return figure.Stack(plots...)
}

func (t sweepPlot) seedPlot() figure.Plot {
	plot := figure.Plot{Title: t.Title, X: figure.Axis{Label: "seed", Whole: true}}
	row := t.Rows[0]
	for _, run := range t.plottedRuns(t.Rows) {
		series := t.newSeries(run, t.Rows, figure.Points)
		for i, score := range row.Cell(run).Scores {
			series.X, series.Y = append(series.X, float64(row.Seeds[i])), append(series.Y, gap(score))
		}
		plot.Series = append(plot.Series, series)
	}
	plot.Y = t.scoreAxis(plot.Series)
	return plot
}

// panel plots rows that differ only in the first key.
func (t sweepPlot) panel(rows []sweep.Row) figure.Plot {
	x, axis := positions(t.Plan.Axes[0])
	plot := figure.Plot{Title: t.Title, X: axis, Width: 760, Height: 420}
	if others := t.Plan.Sets(rows[0].Setting)[len(t.Plan.Axes[0].Keys):]; len(others) > 0 {
		plot.Title = strings.Join(others, ", ")
	}
	if t.Plan.Seeds > 1 {
		plot.X.Label += fmt.Sprintf(" (median and quartiles over %d seeds)", t.Plan.Seeds)
	}
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	for _, run := range t.plottedRuns(rows) {
		series := t.newSeries(run, rows, figure.LinePoints)
		for _, i := range order {
			if cell := rows[i].Cell(run); cell != nil {
				series.X, series.Y = append(series.X, x[i]), append(series.Y, gap(cell.Median))
				series.Low, series.High = append(series.Low, gap(cell.Lower)), append(series.High, gap(cell.Upper))
			}
		}
		plot.Series = append(plot.Series, series)
	}
	plot.Y = t.scoreAxis(plot.Series)
	return plot
}

// newSeries starts a run's series. Its name counts the draws that failed.
func (t sweepPlot) newSeries(run string, rows []sweep.Row, kind figure.Kind) figure.Series {
	series := figure.Series{Name: t.Label(run), Style: run, Kind: kind}
	failures, draws := 0, 0
	for _, row := range rows {
		if cell := row.Cell(run); cell != nil {
			failures, draws = failures+cell.Failed, draws+len(cell.Scores)
		}
	}
	if failures > 0 {
		series.Name += fmt.Sprintf(" (%d of %d failed)", failures, draws)
	}
	return series
}

func (t sweepPlot) scoreAxis(series []figure.Series) figure.Axis {
	var all []float64
	for _, s := range series {
		all = append(all, s.Y...)
	}
	return figure.Axis{Label: t.Score.Label, Log: spansDecades(slices.DeleteFunc(all, math.IsNaN))}
}

// spansDecades reports whether values suit a logarithmic axis.
func spansDecades(values []float64) bool {
	const ratio = 30
	return len(values) > 0 && slices.Min(values) > 0 && slices.Max(values) >= ratio*slices.Min(values)
}

// positions places an axis's values: by their size if all are numbers, else in order.
func positions(a sweep.Axis) ([]float64, figure.Axis) {
	x := make([]float64, len(a.Values))
	for i, values := range a.Values {
		var isNumber bool
		if x[i], isNumber = input.Number(values[0]); !isNumber || slices.Contains(x[:i], x[i]) {
			return inOrder(a)
		}
	}
	return x, figure.Axis{Label: a.Keys[0], Log: spansDecades(x)}
}

func inOrder(a sweep.Axis) ([]float64, figure.Axis) {
	const margin = 0.25
	axis := figure.Axis{Label: strings.Join(a.Keys, ", "), Min: -margin, Max: float64(len(a.Values)-1) + margin}
	var x []float64
	for i, values := range a.Values {
		x = append(x, float64(i))
		axis.Ticks = append(axis.Ticks, figure.Tick{At: float64(i), Label: strings.Join(values, ", ")})
	}
	return x, axis
}

// plottedRuns leaves out a free run that would squeeze the methods' lines together.
func (t sweepPlot) plottedRuns(rows []sweep.Row) []string {
	var free, methods float64
	for _, row := range rows {
		for _, cell := range row.Cells {
			switch {
			case cell.Median == sweep.Failed:
			case cell.Run == results.Free:
				free = max(free, cell.Median)
			default:
				methods = max(methods, cell.Median)
			}
		}
	}
	return slices.DeleteFunc(t.Runs(), func(run string) bool {
		return run == results.Free && methods > 0 && free > 2*methods
	})
}

// gap turns the score of a failure into a gap in the plot.
func gap(score float64) float64 {
	if score == sweep.Failed {
		return math.NaN()
	}
	return score
}
