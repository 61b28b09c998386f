package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

// maxRows bounds a table. summary.json has every row.
const maxRows = 1000

func scoreSection(r *results.Results) section {
	s := section{ID: "scores", Title: "Scores"}
	if t := truthTable(r); t != nil {
		s.add(block{Heading: "Against the truth", Table: t,
			Text: "RMSE is over every depth (m) and velocity (m/s) in the model. Misfit is the error at the stations as a fraction of the true values there. A day is scored at its end. The lowest RMSE of a row is in bold."})
	}
	if p := curvePlot(r, "Error of the whole state", "RMSE (m and m/s)", ""); len(p.Series) > 0 {
		s.add(block{Figures: drawn(p)})
	}
	if t := stationTable(r); t != nil {
		_, unit := quantity(r)
		text := "RMSE and bias (run minus observed) are in " + unit + ". Skill is Willmott's index of agreement, which is 1 for a perfect match."
		if r.Spinup > 0 {
			text += " The spin-up of " + duration(r.Spinup) + " is left out."
		}
		if anyHeldOut(r) {
			text += " Held-out stations were never assimilated."
		}
		s.add(block{Heading: "Against the observations", Text: text})
		s.add(tableBlock(t, "stations"))
	}
	if t := twinStationTable(r); t != nil {
		s.add(block{Fold: &fold{Summary: "Each station against the truth, which has no noise", Blocks: []block{{Table: t}}}})
	}
	return s
}

// tableBlock shows a table, folded away if it is long and cut off if it is huge.
func tableBlock(t *table, rows string) block {
	b, n := block{Table: t}, len(t.Rows)
	if n > maxRows {
		t.Rows = t.Rows[:maxRows]
		b.Text = fmt.Sprintf("These are the first %s. summary.json has them all.", grouped(maxRows))
	}
	if n <= 30 {
		return b
	}
	return block{Fold: &fold{Summary: "Table of " + grouped(n) + " " + rows, Printed: true, Blocks: []block{b}}}
}

// runTable starts a table with the same columns for each run, after the leading ones.
func runTable(runs []*results.Run, leading []cell, columns ...string) *table {
	t := &table{Groups: []columnGroup{{Span: len(leading)}}, Head: leading}
	for _, run := range runs {
		group := columnGroup{label(run), len(columns), colour(run)}
		if run.Status != results.Finished {
			group.Label += ", unfinished"
		}
		t.Groups = append(t.Groups, group)
		t.Head = append(t.Head, cells(columns...)...)
	}
	return t
}

// markLowest sets in bold the lowest of several runs' values. The first run's
// is in the first of the cells, and each run has as many of them.
func markLowest(row []cell, values []float64) {
	lowest := -1
	for i, x := range values {
		if finite(x) && (lowest < 0 || x < values[lowest]) {
			lowest = i
		}
	}
	if lowest < 0 || len(values) < 2 {
		return
	}
	width := len(row) / len(values)
	for i := range values {
		if row[i*width].Text == row[lowest*width].Text {
			row[i*width].Class = "best"
		}
	}
}

