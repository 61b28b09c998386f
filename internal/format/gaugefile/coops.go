package gaugefile

import (
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

// NOAA CO-OPS publishes three layouts: CSV and JSON from its API, which state
// no unit, zone or datum, and CSV from its website, which states unit and zone.

// coopsVerdict reads the flags of a value. One of six minutes has O, F, R and L:
// the last three mark a flat signal, too fast a change and a level out of range,
// and O only counts outlying samples. A verified value has been reviewed, and
// its first flag is I, for inferred. An hourly one is verified, and has I and L.
func coopsVerdict(flags []string, quality string) input.Verdict {
	switch verified := len(flags) == 2 || strings.EqualFold(quality, "v"); {
	case verified && len(flags) > 0 && flag(flags[0]) == 1:
		return input.Estimated
	case !verified && len(flags) == 4 && slices.ContainsFunc(flags[1:], func(cell string) bool { return flag(cell) == 1 }):
		return input.Doubtful
	}
	return input.Good
}

func (s *source) warnOfPredictions() {
	if !s.signal {
		s.warn(s.errorf(0, "for a run with weather, download the observed water levels", "the file holds predictions of the tide, and not measurements"))
	}
}

func isCOOPSAPI(t *sheet) bool {
	return t.Column("date time") >= 0 && (min(t.Column("water level"), t.Column("sigma")) >= 0 || t.Column("water level") < 0 && t.Column("prediction") == 1)
}

func readCOOPSAPI(t *sheet) ([]*record, error) {
	if t.Column("water level") < 0 {
		t.warnOfPredictions()
	}
	t.format = "CO-OPS API CSV"
	columns, quality := []int{t.Column("o or i", "i", "o"), t.Column("f"), t.Column("r"), t.Column("l")}, t.Column("quality")
	if t.Column("i") >= 0 && columns[1] < 0 && columns[2] < 0 {
		columns = []int{columns[0], columns[3]}
	}
	flags, level := make([]string, len(columns)), t.Column("water level", "prediction")
	t.addColumn(level, stations.Level).read = func(row input.Row) (float64, input.Verdict, error) {
		for k, i := range columns {
			flags[k] = row.Cell(i)
		}
		v, err := t.Value(row, level)
		return v, coopsVerdict(flags, row.Cell(quality)), err
	}
	r, err := t.one()
	return []*record{r}, err
}

func isCOOPSWeb(t *sheet) bool {
	return t.Column("date") >= 0 && t.Column("verified", "preliminary", "predicted") >= 0 && t.Column(slices.Concat(quantityHeadings[0].names, valueHeadings)...) < 0
}

// readCOOPSWeb takes the verified level, or else the preliminary one. Predictions never fill their gaps.
func readCOOPSWeb(t *sheet) ([]*record, error) {
	first, second := t.Column("verified", "preliminary"), t.Column("preliminary")
	if first < 0 {
		first = t.Column("predicted")
		t.warnOfPredictions()
	}
	t.format = "CO-OPS website CSV"
	t.addColumn(first, stations.Level).read = func(row input.Row) (float64, input.Verdict, error) {
		v, err := t.Value(row, first)
		if math.IsNaN(v) {
			v, err = t.Value(row, second)
		}
		return v, input.Good, err
	}
	r, err := t.one()
	return []*record{r}, err
}

// isCOOPSShort recognises the keys of the JSON, which a script may have saved as CSV.
func isCOOPSShort(t *sheet) bool {
	return min(t.Column("t"), t.Column("v")) >= 0 && t.axis.Dated() && t.Column("u") < 0 && (isJSON(t.source) || t.Column("f") >= 0)
}

func readCOOPSShort(t *sheet) ([]*record, error) {
	if t.format = "CO-OPS, with the keys of its JSON"; isJSON(t.source) {
		t.format = "CO-OPS JSON"
	}
	if strings.Contains(t.head[:min(len(t.head), 100)], `"predictions"`) {
		t.warnOfPredictions()
	}
	level, flags, quality := t.Column("v"), t.Column("f"), t.Column("q")
	t.addColumn(level, stations.Level).read = func(row input.Row) (float64, input.Verdict, error) {
		v, err := t.Value(row, level)
		return v, coopsVerdict(strings.Split(row.Cell(flags), ","), row.Cell(quality)), err
	}
	r, err := t.one()
	if err != nil {
		return nil, err
	}
	r.Station, r.ID = input.Name(t.Note("name")), t.Note("id")
	r.place(t.Note("lon"), t.Note("lat"))
	return []*record{r}, nil
}
