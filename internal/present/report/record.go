package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"swe-da/internal/format/results"
)

func rejectedSection(r *results.Results) section {
	s := section{ID: "left-out", Title: "Observations left out"}
	if len(r.Rejected) == 0 {
		return s
	}
	t := &table{Head: []cell{words("Station"), words("Reason"), {Text: "Values"}, words("First"), words("Last"), words("In")}}
	for _, x := range r.Rejected {
		t.Rows = append(t.Rows, []cell{words(x.Station), words(x.Reason), {Text: grouped(x.Count)},
			words(moment(r, x.First)), words(moment(r, x.Last)), words(cmp.Or(runNames[x.Run], x.Run, "every run"))})
	}
	s.add(tableBlock(t, "reasons"))
	return s
}

func harmonicSection(r *results.Results) section {
	s := section{ID: "harmonics", Title: "Harmonics"}
	runs := slices.DeleteFunc(slices.Clone(r.Runs), func(run *results.Run) bool { return len(run.Harmonics) == 0 })
	if len(runs) == 0 {
		return s
	}
	t := runTable(runs, []cell{words("Station"), words("Constituent")}, "Amplitude (m)", "Phase (°)")
	for i, first := range runs[0].Harmonics {
		row := []cell{words(first.Station), words(first.Constituent)}
		for _, run := range runs {
			if i < len(run.Harmonics) {
				row = append(row, cells(fixed(run.Harmonics[i].Amplitude, 4), fixed(run.Harmonics[i].Phase, 1))...)
			} else {
				row = append(row, cells(noValue, noValue)...)
			}
		}
		t.Rows = append(t.Rows, row)
	}
	s.add(tableBlock(t, "amplitudes and phases"))
	return s
}

func constantSection(r *results.Results) section {
	s := section{ID: "constants", Title: "Harmonic constants"}
	runs := slices.DeleteFunc(scored(r), func(run *results.Run) bool { return len(run.Constants) == 0 })
	if len(runs) == 0 {
		return s
	}
	t := runTable(runs, []cell{words("Station"), words("Constituent"), {Text: "Amplitude (m)"}, {Text: "Phase (°)"}}, "Amplitude error (m)", "Phase error (°)")
	for i, c := range runs[0].Constants {
		if c.Holdout {
			c.Station += " (held out)"
		}
		row := append([]cell{words(c.Station), words(strings.Join(append([]string{c.Constituent}, c.With...), " "))}, cells(fixed(c.Amplitude, 3), fixed(c.Phase, 1))...)
		for _, run := range runs {
			row = append(row, cells(fixed(run.Constants[i].AmplitudeError, 3), fixed(run.Constants[i].PhaseError, 1))...)
		}
		t.Rows = append(t.Rows, row)
	}
	s.add(block{Text: "An error is the run's value less the gauge's, so a positive phase error is late. Constituents that the run is too short to tell apart share a row, under the largest."},
		tableBlock(t, "constants"))
	return s
}

func choiceSection(r *results.Results) section {
	s := section{ID: "choices", Title: "Choices"}
	if run := r.Chooser(); run != nil {
		t := &table{Head: []cell{words("Key"), words("Value"), words("Why")}}
		for _, c := range run.Choices {
			t.Rows = append(t.Rows, []cell{words(c.Key), words(c.Value), words(c.Why)})
		}
		s.add(block{Text: "The case left these to the program. No held-out station played a part.", Table: t})
	}
	return s
}

func caseSection(r *results.Results) section {
	s := section{ID: "case", Title: "Case"}
	var text bytes.Buffer
	if json.Indent(&text, r.Case, "", "  ") == nil {
		s.add(block{Fold: &fold{Summary: "The settings as resolved, as in summary.json", Blocks: []block{{Code: clip(text.String(), 30_000)}}}})
	}
	return s
}
