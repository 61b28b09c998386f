package coast

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/input"
	"swe-da/stations"
)

// levels is the range of the water levels that the start and the boundaries give.
func (p *Physics) levels() span {
	all := span{slices.Min(p.Level), slices.Max(p.Level)}
	for i, s := range p.spans {
		if p.Config.Boundaries[i].Kind != dg.Discharge {
			all = span{min(all.low, s.low), max(all.high, s.high)}
		}
	}
	return all
}

// checkStations warns of stations that the water is not likely to reach.
func (co *Coast) checkStations() {
	high := co.Model.levels().high
	var dry []*input.Error
	for _, s := range co.Stations {
		if -s.Bed >= high {
			dry = append(dry, faultAt(s.origin, "move it into the water, or check the depths there",
				"the station %s is always dry, unless a surge or run-up reaches it: its bed is %.3g m above the datum, and the highest level given is %.3g m", input.Quote(s.Name), 0-s.Bed, high))
		}
	}
	co.warnOfSeveral(dry)
}

// checkPosition compares a station's place with the one that its gauge file states.
func (co *Coast) checkPosition(g gaugefile.Gauge, s Station) {
	const far = 5000 // m; files round their positions, and users move gauges into the mesh
	if g.Position == nil || co.LonLat == nil {
		return
	}
	p := co.fromGlobe(g.Position[0], g.Position[1])
	if d := math.Hypot(p.X-s.Point.X, p.Y-s.Point.Y) * co.scale(s.Nodes[0]); d > far {
		co.warn(faultAt(s.origin, "check that the file belongs to this station", "the station %s is %s from where %s puts its gauge, at longitude %.4f and latitude %.4f",
			input.Quote(s.Name), metres(d), g.File, g.Position[0], g.Position[1]))
	}
}

// checkObservations warns of stations with no values, and of levels and depths that the model cannot explain.
func (co *Coast) checkObservations() {
	if co.Case.Observations == nil || co.Twin() {
		return
	}
	observed := make([]bool, len(co.Stations))
	for _, s := range co.Observations {
		observed[s.Index] = true
		switch {
		case len(s.Values) == 0 || s.Tide != nil:
		case s.Quantity == stations.Level:
			co.checkLevels(s)
		case s.Quantity == stations.Depth:
			co.checkDepths(s)
		}
	}
	for i, s := range co.Stations {
		if s.Holdout && !observed[i] {
			co.warn(co.Case.Errorf("stations.holdout", "", "the station %s is held out, but has no observations to be scored against", input.Quote(s.Name)))
		}
	}
}

func (co *Coast) checkLevels(s Series) {
	const margin = 0.5 // m
	if slices.ContainsFunc(co.Case.Boundaries, func(b casefile.Boundary) bool { return b.Type == "discharge" }) && co.Stations[s.Index].Bed < 0 {
		return // a river's level is its own
	}
	forced := co.Model.levels()
	middle, half := (forced.low+forced.high)/2, (forced.high-forced.low)/2
	mean, spread := stat.PopMeanStdDev(s.Values, nil)
	offset, wholeTide := mean-middle, s.Times[len(s.Times)-1]-s.Times[0] > 12*3600
	allowed := margin + 3*s.Sigma/math.Sqrt(float64(len(s.Values)))
	if !wholeTide || co.Case.Weather != nil {
		allowed += 2 * half
	}
	if co.Case.Weather != nil {
		// A surge may raise the mean of a whole record, but a datum raises its lowest water too.
		offset = max(slices.Min(s.Values)-forced.low, 0) + min(slices.Max(s.Values)-forced.high, 0)
	}
	switch {
	case spread > 2*half+2*s.Sigma && spread > margin && co.Case.Weather == nil:
		co.warn(&input.Error{File: s.file, Fix: "check the tide's amplitude, and the file's unit: feet or centimetres may have been taken for metres",
			Problem: fmt.Sprintf("the levels of %s run from %.3g to %.3g m, but the forcing only from %.3g to %.3g m", input.Quote(s.Station), slices.Min(s.Values), slices.Max(s.Values), forced.low, forced.high)})
	case math.Abs(offset) > allowed:
		co.warn(&input.Error{File: s.file, Fix: fmt.Sprintf("if the gauge has another datum, add about %.2f to observations.datum", -offset),
			Problem: fmt.Sprintf("the levels of %s average %.2f m, but the forcing %.2f m", input.Quote(s.Station), mean, middle)})
	}
}

// checkDepths warns of depths far from the model's, such as a sensor's above the bed.
func (co *Coast) checkDepths(s Series) {
	const margin = 1 // m, or half the depth: a bed may well be wrong by less
	forced, bed := co.Model.levels(), co.Stations[s.Index].Bed
	low, high, mean := max(bed+forced.low, 0), max(bed+forced.high, 0), stat.Mean(s.Values, nil)
	if off := max(low-mean, mean-high); off > max(margin, bed/2)+3*s.Sigma/math.Sqrt(float64(len(s.Values))) {
		co.warn(&input.Error{File: s.file,
			Problem: fmt.Sprintf("the depths of %s average %.2f m, which is %.2g m from the model's %.2f m there", input.Quote(s.Station), mean, math.Abs(mean-(low+high)/2), (low+high)/2),
			Fix:     `check the station's position and the bed; if they are depths over a sensor, read them as levels with columns = { value = "Depth" }, and give the sensor's height as datum`})
	}
}

// gaps warns of the longest gap in a record during the run, if it is long enough to hide part of a tide.
func (co *Coast) gaps(g gaugefile.Gauge, k input.Clock) []*input.Error {
	const least = 2 * 3600 // s
	long := false
	for i := 1; i < len(g.Times); i++ {
		long = long || min(g.Times[i], co.End())-max(g.Times[i-1], 0) > least
	}
	if !long || len(g.Times) < 6 { // a few spot readings have no usual interval
		return nil
	}
	gaps := g.Gaps(k, co.End())
	for _, gap := range gaps {
		gap.Problem, gap.Fix = fmt.Sprintf("at %s, %s", input.Quote(g.Station), gap.Problem), "nothing is fitted or scored there in that time"
	}
	return gaps
}
