package weather

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
)

// timeline says where in a variable each time lies. A file of several
// forecasts has two dimensions of time: their starts, and the steps from those.
type timeline struct {
	dims    []netcdf.Dim
	times   []float64 // after the run's start, rising
	indices [][2]int  // of each time, along dims
}

func isDated(v *netcdf.Var) bool {
	return strings.Contains(strings.ToLower(v.Attrs.Text("units")), " since ")
}

func isPeriod(v *netcdf.Var) bool {
	_, err := input.Unit(v.Attrs.Text("units"), input.Span)
	return err == nil && (v.Attrs.Text("standard_name") == "forecast_period" ||
		slices.Contains([]string{"step", "leadtime", "forecastperiod", "forecasttime", "forecasthour"}, strings.TrimRight(input.Fold(v.Name), "0123456789")))
}

func isReference(v *netcdf.Var) bool {
	return v.Attrs.Text("standard_name") == "forecast_reference_time" || slices.Contains([]string{"reftime", "forecastreferencetime", "inittime", "initialtime"}, input.Fold(v.Name))
}

// timeVars returns the variables whose sum is the time at which v's values hold.
func (f *gridFile) timeVars(v *netcdf.Var) []*netcdf.Var {
	var dates []*netcdf.Var
	var period *netcdf.Var
	for i := range f.Vars {
		c := &f.Vars[i]
		switch {
		case len(c.Dims) > 2 || slices.ContainsFunc(c.Dims, func(d netcdf.Dim) bool { return !slices.Contains(v.Dims, d) }):
		case isDated(c):
			dates = append(dates, c)
		case isPeriod(c) && (period == nil || len(c.Dims) > len(period.Dims)):
			period = c
		}
	}
	// The time of validity comes before the start of a forecast, and an axis before a lone date.
	rank := func(c *netcdf.Var) (n int) {
		for _, better := range []bool{len(c.Dims) > 0, !isReference(c), input.Fold(c.Name) == "validtime", c.Attrs.Text("standard_name") == "time", len(c.Dims) == 1 && c.Dims[0].Name == c.Name} {
			if n *= 2; better {
				n++
			}
		}
		return n
	}
	axis := f.Coordinate(v.Dims[0])
	if dates == nil {
		return []*netcdf.Var{cmp.Or(period, axis)}
	}
	date := slices.MaxFunc(dates, func(a, b *netcdf.Var) int { return rank(a) - rank(b) })
	switch {
	case period != nil && (isReference(date) || len(period.Dims) > 0 && period.Dims[0].Len > 1 && !slices.Contains(date.Dims, period.Dims[0])):
		return []*netcdf.Var{date, period}
	case len(date.Dims) == 0 && axis != nil && isReference(date):
		return []*netcdf.Var{date, axis}
	case len(date.Dims) == 0:
		return []*netcdf.Var{axis}
	}
	return []*netcdf.Var{date}
}

func (f *gridFile) timeline(v *netcdf.Var) (l timeline, err error) {
	terms := f.timeVars(v)
	for _, d := range v.Dims {
		if slices.ContainsFunc(terms, func(c *netcdf.Var) bool { return c != nil && slices.Contains(c.Dims, d) }) {
			l.dims = append(l.dims, d)
		}
	}
	size := append((&netcdf.Var{Dims: l.dims}).Shape(), 1, 1)
	if len(l.dims) == 0 || len(l.dims) > 2 || size[0] == 0 || size[1] == 0 || size[0] > maxTimes/size[1] {
		return l, f.Errorf(`give it a dimension of time, with units such as "hours since 2024-01-31 00:00"`, "%s has no times, or more than %d", input.Quote(v.Name), maxTimes)
	}
	sums := make([]float64, size[0]*size[1])
	for _, c := range terms {
		seconds, err := f.seconds(c)
		if err != nil {
			return l, err
		}
		for n := range sums {
			at := 0
			for _, d := range c.Dims {
				at = at*d.Len + [2]int{n / size[1], n % size[1]}[slices.Index(l.dims, d)]
			}
			sums[n] += seconds[at]
		}
	}
	if len(terms) == 1 && isPeriod(terms[0]) {
		f.warn("give the file a forecast_reference_time, unless that is meant", "%s counts from the start of a forecast that the file does not date, and is taken from the run's start", input.Quote(terms[0].Name))
	}
	order := make([]int, len(sums))
	for n := range sums {
		order[n], sums[n] = n, math.Round(1000*sums[n])/1000 // fractions of a day are not exact
	}
	if min(size[0], size[1]) > 1 { // where forecasts overlap, the latest is used
		lead := func(n int) int { return n % size[1] }
		if c := f.Coordinate(l.dims[0]); c != nil && isPeriod(c) {
			lead = func(n int) int { return n / size[1] }
		}
		order = slices.DeleteFunc(order, func(n int) bool { return math.IsNaN(sums[n]) })
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(sums[a], sums[b]), lead(a)-lead(b)) })
		order = slices.CompactFunc(order, func(a, b int) bool { return sums[a] == sums[b] })
	}
	for i, n := range order {
		if !(math.Abs(sums[n]) < 1e12) || i > 0 && sums[n] <= l.times[i-1] {
			return l, f.Errorf("sort the times, and remove repeats", "time %d of %s is missing, repeated or out of order", n+1, input.Quote(terms[0].Name))
		}
		l.times, l.indices = append(l.times, sums[n]), append(l.indices, [2]int{n / size[1], n % size[1]})
	}
	if l.times == nil {
		return l, f.Errorf("check that its values were written", "every time of %s is missing", input.Quote(terms[0].Name))
	}
	f.warnings = append(f.warnings, f.Gaps(f.path, l.times, nil, f.Duration)...)
	return l, f.Cover(f.path, l.times[0], l.times[len(l.times)-1], f.Duration)
}

// maxTimes is over two centuries of hours.
const maxTimes = 2_000_000

// seconds reads a variable of durations, or one of dates as times after the start.
func (f *gridFile) seconds(v *netcdf.Var) ([]float64, error) {
	step, date, err := f.TimeUnits(v)
	if err != nil {
		return nil, err
	}
	values, err := f.Read(v)
	if err != nil {
		return nil, err
	}
	origin := 0.0
	if date != nil {
		origin, err = f.Since(*date), f.NeedStart(f.path, 0, time.Unix(date.Unix()+int64(values[0]*step), 0))
	}
	for i, x := range values {
		values[i] = origin + x*step
	}
	return values, err
}

// stretch returns how many times from the k-th on, and before the end-th, follow each other in the file.
func (l timeline) stretch(k, end int) (n int) {
	along := len(l.dims) - 1
	for want := l.indices[k]; k+n < end && l.indices[k+n] == want; n++ {
		want[along]++
	}
	return n
}
