package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"swe-da/internal/format/results"
	"swe-da/internal/format/ugrid"
	"swe-da/internal/present/figure"
)

// noticeable is the change in an RMSE below which we say that little happened.
const noticeable = 0.05

// answer is the top of the page.
type answer struct {
	Headline, Holdout, Detail string
	Tone                      string // "good", "bad" or "" for neither
	Cards                     []card
	Warnings                  []warning
}

// card shows one measure as bars.
type card struct {
	Title, Unit string
	Bars        []bar
}

type bar struct {
	Run, Value, Change string
	Colour             template.CSS
	Width              int // per cent
}

func answerOf(r *results.Results, dir string) answer {
	all := measures(r)
	a := unassimilated(r, all, dir)
	if len(methods(r)) > 0 {
		a = verdict(r, all)
	}
	if r.Status != results.Finished {
		if a.Detail, a.Holdout = strings.Join([]string{a.Headline, a.Holdout, a.Detail}, " "), ""; len(all) == 0 || all[0].best().run == nil {
			a.Detail = ""
		}
		a.Headline, a.Tone = "The run failed before its end.", "bad"
		if r.Status == results.Stopped {
			a.Headline = "The run was stopped before its end."
			a.Detail += " Repeat the command with --resume to go on."
		}
		a.Detail += " This page shows the results so far."
	}
	for _, m := range all {
		a.Cards = append(a.Cards, m.card(r))
	}
	a.Warnings = warnings(r, all)
	return a
}

func verdict(r *results.Results, all []measure) answer {
	if len(all) == 0 || all[0].best().run == nil || !finite(all[0].change(all[0].best())) {
		return answer{Headline: "There is no score by which to tell whether assimilation helped.",
			Detail: "That needs a free run and a method that both finish, and observations or a truth to compare them with."}
	}
	m := all[0]
	best := m.best()
	change := m.change(best)
	var a answer
	if i := slices.IndexFunc(all, func(m measure) bool { return m.heldOut }); i >= 0 {
		a.Holdout = all[i].inFull()
	}
	if !m.heldOut {
		a.Detail = fmt.Sprintf("The RMSE %s is %s with no assimilation and %s with %s.", m.against, amount(m.free(), m.unit), amount(best.rmse, m.unit), label(best.run))
	}
	switch {
	case change <= -noticeable:
		a.Headline, a.Tone = fmt.Sprintf("Assimilation helped: %s cut the error %s by %s.", label(best.run), m.against, percent(-change)), "good"
	case change >= noticeable:
		a.Headline, a.Tone = fmt.Sprintf("Assimilation did harm: the error %s is at least %s higher.", m.against, percent(change)), "bad"
	default:
		a.Headline = fmt.Sprintf("Assimilation made little difference: at best the error %s is %s.", m.against, comparative(change))
	}
	var others []string
	for _, other := range all[1:] {
		for _, s := range other.scores {
			if s.run == best.run && !other.fitted && finite(other.change(s)) && (!other.instant || a.Tone != "") {
				others = append(others, comparative(other.change(s))+" "+other.against)
			}
		}
	}
	if len(others) > 0 {
		a.Detail = strings.TrimSpace(a.Detail + " With " + label(best.run) + " the error is " + list(others) + ".")
	}
	if cautions := best.run.Cautions; len(cautions) > 0 {
		if a.Detail = strings.TrimSpace(a.Detail + " But with " + label(best.run) + " " + clip(strings.Join(cautions, "; "), 1000) + "."); a.Tone == "good" {
			a.Tone = ""
		}
	}
	if r.Model != results.CoastModel {
		a.Detail += " This is one draw of the noise; swe-da sweep compares the methods over many."
	}
	return a
}

