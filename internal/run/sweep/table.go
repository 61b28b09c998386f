package sweep

import (
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// Failed is the score of a draw that has none.
var Failed = math.Inf(1)

// Table is a finished sweep.
type Table struct {
	Title string
	Plan  Plan
	Score Score
	Rows  []Row // one for each setting
}

// Row is one setting.
type Row struct {
	Setting Setting
	Seeds   []int
	Cells   []Cell // one for each run
}

// Cell is one run of one setting, over all the seeds.
type Cell struct {
	Run      string
	Outcomes []Outcome // by seed
	Scores   []float64 // by seed
	// A draw that failed ranks after every other, so a statistic that falls on one is Failed.
	Min, Lower, Median, Upper, Max float64 // Lower and Upper are the quartiles
	// Finished is the median of the draws that did not fail.
	Finished float64
	// Failed and Unconverged count draws. Lowest counts those in which no other
	// method scored lower.
	Failed, Unconverged, Lowest int
}

func newRow(setting Setting, seeds []int, draws []Draw, runs []string, by Score) Row {
	row := Row{Setting: setting, Seeds: seeds}
	for _, run := range runs {
		cell := Cell{Run: run}
		for _, draw := range draws {
			outcome, value := draw.outcome(run, by)
			cell.Outcomes, cell.Scores = append(cell.Outcomes, outcome), append(cell.Scores, value)
			if outcome.Failure != "" {
				cell.Failed++
			} else if len(outcome.Unconverged) > 0 {
				cell.Unconverged++
			}
		}
		s := score.SampleOf(cell.Scores)
		cell.Min, cell.Lower, cell.Median, cell.Upper, cell.Max, cell.Finished = s[0], s.Quantile(0.25), s.Median(), s.Quantile(0.75), s[len(s)-1], Failed
		if cell.Failed < len(draws) {
			cell.Finished = s[:len(s)-cell.Failed].Median()
		}
		row.Cells = append(row.Cells, cell)
	}
	row.countLowest()
	return row
}

func (r Row) countLowest() {
	for seed := range r.Seeds {
		lowest := Failed
		for _, cell := range r.Cells {
			if cell.Run != results.Free {
				lowest = min(lowest, cell.Scores[seed])
			}
		}
		for i, cell := range r.Cells {
			if cell.Run != results.Free && lowest != Failed && cell.Scores[seed] == lowest {
				r.Cells[i].Lowest++
			}
		}
	}
}

// Cell returns the named run's cell, or nil.
func (r Row) Cell(run string) *Cell {
	for i := range r.Cells {
		if r.Cells[i].Run == run {
			return &r.Cells[i]
		}
	}
	return nil
}

// Label is a run's name in headings.
func (t *Table) Label(run string) string {
	if t.Score.Name == "bound" {
		return "bound"
	}
	return run
}

// Runs lists the runs of all rows, which differ where the methods vary.
func (t *Table) Runs() []string {
	var names []string
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			if !slices.Contains(names, cell.Run) {
				names = append(names, cell.Run)
			}
		}
	}
	return names
}

// AllFailed reports whether the table holds no score at all.
func (t *Table) AllFailed() bool {
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			if cell.Min != Failed {
				return false
			}
		}
	}
	return true
}
