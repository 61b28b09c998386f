package netcdf

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

// TimeUnits reads units such as "hours since 1900-01-01". It returns the length
// of a step in seconds, and the date that the steps count from: nil if the units
// are those of a bare duration.
func (f *File) TimeUnits(v *Var) (step float64, origin *time.Time, err error) {
	units := v.Attrs.Text("units")
	name, since, dated := strings.Cut(strings.Join(strings.Fields(strings.ToLower(units)), " "), " since ")
	if step = shortSteps[strings.TrimSuffix(name, "s")]; step == 0 {
		if step, err = input.Unit(name, input.Span); err != nil {
			return 0, nil, f.Errorf(`give it units such as "hours since 2024-01-31 00:00"`, "the units of %s, %s, are not those of a time", input.Quote(v.Name), input.Quote(units))
		}
	}
	if !dated {
		return step, nil, nil
	}
	calendar := strings.ToLower(v.Attrs.Text("calendar"))
	if !slices.Contains([]string{"", "standard", "gregorian", "proleptic_gregorian"}, calendar) {
		return 0, nil, f.Errorf("convert the times to the standard calendar", "the calendar %s has no real dates", input.Quote(calendar))
	}
	date, err := referenceTime(since)
	if err != nil {
		return 0, nil, input.At(err, f.in.Path, 0)
	}
	if year := date.Year(); date.Before(gregorianStart) && calendar != "proleptic_gregorian" { // the date is Julian
		if date.Month() < time.March {
			year--
		}
		date = date.AddDate(0, 0, year/100-year/400-2)
	}
	return step, &date, nil
}

var (
	shortSteps     = map[string]float64{"millisecond": 1e-3, "msec": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
	gregorianStart = time.Date(1582, time.October, 15, 0, 0, 0, 0, time.UTC)

	// udunitsTime is the form that CF takes from UDUNITS, in which an offset from UTC needs no sign.
	udunitsTime = regexp.MustCompile(`^(\d{1,4})-(\d\d?)-(\d\d?)(?:[ t_](\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?(?: ?(?:z|utc|gmt))?(?:( ?[-+]| )(\d\d?)(?::?(\d\d))?)?)?$`)
)

func referenceTime(text string) (time.Time, error) {
	m := udunitsTime.FindStringSubmatch(text)
	if m == nil {
		return input.Time(text, time.UTC)
	}
	part := func(i int) int {
		n, _ := strconv.Atoi(m[i]) // one that is left out is 0
		return n
	}
	seconds, _ := strconv.ParseFloat(m[6], 64)
	offset := 3600*part(8) + 60*part(9)
	if strings.HasSuffix(m[7], "-") {
		offset = -offset
	}
	day := time.Date(part(1), time.Month(part(2)), part(3), 0, 0, 0, 0, time.UTC)
	if int(day.Month()) != part(2) || part(4) > 24 || part(5) > 59 || seconds >= 61 || part(8) > 14 {
		return day, &input.Error{Problem: "there is no such time as " + input.Quote(text), Fix: "write it as 2024-01-31 00:00"}
	}
	return day.Add(time.Duration((float64(3600*part(4)+60*part(5)-offset) + seconds) * 1e9)), nil
}

// ReadTimes returns the dates in v, in UTC and to the millisecond. A missing one is the zero Time.
func (f *File) ReadTimes(v *Var) ([]time.Time, error) {
	step, origin, err := f.TimeUnits(v)
	if err != nil {
		return nil, err
	}
	if origin == nil {
		return nil, f.Errorf(`give it units such as "hours since 2024-01-31 00:00"`, "the units of %s do not say from which date it counts", input.Quote(v.Name))
	}
	values, err := f.Read(v)
	if err != nil {
		return nil, err
	}
	times := make([]time.Time, len(values))
	for i, x := range values {
		if math.Abs(x*step) < 1e12 {
			times[i] = time.UnixMilli(origin.UnixMilli() + int64(math.Round(1000*x*step))).UTC()
		}
	}
	return times, nil
}
