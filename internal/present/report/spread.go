package report

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

// leastEigenvalue keeps rounding errors from stretching the logarithmic axis.
const leastEigenvalue = 1e-6

func spreadSection(r *results.Results) section {
	s := section{ID: "spread", Title: "Predicted spread"}
	spectrum := figure.Plot{Title: "Eigenvalues of L against the noise", X: figure.Axis{Label: "Direction, widest first (rank)", Whole: true},
		Y: figure.Axis{Label: "Variance ÷ noise (ratio)", Log: true}, Rules: []figure.Rule{{Name: "noise", At: 1}}}
	ratio := timePlot(r, "E(r) of each window", "E(r) (ratio)")
	ratio.Y.Zero, ratio.Rules = true, append(ratio.Rules, figure.Rule{At: 1})
	summary := &table{Head: append([]cell{words("Method")}, cells("Largest eigenvalue", "Smallest", "Raised to the floor", "Windows with any raised", "Inflation of B")...)}
	for _, run := range methods(r) {
		rows, floor := spectra(run)
		if len(rows) == 0 {
			continue
		}
		spectrum.Series = append(spectrum.Series, linesOf(run, rows, 1)...)
		if floor > 1 && len(spectrum.Rules) == 1 {
			spectrum.Rules = slices.Insert(spectrum.Rules, 0, figure.Rule{Name: "floor", At: floor})
		}
		if line := byWindow(run, expectedRatio); slices.ContainsFunc(line.Y, finite) {
			ratio.Series = append(ratio.Series, line)
		}
		summary.Rows = append(summary.Rows, spreadRow(run))
	}
	if len(summary.Rows) == 0 {
		return s
	}
	b := block{Text: "L is the spread that the prior predicts at the stations. Where an eigenvalue is above the noise, the observations can teach the model something in that direction. The data-consistent methods need that, and raise any below the floor. " + linesText(r)}
	plots := []figure.Plot{spectrum}
	if len(ratio.Series) > 0 {
		plots = append(plots, ratio)
		b.Text += " E(r) is near 1 where the observations lie within the predicted spread."
	}
	b.Figures = drawn(plots...)
	s.add(b, block{Table: summary})
	return s
}

func expectedRatio(w results.Window) float64 {
	if w.Ratio == nil {
		return math.NaN()
	}
	return w.Ratio.Value
}

func spectra(run *results.Run) (rows [][]float64, floor float64) {
	for _, w := range run.Windows {
		if len(w.Eigenvalues) > 0 {
			row := slices.Clone(w.Eigenvalues)
			for i := range row {
				row[i] = max(row[i], leastEigenvalue)
			}
			rows, floor = append(rows, row), w.Floor
		}
	}
	return rows, floor
}

func spreadRow(run *results.Run) []cell {
	low, high := math.Inf(1), math.Inf(-1)
	var raised, windows int
	for _, w := range run.Windows {
		for _, x := range w.Eigenvalues {
			low, high = min(low, x), max(high, x)
		}
		raised, windows = raised+w.RaisedEigenvalues, windows+min(w.RaisedEigenvalues, 1)
	}
	inflation := "none"
	if run.Inflation > 0 {
		inflation = figures(run.Inflation, 3)
	}
	return append([]cell{words(label(run))}, cells(figures(high, 3), figures(max(low, 0), 3), grouped(raised),
		grouped(windows)+" of "+grouped(len(run.Windows)), inflation)...)
}
