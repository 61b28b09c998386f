package report

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/results"
	"swe-da/internal/setup/quality"
)

// warning says what is wrong, then what it means or what to do.
type warning struct {
	What, Advice string
	Section      string // where to look
}

// warnings lists what the reader should know, the gravest first.
func warnings(r *results.Results, all []measure) []warning {
	// The last that a run gives judge its results, and a mesh's many small faults must not crowd them out.
	ofInputs, ofRuns := r.Warnings[:r.InputWarnings], slices.Clone(r.Warnings[r.InputWarnings:])
	slices.Reverse(ofRuns)
	return slices.Concat(unfinished(r), harm(r, all), uncovered(r), printed(ofRuns, 20), unconverged(r), offsets(r), narrowBands(r),
		unproven(r, all), raised(r), unpredicted(r), leftOut(r), printed(ofInputs, 12))
}

func unfinished(r *results.Results) (found []warning) {
	told := false
	for _, run := range r.Runs {
		if run.Status != results.Finished {
			w := warning{What: fmt.Sprintf("%s %s after reaching %s.", label(run), run.Status, moment(r, run.Reached))}
			if run.Error != "" {
				w.Advice = "The cause: " + clip(run.Error, 1000) + "."
			}
			found = append(found, w)
			told = true
		}
	}
	if !told && r.Error != "" {
		found = append(found, warning{What: "The experiment did not finish.", Advice: clip(r.Error, 1000)})
	}
	return found
}

// harm names the methods that are noticeably worse than the free run.
func harm(r *results.Results, all []measure) (found []warning) {
	for _, run := range methods(r) {
		var where []string
		for _, m := range all {
			for _, s := range m.scores {
				if s.run == run && !m.instant && m.change(s) >= noticeable {
					where = append(where, comparative(m.change(s))+" "+m.against)
				}
			}
		}
		if len(where) > 0 {
			found = append(found, warning{label(run) + " is worse than no assimilation.", "Its error is " + list(where) + ".", "scores"})
		}
	}
	return found
}

// perMethod describes the methods that have windows for which bad holds.
func perMethod(r *results.Results, bad func(results.Window) bool) string {
	var parts []string
	for _, run := range methods(r) {
		n := 0
		for _, w := range run.Windows {
			if bad(w) {
				n++
			}
		}
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%s of %s for %s", grouped(n), count(len(run.Windows), "window"), label(run)))
		}
	}
	return list(parts)
}

func unconverged(r *results.Results) []warning {
	where := perMethod(r, func(w results.Window) bool { return !w.Converged })
	if where == "" {
		return nil
	}
	return []warning{{"The minimiser did not converge in " + where + ".", "Those analyses are the best that it reached, and may fall short of the minimum.", "minimiser"}}
}

func raised(r *results.Results) []warning {
	var parts []string
	for _, run := range methods(r) {
		var n, of int
		for _, w := range run.Windows {
			n, of = n+w.RaisedEigenvalues, of+max(len(w.Eigenvalues), w.RaisedEigenvalues)
		}
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%s of %s for %s", grouped(n), grouped(of), label(run)))
		}
	}
	if len(parts) == 0 {
		return nil
	}
	return []warning{{"Eigenvalues of L were raised to the floor: " + list(parts) + ".",
		"Each is a pattern of readings in which the prior is too narrow, beside the noise, for a data-consistent fit. There the method takes a cautious step much like 4D-Var's. " +
			"Widen the prior only if you are truly less sure than it says.", "spread"}}
}

func unpredicted(r *results.Results) []warning {
	where := perMethod(r, func(w results.Window) bool { return w.Ratio != nil && w.Ratio.Value+3*w.Ratio.StandardError < 0.1 })
	if where == "" {
		return nil
	}
	return []warning{{"E(r) is far below 1 in " + where + ".", "There the observations lie outside what the prior predicts: check the gauges, or widen the prior.", "spread"}}
}

