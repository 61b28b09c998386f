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

var geslaKey = regexp.MustCompile(`(?i)^#\s*(SITE NAME|SITE CODE|LATITUDE|LONGITUDE|TIME ZONE HOURS|DATUM INFORMATION|NULL VALUE|COLUMN 3)\s+(.*)`)

// readGESLA reads comments with keys, then rows of date, time, level and a
// flag: 3 is doubtful, 4 wrong and 5 missing.
func readGESLA(s *source) ([]*record, error) {
	about := map[string]string{}
	t := &input.Table{File: s.file}
	for n, line := range input.Lines(s.text) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' && len(about) > 0 {
			t.Rows = append(t.Rows, input.Row{Line: n, Cells: strings.Fields(line)})
		} else if m := geslaKey.FindStringSubmatch(line); m != nil {
			about[strings.ToLower(m[1])] = m[2]
		}
	}
	if hours, ok := input.Number(about["time zone hours"]); ok && math.Abs(hours) <= 14 {
		s.Zone = time.FixedZone("", int(hours*3600))
	}
	_, unit := input.Heading(about["column 3"])
	r := newRecord("GESLA", strings.ReplaceAll(about["site name"], "_", " "), stations.Level, unit)
	r.ID, r.Datum = about["site code"], strings.Trim(about["datum information"], "?")
	r.place(about["longitude"], about["latitude"])
	null, _ := input.Number(cmp.Or(about["null value"], "-99.9999"))
	return []*record{r}, r.fillDated(s, t.Rows, func(row input.Row) string { return row.Cell(0) + " " + row.Cell(1) },
		func(row input.Row) (float64, bool, error) {
			if len(row.Cells) < 4 {
				return 0, false, cutShort(t, row, "a date, a time, a level and a flag")
			}
			v, err := value(t, row, 2)
			if v == null && null != 0 || flag(row.Cell(3)) == 5 {
				v = math.NaN()
			}
			return v, flag(row.Cell(3)) == 3 || flag(row.Cell(3)) == 4, err
		})
}

func cutShort(t *input.Table, row input.Row, wanted string) error {
	return t.Errorf(row, "if the file was cut short, download it again or remove the row", "the row should have %s", wanted)
}
