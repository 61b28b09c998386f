package terminal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"swe-da/assim"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
)

// windowNotes says of each method how its minimisations ended and how many
// eigenvalues it raised, and then what to do about those.
func windowNotes(r *results.Results) []string {
	var notes []string
	raised := false
	for _, run := range r.Runs {
		if len(run.Windows) == 0 {
			if run.Assimilates() && run.Status == results.Finished {
				notes = append(notes, run.Name+": no window had an observation to assimilate.")
			}
			continue
		}
		note := run.Name + ": " + convergence(r, run.Windows)
		if run.Name != string(assim.FourDVar) {
			text, advise := raising(run.Windows, run.Name == string(assim.DC) && isJoint(r))
			note, raised = note+" "+text, raised || advise
		}
		notes = append(notes, note)
	}
	if raised {
		notes = append(notes, "", raisedAdvice)
	}
	return notes
}

const raisedAdvice = "A raised eigenvalue is a pattern of readings that the prior lets vary too little, beside the gauges' noise, " +
	"for a data-consistent fit. The run is sound: there the method takes a cautious step like 4dvar's. " +
	"To give the gauges more say, widen the prior (the sigmas under [assimilation]) as far as you believe it, " +
	"or lower observations.sigma if the gauges are better than it says."

func convergence(r *results.Results, windows []results.Window) string {
	fell, stuck := 0, 0
	for _, w := range windows {
		if w.CostFinal < w.CostInitial {
			fell++
		}
		if !w.Converged {
			stuck++
		}
	}
	text := fmt.Sprintf("the cost fell in %d of %d windows.", fell, len(windows))
	if stuck == 0 {
		return text
	}
	first := windows[slices.IndexFunc(windows, func(w results.Window) bool { return !w.Converged })]
	start := fmt.Sprintf("t = %g", first.Start)
	if r.Model == results.CoastModel {
		start = input.FormatDuration(first.Start)
	}
	return text + fmt.Sprintf(" The minimiser gave up in %d, and kept its best point. The first starts at %s: %s.",
		stuck, start, first.Problem)
}

// isJoint reports whether the case has one L for all of a window's times.
func isJoint(r *results.Results) bool {
	var c struct {
		Assimilation struct{ Predicted assim.Predicted }
	}
	return json.Unmarshal(r.Case, &c) == nil && c.Assimilation.Predicted == assim.Joint
}

// raising counts the raised eigenvalues, and says whether they call for advice.
func raising(windows []results.Window, joint bool) (text string, advise bool) {
	raised, all, floor := 0, 0, 0.0
	for _, w := range windows {
		raised, all, floor = raised+w.RaisedEigenvalues, all+w.EigenvalueCount, max(floor, w.Floor)
	}
	if raised == 0 {
		return "No eigenvalue of L had to be raised.", false
	}
	text = fmt.Sprintf("%d of %d eigenvalues of L were raised to %g.", raised, all, floor)
	if joint && raised < all {
		return text + fmt.Sprintf(" That is normal for a joint L, which has one for every reading, and needs no action: "+
			"the other %d are the patterns that the gauges could tell from their noise.", all-raised), false
	}
	return text, true
}

// rejectionNotes has a sentence for each reason for which observations were left out.
func rejectionNotes(rejected []results.Rejection) []string {
	var reasons, notes []string
	counts, places := map[string]int{}, map[string][]string{}
	for _, r := range rejected {
		if counts[r.Reason] == 0 {
			reasons = append(reasons, r.Reason)
		}
		counts[r.Reason] += r.Count
		places[r.Reason] = append(places[r.Reason], fmt.Sprintf("%s %d", r.Station, r.Count))
	}
	for _, reason := range reasons {
		const shown = 8
		at := places[reason]
		if len(at) > shown {
			at = append(at[:shown], fmt.Sprintf("and %d more stations in summary.json", len(at)-shown))
		}
		notes = append(notes, fmt.Sprintf("Observations left out (%s): %d. By station: %s.", reason, counts[reason], strings.Join(at, ", ")))
	}
	return notes
}
