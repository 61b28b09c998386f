package gaugefile

import (
	"math"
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
	t := &input.Table{File: s.file}
	for n, line := range input.Lines(s.text) {
		cells := strings.Fields(line)
		key, text, keyed := strings.Cut(line, ":")
		switch {
		case len(cells) == 0:
		case strings.HasSuffix(cells[0], ")") && len(about) > 0:
			t.Rows = append(t.Rows, input.Row{Line: n, Cells: cells})
		case keyed && !strings.ContainsAny(key, "0123456789"):
			about[input.Fold(key)] = strings.TrimSpace(text)
		case len(t.Rows) > 0 && !bodcTitles.MatchString(line):
			return nil, s.errorf(n, "correct it, or remove it", "the row does not start with a cycle number such as 12)")
		}
	}
	s.Zone = time.UTC
	r := newRecord("BODC", about["site"], stations.Level, "m")
	r.ID, r.Datum = about["port"], strings.TrimPrefix(about["datuminformation"], "The data refer to ")
	r.place(about["longitude"], about["latitude"])
	return []*record{r}, r.fillDated(s, t.Rows, func(row input.Row) string { return row.Cell(1) + " " + row.Cell(2) },
		func(row input.Row) (float64, bool, error) {
			if len(row.Cells) < min(max(len(t.Rows[0].Cells), 4), 5) {
				return 0, false, cutShort(t, row, "a cycle number, a date, a time, a level and a residual")
			}
			cell := strings.ToUpper(row.Cells[3])
			letter := cell[len(cell)-1]
			if letter == 'N' {
				return math.NaN(), false, nil
			}
			row.Cells[3] = strings.TrimRight(cell, "MT")
			v, err := t.Number(row, 3)
			return v, letter == 'M', err
		})
}
