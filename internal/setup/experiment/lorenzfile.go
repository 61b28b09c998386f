package experiment

import (
	"maps"
	"slices"

	"swe-da/internal/format/input"
)

// A reading is a value in a Lorenz model's file of observations.
type reading struct {
	time, value float64
	line        int
}

// readObservations reads a file in the layout of observations.csv. It passes
// over empty values, and those after the end of the run.
func (l *Lorenz) readObservations() error {
	const layout = "use the header time_s,station,state, as observations.csv does"
	table, err := input.ReadTable(string(l.c.Observations.File), func(r input.Row) bool { return r.Column("station") >= 0 })
	if err != nil {
		return err
	}
	columns := [3]int{table.Column("time_s", "time"), table.Column("station"), table.Column(string(state), "value")}
	if slices.Contains(columns[:], -1) {
		return table.Errorf(table.Header, layout, "a column for the time, the station or the state is missing")
	}
	if err := table.Unique(columns[:]...); err != nil {
		return err
	}
	readings := map[string]map[float64]reading{} // by component and step
	for _, s := range l.e.Stations {
		readings[input.Fold(s.Name)] = map[float64]reading{}
	}
	for _, row := range table.Rows {
		if err := l.readRow(readings, table, row, columns); err != nil {
			return err
		}
	}
	for component, s := range l.e.Stations {
		var times, values []float64
		byStep := readings[input.Fold(s.Name)]
		for _, step := range slices.Sorted(maps.Keys(byStep)) {
			if step <= float64(l.e.Steps) {
				times, values = append(times, byStep[step].time), append(values, byStep[step].value)
			}
		}
		if len(times) > 0 {
			l.addSeries(component, times, values)
		}
	}
	if len(l.e.Series) == 0 {
		return &input.Error{File: table.File, Problem: "no observation lies within the run", Fix: "give times from 0 to time.duration"}
	}
	return nil
}

// readRow adds a row, whose columns are those of the time, the station and the value.
func (l *Lorenz) readRow(readings map[string]map[float64]reading, table *input.Table, row input.Row, columns [3]int) error {
	t, err := table.Number(row, columns[0])
	if err != nil {
		return err
	}
	name := row.Cell(columns[1])
	byStep := readings[input.Fold(name)]
	if byStep == nil {
		return table.Errorf(row, input.Suggest(name, componentNames(l.c.Lorenz)), "the model has no component %s", input.Quote(name))
	}
	if row.Cell(columns[2]) == "" {
		return nil
	}
	value, err := table.Number(row, columns[2])
	if err != nil {
		return err
	}
	step := l.e.StepOf(t)
	if step < 0 {
		return table.Errorf(row, "count time from the start of the run", "the time %g is negative", t)
	}
	if earlier, seen := byStep[step]; seen {
		return table.Errorf(row, "remove one of them", "%s at time %g is already on line %d", name, t, earlier.line)
	}
	byStep[step] = reading{t, value, row.Line}
	return nil
}
