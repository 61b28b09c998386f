package input

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
)

// DateOrder says how to read a date such as 01/02/2024.
type DateOrder string

// The orders. With none, such a date is refused unless its file settles the matter.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// ParseDateOrder reads "dmy", "mdy" or "", the last for no order.
func ParseDateOrder(s string) (DateOrder, error) {
	switch Fold(s) {
	case "":
		return "", nil
	case "dmy", "dayfirst":
		return DayFirst, nil
	case "mdy", "monthfirst":
		return MonthFirst, nil
	}
	return "", &Error{Problem: Quote(s) + " is no order for dates", Fix: `write "dmy" for the day first, or "mdy" for the month first`}
}

// stamp is a date and time as written, before its order and zone are settled.
type stamp struct {
	year, month, day int
	clock            time.Duration
	swappable        bool // the year came last, so day and month may be the other way round
	zoned            bool
	offset           int // seconds east of Greenwich
}

var (
	yearFirst  = regexp.MustCompile(`^(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)`)
	compact    = regexp.MustCompile(`^((?:18|19|20|21)\d\d)(\d\d)(\d\d)`)
	yearLast   = regexp.MustCompile(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4})`)
	dayNamed   = regexp.MustCompile(`^(\d\d?)(?:ST|ND|RD|TH)?[-/. ]*([A-Z]{3,9})[-/., ]*(\d{4}|\d\d\b)`)
	namedDay   = regexp.MustCompile(`^([A-Z]{3,9})[-/. ]*(\d\d?)(?:ST|ND|RD|TH)?[-/, ]+(\d{4})`)
	yearNamed  = regexp.MustCompile(`^(\d{4})[-/ ]([A-Z]{3,9})[-/ ](\d\d?)`)
	weekday    = regexp.MustCompile(`^(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? `)
	clockTime  = regexp.MustCompile(`^(?:[T_-]|,? )(\d\d?)(?:[:.H](\d\d?)(?:[:.](\d\d?)([.,]\d+)?)?)? ?(AM|PM)?( ?[-+−A-Z].*)?$`)
	clockTight = regexp.MustCompile(`^[T_ ]?(\d\d)(\d\d)?(\d\d)?([.,]\d+)?()( ?[-+−A-Z].*)?$`)
	shortYear  = regexp.MustCompile(`^\d\d?[-/.]\d\d?[-/.]\d\d(\D|$)`)
)

func monthNumber(name string) int {
	for m := time.January; m <= time.December; m++ {
		if strings.HasPrefix(strings.ToUpper(m.String()), name) {
			return int(m)
		}
	}
	return 0
}

// cutDate reads the date at the start of s, and returns what follows it.
func cutDate(s string) (st stamp, rest string, ok bool) {
	for _, pattern := range []*regexp.Regexp{yearFirst, compact} {
		if m := pattern.FindStringSubmatch(s); m != nil {
			return stamp{year: digits(m[1]), month: digits(m[2]), day: digits(m[3])}, s[len(m[0]):], true
		}
	}
	if m := yearLast.FindStringSubmatch(s); m != nil {
		// Those who write dates with points put the day first.
		return stamp{year: digits(m[4]), month: digits(m[3]), day: digits(m[1]), swappable: m[2] != "."}, s[len(m[0]):], true
	}
	s = weekday.ReplaceAllString(s, "")
	if m := yearNamed.FindStringSubmatch(s); m != nil {
		return stamp{year: digits(m[1]), month: monthNumber(m[2]), day: digits(m[3])}, s[len(m[0]):], true
	}
	if m := dayNamed.FindStringSubmatch(s); m != nil {
		year := digits(m[3])
		if len(m[3]) == 2 {
			year = 1950 + (year+50)%100
		}
		return stamp{year: year, month: monthNumber(m[2]), day: digits(m[1])}, s[len(m[0]):], true
	}
	if m := namedDay.FindStringSubmatch(s); m != nil {
		return stamp{year: digits(m[3]), month: monthNumber(m[1]), day: digits(m[2])}, s[len(m[0]):], true
	}
	return stamp{}, "", false
}

func parseStamp(s string) (stamp, bool) {
	if len(s) < 7 || len(s) > 80 {
		return stamp{}, false
	}
	st, rest, ok := cutDate(strings.ToUpper(strings.Join(strings.Fields(s), " ")))
	if !ok || st.month == 0 || rest == "" {
		return st, ok && st.month != 0
	}
	m := clockTime.FindStringSubmatch(rest)
	if m == nil {
		if m = clockTight.FindStringSubmatch(rest); m == nil || m[4] != "" && m[3] == "" {
			st.offset, st.zoned = fixedZone(strings.TrimSpace(rest))
			return st, st.zoned
		}
	}
	hour, minute, second := digits(m[1]), digits(m[2]), digits(m[3])
	if m[5] != "" {
		if hour > 12 {
			return st, false
		}
		if hour %= 12; m[5] == "PM" {
			hour += 12
		}
	}
	fraction, _ := Number(strings.Replace(m[4], ",", ".", 1)) // 0 where there is none
	st.clock = time.Duration(3600*hour+60*minute+second)*time.Second + time.Duration(math.Round(fraction*1e9))
	if m[6] != "" {
		if st.offset, st.zoned = fixedZone(strings.TrimSpace(m[6])); !st.zoned {
			return st, false
		}
	}
	return st, minute < 60 && second <= 60 && st.clock <= 24*time.Hour
}

// isDate reports whether a cell is written as a date, and not as a bare number.
func isDate(cell string) bool {
	if _, ok := Number(cell); ok {
		return false
	}
	_, ok := parseStamp(cell)
	return ok
}

// shows returns the only order that can be true of st, or "".
func (st stamp) shows() DateOrder {
	switch {
	case st.swappable && st.day > 12:
		return DayFirst
	case st.swappable && st.month > 12:
		return MonthFirst
	}
	return ""
}

func (st stamp) ambiguous() bool { return st.swappable && st.shows() == "" && st.day != st.month }

// wall returns what the clock showed, as if in UTC, and whether there is such a day.
func (st stamp) wall(order DateOrder) (time.Time, bool) {
	if st.swappable && order == MonthFirst {
		st.day, st.month = st.month, st.day
	}
	day := time.Date(st.year, time.Month(st.month), st.day, 0, 0, 0, 0, time.UTC)
	return day.Add(st.clock), day.Day() == st.day && int(day.Month()) == st.month
}

const isoFix = "write it as year-month-day, such as 2024-01-31 18:30"

func noDate(text string) *Error {
	switch {
	case text == "":
		return &Error{Problem: "the time is empty", Fix: "fill it in, or remove the row"}
	case shortYear.MatchString(text):
		return &Error{Problem: Quote(text) + " has a year of two digits, so its day, month and year are ambiguous", Fix: isoFix}
	}
	return &Error{Problem: Quote(text) + " is no date and time", Fix: isoFix}
}

func (st stamp) ambiguity(text string) *Error {
	return &Error{Problem: fmt.Sprintf("the day and month of %s are ambiguous: it may be %d %s or %d %s",
		Quote(text), st.day, time.Month(st.month), st.month, time.Month(st.day)), Fix: isoFix}
}

// Time reads one date and time in any common spelling, and returns it in UTC.
// The zone applies unless the text has its own. A date such as 01/02/2024 is refused.
func Time(s string, zone *time.Location) (time.Time, error) {
	st, ok := parseStamp(s)
	if !ok {
		return time.Time{}, noDate(s)
	}
	if st.ambiguous() {
		return time.Time{}, st.ambiguity(s)
	}
	moments, err := st.moments(s, st.shows(), zone)
	if err != nil {
		return time.Time{}, err
	}
	return moments[0], nil
}

// moments returns the one or two moments that st may mean.
func (st stamp) moments(text string, order DateOrder, zone *time.Location) ([]time.Time, *Error) {
	wall, ok := st.wall(order)
	if !ok {
		return nil, &Error{Problem: "the calendar has no such day as " + Quote(text), Fix: isoFix}
	}
	if st.zoned {
		return []time.Time{wall.Add(-time.Duration(st.offset) * time.Second)}, nil
	}
	found := instants(wall, zone)
	if len(found) == 0 {
		return nil, &Error{Problem: fmt.Sprintf("clocks in %s skipped %s as they went forward", zone, Quote(text)),
			Fix: `if the record keeps standard time all year, give its zone as an offset such as "-05:00"`}
	}
	return found, nil
}
