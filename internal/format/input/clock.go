package input

import (
	"errors"
	"fmt"
	"math"
	"time"
)

// Clock turns the times in a file into seconds after the start of a run.
type Clock struct {
	Start time.Time      // zero if the case has none
	Zone  *time.Location // for times that have none; nil to ask
	Order DateOrder      // for dates that do not show theirs; "" to ask
	// Section is the table of the case that names the file, such as
	// "observations". Messages ask for its keys timezone, date_order and units.
	Section string
}

// Key returns the dotted name of a key in the clock's section.
func (c Clock) Key(name string) string {
	if c.Section == "" {
		return name
	}
	return c.Section + "." + name
}

// Since returns the seconds from the start to t.
func (c Clock) Since(t time.Time) float64 {
	return float64(t.Unix()-c.Start.Unix()) + float64(t.Nanosecond()-c.Start.Nanosecond())/1e9
}

// Format writes a time for a message: as a date if the run has a start.
func (c Clock) Format(seconds float64) string {
	if c.Start.IsZero() || math.Abs(seconds) > 1e12 {
		return FormatDuration(seconds)
	}
	return time.Unix(c.Start.Unix()+int64(math.Round(seconds)), 0).UTC().Format("2006-01-02 15:04:05 UTC")
}

// NeedStart returns an error if the run has no start to set a file's dates against.
func (c Clock) NeedStart(file string, line int, first time.Time) error {
	if !c.Start.IsZero() {
		return nil
	}
	return &Error{File: file, Line: line, Problem: "the file has dates, but the case has no start",
		Fix: "set time.start, for example to the file's " + first.UTC().Format(time.RFC3339)}
}

// Cover returns an error unless a file's times, first to last, span a run of that duration.
func (c Clock) Cover(file string, first, last, duration float64) error {
	slack := 1e-9 * max(duration, 1)
	if first <= slack && last >= duration-slack {
		return nil
	}
	return &Error{File: file,
		Problem: fmt.Sprintf("the file covers %s to %s, but the run needs %s to %s", c.Format(first), c.Format(last), c.Format(0), c.Format(duration)),
		Fix:     "extend the file, or change time.start or time.duration"}
}

// Written is a date and time as it stands in a file.
type Written struct {
	Line int
	Text string
}

// Learn returns the clock with the order of day and month that the dates show, if it had none.
func (c Clock) Learn(dates []Written) Clock {
	for i := 0; i < len(dates) && c.Order == ""; i++ {
		st, ok := parseStamp(dates[i].Text)
		if ok && !st.swappable {
			break
		}
		c.Order = st.shows()
	}
	return c
}

// Seconds reads the dates of one series. Their sequence settles the hour that
// comes twice when clocks go back.
func (c Clock) Seconds(file string, dates []Written) ([]float64, error) {
	c = c.Learn(dates)
	seconds := make([]float64, len(dates))
	later := map[int]float64{} // the second reading of each time that has two
	for i, d := range dates {
		moments, fault := c.moments(d.Text)
		if fault != nil {
			fault.File, fault.Line = file, d.Line
			return nil, fault
		}
		if err := c.NeedStart(file, d.Line, moments[0]); err != nil {
			return nil, err
		}
		if seconds[i] = c.Since(moments[0]); len(moments) > 1 {
			later[i] = c.Since(moments[1])
		}
	}
	for k, n := 1, len(dates); k < n && len(later) > 0; k++ {
		i, before := k, k-1
		if seconds[0] > seconds[n-1] { // newest first
			i, before = n-1-k, n-k
		}
		if t, ok := later[i]; ok && seconds[i] <= seconds[before] {
			seconds[i] = t
		}
	}
	return seconds, nil
}

func (c Clock) moments(text string) ([]time.Time, *Error) {
	st, ok := parseStamp(text)
	switch {
	case !ok:
		return nil, noDate(text)
	case st.ambiguous() && c.Order == "":
		fault := st.ambiguity(text)
		fault.Fix = fmt.Sprintf(`set %s to "dmy" or "mdy", or %s`, c.Key("date_order"), fault.Fix)
		return nil, fault
	case st.shows() != "" && c.Order != "" && st.shows() != c.Order:
		return nil, &Error{Problem: fmt.Sprintf("%s does not have its day and month in the order %q, as the other dates do", Quote(text), c.Order), Fix: isoFix}
	case !st.zoned && c.Zone == nil:
		return nil, &Error{Problem: "the file does not say in which time zone " + Quote(text) + " is",
			Fix: fmt.Sprintf(`set %s, for example to "UTC", "-05:00" or "America/New_York"`, c.Key("timezone"))}
	}
	if c.Order == "" {
		c.Order = st.shows()
	}
	return st.moments(text, c.Order, c.Zone)
}

// At returns err with a file and a line, if it is an [Error] that has no file yet.
func At(err error, file string, line int) error {
	fault, ok := errors.AsType[*Error](err)
	if !ok || fault.File != "" {
		return err
	}
	placed := *fault
	placed.File, placed.Line = file, line
	return &placed
}
