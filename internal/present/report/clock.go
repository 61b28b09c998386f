package report

import (
	"fmt"
	"math"
	"time"

	"swe-da/internal/format/results"
	"swe-da/internal/present/figure"
)

const (
	minute = 60.0
	hour   = 60 * minute
	day    = 24 * hour
)

// timeUnit is the unit that suits a span of seconds.
func timeUnit(span float64) (seconds float64, name string) {
	switch {
	case span >= 2*day:
		return day, "days"
	case span >= 2*hour:
		return hour, "hours"
	case span >= 10*minute:
		return minute, "minutes"
	}
	return 1, "s"
}

func duration(seconds float64) string {
	unit, name := timeUnit(seconds)
	return plain(math.Round(100*seconds/unit)/100) + " " + name
}

// dated reports whether times are best told as dates.
func dated(r *results.Results) bool { return !r.Start.IsZero() && r.Duration >= 2*hour }

func dateAt(r *results.Results, t float64) time.Time {
	return r.Start.UTC().Add(time.Duration(math.Round(t)) * time.Second)
}

// moment names a time of the run.
func moment(r *results.Results, t float64) string {
	minutes := int(math.Round(t / minute))
	switch {
	case r.Coast == nil:
		return "t = " + plain(t)
	case dated(r):
		return dateAt(r, t).Format("2 Jan 2006 15:04 UTC")
	case r.Duration >= 2*day:
		return fmt.Sprintf("%d d %02d h %02d min", minutes/1440, minutes/60%24, minutes%60)
	case r.Duration >= 2*hour:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
	return plain(t) + " s"
}

// timeAxis spans the experiment. Its values are seconds, whatever its ticks say.
func timeAxis(r *results.Results) figure.Axis {
	axis := figure.Axis{Label: "Time (model units)", Max: r.Duration}
	if r.Coast == nil || !(r.Duration > 0) {
		return axis
	}
	unit, name := timeUnit(r.Duration)
	step := tickStep(r.Duration)
	if !dated(r) {
		if axis.Label = withUnit("Time", name); unit == 1 {
			return axis
		}
		for t := 0.0; t <= r.Duration; t += step {
			axis.Ticks = append(axis.Ticks, figure.Tick{At: t, Label: plain(t / unit)})
		}
		return axis
	}
	axis.Label = "Time (UTC), from " + r.Start.UTC().Format("2 Jan 2006")
	sinceMidnight := r.Start.Sub(r.Start.Truncate(24 * time.Hour)).Seconds()
	for t := -sinceMidnight; t <= r.Duration; t += step {
		layout := "15:04"
		if math.Mod(t+sinceMidnight, day) < 1 {
			layout = "2 Jan"
		}
		axis.Ticks = append(axis.Ticks, figure.Tick{At: t, Label: dateAt(r, t).Format(layout)})
	}
	return axis
}

// tickStep is a round time that cuts span into at most eight parts.
func tickStep(span float64) float64 {
	for _, step := range []float64{2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute,
		hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 5 * day} {
		if span <= 8*step {
			return step
		}
	}
	return 10 * day * math.Ceil(span/(80*day))
}

// timePlot is an empty plot against time, with the start of any forecast marked.
func timePlot(r *results.Results, title, y string) figure.Plot {
	p := figure.Plot{Title: title, X: timeAxis(r), Y: figure.Axis{Label: y}}
	if r.ForecastFrom > 0 {
		p.Rules = []figure.Rule{{Name: "forecast", At: r.ForecastFrom, Vertical: true}}
	}
	if r.Spinup > 0 {
		p.Rules = append(p.Rules, figure.Rule{Name: "end of spin-up", At: r.Spinup, Vertical: true})
	}
	return p
}
