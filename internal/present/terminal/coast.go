package terminal

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/run/score"
)

// mostStations is the longest list of stations that is printed.
const mostStations = 30

func printCoast(w io.Writer, r *results.Results) {
	runs := slices.DeleteFunc(slices.Clone(r.Runs), func(run *results.Run) bool { return run.Name == results.Truth })
	twin := r.Run(results.Truth) != nil
	if twin {
		printDays(w, runs)
	}
	printStations(w, runs, twin, r.Spinup)
	printConstants(w, runs)
	printHarmonics(w, runs)
	printChoices(w, r.Chooser())
	for _, run := range runs {
		printEstimates(w, run)
	}
	fmt.Fprintln(w)
	var times []string
	for _, run := range r.Runs {
		times = append(times, fmt.Sprintf("%s %.2f s", run.Name, run.Seconds))
		if run.Status != results.Finished {
			fmt.Fprintf(w, "%s %s at %s of %s.\n", run.Name, run.Status, input.FormatDuration(run.Reached), input.FormatDuration(r.Duration))
		}
	}
	fmt.Fprintf(w, "Time taken: %s.\n", strings.Join(times, ", "))
}

// A table has a label in its first column, and the same columns for each run.
type table struct {
	runs    []*results.Run
	columns int
	rows    [][]string
}

func newTable(runs []*results.Run, label string, columns ...string) *table {
	t := &table{runs: runs, columns: len(columns)}
	t.add("", func(run *results.Run) []string { return []string{run.Name} })
	t.add(label, func(*results.Run) []string { return columns })
	return t
}

// add appends a row, unless no run has cells for it.
func (t *table) add(label string, cells func(*results.Run) []string) {
	row, filled := []string{label}, false
	for _, run := range t.runs {
		own := make([]string, t.columns)
		filled = copy(own, cells(run)) > 0 || filled
		own[0] = "  " + own[0]
		row = append(row, own...)
	}
	if filled {
		t.rows = append(t.rows, row)
	}
}

// print writes the table under its caption, unless it has only its headings.
func (t *table) print(w io.Writer, caption string) {
	if len(t.rows) <= 2 {
		return
	}
	fmt.Fprintf(w, "\n%s\n", caption)
	align(w, 2, t.rows)
}

// figures has an empty cell for a NaN.
func figures(values ...float64) []string {
	cells := make([]string, len(values))
	for i, value := range values {
		if value >= 1e6 {
			cells[i] = fmt.Sprintf("%.4g", value)
		} else if !math.IsNaN(value) {
			cells[i] = fmt.Sprintf("%.4f", value)
		}
	}
	return cells
}

func scoreCells(s *results.Score) []string {
	if s == nil {
		return nil
	}
	return figures(s.RMSE, s.Misfit)
}

func printDays(w io.Writer, runs []*results.Run) {
	t := newTable(runs, "day", "RMSE", "misfit")
	for day := 0; slices.ContainsFunc(runs, func(run *results.Run) bool { return day < len(run.Days) }); day++ {
		t.add(fmt.Sprint(day+1), func(run *results.Run) []string {
			if day >= len(run.Days) {
				return nil
			}
			return scoreCells(&run.Days[day].Score)
		})
	}
	t.add("total", func(run *results.Run) []string { return scoreCells(run.Total) })
	t.add("forecast", func(run *results.Run) []string { return scoreCells(run.Forecast) })
	t.print(w, "Against the truth: RMSE over the whole state, and relative misfit at the stations")
}

