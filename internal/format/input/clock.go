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

// Timeline holds the times of one series, in the order of its rows.
type Timeline struct {
	Times []float64 // seconds after the start
	Lines []int32

	later map[int]float64 // the second reading of each time that has two
}

// Add appends a time.
func (l *Timeline) Add(line int, seconds float64) {
	l.Times, l.Lines = append(l.Times, seconds), append(l.Lines, int32(line))
}

// addDate appends a date that has one or two readings.
func (l *Timeline) addDate(c Clock, file string, line int, moments [2]time.Time) error {
	if !moments[1].Equal(moments[0]) {
		if l.later == nil {
			l.later = map[int]float64{}
		}
		l.later[len(l.Times)] = c.Since(moments[1])
	}
	l.Add(line, c.Since(moments[0]))
	return c.NeedStart(file, line, moments[0])
}

// Finish follows the last row. From their sequence, it settles the times in
// the hour that comes twice when clocks go back.
func (l *Timeline) Finish() {
	for k, n := 1, len(l.Times); k < n && len(l.later) > 0; k++ {
		i, before := k, k-1
		if l.Times[0] > l.Times[n-1] { // newest first
			i, before = n-1-k, n-k
		}
		if t, ok := l.later[i]; ok && l.Times[i] <= l.Times[before] {
			l.Times[i] = t
		}
	}
	l.later = nil
}

// Seconds reads the dates of one series.
func (c Clock) Seconds(file string, dates []Written) ([]float64, error) {
	c = c.Learn(dates)
	var l Timeline
	for _, d := range dates {
		st, ok := parseStamp(d.Text)
		if !ok {
			return nil, At(noDate(d.Text), file, d.Line)
		}
		moments, fault := c.moments(st, d.Text)
		if fault != nil {
			return nil, At(fault, file, d.Line)
		}
		if err := l.addDate(c, file, d.Line, moments); err != nil {
			return nil, err
		}
	}
	l.Finish()
	return l.Times, nil
}

const zoneExamples = `for example to "UTC", "-05:00" or "America/New_York"`

func (c Clock) moments(st stamp, text string) (none [2]time.Time, _ *Error) {
	switch {
	case st.ambiguous() && c.Order == "":
		fault := st.ambiguity(text)
		fault.Fix = fmt.Sprintf(`set %s to "dmy" or "mdy", or %s`, c.Key("date_order"), fault.Fix)
		return none, fault
	case st.shows() != "" && c.Order != "" && st.shows() != c.Order:
		return none, &Error{Problem: fmt.Sprintf("%s does not have its day and month in the order %q, as the other dates do", Quote(text), c.Order), Fix: isoFix}
	case !st.zoned && c.Zone == nil:
		return none, &Error{Problem: "the file does not say in which time zone " + Quote(text) + " is", Fix: "set " + c.Key("timezone") + ", " + zoneExamples}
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
