package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"sort"
	"strconv"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

const (
	shownStations = 5   // the others are folded away
	errorStations = 100 // with more, there is no room for a plot of each one's errors
	fewestPoints  = 120 // of a series; rather than draw fewer, stations are left out
	mostPoints    = 1200
	bytesPerPoint = 7
	bytesPerPlot  = 3500
)

func stationID(i int) string { return "station-" + strconv.Itoa(i+1) }

func stationSection(r *results.Results) section {
	s := section{ID: "series", Title: "Station series"}
	order := stationOrder(r)
	if len(order) == 0 {
		return s
	}
	withErrors := len(order) <= errorStations
	points := pointsPerSeries(r, withErrors)
	var blocks []block
	room := stationBytes(len(order))
	for _, i := range order {
		limit := points
		if len(blocks) < shownStations {
			limit = mostPoints
		}
		b := stationBlock(r, i, withErrors, limit)
		if room -= weight([]block{b}); room < 0 {
			break
		}
		blocks = append(blocks, b)
	}
	intro := block{Text: stationText(r, len(blocks), points), Legend: stationLegend(r)}
	if len(r.Runs) > 2 {
		intro.Hint = "Where lines coincide, turn one off to see the other."
	}
	s.add(intro)
	if len(blocks) <= shownStations+2 {
		s.add(blocks...)
		return s
	}
	rest := blocks[shownStations:]
	s.add(blocks[:shownStations]...)
	s.add(block{Fold: &fold{Summary: "The other " + count(len(rest), "station"), Printed: withErrors, Blocks: rest}})
	return s
}

func stationText(r *results.Results, drawn, points int) string {
	text := "Each station's values at the output times."
	if run := leader(r); run != nil && len(run.Stations) > 0 {
		text = "Stations are in order of error, the largest first."
		if anyHeldOut(r) {
			text = "Held-out stations come first, then the others, each in order of error, the largest first."
		}
	}
	if banded := slices.ContainsFunc(r.Runs, hasBands); banded && r.Run(results.Truth) == nil {
		text += " A band should hold 90% of the readings: it counts the errors of the estimates, the model and the gauge."
	} else if banded {
		text += " A band is a method's 90% interval for the truth."
	} else if len(methods(r)) > 0 {
		text += " For a band round each method, set assimilation.uncertainty = true."
	}
	if slices.ContainsFunc(r.Runs, func(run *results.Run) bool { return len(run.Times) > points }) {
		text += " Long series are thinned, keeping their highs and lows."
	}
	if drawn < len(r.Stations) {
		text += fmt.Sprintf(" There is room for %s of the %s; stations.csv has them all.", grouped(drawn), grouped(len(r.Stations)))
	}
	return text
}

func anyHeldOut(r *results.Results) bool {
	return slices.ContainsFunc(r.Stations, func(s results.Station) bool { return s.Holdout })
}

func hasBands(run *results.Run) bool {
	return slices.ContainsFunc(run.Series, func(s results.Series) bool { return len(s.Deviation) > 0 })
}

// stationOrder puts the held-out stations first, and the larger errors before the smaller.
func stationOrder(r *results.Results) []int {
	scores := stationScores(leader(r))
	order := make([]int, len(r.Stations))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := r.Stations[i], r.Stations[j]
		switch {
		case a.Holdout && !b.Holdout:
			return -1
		case b.Holdout && !a.Holdout:
			return 1
		}
		x, y := scores[a.Name], scores[b.Name]
		return cmp.Or(cmp.Compare(y.TruthRMSE, x.TruthRMSE), cmp.Compare(y.RMSE, x.RMSE))
	})
	return order
}

// pointsPerSeries shares the stations' bytes among all their lines.
func pointsPerSeries(r *results.Results, withErrors bool) int {
	plots, lines := len(r.Stations), 1+len(r.Runs)
	if withErrors {
		plots *= 2
	}
	for _, run := range r.Runs {
		if hasBands(run) {
			lines += 2
		}
	}
	return min(max((stationBytes(len(r.Stations))/plots-bytesPerPlot)/(lines*bytesPerPoint), fewestPoints), mostPoints)
}

