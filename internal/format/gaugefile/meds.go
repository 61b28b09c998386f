package gaugefile

import (
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isMEDS(s *source) bool {
	return strings.Contains(s.head, "obs_date") && strings.Contains(s.head, "slev")
}

// readMEDS reads the CSV of the Canadian archive: rows of a key and a value, then a table.
func readMEDS(s *source) ([]*record, error) {
	isHeader := func(row input.Row) bool { return row.Column("obs date") >= 0 && row.Column("slev") >= 0 }
	// The zone is needed to read the table, so the rows above it are read first.
	head, err := input.ParseTable(s.file, s.text, isHeader)
	if err != nil {
		return nil, err
	}
	about := map[string]string{}
	for _, row := range head.Preamble {
		key := input.Fold(row.Cell(0))
		about[key] = row.Cell(1)
		if key == "timezone" && row.Cell(1) != "" {
			if s.Zone, err = input.Zone(row.Cell(1)); err != nil {
				return nil, input.At(err, s.file, row.Line)
			}
		}
	}
	t, err := s.sheet(isHeader)
	if err != nil {
		return nil, err
	}
	times, err := t.axis.Seconds(t.Rows)
	if err != nil {
		return nil, err
	}
	level := t.Column("slev")
	_, unit := input.Heading(t.Header.Cell(level))
	r := newRecord("MEDS", about["stationname"], stations.Level, unit)
	if err := t.read(r, column{index: level}, t.Rows, times); err != nil {
		return nil, err
	}
	r.ID, r.Datum = about["stationnumber"], about["datum"]
	// All of Canada is west of Greenwich, and the file leaves the sign off.
	point := strings.NewReplacer(",", ".", "-", "")
	r.place("-"+point.Replace(about["longitudedecimaldegrees"]), point.Replace(about["latitudedecimaldegrees"]))
	return []*record{r}, nil
}