// offsets finds stations whose error is mostly a constant, well above the noise.
func offsets(r *results.Results) []warning {
	run := leader(r)
	if run == nil || r.Coast == nil {
		return nil
	}
	_, unit := quantity(r)
	scores := stationScores(run)
	var names []string
	for _, station := range r.Stations {
		if s := scores[station.Name]; s.Count >= 10 && s.Quantity == "" && math.Abs(s.Bias) > max(station.Sigma, 0.8*s.RMSE) {
			names = append(names, clip(station.Name, 80)+" ("+amount(s.Bias, unit)+")")
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []warning{{label(run) + " is off by a steady amount at " + list(names) + ".",
		"The figure is the run minus the observations. Check the gauge's datum and the bed there; [assimilation.datum] estimates an offset for each assimilated gauge.", "scores"}}
}

// leastCoverage is the share below which a 90% band is called too narrow.
const leastCoverage = 0.7

// uncovered finds methods whose bands miss the held-out observations far too often.
func uncovered(r *results.Results) []warning {
	var names []string
	for _, run := range methods(r) {
		if run.Holdout.Share() < leastCoverage {
			names = append(names, label(run))
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []warning{{"The 90% bands of " + list(names) + " are too narrow at the held-out stations.",
		"The model has errors there that the assimilated gauges do not show, so do not rely on the bands away from those.", "series"}}
}

// narrowBands finds methods whose bands miss a twin's truth far too often.
func narrowBands(r *results.Results) []warning {
	var parts []string
	for _, run := range methods(r) {
		if share := coverage(r, run); share < leastCoverage {
			parts = append(parts, percent(share)+" of the time for "+label(run))
		}
	}
	if len(parts) == 0 {
		return nil
	}
	return []warning{{"The 90% bands hold the truth only " + list(parts) + ".", "They count the uncertainty in what was estimated, and no other error in the model.", "series"}}
}

// coverage is the share of the true station values that lie within a run's bands, or NaN.
func coverage(r *results.Results, run *results.Run) float64 {
	truth := r.Run(results.Truth)
	if truth == nil {
		return math.NaN()
	}
	var inside, n float64
	for i := range min(len(run.Series), len(truth.Series)) {
		s, want := run.Series[i], truth.Series[i].Values
		for k := range min(len(s.Values), len(s.Deviation), len(want)) {
			if s.Deviation[k] > 0 {
				if n++; math.Abs(s.Values[k]-want[k]) <= results.Z90*s.Deviation[k] {
					inside++
				}
			}
		}
	}
	return inside / n
}

// unproven tells where the headline says less than it seems to, or less was tried than could be.
func unproven(r *results.Results, all []measure) (found []warning) {
	if len(all) == 0 || all[0].best().run == nil || r.Model != results.CoastModel {
		return nil
	}
	best := all[0].best()
	if all[0].fitted {
		found = append(found, warning{What: "No station was held out.",
			Advice: "A better fit to the assimilated stations does not show a better model elsewhere. Name some in stations.holdout."})
	}
	if len(best.run.Fields)+len(best.run.Estimates) == 0 && all[0].change(best) > -noticeable {
		found = append(found, warning{What: "Only the initial state was corrected.",
			Advice: "A tidal coast soon forgets it. If the error lies in friction, bed or tide, estimate those: add [assimilation.friction], [assimilation.bed] or [assimilation.tide]."})
	}
	return found
}

func leftOut(r *results.Results) []warning {
	var names []string
	seen := map[string]bool{}
	for _, x := range r.Rejected {
		if !seen[x.Station] && x.Reason != string(quality.Thinned) { // which the case asked for
			names, seen[x.Station] = append(names, clip(x.Station, 80)), true
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []warning{{What: "Some observations were left out, at " + list(names) + ".", Section: "left-out"}}
}

// printed repeats the first few of some warnings that the run gave.
func printed(texts []string, most int) (found []warning) {
	for _, text := range texts[:min(len(texts), most)] {
		found = append(found, warning{Advice: clip(text, 1000)})
	}
	if more := len(texts) - most; more > 0 {
		found = append(found, warning{Advice: "summary.json lists " + count(more, "more warning") + "."})
	}
	return found
}