func truthTable(r *results.Results) *table {
	runs := scored(r)
	t := runTable(runs, []cell{words("Day")}, "RMSE", "Misfit")
	add := func(head cell, score func(*results.Run) *results.Score) {
		row, values := []cell{head}, []float64(nil)
		for _, run := range runs {
			s := score(run).OrNaN()
			row, values = append(row, cells(fixed(s.RMSE, 4), fixed(s.Misfit, 4))...), append(values, s.RMSE)
		}
		if slices.ContainsFunc(values, finite) {
			markLowest(row[1:], values)
			t.Rows = append(t.Rows, row)
		}
	}
	var days []results.Day
	for _, run := range runs {
		if len(run.Days) > len(days) {
			days = run.Days
		}
	}
	for i := 0; i < len(days); i += 1 + len(days)/100 {
		add(words(strconv.Itoa(days[i].Day)), func(run *results.Run) *results.Score {
			if i >= len(run.Days) {
				return nil
			}
			return &run.Days[i].Score
		})
	}
	add(cell{Text: "Total", Class: "words total"}, func(run *results.Run) *results.Score { return run.Total })
	add(words("Forecast"), func(run *results.Run) *results.Score { return run.Forecast })
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

func stationTable(r *results.Results) *table {
	runs := scored(r)
	t := runTable(runs, []cell{words("Station"), words("Use"), {Text: "Values"}}, "RMSE", "Bias", "Skill")
	scores := make([]map[string]results.StationScore, len(runs))
	decimals := 3
	for k, run := range runs {
		scores[k] = stationScores(run)
		decimals = max(decimals, min(decimalsFor(pooled(run, false), 2), 6))
	}
	for _, holdout := range []bool{true, false} {
		for i, station := range r.Stations {
			if station.Holdout != holdout {
				continue
			}
			if row := stationRow(station, scores, decimals); row != nil {
				row[0].Link = stationID(i)
				if len(methods(r)) == 0 {
					row[1].Text = "scored"
				}
				t.Rows = append(t.Rows, row)
			}
		}
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

func twinStationTable(r *results.Results) *table {
	runs := scored(r)
	if r.Run(results.Truth) == nil || len(runs) == 0 || len(runs[0].Stations) == 0 {
		return nil
	}
	_, unit := quantity(r)
	columns := []string{withUnit("RMSE", unit)}
	if r.ForecastFrom > 0 {
		columns = append(columns, withUnit("Forecast", unit))
	}
	t := runTable(runs, []cell{words("Station")}, columns...)
	stations := runs[0].Stations[:min(len(runs[0].Stations), maxRows)]
	for _, station := range stations {
		t.Rows = append(t.Rows, []cell{words(station.Name)})
	}
	for _, run := range runs {
		scores := stationScores(run)
		for i, station := range stations {
			s, ok := scores[station.Name]
			if !ok || run.Status != results.Finished {
				s.TruthRMSE, s.ForecastRMSE = math.NaN(), math.NaN()
			}
			t.Rows[i] = append(t.Rows[i], cells(fixed(s.TruthRMSE, 4), fixed(s.ForecastRMSE, 4))[:len(columns)]...)
		}
	}
	return t
}

// stationRow is nil for a station that no run has a score at.
func stationRow(station results.Station, scores []map[string]results.StationScore, decimals int) []cell {
	var row []cell
	var values []float64
	n, name := 0, station.Name
	for _, of := range scores {
		n = max(n, of[station.Name].Count)
	}
	for _, of := range scores {
		s := of[station.Name]
		if s.Quantity != "" {
			_, unit := quantityNamed(s.Quantity)
			name = station.Name + " (" + s.Quantity + ", in " + unit + ")"
		}
		if s.Count == 0 {
			s.RMSE, s.Bias, s.Skill = math.NaN(), math.NaN(), math.NaN()
		}
		row = append(row, cells(fixed(s.RMSE, decimals), fixed(s.Bias, decimals), fixed(s.Skill, 3))...)
		if s.Count < n { // a score over fewer values does not compete
			s.RMSE = math.NaN()
		}
		values = append(values, s.RMSE)
	}
	if n == 0 {
		return nil
	}
	markLowest(row, values)
	use := cell{Text: "assimilated", Class: "words soft"}
	if station.Holdout {
		use = words("held out")
	}
	return append([]cell{words(name), use, {Text: grouped(n)}}, row...)
}

// curvePlot draws each run's curve of that name, or with no name its first.
func curvePlot(r *results.Results, title, y, name string) figure.Plot {
	p := timePlot(r, title, y)
	p.Y.Zero = true
	for _, run := range r.Runs {
		if i := slices.IndexFunc(run.Curves, func(c results.Curve) bool { return name == "" || c.Name == name }); i >= 0 {
			p.Series = append(p.Series, runLine(run, run.Curves[i].Times, run.Curves[i].Values))
		}
	}
	return p
}
