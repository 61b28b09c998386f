package report

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

func minimiserSection(r *results.Results) section {
	s := section{ID: "minimiser", Title: "Minimiser"}
	descent := figure.Plot{Title: "Cost against iteration", X: figure.Axis{Label: "Iteration (count)", Whole: true},
		Y: figure.Axis{Label: "Cost ÷ initial cost (ratio)"}}
	summary := &table{Head: append([]cell{words("Method")}, cells("Windows", "Converged", "Mean iterations", "Most iterations", "Time (s)")...)}
	problems := &table{Head: []cell{words("Method"), words("Window from"), words("Why it did not converge")}}
	for _, run := range methods(r) {
		if len(run.Windows) == 0 {
			continue
		}
		descent.Series = append(descent.Series, linesOf(run, relativeCosts(run.Windows), 0)...)
		summary.Rows = append(summary.Rows, minimiserRow(run))
		for _, w := range run.Windows {
			if !w.Converged {
				problems.Rows = append(problems.Rows, []cell{words(label(run)), words(moment(r, w.Start)), words(w.Problem)})
			}
		}
	}
	if len(summary.Rows) == 0 {
		return s
	}
	lowest := 1.0
	for _, line := range descent.Series {
		lowest = min(lowest, slices.Min(slices.Concat(line.Y, line.Low)))
	}
	descent.Y.Log = lowest > 0 && lowest < 0.05 // a data-consistent cost can be negative
	s.add(block{Figures: drawn(descent, windowCosts(r)),
		Text: linesText(r) + " 4D-Var's final cost should be near ½ (the dashed line) for each observation if the noise and the prior are as stated. Each method has its own cost, and a data-consistent one can be negative, so a lower line does not mean a better method."},
		block{Table: summary})
	if len(problems.Rows) > 0 {
		s.add(tableBlock(problems, "windows that did not converge"))
	}
	return s
}

func minimiserRow(run *results.Run) []cell {
	var converged, sum, most int
	for _, w := range run.Windows {
		if w.Converged {
			converged++
		}
		sum, most = sum+w.Iterations, max(most, w.Iterations)
	}
	n := len(run.Windows)
	return append([]cell{words(label(run))},
		cells(grouped(n), grouped(converged), fixed(float64(sum)/float64(n), 1), grouped(most), seconds(run))...)
}

// relativeCosts gives each window's costs over its first. Among many windows,
// one that ends early stays at its last, so that the median is over them all.
func relativeCosts(windows []results.Window) (rows [][]float64) {
	longest := 0
	for _, w := range windows {
		if len(windows) > fewWindows {
			longest = max(longest, len(w.Costs))
		}
	}
	for _, w := range windows {
		if len(w.Costs) > 0 && w.Costs[0] > 0 {
			row := make([]float64, max(longest, len(w.Costs)))
			for i := range row {
				row[i] = w.Costs[min(i, len(w.Costs)-1)] / w.Costs[0]
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// fewWindows is how many can each have a line of their own.
const fewWindows = 8

func linesText(r *results.Results) string {
	if slices.ContainsFunc(r.Runs, func(run *results.Run) bool { return len(run.Windows) > fewWindows }) {
		return "A line with a band is the median over the windows, and the band holds 80% of them."
	}
	return "Each window has a line of its own."
}

// linesOf draws rows of values, one for each of a run's windows, from x = first.
func linesOf(run *results.Run, rows [][]float64, first int) (lines []figure.Series) {
	if len(run.Windows) > fewWindows && len(rows) > 0 {
		return []figure.Series{spreadOf(run, rows, first)}
	}
	for _, row := range rows {
		lines = append(lines, spreadOf(run, [][]float64{row}, first))
	}
	return lines
}

// spreadOf draws the median of each column of the rows, with a band from its
// first to its last decile. The first column is at x = first.
func spreadOf(run *results.Run, rows [][]float64, first int) figure.Series {
	s := runLine(run, nil, nil)
	for i := 0; ; i++ {
		var column []float64
		for _, row := range rows {
			if i < len(row) {
				column = append(column, row[i])
			}
		}
		if len(column) == 0 {
			break
		}
		slices.Sort(column)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, column, nil) }
		s.X, s.Y = append(s.X, float64(first+i)), append(s.Y, quantile(0.5))
		if len(rows) > 1 {
			s.Low, s.High = append(s.Low, quantile(0.1)), append(s.High, quantile(0.9))
		}
	}
	return marked(s)
}

// marked shows the points of a short line.
func marked(s figure.Series) figure.Series {
	if len(s.X) <= 30 {
		s.Kind = figure.LinePoints
	}
	return s
}

// byWindow is a value for each of a run's windows, at the window's middle.
func byWindow(run *results.Run, value func(results.Window) float64) figure.Series {
	s := runLine(run, nil, nil)
	for _, w := range run.Windows {
		s.X, s.Y = append(s.X, (w.Start+w.End)/2), append(s.Y, value(w))
	}
	return marked(s)
}

func windowCosts(r *results.Results) figure.Plot {
	p := timePlot(r, "Final cost of each window", "Cost ÷ observations (ratio)")
	p.Y.Zero = true
	p.Rules = append(p.Rules, figure.Rule{At: 0.5})
	for _, run := range methods(r) {
		p.Series = append(p.Series, byWindow(run, func(w results.Window) float64 { return w.CostFinal / float64(w.Observations) }))
	}
	return p
}
