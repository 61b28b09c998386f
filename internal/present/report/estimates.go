package report

import (
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/results"
)

func estimateSection(r *results.Results) section {
	s := section{ID: "estimates", Title: "Estimates"}
	if slices.ContainsFunc(r.Runs, func(run *results.Run) bool { return len(run.Fields) > 0 }) {
		s.add(block{Map: "estimates", Text: "The fields as the last window left them. Trust a field only where its standard deviation is small: elsewhere the stations say little, and it stays near the prior."})
	}
	runs := slices.DeleteFunc(methods(r), func(run *results.Run) bool { return len(run.Estimates) == 0 })
	if len(runs) == 0 {
		return s
	}
	t := runTable(runs, []cell{words("Quantity"), words("Control"), words("Unit"), {Text: "Prior"}}, "Estimate")
	for i, e := range runs[0].Estimates {
		row := []cell{words(e.Name), words(e.Control), words(typeset(e.Unit)), uncertain(e.Prior, e.PriorDeviation)}
		for _, run := range runs {
			if i < len(run.Estimates) {
				row = append(row, uncertain(run.Estimates[i].Value, run.Estimates[i].Deviation))
			} else {
				row = append(row, cell{Text: noValue})
			}
		}
		t.Rows = append(t.Rows, row)
	}
	s.add(block{Heading: "Single numbers", Text: "Each value is followed by one standard deviation."}, tableBlock(t, "estimates"))
	return s
}

func typeset(unit string) string { return strings.ReplaceAll(unit, "m^(1/3)", "∛m") }

// uncertain writes a value to the precision that its deviation warrants.
func uncertain(value, deviation float64) cell {
	if !(deviation > 0) {
		return cell{Text: figures(value, 4)}
	}
	decimals := min(decimalsFor(deviation, 2), 6)
	return cell{Text: fixed(value, decimals) + " ± " + fixed(deviation, decimals)}
}

// fieldMap is one estimated field, packed for the page.
type fieldMap struct {
	Name  string     `json:"name"`
	Unit  string     `json:"unit"`
	Prior packed     `json:"prior"`
	Truth *packed    `json:"truth"`
	Runs  []fieldRun `json:"runs"`
}

type fieldRun struct {
	Label     string  `json:"label"`
	Value     packed  `json:"value"`
	Deviation *packed `json:"deviation"`
}

func fieldMaps(r *results.Results, m *displayMesh) (maps []*fieldMap) {
	pack := func(values []float64) packed { return pack(m.sample(values), fineLevels) }
	optional := func(values []float64) *packed {
		if !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
			return nil
		}
		return new(pack(values))
	}
	for _, run := range r.Runs {
		for _, f := range run.Fields {
			i := slices.IndexFunc(maps, func(m *fieldMap) bool { return m.Name == f.Name })
			if i < 0 {
				i, maps = len(maps), append(maps, &fieldMap{Name: f.Name, Unit: typeset(f.Unit), Prior: pack(f.Prior), Truth: optional(f.Truth)})
			}
			maps[i].Runs = append(maps[i].Runs, fieldRun{label(run), pack(f.Value), optional(f.Deviation)})
		}
	}
	return maps
}
