package gaugefile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// NOAA CO-OPS publishes three layouts: CSV and JSON from its API, which state
// no unit, zone or datum, and CSV from its website, which states unit and zone.

var (
	coopsAPIHeader = regexp.MustCompile(`date time\W+(water level\W+sigma|prediction)`)
	coopsWebHeader = regexp.MustCompile(`time ?[(（].*(verified|preliminary|predicted) ?[(（]`)
)

func isCOOPSAPI(s *source) bool {
	return coopsAPIHeader.MatchString(s.head) || strings.Contains(s.head, "error: no data was found") ||
		strings.Contains(s.head, "sigma") && strings.Contains(s.head, "date time") && strings.Contains(s.head, "water level")
}

// coopsDoubtful reads the flags O, F, R and L of a six-minute value. F, R and L
// mark a flat signal, too fast a change and a level out of range. The first
// flag only counts outlying samples, and a verified value has been reviewed.
func coopsDoubtful(flags []string, quality string) bool {
	return len(flags) == 4 && !strings.EqualFold(quality, "v") && slices.ContainsFunc(flags[1:], func(cell string) bool { return flag(cell) == 1 })
}

func (s *source) doubtPredictions() {
	if !s.signal {
		s.warnings = append(s.warnings, s.errorf(0, "for a run with weather, download the observed water levels", "the file holds predictions of the tide, and not measurements"))
	}
}

func readCOOPSAPI(s *source) ([]*record, error) {
	if strings.Contains(s.head, "error: no data was found") {
		return nil, s.noRows()
	}
	t, err := s.sheet(func(row input.Row) bool { return input.HasTime(row) && row.Column("water level", "prediction") >= 0 })
	if err != nil {
		return nil, err
	}
	times, err := t.axis.Seconds(t.Rows)
	if err != nil {
		return nil, err
	}
	level := t.Column("water level", "prediction")
	if t.Column("water level") < 0 {
		s.doubtPredictions()
	}
	f, rate, limit, quality := t.Column("f"), t.Column("r"), t.Column("l"), t.Column("quality")
	_, unit := input.Heading(t.Header.Cell(level))
	r := newRecord("CO-OPS API CSV", "", stations.Level, unit)
	r.unitLine = t.Header.Line
	return []*record{r}, r.fill(t.Rows, times, func(row input.Row) (float64, bool, error) {
		v, err := value(t.Table, row, level)
		return v, coopsDoubtful([]string{"", row.Cell(f), row.Cell(rate), row.Cell(limit)}, row.Cell(quality)), err
	})
}

func isCOOPSWeb(s *source) bool {
	return coopsWebHeader.MatchString(s.head) || strings.Contains(s.head, "verified (") && strings.Contains(s.head, "preliminary (")
}

// readCOOPSWeb takes the verified level, or else the preliminary one. Predictions never fill their gaps.
func readCOOPSWeb(s *source) ([]*record, error) {
	t, err := s.sheet(func(row input.Row) bool {
		return input.HasTime(row) && row.Column("verified", "preliminary", "predicted") >= 0
	})
	if err != nil {
		return nil, err
	}
	first, second := t.Column("verified", "preliminary"), t.Column("preliminary")
	if first < 0 {
		first = t.Column("predicted")
		s.doubtPredictions()
	}
	times, err := t.axis.Seconds(t.Rows)
	if err != nil {
		return nil, err
	}
	_, unit := input.Heading(t.Header.Cell(first))
	r := newRecord("CO-OPS website CSV", "", stations.Level, unit)
	r.unitLine = t.Header.Line
	return []*record{r}, r.fill(t.Rows, times, func(row input.Row) (float64, bool, error) {
		v, err := value(t.Table, row, first)
		if math.IsNaN(v) {
			v, err = value(t.Table, row, second)
		}
		return v, false, err
	})
}

func isCOOPSJSON(s *source) bool { return strings.HasPrefix(strings.TrimSpace(s.head), "{") }

func readCOOPSJSON(s *source) ([]*record, error) {
	type item struct{ T, V, F, Q input.Scalar }
	var doc struct {
		Metadata          struct{ ID, Name, Lat, Lon input.Scalar }
		Error             struct{ Message string }
		Data, Predictions []item
	}
	if err := input.DecodeJSON(s.file, s.text, &doc); err != nil {
		return nil, err
	}
	items, key := doc.Data, "data"
	if items == nil {
		items, key = doc.Predictions, "predictions"
		s.doubtPredictions()
	}
	if items == nil {
		return nil, s.errorf(1, "download the product water_level from CO-OPS", "the JSON has no list called data: %s", input.Quote(cmp.Or(doc.Error.Message, s.text)))
	}
	t := &input.Table{File: s.file, Header: input.Row{Cells: []string{"t", "v"}}}
	for i, line := range input.JSONLines(s.text, key) {
		x := items[i]
		t.Rows = append(t.Rows, input.Row{Line: line, Cells: []string{string(x.T), strings.TrimSpace(string(x.V)), string(x.F), string(x.Q)}})
	}
	r := newRecord("CO-OPS JSON", string(doc.Metadata.Name), stations.Level, "")
	r.ID = string(doc.Metadata.ID)
	r.place(string(doc.Metadata.Lon), string(doc.Metadata.Lat))
	return []*record{r}, r.fillDated(s, t.Rows, func(row input.Row) string { return row.Cells[0] }, func(row input.Row) (float64, bool, error) {
		v, err := value(t, row, 1)
		return v, coopsDoubtful(strings.Split(row.Cells[2], ","), row.Cells[3]), err
	})
}
