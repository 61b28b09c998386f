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
	short            bool // the year has two digits, so it may even have come first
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
	shortYear  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d\d)(?: |T|$)`)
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
	if m := shortYear.FindStringSubmatch(s); m != nil {
		return stamp{year: fullYear(digits(m[3])), month: digits(m[2]), day: digits(m[1]), swappable: true, short: true}, s[len(m[1])+len(m[2])+4:], true
	}
	s = weekday.ReplaceAllString(s, "")
	if m := yearNamed.FindStringSubmatch(s); m != nil {
		return stamp{year: digits(m[1]), month: monthNumber(m[2]), day: digits(m[3])}, s[len(m[0]):], true
	}
	if m := dayNamed.FindStringSubmatch(s); m != nil {
		year := digits(m[3])
		if len(m[3]) == 2 {
			year = fullYear(year)
		}
		return stamp{year: year, month: monthNumber(m[2]), day: digits(m[1])}, s[len(m[0]):], true
	}
	if m := namedDay.FindStringSubmatch(s); m != nil {
		return stamp{year: digits(m[3]), month: monthNumber(m[1]), day: digits(m[2])}, s[len(m[0]):], true
	}
	return stamp{}, "", false
}

// fullYear puts a year of two digits between 1950 and 2049.
func fullYear(year int) int { return 1950 + (year+50)%100 }

// usualStamp reads the spellings that large files have, much faster than the patterns do.
func usualStamp(s string) (st stamp, ok bool) {
	switch {
	case shaped(s, "0000-00-00") || shaped(s, "0000/00/00"):
		st = stamp{year: digits(s[:4]), month: digits(s[5:7]), day: digits(s[8:10])}
	case shaped(s, "00/00/0000") || shaped(s, "00-00-0000") || shaped(s, "00.00.0000"):
		st = stamp{year: digits(s[6:10]), month: digits(s[3:5]), day: digits(s[:2]), swappable: s[2] != '.'}
	default:
		return st, false
	}
	if s = s[10:]; !shaped(s, " 00:00") && !shaped(s, "T00:00") {
		return st, false
	}
	hour, minute, second := digits(s[1:3]), digits(s[4:6]), 0
	if s = s[6:]; shaped(s, ":00") {
		second, s = digits(s[1:3]), strings.TrimPrefix(s[3:], ".000")
	}
	st.clock, st.zoned = time.Duration(3600*hour+60*minute+second)*time.Second, s != ""
	return st, st.month != 0 && hour < 24 && minute < 60 && second < 60 && (s == "" || s == "Z" || s == " UTC" || s == "+00:00")
}

func parseStamp(s string) (stamp, bool) {
	if len(s) < 6 || len(s) > 80 || !strings.ContainsAny(s, "0123456789") {
		return stamp{}, false
	}
	if st, ok := usualStamp(s); ok {
		return st, true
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

// IsDate reports whether a cell is written as a date, and not as a bare number.
func IsDate(cell string) bool {
	if _, ok := Number(cell); ok {
		return false
	}
	_, ok := parseStamp(cell)
	return ok
}

// shows returns the only order that can be true of st, or "".
func (st stamp) shows() DateOrder {
	switch {
	case st.short:
	case st.swappable && st.day > 12:
		return DayFirst
	case st.swappable && st.month > 12:
		return MonthFirst
	}
	return ""
}

func (st stamp) ambiguous() bool {
	return st.short || st.swappable && st.shows() == "" && st.day != st.month
}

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
	if text == "" {
		return &Error{Problem: "the time is empty", Fix: "fill it in, or remove the row"}
	}
	return &Error{Problem: Quote(text) + " is no date and time", Fix: isoFix}
}

func (st stamp) ambiguity(text string) *Error {
	if st.short {
		return &Error{Problem: Quote(text) + " has a year of two digits, so its day, month and year are ambiguous", Fix: isoFix}
	}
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

// moments returns the earlier and the later moment that st may mean. They differ only as clocks go back.
func (st stamp) moments(text string, order DateOrder, zone *time.Location) ([2]time.Time, *Error) {
	wall, ok := st.wall(order)
	if !ok {
		return [2]time.Time{}, &Error{Problem: "the calendar has no such day as " + Quote(text), Fix: isoFix}
	}
	if st.zoned {
		moment := wall.Add(-time.Duration(st.offset) * time.Second)
		return [2]time.Time{moment, moment}, nil
	}
	found, ok := instants(wall, zone)
	if !ok {
		return found, &Error{Problem: fmt.Sprintf("clocks in %s skipped %s as they went forward", zone, Quote(text)),
			Fix: `if the record keeps standard time all year, give its zone as an offset such as "-05:00"`}
	}
	return found, nil
}
