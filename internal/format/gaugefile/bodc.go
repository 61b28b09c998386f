package gaugefile

import (
	"regexp"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isBODC(s *source) bool {
	return strings.Contains(s.head, "port:") && strings.Contains(s.head, "parameter code:")
}

var bodcTitles = regexp.MustCompile(`(?i)^\s*(cycle|number)\s`)

// readBODC reads the text of the UK tide gauge network, which is always in
// metres and GMT. A letter after a level marks it as improbable (M), null (N)
// or interpolated (T).
func readBODC(s *source) ([]*record, error) {
	about := map[string]string{}
	first := 0 // the line of the first row
	t, err := s.lineSheet("BODC", s.text, 1, []string{"cycle", "date", "time", "level"}, time.UTC, func(row input.Row, line string) error {
		key, text, keyed := strings.Cut(line, ":")
		switch {
		case strings.HasSuffix(row.Cells[0], ")") && len(about) > 0 && row.Line >= first:
			if first == 0 {
				first = row.Line
			}
			return nil
		case keyed && !strings.ContainsAny(key, "0123456789"):
			about[input.Fold(key)] = strings.TrimSpace(text)
		case first > 0 && row.Line > first && !bodcTitles.MatchString(line):
			return s.errorf(row.Line, "correct it, or remove it", "the row does not start with a cycle number such as 12)")
		}
		return errSkip
	})
	if err != nil {
		return nil, err
	}
	c := t.addColumn(3, stations.Level)
	c.stated = input.StateUnit("m", 0, input.Length)
	c.read = func(row input.Row) (float64, input.Verdict, error) {
		if len(row.Cells) < min(max(len(t.Rows[0].Cells), 4), 5) {
			return 0, 0, s.cutShort(row, "a cycle number, a date, a time, a level and a residual")
		}
		verdict := input.Good
		switch cell := row.Cells[3]; cell[len(cell)-1] {
		case 'N', 'n':
			return 0, input.Absent, nil
		case 'M', 'm':
			verdict = input.Doubtful
		case 'T', 't':
			verdict = input.Estimated
		}
		row.Cells[3] = strings.TrimRight(row.Cells[3], "MTmt")
		v, err := t.Number(row, 3)
		return v, verdict, err
	}
	r, err := t.one()
	if err != nil {
		return nil, err
	}
	r.Station, r.ID, r.Datum = input.Name(about["site"]), about["port"], strings.TrimPrefix(about["datuminformation"], "The data refer to ")
	r.place(about["longitude"], about["latitude"])
	return []*record{r}, nil
}
