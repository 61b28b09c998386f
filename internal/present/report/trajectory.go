package report

import (
	"math"
	"slices"
	"strconv"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

// components is the size of the model's state, or 0 if no run kept it.
func components(r *results.Results) int {
	for _, run := range r.Runs {
		if len(run.States) > 0 {
			return len(run.States[0])
		}
	}
	return 0
}

func componentName(r *results.Results, k int) string {
	if r.Model == "lorenz63" && k < 3 {
		return "xyz"[k : k+1]
	}
	return "x" + strconv.Itoa(k)
}

func component(run *results.Run, k int) []float64 {
	values := make([]float64, len(run.States))
	for i, state := range run.States {
		values[i] = state[k]
	}
	return values
}

// These bound the part of a chaotic series that is drawn, so that its swings can be told apart.
const (
	shownTime  = 25
	shownSteps = 2000
)

func componentSection(r *results.Results) section {
	s := section{ID: "series", Title: "Components"}
	n := components(r)
	if n == 0 {
		return s
	}
	end := min(r.Duration, shownTime)
	intro := block{Legend: stationLegend(r)}
	if n > 4 {
		intro.Text = "The first four of the " + count(n, "component") + ". "
	}
	if end < r.Duration {
		intro.Text += "Only the first " + plain(end) + " time units are drawn."
	}
	s.add(intro)
	for k := range min(n, 4) {
		s.add(block{Figures: drawn(componentPlot(r, k, end))})
	}
	return s
}

func componentPlot(r *results.Results, k int, end float64) figure.Plot {
	name := componentName(r, k)
	p := timePlot(r, name+", not observed", withUnit(name, ""))
	p.X.Max, p.Height, p.HideLegend = end, 210, true
	station := slices.IndexFunc(r.Stations, func(s results.Station) bool { return s.Name == name })
	if station >= 0 && len(r.Stations[station].Times) > 0 {
		p.Title, p.Series = name+", observed", []figure.Series{observed(r.Stations[station])}
	}
	for _, run := range r.Runs {
		line := runLine(run, run.Times, component(run, k))
		if station >= 0 && hasBands(run) {
			line = stationLine(r, run, station)
		}
		p.Series = append(p.Series, line)
	}
	for i, s := range p.Series {
		n, _ := slices.BinarySearch(s.X, end+r.Step/2)
		p.Series[i].X, p.Series[i].Y = s.X[:n], s.Y[:min(n, len(s.Y))]
	}
	return p
}

// wholeStateSection shows Lorenz-63 on its attractor, and a larger model as colours by time and component.
func wholeStateSection(r *results.Results) section {
	s := section{ID: "state", Title: "Whole state"}
	truth := r.Run(results.Truth)
	var plots []figure.Plot
	switch n := components(r); {
	case n == 0:
	case n == 3:
		for _, run := range scored(r) {
			plots = append(plots, attractor(run, truth))
		}
		figure.ShareAxes(plots)
		s.add(block{Text: "The path of each run in the x–z plane. An analysis jumps where one window meets the next.", Figures: drawn(plots...)})
	case truth == nil:
		s.add(block{Figures: drawn(heatPlot(r, label(r.Runs[0]), "State", r.Runs[0], nil, 0))})
	default:
		s.add(block{Figures: drawn(heatPlot(r, "Truth", "State", truth, nil, 0))})
		limit := 0.0
		for _, run := range methods(r) {
			if rmse := run.Total.OrNaN().RMSE; 3*rmse > limit {
				limit = 3 * rmse
			}
		}
		for _, run := range scored(r) {
			plots = append(plots, heatPlot(r, label(run)+" minus truth", "Error", run, truth, limit))
		}
		s.add(block{Text: "The errors share one scale, which suits the methods. Larger ones take the colours at its ends.", Figures: drawn(plots...)})
	}
	return s
}

func attractor(run, truth *results.Run) figure.Plot {
	p := figure.Plot{Title: label(run), X: figure.Axis{Label: withUnit("x", "")}, Y: figure.Axis{Label: withUnit("z", "")}, Height: 340, MaxPoints: 5000}
	for _, of := range []*results.Run{truth, run} {
		if of != nil {
			n := min(len(of.States), p.MaxPoints)
			line := runLine(of, component(of, 0)[:n], component(of, 2)[:n])
			line.Faint = of == truth
			p.Series = append(p.Series, line)
		}
	}
	return p
}

// heatPlot colours a run's states, less those of base if there is one, within ±limit or else their own range.
func heatPlot(r *results.Results, title, what string, run, base *results.Run, limit float64) figure.Plot {
	h := &figure.Heat{Label: withUnit(what, ""), Low: math.Inf(1), High: math.Inf(-1), Ramp: figure.Sequential}
	steps := min(len(run.States), len(run.Times), shownSteps)
	if base != nil {
		steps = min(steps, len(base.States))
	}
	n := components(r)
	for k := 0; k < n; k += 1 + n/200 {
		row := make([]float64, steps)
		for i := range row {
			if row[i] = run.States[i][k]; base != nil {
				row[i] -= base.States[i][k]
			}
			if finite(row[i]) {
				h.Low, h.High = min(h.Low, row[i]), max(h.High, row[i])
			}
		}
		h.Rows = append(h.Rows, row)
	}
	if base != nil {
		if limit == 0 {
			limit = max(-h.Low, h.High)
		}
		h.Low, h.High, h.Ramp = -limit, limit, figure.Diverging
	}
	p := figure.Plot{Title: title, X: timeAxis(r), Y: figure.Axis{Label: "Component (index)", Min: -0.5, Max: float64(n) - 0.5, Whole: true}, Heat: h}
	if steps > 0 {
		p.X.Max = run.Times[steps-1]
	}
	return p
}
