package lorenzrun

import (
	"cmp"
	"math"
	"slices"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/run/experiment/cycle"
)

// observe reads the truth at regular steps, and adds noise. The noise is drawn
// in the order of time, so a longer run begins with the same observations.
func observe(c *casefile.Case, truth *trajectory) []assim.Observation {
	every, components := c.Steps(c.Observations.Every), c.Lorenz.Components()
	first, last := every, c.Steps(c.Time.Duration)
	if c.Lorenz.ObserveStart {
		first, last = 0, last-1
	}
	period := math.MaxInt // how many observations pass before the noise repeats
	if c.Lorenz.RepeatNoise {
		period = c.Steps(c.Assimilation.Window) / every * len(components)
	}
	draws, sigma := random(c, noiseStream), c.Observations.Sigma
	all := make([]assim.Observation, 0, (last/every+1)*len(components))
	var noise []float64
	for step := first; step <= last; step += every {
		for _, i := range components {
			if len(noise) < period {
				noise = append(noise, sigma*draws.NormFloat64())
			}
			value := truth.at(step)[i] + noise[len(all)%period]
			all = append(all, assim.Observation{Probe: i, Step: float64(step), Value: value, Sigma: sigma})
		}
	}
	return all
}

// inSpan picks a window's own observations.
func inSpan(c *casefile.Case, all []assim.Observation, s cycle.Span) []assim.Observation {
	if c.Lorenz.ObserveStart {
		return assim.From(all, s.Fresh, s.End)
	}
	return assim.After(all, s.Fresh, s.End)
}

// readObservations reads a file in the layout of observations.csv. It passes
// over empty values, and those after the end of the run.
func readObservations(c *casefile.Case) ([]assim.Observation, error) {
	const layout = "use the header time_s,station,state, as observations.csv does"
	table, err := input.ReadTable(string(c.Observations.File), func(r input.Row) bool { return r.Column("station") >= 0 })
	if err != nil {
		return nil, err
	}
	columns := [3]int{table.Column("time_s", "time"), table.Column("station"), table.Column(quantity, "value")}
	if slices.Contains(columns[:], -1) {
		return nil, table.Errorf(table.Header, layout, "a column for the time, the station or the state is missing")
	}
	if err := table.Unique(columns[:]...); err != nil {
		return nil, err
	}
	r := observationReader{c: c, table: table, columns: columns, components: map[string]int{}, lines: map[place]int{}}
	for i, name := range componentNames(c.Lorenz) {
		r.components[input.Fold(name)] = i
	}
	for _, row := range table.Rows {
		if err := r.add(row); err != nil {
			return nil, err
		}
	}
	if len(r.all) == 0 {
		return nil, &input.Error{File: table.File, Problem: "no observation lies within the run", Fix: "give times from 0 to time.duration"}
	}
	slices.SortFunc(r.all, func(a, b assim.Observation) int {
		return cmp.Or(cmp.Compare(a.Step, b.Step), cmp.Compare(a.Probe, b.Probe))
	})
	return r.all, nil
}

type place struct {
	component int
	step      float64
}

type observationReader struct {
	c          *casefile.Case
	table      *input.Table
	columns    [3]int // time, station, value
	components map[string]int
	lines      map[place]int
	all        []assim.Observation
}

func (r *observationReader) add(row input.Row) error {
	t, err := r.table.Number(row, r.columns[0])
	if err != nil {
		return err
	}
	name := row.Cell(r.columns[1])
	component, known := r.components[input.Fold(name)]
	if !known {
		return r.table.Errorf(row, input.Suggest(name, componentNames(r.c.Lorenz)), "the model has no component %s", input.Quote(name))
	}
	if row.Cell(r.columns[2]) == "" {
		return nil
	}
	value, err := r.table.Number(row, r.columns[2])
	if err != nil {
		return err
	}
	const slack = 1e-6 // of a step: what printing a time may have cost it
	step := t / r.c.Time.Step.Seconds()
	if whole := math.Round(step); math.Abs(step-whole) < slack {
		step = whole
	}
	if step < 0 {
		return r.table.Errorf(row, "count time from the start of the run", "the time %g is negative", t)
	}
	if line, seen := r.lines[place{component, step}]; seen {
		return r.table.Errorf(row, "remove one of them", "%s at time %g is already on line %d", name, t, line)
	}
	r.lines[place{component, step}] = row.Line
	if step <= float64(r.c.Steps(r.c.Time.Duration)) {
		r.all = append(r.all, assim.Observation{Probe: component, Step: step, Value: value, Sigma: r.c.Observations.Sigma})
	}
	return nil
}
