package gaugefile

import (
	"cmp"
	"math"
	"regexp"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isGESLA(s *source) bool {
	return strings.Contains(s.head, "# site name") && strings.Contains(s.head, "# column 3")
}

var geslaKey = regexp.MustCompile(`(?i)^\s*#\s*(SITE NAME|SITE CODE|LATITUDE|LONGITUDE|TIME ZONE HOURS|DATUM INFORMATION|NULL VALUE|COLUMN 3)\s+(.*)`)

// readGESLA reads comments with keys, then rows of date, time, level and two
// flags. In the first, 2 is interpolated, 3 doubtful, 4 wrong and 5 missing.
// The second is 0 for a value that should not be used.
func readGESLA(s *source) ([]*record, error) {
	about, first := map[string]input.Written{}, 0
	for n, line := range input.Lines(s.text[:min(len(s.text), 1<<16)]) {
		if m := geslaKey.FindStringSubmatch(line); m != nil {
			about[strings.ToLower(m[1])], first = input.Written{Line: n, Text: strings.TrimSpace(m[2])}, cmp.Or(first, n)
		}
	}
	var zone *time.Location
	if hours, ok := input.Number(about["time zone hours"].Text); ok && math.Abs(hours) <= 14 {
		zone = time.FixedZone("", int(hours*3600))
	}
	t, err := s.lineSheet("GESLA", s.text, 1, []string{"date", "time", "level"}, zone, func(row input.Row, _ string) error {
		switch {
		case row.Cells[0][0] == '#' || row.Line < first:
			return errSkip
		case len(row.Cells) < 4:
			return s.cutShort(row, "a date, a time, a level and a flag")
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	verdicts := map[int]input.Verdict{2: input.Estimated, 3: input.Doubtful, 4: input.Doubtful, 5: input.Absent}
	c := t.addColumn(2, stations.Level)
	c.stated = input.StateHeading(about["column 3"].Text, about["column 3"].Line, input.Length)
	c.read = func(row input.Row) (float64, input.Verdict, error) {
		verdict := verdicts[flag(row.Cell(3))]
		if row.Cell(4) != "" && flag(row.Cell(4)) == 0 {
			verdict = max(verdict, input.Doubtful)
		}
		v, err := t.Value(row, 2)
		return v, verdict, err
	}
	r, err := t.one()
	if err != nil {
		return nil, err
	}
	if null, _ := input.Number(cmp.Or(about["null value"].Text, "-99.9999")); null != 0 {
		r.marks = func(v float64) bool { return v == null }
	}
	r.Station, r.ID = input.Name(strings.ReplaceAll(about["site name"].Text, "_", " ")), about["site code"].Text
	r.Datum = strings.Trim(about["datum information"].Text, "?")
	r.place(about["longitude"].Text, about["latitude"].Text)
	return []*record{r}, nil
}
