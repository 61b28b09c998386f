package input

import (
	"regexp"
	"strconv"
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
}

var zoneOffset = regexp.MustCompile(`^(?:UTC|GMT)? ?([-+])(\d\d?)(?::?([0-5]\d))?$`)

// fixedZone reads an abbreviation or an offset, and returns seconds east of Greenwich.
func fixedZone(name string) (int, bool) {
	name = strings.ReplaceAll(strings.ToUpper(name), "−", "-")
	if name == "Z" || name == "UTC" || name == "GMT" || name == "UT" {
		return 0, true
	}
	if hours, ok := zoneHours[name]; ok {
		return int(hours * 3600), true
	}
	m := zoneOffset.FindStringSubmatch(name)
	if m == nil {
		return 0, false
	}
	seconds := 3600*digits(m[2]) + 60*digits(m[3])
	if m[1] == "-" {
		return -seconds, seconds <= 12*3600
	}
	return seconds, seconds <= 14*3600
}

// digits reads what a pattern has shown to be a few digits, or none.
func digits(s string) int {
	n, _ := strconv.Atoi(s)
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

// instants returns the moments at which a zone's clocks show wall, the earlier
// first: none as the clocks go forward, and two as they go back.
func instants(wall time.Time, zone *time.Location) []time.Time {
	var found []time.Time
	for _, probe := range []time.Duration{-26 * time.Hour, 26 * time.Hour} {
		_, offset := wall.Add(probe).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second)
		if _, then := t.In(zone).Zone(); then == offset && (len(found) == 0 || !t.Equal(found[0])) {
			found = append(found, t)
		}
	}
	return found
}