func stationLegend(r *results.Results) (legend []legendItem) {
	add := func(s figure.Series) {
		legend = append(legend, legendItem{s.Name, figure.Colour(s.Style), template.HTML(figure.Key(s))})
	}
	if slices.ContainsFunc(r.Stations, func(s results.Station) bool { return len(s.Times) > 0 }) {
		add(observed(results.Station{}))
	}
	for _, run := range r.Runs {
		s := runLine(run, nil, nil)
		if hasBands(run) {
			s.Low = []float64{}
		}
		add(s)
	}
	return legend
}

func observed(s results.Station) figure.Series {
	return figure.Series{Name: "Observed", Style: "observed", Kind: figure.Points, X: s.Times, Y: s.Values}
}

func runLine(run *results.Run, x, y []float64) figure.Series {
	return figure.Series{Name: label(run), Style: run.Name, X: x, Y: y}
}

// stationLine is a run's series at a station, with its band.
func stationLine(r *results.Results, run *results.Run, station int) figure.Series {
	if station >= len(run.Series) {
		return runLine(run, nil, nil)
	}
	s := run.Series[station]
	n := min(len(run.Times), len(s.Values))
	line := runLine(run, run.Times[:n], s.Values[:n])
	if s.Total != nil && r.Run(results.Truth) == nil {
		s.Deviation = s.Total // it is set against readings, and not a truth
	}
	if len(s.Deviation) >= n {
		line.Low, line.High = make([]float64, n), make([]float64, n)
		for k, x := range line.Y {
			line.Low[k], line.High[k] = x-results.Z90*s.Deviation[k], x+results.Z90*s.Deviation[k]
		}
	}
	return line
}

func stationBlock(r *results.Results, i int, withErrors bool, points int) block {
	station := r.Stations[i]
	name, unit := quantity(r)
	title := clip(station.Name, 44)
	if station.Holdout {
		title += " (held out)"
	}
	plots := []figure.Plot{timePlot(r, title, withUnit(name, unit))}
	plots[0].Series = []figure.Series{observed(station)}
	for _, run := range r.Runs {
		plots[0].Series = append(plots[0].Series, stationLine(r, run, i))
	}
	reference, against := observed(station), "Run minus observed"
	if truth := r.Run(results.Truth); truth != nil {
		reference, against = stationLine(r, truth, i), "Run minus truth"
	}
	if withErrors && len(reference.X) > 0 {
		p := timePlot(r, against, withUnit("Error", unit))
		p.Rules = append(p.Rules, figure.Rule{})
		for _, line := range plots[0].Series[1:] {
			if line.Style != results.Truth {
				p.Series = append(p.Series, difference(line, reference))
			}
		}
		plots = append(plots, p)
	}
	for k := range plots {
		plots[k].Height, plots[k].HideLegend, plots[k].MaxPoints = 220, true, points
	}
	return block{ID: stationID(i), Figures: drawn(plots...)}
}

// difference is line minus reference, at the times of whichever is the sparser,
// so that only the denser is interpolated.
func difference(line, reference figure.Series) figure.Series {
	times, step := line.X, spacing(line.X)
	if spacing(reference.X) > step {
		times, step = reference.X, spacing(reference.X)
	}
	base := valuesAt(reference.X, reference.Y, times, step)
	minus := func(values []float64) []float64 {
		if values == nil {
			return nil
		}
		values = valuesAt(line.X, values, times, step)
		for k := range values {
			values[k] -= base[k]
		}
		return values
	}
	return figure.Series{Name: line.Name, Style: line.Style, X: times, Y: minus(line.Y), Low: minus(line.Low), High: minus(line.High)}
}

// spacing is the median interval between times, or infinite with fewer than two.
func spacing(times []float64) float64 {
	if len(times) < 2 {
		return math.Inf(1)
	}
	steps := make([]float64, len(times)-1)
	for k := range steps {
		steps[k] = times[k+1] - times[k]
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

// valuesAt interpolates a series to other times, but not across a gap much longer than step.
func valuesAt(times, values, at []float64, step float64) []float64 {
	out := make([]float64, len(at))
	for i, t := range at {
		switch k := sort.SearchFloat64s(times, t); {
		case k < len(times) && times[k] == t:
			out[i] = values[k]
		case k > 0 && k < len(times) && times[k]-times[k-1] < 1.5*step:
			out[i] = values[k-1] + (values[k]-values[k-1])*(t-times[k-1])/(times[k]-times[k-1])
		default:
			out[i] = math.NaN()
		}
	}
	return out
}
