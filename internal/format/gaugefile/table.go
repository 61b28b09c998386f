package gaugefile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

var (
	stationHeadings = []string{"station", "station name", "name", "gauge", "site", "station id"}
	idHeadings      = []string{"uhslc id", "station id", "id"}
)

// sheet is a table with its times.
type sheet struct {
	*input.Table
	axis *input.Axis

	id, lon, lat, unit int // columns that describe a gauge, or -1
}

// Limits on a table: its columns, and its rows times its columns.
const (
	maxColumns = 20_000
	maxCells   = 100_000_000
)

// sheet parses the file as a table. Only a boundary series, or two bare columns, may lack a header.
func (s *source) sheet(isHeader func(input.Row) bool) (sheet, error) {
	t, err := input.ParseTable(s.file, s.text, isHeader)
	if err != nil {
		return sheet{}, err
	}
	if t.Header.Line == 0 && (len(t.Rows) == 0 || !s.signal && (len(t.Rows[0].Cells) > 2 || len(t.Preamble) > 0)) {
		return sheet{}, s.errorf(t.HeaderGuess(), "head the columns time,station,level, or time and a name for each station; time_s is for seconds after the start",
			"this is no gauge format that is known, and no header names a column of times beside one of values")
	}
	if len(t.Rows) == 0 {
		return sheet{}, s.noRows()
	}
	if n := len(t.Header.Cells); n > maxColumns || n*len(t.Rows) > maxCells {
		return sheet{}, s.errorf(t.Header.Line, "split the file, or cut it to what the run needs",
			"the table has %d columns of %d rows, and the limits are %d columns and %d cells", n, len(t.Rows), maxColumns, maxCells)
	}
	axis, err := t.Axis(s.Clock)
	if err != nil {
		return sheet{}, err
	}
	s.warnings = append(s.warnings, axis.Warnings...)
	return sheet{t, axis, t.Column(idHeadings...), t.Column("longitude", "lon"), t.Column("latitude", "lat"), t.Column("unit", "units")}, nil
}

// readTable reads a long table, which has a column for each quantity and may
// have one of stations, or a wide one, which has a column for each station.
// The ERDDAP files of UHSLC are long, and laboratory records are wide.
func readTable(s *source) ([]*record, error) {
	t, err := s.sheet(input.HasTime)
	if err != nil {
		return nil, err
	}
	station, format := t.Column(stationHeadings...), "table"
	columns := s.quantityColumns(t)
	if len(columns) == 0 {
		if station >= 0 {
			return nil, s.errorf(t.Header.Line, "name the column of values level, depth, u or v", "no column is named for a quantity among %s", input.List(t.Header.Cells))
		}
		if columns, err = s.stationColumns(t); err != nil {
			return nil, err
		}
	}
	if t.Column("uhslc id") >= 0 {
		format = "UHSLC ERDDAP"
	}
	s.doubtFlags(t)
	var records []*record
	for _, rows := range groups(t.Rows, func(row input.Row) string { return input.Name(row.Cell(station)) }) {
		if station >= 0 && rows[0].Cell(station) == "" {
			return nil, t.Errorf(rows[0], "fill it in, or remove the row", "the row names no station")
		}
		times, err := t.axis.Seconds(rows)
		if err != nil {
			return nil, err
		}
		if format == "UHSLC ERDDAP" {
			s.roundToMinutes(times)
		}
		for _, c := range columns {
			r := newRecord(format, input.Unescape(cmp.Or(c.station, rows[0].Cell(station))), c.quantity, c.unit)
			if err := t.read(r, c, rows, times); err != nil {
				return nil, err
			}
			// A station of a long table need not have every quantity.
			if station < 0 || len(columns) == 1 || slices.ContainsFunc(rows, func(row input.Row) bool { return row.Cell(c.index) != "" }) {
				records = append(records, r)
			}
		}
	}
	return records, nil
}

func (t sheet) read(r *record, c column, rows []input.Row, times []float64) error {
	if err := t.Unique(c.index); err != nil {
		return err
	}
	if column := t.unit; column >= 0 && r.Unit == "" {
		r.Unit = rows[0].Cell(column)
		if i := slices.IndexFunc(rows, func(row input.Row) bool { return !strings.EqualFold(row.Cell(column), r.Unit) }); i >= 0 {
			return t.Errorf(rows[i], "give each series one unit", "the unit of %s changes from %s to %s", r.label(), input.Quote(r.Unit), input.Quote(rows[i].Cell(column)))
		}
	}
	r.siByDefault, r.unitLine, r.ID = c.ours, t.Header.Line, rows[0].Cell(t.id)
	r.place(rows[0].Cell(t.lon), rows[0].Cell(t.lat))
	return r.fill(rows, times, func(row input.Row) (float64, bool, error) {
		v, err := value(t.Table, row, c.index)
		return v, false, err
	})
}

// doubtFlags warns of a column of flags that vary, since a plain table does not say what they mean.
func (s *source) doubtFlags(t sheet) {
	column := t.Column("flag", "flags", "qc", "qc flag", "quality", "quality flag")
	if i := slices.IndexFunc(t.Rows, func(row input.Row) bool { return row.Cell(column) != t.Rows[0].Cell(column) }); i >= 0 {
		s.warnings = append(s.warnings, t.Errorf(t.Rows[i], "empty the values that should not be used", "the meaning of the flags in %s is not known, so they are not applied", input.Quote(t.Header.Cell(column))))
	}
}

// roundToMinutes mends times such as 01:59:59, which come of counting in days.
func (s *source) roundToMinutes(times []float64) {
	offset := float64(s.Start.Second()) + float64(s.Start.Nanosecond())/1e9
	for i, t := range times {
		times[i] = 60*math.Round((t+offset)/60) - offset
	}
}
