package input

import (
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // named zones must work on a machine with no zone database
)

// zoneHours holds the abbreviations that gauge files use. Each is a fixed
// offset, and those that several countries share have their North American sense.
var zoneHours = map[string]float64{
	"NST": -3.5, "NDT": -2.5, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5,
	"MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10, "HDT": -9,
	"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
	"JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"MET": 1, "MEST": 2, "ACDT": 10.5, "HKT": 8, "SGT": 8, "SAST": 2, "MSK": 3, "BRT": -3, "WIB": 7,
}

var zoneOffset = regexp.MustCompile(`^(?:UTC|GMT|UT|TU)? ?([-+]) ?(\d\d?)(?::?([0-5]\d)|(\.\d\d?))? ?H?$`)

// fixedZone reads an abbreviation or an offset, and returns seconds east of Greenwich.
func fixedZone(name string) (int, bool) {
	name = strings.ReplaceAll(strings.ToUpper(name), "−", "-")
	if name == "Z" || name == "UTC" || name == "GMT" || name == "UT" || name == "TU" {
		return 0, true
	}
	if hours, ok := zoneHours[name]; ok {
		return int(hours * 3600), true
	}
	m := zoneOffset.FindStringSubmatch(name)
	if m == nil {
		return 0, false
	}
	fraction, _ := Number(m[4]) // 0 where there is none
	if fraction != 0 && fraction != 0.5 && fraction != 0.75 {
		return 0, false // 5.30 may be meant for 5:30
	}
	seconds := 3600*digits(m[2]) + 60*digits(m[3]) + int(3600*fraction)
	if m[1] == "-" {
		return -seconds, seconds <= 12*3600
	}
	return seconds, seconds <= 14*3600
}

// digits reads what a pattern has shown to be a few digits, or none.
func digits(s string) int {
	n := 0
	for i := range len(s) {
		n = 10*n + int(s[i]-'0')
	}
	return n
}

var zoneWord = regexp.MustCompile(`[a-z]+`)

// Zone reads a time zone: "UTC", an offset such as "-05:00" or "UTC+1", an
// abbreviation such as "EST", or a place such as "America/New_York".
func Zone(name string) (*time.Location, error) {
	name = strings.TrimSpace(name)
	if seconds, ok := fixedZone(name); ok {
		if seconds == 0 {
			return time.UTC, nil
		}
		return time.FixedZone(name, seconds), nil
	}
	// To ask for a slash keeps out "Local", which differs between machines.
	if strings.Contains(name, "/") {
		titled := zoneWord.ReplaceAllStringFunc(strings.ToLower(strings.ReplaceAll(name, " ", "_")),
			func(word string) string { return strings.ToUpper(word[:1]) + word[1:] })
		for _, spelling := range []string{name, titled} {
			if zone, err := time.LoadLocation(spelling); err == nil {
				return zone, nil
			}
		}
	}
	return nil, &Error{Problem: Quote(name) + " is no time zone",
		Fix: `write "UTC", an offset such as "-05:00", or a place such as "America/New_York"`}
}

// instants returns the first and last moments at which a zone's clocks show
// wall. There is none as the clocks go forward, and two as they go back.
func instants(wall time.Time, zone *time.Location) (found [2]time.Time, ok bool) {
	for _, probe := range [...]time.Duration{-26 * time.Hour, 26 * time.Hour} {
		t := wall.Add(-time.Duration(offsetAt(zone, wall.Add(probe))) * time.Second)
		if wall.Sub(t) != time.Duration(offsetAt(zone, t))*time.Second {
			continue
		}
		if found[1] = t; !ok {
			found[0], ok = t, true
		}
	}
	return found, ok
}

// offsetAt returns a zone's seconds east of Greenwich at a moment.
func offsetAt(zone *time.Location, t time.Time) int {
	_, offset := t.In(zone).Zone()
	return offset
}
