package sweep

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"swe-da/internal/format/input"
)

// writeSummary writes a line for each setting and run.
func (t *Table) writeSummary(w io.Writer) error {
	lines := [][]string{append(t.Plan.Keys(), "run", "score", "median", "lower_quartile", "upper_quartile",
		"min", "max", "median_of_finished", "seeds", "failed", "unconverged", "lowest")}
	for _, row := range t.Rows {
		for _, c := range row.Cells {
			lines = append(lines, append(row.Setting.cells(), t.Label(c.Run), t.Score.Name,
				full(c.Median), full(c.Lower), full(c.Upper), full(c.Min), full(c.Max), full(c.Finished),
				strconv.Itoa(len(row.Seeds)), strconv.Itoa(c.Failed), strconv.Itoa(c.Unconverged), strconv.Itoa(c.Lowest)))
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// writeDraws writes a line for each setting, run and seed.
func (t *Table) writeDraws(w io.Writer) error {
	lines := [][]string{append(t.Plan.Keys(), "run", "seed", t.Score.Name, "status", "windows", "unconverged_windows", "problem")}
	for _, row := range t.Rows {
		for _, c := range row.Cells {
			for i, o := range c.Outcomes {
				lines = append(lines, append(row.Setting.cells(), t.Label(c.Run), strconv.Itoa(row.Seeds[i]),
					full(c.Scores[i]), o.status(), strconv.Itoa(o.Windows), strconv.Itoa(len(o.Unconverged)),
					input.Escape(o.Trouble(len(o.Unconverged)))))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func (o Outcome) status() string {
	switch {
	case o.Failure != "":
		return "failed"
	case len(o.Unconverged) > 0:
		return "unconverged"
	}
	return "finished"
}

// cells gives the values so that a spreadsheet takes none for a formula.
func (s Setting) cells() []string {
	cells := slices.Clone(s)
	for i, value := range cells {
		if _, isNumber := input.Number(value); !isNumber {
			cells[i] = input.Escape(value)
		}
	}
	return cells
}

// full gives a score with all its digits.
func full(score float64) string {
	if math.IsInf(score, 0) {
		return "failed"
	}
	return strconv.FormatFloat(score, 'g', -1, 64)
}
