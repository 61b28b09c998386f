package gaugefile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/stations"
)

func isUSGS(s *source) bool {
	return strings.Contains(s.head, "agency_cd") && strings.Contains(s.head, "site_no")
}

type usgsParameter struct {
	code, unit, datum string
	quantity          stations.Quantity
}

// usgsParameters lists the codes that are known, those on a named datum first.
var usgsParameters = []usgsParameter{
	{"62620", "ft", "NAVD 88", stations.Level},
	{"62619", "ft", "NGVD 29", stations.Level},
	{"63160", "ft", "NAVD 88", stations.Level},
	{"63158", "ft", "NGVD 29", stations.Level},
	{"62615", "ft", "NAVD 88", stations.Level},
	{"62614", "ft", "NGVD 29", stations.Level},
	{"00065", "ft", "the gauge's own", stations.Level},
	{"72279", "ft", "NAVD 88", stations.Level},
	{"00060", "ft3/s", "", Discharge},
}

var (
	usgsSite   = regexp.MustCompile(`(?im)^#\s+USGS (\d+) (.*)$`)
	usgsHeader = regexp.MustCompile(`(?i)^agency_cd`)
	// usgsSeries is the heading of a series: its number, its parameter and, for daily values, a statistic.
	usgsSeries = regexp.MustCompile(`^\w*?\d_(\d{5})(?:_(\d{5}))?$`)
	// usgsLegend is a comment that describes a parameter.
	usgsLegend = regexp.MustCompile(`(?m)^#\s+\d+\s+(\d{5})\s+(?:\d{5}\s+)?(\pL.*)$`)
	usgsLevel  = regexp.MustCompile(`(?i)^(gage height|tidal elevation|.*water (surface|level) elevation|elevation of .*water surface)`)
	// usgsExcuses stand in place of a value: ice, equipment failure and so on.
	usgsExcuses = []string{"ice", "eqp", "bkw", "dis", "dry", "fld", "mnt", "pr", "rat", "ssn", "tst", "zfl", "***"}
)

// readUSGS reads RDB, which has a table for each site, with a row of column widths under its header.
func readUSGS(s *source) ([]*record, error) {
	names := map[string]string{}
	for _, m := range usgsSite.FindAllStringSubmatch(s.text[:min(len(s.text), 1<<16)], -1) {
		names[m[1]] = m[2]
	}
	var records []*record
	parameters := slices.Clone(usgsParameters)
	start, at, first, headed := 0, 0, 1, false // of the table that is being found
	read := func() error {
		found, err := s.readUSGSTable(s.text[start:min(at, len(s.text))], first, parameters)
		records = append(records, found...)
		return err
	}
	for n, line := range input.Lines(s.text) {
		if strings.HasPrefix(line, "#") {
			if m := usgsLegend.FindStringSubmatch(line); m != nil && len(parameters) < 1000 {
				parameters = append(parameters, describedParameter(m[1], m[2]))
			}
		} else if len(line) > 9 && line[6] == '_' && usgsHeader.MatchString(line) {
			if headed {
				if err := read(); err != nil {
					return nil, err
				}
				start, first = at, n
			}
			headed = true
		}
		at += len(line) + 1
	}
	if err := read(); err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, s.errorf(0, "download the gage height (00065), a water surface elevation (62620) or, for a river, the discharge (00060); or name a column in "+s.Key("columns.value"),
			"the file has no column for the %s", s.Quantity)
	}
	for _, r := range records {
		r.Station = cmp.Or(input.Name(names[r.ID]), r.ID)
	}
	return records, nil
}

// describedParameter reads a legend such as "Gage height, above datum, meters". Its quantity may be "".
func describedParameter(code, legend string) usgsParameter {
	p := usgsParameter{code: code}
	st := input.StateHeading(legend, 0, input.Length)
	if usgsLevel.MatchString(legend) && st.Unit != "" && !st.Below {
		p.quantity = stations.Level
	}
	if st.Unit == "" {
		if st = input.StateHeading(legend, 0, input.Discharge); st.Unit != "" && strings.HasPrefix(strings.ToLower(legend), "discharge") {
			p.quantity = Discharge
		}
	}
	p.unit, p.datum = st.Unit, st.Datum
	return p
}