// printStations lists the stations with the held-out ones apart. A twin's
// noise hides the error at a station, so it lists only those, and against the truth too.
func printStations(w io.Writer, runs []*results.Run, twin bool, spinup float64) {
	if len(runs) == 0 {
		return
	}
	all := runs[0].Stations
	forecast := slices.ContainsFunc(all, func(s results.StationScore) bool { return s.ForecastRMSE > 0 })
	columns, caption := []string{"RMSE", "bias", "skill"}, "Against the observations"
	if twin {
		columns, caption = []string{"observed", "truth"}, "RMSE at the held-out stations, against the observations and against the truth"
	}
	if spinup > 0 {
		caption += ", after the spin-up of " + input.FormatDuration(spinup)
	}
	if forecast {
		columns = append(columns, "forecast")
	}
	t := newTable(runs, "station", columns...)
	for _, holdout := range []bool{false, true} {
		if twin && !holdout {
			continue
		}
		for _, station := range all {
			if station.Holdout == holdout && (holdout || len(all) <= mostStations) {
				t.add(stationLabel(station, twin), func(run *results.Run) []string { return stationCells(run, station.Name, twin) })
			}
		}
		t.add(map[bool]string{false: "all", true: "all held out"}[holdout]+pooledSuffix(all, holdout), func(run *results.Run) []string {
			if rmse, _ := score.Pool(run.Stations, holdout); !math.IsNaN(rmse) && !twin {
				return figures(rmse)
			}
			return nil
		})
	}
	t.print(w, caption)
}

func pooledSuffix(all []results.StationScore, holdout bool) string {
	if !holdout && slices.ContainsFunc(all, func(s results.StationScore) bool { return s.Holdout }) {
		return " not held out"
	}
	return ""
}

func stationLabel(s results.StationScore, twin bool) string {
	label := strings.Join(strings.Fields(s.Name), " ")
	if s.Quantity != "" {
		label += " (" + s.Quantity + ")"
	}
	if s.Holdout && !twin {
		label += " (held out)"
	}
	return label
}

func stationCells(run *results.Run, name string, twin bool) []string {
	i := slices.IndexFunc(run.Stations, func(s results.StationScore) bool { return s.Name == name })
	if i < 0 {
		return nil
	}
	s := run.Stations[i]
	if twin {
		return figures(s.RMSE, s.TruthRMSE, s.ForecastRMSE)
	}
	return []string{fmt.Sprintf("%.4f", s.RMSE), fmt.Sprintf("%+.4f", s.Bias), fmt.Sprintf("%.3f", s.Skill), fmt.Sprintf("%.4f", s.ForecastRMSE)}
}

// printConstants lists each gauge's largest constituent. Of many gauges it lists only the held-out ones.
func printConstants(w io.Writer, runs []*results.Run) {
	if len(runs) == 0 {
		return
	}
	t, all := newTable(runs, "station", "amplitude", "phase"), runs[0].Constants
	for i, c := range all {
		if i > 0 && all[i-1].Station == c.Station || !c.Holdout && len(runs[0].Stations) > mostStations {
			continue
		}
		t.add(stationLabel(results.StationScore{Name: c.Station + " " + c.Constituent, Holdout: c.Holdout}, false), func(run *results.Run) []string {
			if i >= len(run.Constants) {
				return nil
			}
			return []string{fmt.Sprintf("%+.3f", run.Constants[i].AmplitudeError), fmt.Sprintf("%+.1f", run.Constants[i].PhaseError)}
		})
	}
	t.print(w, "Errors in each gauge's largest constituent, in metres and degrees late; constants.csv has them all")
}

func printChoices(w io.Writer, run *results.Run) {
	if run == nil {
		return
	}
	fmt.Fprintln(w, "\nChosen by the program, from the assimilated gauges alone")
	for _, c := range run.Choices {
		fmt.Fprint(w, wrap(strings.TrimSuffix(c.Key+" = "+c.Value+" # "+c.Why, " # ")))
	}
}

func printHarmonics(w io.Writer, runs []*results.Run) {
	if len(runs) == 0 || len(runs[0].Harmonics) > mostStations {
		return
	}
	t := newTable(runs, "station", "amplitude", "lag")
	for i, h := range runs[0].Harmonics {
		t.add(h.Station+" "+h.Constituent, func(run *results.Run) []string {
			if i >= len(run.Harmonics) {
				return nil
			}
			return []string{fmt.Sprintf("%.4f", run.Harmonics[i].Amplitude), fmt.Sprintf("%.2f", run.Harmonics[i].Phase)}
		})
	}
	t.print(w, "Harmonics of the level, in metres and degrees")
}
