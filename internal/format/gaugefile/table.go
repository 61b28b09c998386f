package gaugefile

import (
	"cmp"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

var (
	stationHeadings = []string{"station", "station name", "name", "gauge", "site", "station id"}
	// placeHeadings name the gauges only if the rows have several. One alone is as an agency's number.
	placeHeadings = []string{"platform id", "platform code", "site name", "site no", "site id", "station code", "station no", "location", "location name",
		"locatie", "meetpunt identificatie", "messstelle", "estación", "stazione"}
	idHeadings       = []string{"uhslc id", "station id", "id"}
	variableHeadings = []string{"variable", "parameter", "parameter name", "quantity", "grootheid omschrijving", "grootheid", "paramètre"}
	datumHeadings    = []string{"vertical datum", "referentievlak", "datum"}
	nameKeys         = []string{"station name", "station", "site name", "site", "location", "name", "plot title", "messstelle"}
)

// layouts are the tables that have rules of their own. The first that a sheet has reads it.
var layouts = []struct {
	is   func(t *sheet) bool
	read func(t *sheet) ([]*record, error)
}{
	{isCOOPSShort, readCOOPSShort},
	{isCOOPSWeb, readCOOPSWeb},
	{isCOOPSAPI, readCOOPSAPI},
	{isMEDS, readMEDS},
}

// readTable reads a long table, which has a column for each quantity and may
// have one of stations, or a wide one, which has a column for each station.
// The ERDDAP files of UHSLC are long, and laboratory records are wide.
func readTable(s *source) ([]*record, error) {
	table, err := input.OpenTable(s.file, s.text, s.isHeader)
	if err != nil {
		return nil, err
	}
	if len(table.Rows) == 0 && table.Header.Line == 0 {
		return nil, s.unknownTable(table)
	}
	table.Named = s.Columns
	format, zone := "table", (*time.Location)(nil)
	if table.Header.Line == 0 && uhslcName.MatchString(filepath.Base(s.file)) && len(table.Rows[0].Cells) == 5 {
		format, zone = "UHSLC CSV", time.UTC
	}
	if err := s.needTimes(table); err != nil {
		return nil, err
	}
	t, err := s.newSheet(table, format, zone)
	if err != nil {
		return nil, err
	}
	for _, l := range layouts {
		if !isOurs(s) && s.Columns.Value == "" && l.is(t) {
			return l.read(t)
		}
	}
	return t.readAny()
}

func (s *source) isHeader(row input.Row) bool {
	return s.Columns.Heads(row) || s.Columns.Time == "" && input.HasTime(row)
}

// copernicus is the CSV of Copernicus Marine, whose variables are always in SI units.
const copernicus = "Copernicus in-situ CSV"

// uhslcName is that of UHSLC's hourly CSV, which has no header: h275.csv or h275a.csv.
var uhslcName = regexp.MustCompile(`^h\d{3}[a-z]?\.csv$`)

func (s *source) unknownTable(t *input.Table) error {
	return s.errorf(t.HeaderGuess(), "name the columns with "+s.Key("columns")+` = { time = "…", value = "…" }, or head them time,station,level; time_s is for seconds after the start`,
		"this is no gauge format that is known, and no header names a column of times beside one of values")
}

// needTimes refuses a header that was guessed, unless it stands over dates or over two columns.
func (s *source) needTimes(t *input.Table) error {
	if !t.Guessed || len(t.Header.Cells) == 2 || s.Columns.Time != "" || len(t.Rows) == 0 {
		return nil
	}
	for _, cell := range t.Rows[0].Cells {
		if input.IsDate(cell) {
			return nil
		}
	}
	if first := t.Header.Cells[0]; input.StateHeading(first, 0, input.Span).Unit != "" {
		return nil
	}
	return s.unknownTable(t)
}

// readAny reads a table by its headings and the case's names for them.
func (t *sheet) readAny() ([]*record, error) {
	if err := t.findDescriptions(); err != nil {
		return nil, err
	}
	if err := t.findColumns(); err != nil {
		return nil, err
	}
	flags, indices := t.Flags(), []int{}
	for _, c := range t.columns {
		if c.flags = flags(c.index); !c.named {
			indices = append(indices, c.index)
		}
	}
	if err := t.Unique(indices...); err != nil {
		return nil, err
	}
	groups, err := t.collect()
	if err != nil {
		return nil, err
	}
	if groups, err = t.chooseVariables(groups); err != nil {
		return nil, err
	}
	var records []*record
	declared := t.Declared()
	for _, g := range groups {
		if t.format == "UHSLC ERDDAP" {
			t.roundToMinutes(g.Times)
		}
		for k, r := range g.records {
			if keep, err := t.keeps(t.columns[k], r); err != nil {
				return nil, err
			} else if keep {
				r.marks = declared.Marks(t.Header.Cell(t.columns[k].index))
				t.applyUnitCell(g, r)
				records = append(records, r)
			}
		}
	}
	if len(records) == 0 && t.station < 0 {
		return nil, t.noValues()
	}
	t.nameLoneGauge(records)
	return records, nil
}

// findDescriptions finds the columns that describe a row.
func (t *sheet) findDescriptions() (err error) {
	other := func(names []string) int {
		all := slices.DeleteFunc(t.AllColumns(names...), func(i int) bool { return slices.Contains(t.axis.Columns, i) })
		return append(all, -1)[0]
	}
	if t.station, err = t.Find(t.Clock, "station", t.Columns.Station); t.station < 0 {
		t.station = other(stationHeadings)
	}
	if t.station < 0 {
		t.station = t.placeColumn()
	}
	t.id, t.unit, t.datum = other(idHeadings), other(input.UnitHeadings), other(datumHeadings)
	t.lon, t.lat = t.Column("longitude", "lon"), t.Column("latitude", "lat")
	if t.Column("uhslc id") >= 0 {
		t.format = "UHSLC ERDDAP"
	}
	if min(t.Column("variable"), t.Column("platform id"), t.Column("value qc")) >= 0 {
		t.format = copernicus
	}
	return err
}

// placeColumn returns a column of places that is filled in, or one of sensors that read at the same times, or -1.
func (t *sheet) placeColumn() int {
	if i := t.Column(placeHeadings...); i >= 0 && !slices.ContainsFunc(t.Rows, func(row input.Row) bool {
		return row.Cell(i) == "" || strings.Contains(row.Cell(i), ".") && input.IsNumber(row.Cell(i))
	}) {
		return i
	}
	sensor, seen := t.Column("sensor", "sensor id"), map[string]bool{}
	for k, row := range t.Rows {
		if cell := row.Cell(sensor); sensor >= 0 && !input.IsNumber(cell) && seen[cell] && cell != t.Rows[k-1].Cell(sensor) {
			return sensor
		}
		seen[row.Cell(sensor)] = true
	}
	if delete(seen, ""); t.Column("stime") >= 0 && len(seen) > 1 { // the sea level monitoring facility of the IOC
		return sensor
	}
	return -1
}

// nameLoneGauge gives the only gauge of a file what the notes say of it. Such a
// name counts as an agency's number does, so it need not be a station's.
func (t *sheet) nameLoneGauge(records []*record) {
	if slices.ContainsFunc(records, func(r *record) bool { return r.Station != records[0].Station }) {
		return
	}
	for _, r := range records {
		if t.station >= 0 && t.Columns.Station == "" && t.Column(stationHeadings...) != t.station {
			r.Station, r.ID = "", r.Station
		}
		r.ID = cmp.Or(r.ID, t.Note(nameKeys...))
		r.Datum = cmp.Or(r.Datum, r.stated.Datum, t.Note("vertical datum", "référence verticale"))
		if r.Position == nil {
			r.place(t.Note("longitude", "lon"), t.Note("latitude", "lat"))
		}
	}
}

// keeps reports whether a record is a series of its own.
func (t *sheet) keeps(c *column, r *record) (bool, error) {
	heading := t.Header.Cell(c.index)
	first := slices.IndexFunc(r.values, func(v float64) bool { return !math.IsNaN(v) })
	switch {
	case c.optional && heading == "" && c.numeric:
		return false, t.errorf(t.Header.Line, "name its station", "column %d has no heading", c.index+1)
	case c.optional && heading == "":
		return false, nil
	case c.text != nil:
		t.warn(t.errorf(t.Header.Line, "it is not read", "column %s holds text and no numbers", input.Quote(heading)))
		return false, nil
	case len(t.columns) == 1 || c.optional:
		return true, nil
	case first < 0:
		return t.station < 0, nil // a station of a long table need not have every quantity
	case c.quantity == stations.Depth && t.Quantity != stations.Depth && !isOurs(t.source) && len(r.values) > 1 &&
		!slices.ContainsFunc(r.values, func(v float64) bool { return math.Abs(v-r.values[first]) > 0 }):
		t.warn(t.errorf(t.Header.Line, "it is not read", "%s never changes, so it is the depth of the sensor or the bed, and not of the water", input.Quote(heading)))
		return false, nil
	}
	return true, nil
}

// applyUnitCell lets the column of units, or else the variable's name, stand in for a heading with none.
func (t *sheet) applyUnitCell(g *group, r *record) {
	d := dimension(r.Quantity)
	st := input.StateUnit(g.unit.Text, g.unit.Line, d)
	if named := input.StateHeading(g.variable, int(g.Lines[0]), d); g.unit.Text == "" && named.Unit != "" {
		st = named
	}
	if st.Text == "" {
		return
	}
	if r.stated.Unit == "" || r.stated.Line != t.Header.Line {
		r.stated = st.Or(input.Statement{Datum: r.stated.Datum})
	} else if size, err := input.Unit(st.Unit, d); err == nil {
		if own, _ := input.Unit(r.stated.Unit, d); own != size {
			t.warn(t.errorf(st.Line, "the heading's unit is used", "the row says %s, but the heading says %s", input.Quote(st.Text), input.Quote(r.stated.Text)))
		}
	}
}

// chooseVariables keeps the groups whose variable is a quantity that we read.
func (t *sheet) chooseVariables(groups []*group) ([]*group, error) {
	if t.variable < 0 {
		return groups, nil
	}
	var kept []*group
	var others []string
	for _, g := range groups {
		q, known := quantityOf(g.variable)
		switch {
		case known && (q == Discharge) == (t.Quantity == Discharge):
			if r := g.records[0]; !r.named || q != stations.Depth {
				r.Quantity, r.stated = q, t.Stated(t.columns[0].index, dimension(q))
			}
			g.records[0].siByDefault = g.records[0].siByDefault || t.format == copernicus
			kept = append(kept, g)
		case len(others) < 100 && !slices.Contains(others, g.variable):
			others = append(others, g.variable)
		}
	}
	heading := input.Quote(t.Header.Cell(t.variable))
	switch {
	case len(kept) > 0 && len(others) > 0:
		t.warn(t.errorf(t.Header.Line, "they are no levels, depths or currents", "the rows whose %s is %s are not read", heading, input.List(others)))
	case len(kept) > 0:
	case len(others) == 1 && t.columns[0].named:
		return groups, nil
	default:
		return nil, t.errorf(t.Header.Line, "keep the rows of one, and name the column of values in "+t.Key("columns.value"),
			"%s is %s, and none of these is known as a %s", heading, input.List(others), t.Quantity)
	}
	return kept, nil
}

// roundToMinutes mends times such as 01:59:59, which come of counting in days.
func (s *source) roundToMinutes(times []float64) {
	offset := float64(s.Start.Second()) + float64(s.Start.Nanosecond())/1e9
	for i, t := range times {
		times[i] = 60*math.Round((t+offset)/60) - offset
	}
}