// inFull gives the error at the held-out stations before and after each method, and how often its bands hold.
func (m measure) inFull() string {
	parts := []string{amount(m.free(), m.unit) + " with no assimilation"}
	var bands []string
	for _, s := range m.scores {
		if !s.run.Assimilates() {
			continue
		}
		parts = append(parts, amount(s.rmse, m.unit)+" with "+label(s.run))
		if h := s.run.Holdout; finite(h.Share()) {
			bands = append(bands, fmt.Sprintf("%s with %s (±%s)", percent(h.Share()), label(s.run), amount(h.HalfWidth, m.unit)))
		}
	}
	text := "At the held-out stations the RMSE is " + list(parts) + "."
	if len(bands) > 0 {
		text += " The share of their readings within the 90% bands is " + list(bands) + "."
	}
	return text
}

// Verdict is what the report opens with, in paragraphs, for a coast that
// assimilated and ran to its end. It needs only what summary.json holds.
func Verdict(r *results.Results) []string {
	if r.Model != results.CoastModel || r.Status != results.Finished || len(methods(r)) == 0 {
		return nil
	}
	all := measures(r)
	a := verdict(r, all)
	paragraphs := []string{a.Headline, a.Holdout, a.Detail}
	for _, w := range slices.Concat(harm(r, all), uncovered(r), unproven(r, all)) {
		paragraphs = append(paragraphs, w.What+" "+w.Advice)
	}
	return slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" })
}

func comparative(change float64) string {
	if change > 0 {
		return percent(change) + " higher"
	}
	return percent(-change) + " lower"
}

// unassimilated is the answer where the model ran alone.
func unassimilated(r *results.Results, all []measure, dir string) answer {
	a := answer{Headline: "The model ran to the end, with no assimilation."}
	if len(all) > 0 {
		a.Detail = fmt.Sprintf("Its RMSE %s is %s. ", all[0].against, amount(all[0].free(), all[0].unit))
	}
	if free := r.Run(results.Free); free != nil && r.Coast != nil && len(methods(r)) == 0 {
		a.Detail += highestWater(r, free, dir)
	}
	return a
}

// highestWater tells a run's maximum level, with its place and time, if it has fields.
func highestWater(r *results.Results, run *results.Run, dir string) string {
	f := openField(run, dir)
	if f == nil {
		return ""
	}
	defer f.close()
	levels, times := f.read(ugrid.MaxLevel, -1), f.read(ugrid.MaxLevelTime, -1)
	if len(levels) != len(r.Coast.Nodes) || len(times) != len(levels) {
		return ""
	}
	node := floats.MaxIdx(levels) // passes over the gaps
	if math.IsNaN(levels[node]) { // no node has been wet
		return ""
	}
	at := r.Coast.Nodes[node]
	place := "x = " + plain(at.X) + " m, y = " + plain(at.Y) + " m"
	if r.Coast.LonLat {
		place = "longitude " + fixed(at.X, 4) + "°, latitude " + fixed(at.Y, 4) + "°"
	}
	return fmt.Sprintf("The highest water level was %s m, at %s, at %s.", fixed(levels[node], max(decimalsFor(levels[node], 3), 2)), place, moment(r, times[node]))
}

func (m measure) card(r *results.Results) card {
	c := card{Title: m.title, Unit: "RMSE (" + m.unit + ")"}
	if m.unit == "" {
		if c.Unit = withUnit("RMSE", ""); r.Coast != nil {
			c.Unit = "RMSE of depth (m) and velocity (m/s)"
		}
	}
	low, high := math.Inf(1), 0.0
	for _, s := range m.scores {
		low, high = min(low, s.rmse), max(high, s.rmse)
	}
	for _, s := range m.scores {
		b := bar{Run: label(s.run), Value: fixed(s.rmse, min(decimalsFor(low, 3), decimalsFor(high, 4))), Colour: colour(s.run)}
		if high > 0 {
			b.Width = int(math.Round(100 * s.rmse / high))
		}
		if change := m.change(s); s.run.Assimilates() && finite(change) {
			if b.Change = percent(change); change >= 0.0005 {
				b.Change = "+" + b.Change
			}
		}
		c.Bars = append(c.Bars, b)
	}
	return c
}

func colour(run *results.Run) template.CSS { return template.CSS(figure.Colour(run.Name)) }
