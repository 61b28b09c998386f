package gaugefile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isUSGS(s *source) bool {
	return strings.Contains(s.head, "agency_cd") && strings.Contains(s.head, "site_no")
}

// usgsParameters lists the codes that can be read, those on a named datum first.
var usgsParameters = []struct {
	code, unit, datum string
	quantity          stations.Quantity
}{
	{"62620", "ft", "NAVD 88", stations.Level},
	{"62619", "ft", "NGVD 29", stations.Level},
	{"63160", "ft", "NAVD 88", stations.Level},
	{"63158", "ft", "NGVD 29", stations.Level},
	{"62615", "ft", "NAVD 88", stations.Level},
	{"62614", "ft", "NGVD 29", stations.Level},
	{"00065", "ft", "the gauge's own", stations.Level},
	{"00060", "ft3/s", "", Discharge},
}

var (
	usgsSite   = regexp.MustCompile(`(?im)^#\s+USGS (\d+) (.*)$`)
	usgsWidths = regexp.MustCompile(`(?im)^5s\t.*$`)
	usgsHeader = regexp.MustCompile(`(?im)^agency_cd`)
	// usgsExcuses stand in place of a value: ice, equipment failure and so on.
	usgsExcuses = []string{"ice", "eqp", "bkw", "dis", "dry", "fld", "mnt", "pr", "rat", "ssn", "tst", "zfl", "***"}
)

// readUSGS reads RDB, which has a table for each site, with a row of column widths under its header.
func readUSGS(s *source) ([]*record, error) {
	names := map[string]string{}
	for _, m := range usgsSite.FindAllStringSubmatch(s.text[:min(len(s.text), 1<<16)], -1) {
		names[m[1]] = m[2]
	}
	text := usgsWidths.ReplaceAllString(s.text, "")
	starts := usgsHeader.FindAllStringIndex(text, -1)
	var records []*record
	for end := len(text); end > 0; {
		start := 0
		if n := len(starts); n > 1 {
			start, starts = starts[n-1][0], starts[:n-1]
		}
		// Blank lines stand for what comes before, so that rows keep their numbers.
		part := strings.Repeat("\n", strings.Count(text[:start], "\n")) + text[start:end]
		found, err := s.readUSGSTable(part, names)
		if err != nil {
			return nil, err
		}
		records, end = append(found, records...), start
	}
	if len(records) == 0 {
		return nil, s.errorf(0, "download the gage height (00065), a water surface elevation (62620) or, for a river, the discharge (00060)", "the file has no column for the %s", s.Quantity)
	}
	return records, nil
}

func (s *source) readUSGSTable(text string, names map[string]string) ([]*record, error) {
	t, err := input.ParseTable(s.file, text, func(row input.Row) bool { return row.Column("site no") >= 0 && row.Column("datetime") >= 0 })
	if err != nil {
		return nil, err
	}
	site, date, zone := t.Column("site no"), t.Column("datetime"), t.Column("tz cd")
	for _, p := range usgsParameters {
		c := slices.IndexFunc(t.Header.Cells, func(cell string) bool {
			return slices.Contains(strings.Split(cell, "_")[1:], p.code) && !strings.HasSuffix(strings.ToLower(cell), "_cd")
		})
		if c < 0 || (p.quantity == Discharge) != (s.Quantity == Discharge) {
			continue
		}
		var records []*record
		for _, rows := range groups(t.Rows, func(row input.Row) string { return row.Cell(site) }) {
			r := newRecord("USGS RDB", names[rows[0].Cell(site)], p.quantity, p.unit)
			r.ID, r.Datum = rows[0].Cell(site), p.datum
			if r.Station == "" {
				r.Station = r.ID
			}
			err := r.fillDated(s, rows, func(row input.Row) string { return strings.TrimSpace(row.Cell(date) + " " + row.Cell(zone)) },
				func(row input.Row) (float64, bool, error) {
					if slices.Contains(usgsExcuses, strings.ToLower(row.Cell(c))) {
						return math.NaN(), false, nil
					}
					v, err := value(t, row, c)
					return v, false, err
				})
			if err != nil {
				return nil, err
			}
			records = append(records, r)
		}
		return records, nil
	}
	return nil, nil
}
