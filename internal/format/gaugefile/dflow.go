package gaugefile

import (
	"cmp"
	"regexp"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

var dflowBlock = regexp.MustCompile(`(?im)^[ \t]*\[(forcing|boundary)\]`)

func isDFlow(s *source) bool {
	return dflowBlock.MatchString(s.head) && strings.Contains(s.head, "quantity")
}

var dflowQuantities = map[string]stations.Quantity{"waterlevelbnd": stations.Level, "dischargebnd": Discharge, "lateraldischarge": Discharge}

// readDFlow reads the boundary conditions of D-Flow FM (.bc). Each block has
// keys, among them a quantity and a unit for each column, and then its rows.
func readDFlow(s *source) ([]*record, error) {
	var records []*record
	starts := dflowBlock.FindAllStringIndex(s.text, -1)
	line, counted := 1, 0
	for k, start := range starts {
		end := len(s.text)
		if k+1 < len(starts) {
			end = starts[k+1][0]
		}
		line, counted = line+strings.Count(s.text[counted:start[0]], "\n"), start[0]
		r, err := s.readDFlowBlock(s.text[start[0]:end], line)
		if err != nil {
			return nil, err
		}
		records = append(records, r)
	}
	return records, nil
}

func (s *source) readDFlowBlock(text string, line int) (*record, error) {
	about := map[string]string{}
	var quantities, units []string
	for _, entry := range input.Lines(text) {
		entry, _, _ = strings.Cut(entry, "#")
		key, value, keyed := strings.Cut(entry, "=")
		if !keyed {
			continue
		}
		switch key, value = input.Fold(key), strings.TrimSpace(value); key {
		case "quantity":
			quantities = append(quantities, input.Fold(value))
		case "unit":
			units = append(units, value)
		default:
			about[key] = value
		}
	}
	if function := about["function"]; input.Fold(function) != "timeseries" {
		return nil, s.errorf(line, "give a tide as a table of constants, with boundary.constants", "this block of a D-Flow FM file has the function %s, and only a time series is read", input.Quote(function))
	}
	if len(quantities) != 2 || len(units) != 2 || quantities[0] != "time" || dflowQuantities[quantities[1]] == "" {
		return nil, s.errorf(line, "give time and then waterlevelbnd or dischargebnd, each with its unit", "this block of a D-Flow FM file has the quantities %s", input.List(quantities))
	}
	if how := about["timeinterpolation"]; how != "" && input.Fold(how) != "linear" {
		s.warn(s.errorf(line, "add rows where the value should jump", "the file asks for the interpolation %s, but a series is interpolated linearly", input.Quote(how)))
	}
	factor, okFactor := input.Number(cmp.Or(about["factor"], "1"))
	offset, okOffset := input.Number(cmp.Or(about["offset"], "0"))
	if !okFactor || !okOffset {
		return nil, s.errorf(line, "write a plain number such as -1.25", "the factor or the offset of this block is no number")
	}
	t, err := s.lineSheet("D-Flow FM", text, line, []string{"time (" + units[0] + ")", "value (" + units[1] + ")"}, nil, func(row input.Row, entry string) error {
		if strings.ContainsAny(row.Cells[0][:1], "[#*") || strings.Contains(entry, "=") {
			return errSkip
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	t.addColumn(1, dflowQuantities[quantities[1]]).read = func(row input.Row) (float64, input.Verdict, error) {
		v, err := t.Number(row, 1)
		if v == -999 {
			return v, input.Absent, err
		}
		return v*factor + offset, input.Good, err
	}
	r, err := t.one()
	if err == nil {
		r.Station = input.Name(about["name"])
	}
	return r, err
}