// readUSGSTable reads the table whose text starts on that line.
func (s *source) readUSGSTable(text string, line int, parameters []usgsParameter) ([]*record, error) {
	if line > 1 { // blank lines stand for what comes before, so that rows keep their numbers
		text = strings.Repeat("\n", line-1) + text
	}
	table, err := input.OpenTable(s.file, text, func(row input.Row) bool { return row.Column("site no") >= 0 && row.Column("datetime") >= 0 })
	if err != nil || len(table.Rows) == 0 {
		return nil, err
	}
	index, p, err := s.usgsColumn(table, parameters)
	if err != nil || index < 0 {
		return nil, err
	}
	t, err := s.newSheet(table, "USGS RDB", nil)
	if err != nil {
		return nil, err
	}
	t.station, t.id = t.Column("site no"), t.Column("site no")
	c, qualifier := t.addColumn(index, p.quantity), t.Column(t.Header.Cells[index]+"_cd")
	c.stated = input.StateUnit(p.unit, t.Header.Line, dimension(p.quantity))
	c.stated.Datum = p.datum
	c.read = func(row input.Row) (float64, input.Verdict, error) {
		if slices.Contains(usgsExcuses, strings.ToLower(row.Cell(index))) {
			return 0, input.Absent, nil
		}
		v, err := t.Value(row, index)
		if strings.HasSuffix(row.Cell(qualifier), ":e") {
			return v, input.Estimated, err
		}
		return v, input.Good, err
	}
	groups, err := t.collect()
	var records []*record
	for _, g := range groups {
		records = append(records, g.records...)
	}
	return records, err
}

// usgsColumn returns the column that the case names, or else the first of the best parameter, or -1.
func (s *source) usgsColumn(t *input.Table, parameters []usgsParameter) (int, usgsParameter, error) {
	parts := func(i int) (code, statistic string) {
		if m := usgsSeries.FindStringSubmatch(t.Header.Cell(i)); m != nil {
			return m[1], m[2]
		}
		return "", ""
	}
	named, err := t.Find(s.Clock, "value", s.Columns.Value)
	if err != nil {
		return -1, usgsParameter{}, err
	}
	found, p := []int{named}, usgsParameter{}
	for _, known := range parameters {
		if code, _ := parts(named); code == known.code && p.unit == "" {
			p = known
		}
		if found[0] >= 0 || known.quantity == "" || (known.quantity == Discharge) != (s.Quantity == Discharge) {
			continue
		}
		for i := range t.Header.Cells {
			if code, _ := parts(i); code == known.code {
				found, p = append(slices.DeleteFunc(found, func(k int) bool { return k < 0 }), i), known
			}
		}
	}
	if named >= 0 {
		p.quantity = s.Quantity
	}
	const mean, instantaneous = "00003", "00011"
	if i := slices.IndexFunc(found, func(i int) bool { _, statistic := parts(i); return statistic == mean }); i > 0 {
		found[0], found[i] = found[i], found[0]
	}
	heading := input.Quote(t.Header.Cell(found[0]))
	switch _, statistic := parts(found[0]); {
	case statistic == mean && p.quantity == Discharge:
		s.warn(t.Errorf(t.Header, "for a quick flood, download the instantaneous values", "%s holds daily means, and each is taken to be the flow at the start of its day", heading))
	case statistic != "" && statistic != instantaneous && statistic != "00000":
		return -1, p, t.Errorf(t.Header, "download the instantaneous values", "%s is a daily statistic (00001 is the maximum, 00002 the minimum and 00003 the mean), and no %s at a time", heading, p.quantity)
	case len(found) > 1:
		s.warn(t.Errorf(t.Header, "to read another, name it in "+s.Key("columns.value"), "the site has several sensors: %s is read, and not %s", heading, input.List(input.Pick(t.Header.Cells, found[1:]))))
	}
	return found[0], p, nil
}
