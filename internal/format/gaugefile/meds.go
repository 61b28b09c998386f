package gaugefile

import (
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isMEDS(t *sheet) bool { return min(t.Column("obs date"), t.Column("slev")) >= 0 }

// readMEDS reads the CSV of the Canadian archive: rows of a key and a value, then a table.
func readMEDS(t *sheet) ([]*record, error) {
	t.format = "MEDS"
	t.addColumn(t.Column("slev"), stations.Level)
	r, err := t.one()
	if err != nil {
		return nil, err
	}
	r.Station, r.ID, r.Datum = input.Name(t.Note("station name")), t.Note("station number"), t.Note("datum")
	// All of Canada is west of Greenwich, and the file leaves the sign off.
	r.place("-"+strings.TrimPrefix(t.Note("longitude decimal degrees"), "-"), t.Note("latitude decimal degrees"))
	return []*record{r}, nil
}
