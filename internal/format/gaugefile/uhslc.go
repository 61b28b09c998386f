package gaugefile

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// The hourly files of the University of Hawaii Sea Level Center have a header
// for each year, then a line for each half day: twenty characters that end in
// the date and the half, and twelve values of five characters each.

var (
	// The groups are the number, the name and region, the latitude and longitude in degrees and
	// tenths of minutes, the hours east of Greenwich in tenths, the offset to add to each value, and the unit.
	uhslcHeader = regexp.MustCompile(`(?im)^(\d{3})[a-z ] (.+) \d{4} (\d\d)(\d{3})([ns]) (\d{3})(\d{3})([ew]) ([-+ \d]{4}) (?:. ([-+ \d]{5}))?.*([a-z]{2}) *$`)
	uhslcDate   = regexp.MustCompile(`^\d{3}.{8}(\d{4})([ \d]\d)([ \d]\d)([12])`)
)

func isUHSLC(s *source) bool { return uhslcHeader.MatchString(s.head) }

func readUHSLC(s *source) ([]*record, error) {
	var records []*record
	var r *record
	var zone, reference float64
	for n, line := range input.Lines(s.text) {
		line = strings.TrimRight(line, " \t")
		if m := uhslcDate.FindStringSubmatch(line); m != nil && r != nil {
			if err := s.readHalfDay(r, n, m, line[len(m[0]):], zone, reference); err != nil {
				return nil, err
			}
		} else if m := uhslcHeader.FindStringSubmatch(line); m != nil {
			tenths, _ := input.Integer(strings.TrimSpace(m[9])) // blank means GMT
			zone = 360 * float64(tenths)
			reference, _ = input.Number(m[10]) // blank means none
			if r == nil || r.ID != m[1] {
				r = newUHSLC(m, n)
				records = append(records, r)
			}
		} else if line != "" && r != nil {
			return nil, s.errorf(n, "download the file again", "the line is neither a UHSLC header nor half a day of values")
		}
	}
	return records, nil
}

func newUHSLC(m []string, line int) *record {
	name := []rune(m[2])
	r := newRecord("UHSLC hourly", string(name[:min(len(name), 18)]), stations.Level, input.StateUnit(strings.ToLower(m[11]), line, input.Length))
	r.ID, r.timeline = m[1], &timeline{}
	angle := func(degrees, tenths, side string) float64 {
		d, _ := input.Number(degrees) // the pattern allows digits only
		t, _ := input.Number(tenths)
		if strings.ContainsAny(side, "SWsw") {
			return -(d + t/600)
		}
		return d + t/600
	}
	r.Position = &[2]float64{angle(m[6], m[7], m[8]), angle(m[3], m[4], m[5])}
	return r
}

func (s *source) readHalfDay(r *record, line int, date []string, values string, zone, reference float64) error {
	const hours, width = 12, 5
	if len(values) != hours*width {
		return s.errorf(line, "if the file was cut short or edited, download it again", "the line has %d characters after its date, and twelve values need %d", len(values), hours*width)
	}
	text := fmt.Sprintf("%s-%s-%s %s UTC", date[1], strings.TrimSpace(date[2]), strings.TrimSpace(date[3]), map[string]string{"1": "00:00", "2": "12:00"}[date[4]])
	start, err := s.Seconds(s.file, []input.Written{{Line: line, Text: text}})
	if err != nil {
		return err
	}
	for hour := range hours {
		cell := values[hour*width:][:width]
		v, ok := input.Number(cell)
		if !ok {
			return s.errorf(line, "write 9999 for a missing value", "value %d is %s, which is no number", hour+1, input.Quote(cell))
		}
		if v == 9999 {
			v = math.NaN()
		}
		r.timeline.Add(line, start[0]-zone+3600*float64(hour))
		r.add(v+reference, input.Good)
	}
	return nil
}
