package stations

import (
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

var nameHeadings = []string{"name", "station name", "station", "site name", "site", "gauge", "id", "station id", "site no", "label", "code"}

// positionColumns finds the first pair of coordinates in a header; x is -1 if there is none.
func positionColumns(header input.Row) (x, y int, geographic bool) {
	x, y = header.Column("x", "easting"), header.Column("y", "northing")
	lon, lat := header.Column("lon", "longitude", "long", "lng"), header.Column("lat", "latitude")
	switch {
	case min(lon, lat) >= 0 && (min(x, y) < 0 || lon < x):
		return lon, lat, true
	case min(x, y) >= 0:
		return x, y, false
	}
	return -1, -1, false
}

func (l *List) parseTable(text string) error {
	t, err := input.ParseTable(l.File, text, func(row input.Row) bool {
		x, _, _ := positionColumns(row)
		return x >= 0
	})
	if err != nil {
		return err
	}
	const fix = "head the columns name,x,y or name,lon,lat"
	if t.Header.Line == 0 {
		return l.fault(t.HeaderGuess(), "no header names both coordinates of the stations", fix)
	}
	name := t.Column(nameHeadings...)
	if name < 0 {
		return l.fault(t.Header.Line, "the header has no column for names, only "+input.List(t.Header.Cells), fix)
	}
	x, y, geographic := positionColumns(t.Header)
	if err := t.Unique(name, x, y); err != nil {
		return err
	}
	l.Geographic = geographic
	for _, row := range t.Rows {
		s := Station{Name: input.Name(input.Unescape(row.Cell(name))), Line: row.Line}
		if s.X, err = l.coordinate(t, row, x, "EW"); err != nil {
			return err
		}
		if s.Y, err = l.coordinate(t, row, y, "NS"); err != nil {
			return err
		}
		l.Stations = append(l.Stations, s)
	}
	if n := len(l.Stations); n > 1 && slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, input.Fold(l.Stations[n-1].Name)) {
		return l.fault(l.Stations[n-1].Line, "the last row looks like a spreadsheet's total", "remove it or, if it is a station, move it up or rename it")
	}
	return nil
}

// coordinate reads metres, or degrees that may end in one of two hemispheres,
// of which the first is positive.
func (l *List) coordinate(t *input.Table, row input.Row, column int, hemispheres string) (float64, error) {
	factor := 1.0
	if cell := strings.ToUpper(row.Cell(column)); l.Geographic && cell != "" {
		if side := strings.IndexByte(hemispheres, cell[len(cell)-1]); side >= 0 && cell[0] != '-' {
			cell, factor = cell[:len(cell)-1], float64(1-2*side)
		}
		if number := strings.TrimRight(cell, "° "); len(number) < len(row.Cells[column]) && number != "" && !input.Missing(row.Cells[column]) {
			row.Cells[column] = number
		}
	} else if !l.Geographic {
		factor = t.MapUnit(column)
	}
	v, err := t.Number(row, column)
	return factor * v, err
}
