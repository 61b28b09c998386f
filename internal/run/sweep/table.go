package sweep

import (
	"slices"

	"swe-da/internal/format/results"
)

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
	Scores   []float64 // by seed; +Inf where the draw failed
	Spread
	// Finished is the median of the draws that did not fail.
	Finished float64
	// Failed and Unconverged count draws. Lowest counts those in which no other
	// method scored lower.
	Failed, Unconverged, Lowest int
}

func newRow(setting Setting, seeds []int, draws []Draw, runs []string, score Score) Row {
	row := Row{Setting: setting, Seeds: seeds}
	for _, run := range runs {
		cell := Cell{Run: run}
		for _, draw := range draws {
			outcome, value := draw.outcome(run, score)
			cell.Outcomes, cell.Scores = append(cell.Outcomes, outcome), append(cell.Scores, value)
			if outcome.Failure != "" {
				cell.Failed++
			} else if len(outcome.Unconverged) > 0 {
				cell.Unconverged++
			}
		}
		cell.Spread, cell.Finished = spreadOf(cell.Scores), failed
		if cell.Failed < len(draws) {
			cell.Finished = spreadOf(slices.DeleteFunc(slices.Clone(cell.Scores), func(s float64) bool { return s == failed })).Median
		}
		row.Cells = append(row.Cells, cell)
	}
	row.countLowest()
	return row
}

func (r Row) countLowest() {
	for seed := range r.Seeds {
		lowest := failed
		for _, cell := range r.Cells {
			if cell.Run != results.Free {
				lowest = min(lowest, cell.Scores[seed])
			}
		}
		for i, cell := range r.Cells {
			if cell.Run != results.Free && lowest != failed && cell.Scores[seed] == lowest {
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

// runs lists the runs of all rows, which differ where the methods vary.
func (t *Table) runs() []string {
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
			if cell.Min != failed {
				return false
			}
		}
	}
	return true
}
