package weather

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

var ibtracsHeader = regexp.MustCompile(`(?mi)^(.*[,;\t])?[ "]*ISO_TIME[ "]*[,;\t]`)

// The columns of IBTrACS that are kept.
const (
	ibID = iota
	ibName
	ibATCF
	ibTime
	ibLat
	ibLon
	ibWind // of the agencies of the United States, which cover all oceans
	ibPressure
	ibRadius
	ibLocalWind // of the agency that is responsible for the ocean
	ibLocalPressure
	ibAgency
	ibColumns
)

var ibtracsHeadings = [ibColumns][]string{
	{"sid"}, {"name"}, {"usa_atcf_id"}, {"iso_time"}, {"lat", "latitude", "usa_lat"}, {"lon", "longitude", "usa_lon"},
	{"usa_wind"}, {"usa_pres"}, {"usa_rmw"}, {"wmo_wind"}, {"wmo_pres"}, {"wmo_agency"},
}

// ibtracsUnits are the spellings that the row of units may have.
var ibtracsUnits = map[int][]string{
	ibWind: {"", "KTS", "KT", "KNOTS"}, ibLocalWind: {"", "KTS", "KT", "KNOTS"},
	ibPressure: {"", "MB", "HPA"}, ibLocalPressure: {"", "MB", "HPA"}, ibRadius: {"", "NMILE", "NM"},
}

func parseIBTrACS(path, text string, o Options) (*track, error) {
	rows, err := readIBTrACS(path, text)
	if err != nil {
		return nil, err
	}
	dates := make([]input.Written, len(rows))
	for i, row := range rows {
		dates[i] = input.Written{Line: row.Line, Text: row.Cell(ibTime)}
	}
	o.Zone = time.UTC
	times, err := o.Seconds(path, dates)
	if err != nil {
		return nil, err
	}
	var all []*listing
	byID := map[string]*listing{}
	for i, row := range rows {
		storm := byID[row.Cell(ibID)]
		if storm == nil {
			storm = &listing{names: []string{row.Cell(ibID), row.Cell(ibName)}}
			all, byID[row.Cell(ibID)] = append(all, storm), storm
		}
		if id := row.Cell(ibATCF); id != "" && !slices.Contains(storm.names, id) {
			storm.names = append(storm.names, id)
		}
		storm.rows, storm.times = append(storm.rows, row), append(storm.times, times[i])
	}
	storm, err := choose(path, all, o)
	if err != nil {
		return nil, err
	}
	return ibtracsTrack(path, storm)
}

// readIBTrACS returns the rows of fixes, with only the columns that are kept.
func readIBTrACS(path, text string) (rows []input.Row, err error) {
	delimiter := delimiterAt(text, ibtracsHeader.FindStringIndex(text)[0])
	var columns []int
	for n, line := range input.Lines(text) {
		if columns == nil && ibtracsHeader.MatchString(line) {
			header := splitRow(n, line, delimiter)
			for _, names := range ibtracsHeadings {
				columns = append(columns, header.Column(names...))
			}
			if min(columns[ibLat], columns[ibLon], max(columns[ibWind], columns[ibLocalWind])) < 0 {
				return nil, &input.Error{File: path, Line: n, Problem: "the IBTrACS file has no position, or no wind", Fix: "keep the columns LAT, LON, USA_WIND, USA_PRES and USA_RMW"}
			}
			continue
		}
		if columns == nil || strings.Trim(line, delimiter+" ") == "" || line[0] == '#' && isRemark(splitRow(n, line, delimiter)) {
			continue
		}
		row, column := input.Row{Line: n, Cells: make([]string, ibColumns)}, 0
		for cell := range strings.SplitSeq(line, delimiter) {
			if kept := slices.Index(columns, column); kept >= 0 {
				row.Cells[kept] = strings.ToUpper(strings.Trim(cell, "\" \t"))
			}
			if column++; column > slices.Max(columns) {
				break
			}
		}
		if rows != nil || strings.ContainsAny(row.Cell(ibTime), "0123456789") {
			rows = append(rows, row)
			continue
		}
		for kept := range ibColumns {
			if units, has := ibtracsUnits[kept]; has && !slices.Contains(units, row.Cell(kept)) {
				return nil, &input.Error{File: path, Line: n, Fix: "give winds in knots, pressures in hPa and radii in nautical miles, as IBTrACS does",
					Problem: fmt.Sprintf("the unit of %s is %s", strings.ToUpper(ibtracsHeadings[kept][0]), input.Quote(row.Cell(kept)))}
			}
		}
	}
	return rows, nil
}

// ibtracsTrack takes a storm's one-minute winds, and where it has none, those of the responsible agency.
func ibtracsTrack(path string, storm *listing) (*track, error) {
	has := func(column int) bool {
		return slices.ContainsFunc(storm.rows, func(row input.Row) bool { return !input.Missing(row.Cell(column)) })
	}
	t := &track{}
	wind, pressure, toOneMinute := ibWind, ibPressure, 1.0
	if !has(ibPressure) {
		pressure = ibLocalPressure
	}
	if !has(ibWind) && has(ibLocalWind) {
		wind = ibLocalWind
		mean := "one minute"
		if !slices.ContainsFunc(storm.rows, func(row input.Row) bool {
			return slices.Contains([]string{"HURDAT_ATL", "HURDAT_EPA", "ATCF", "CPHC"}, row.Cell(ibAgency))
		}) {
			mean, toOneMinute = "ten minutes", 1/ToTenMinute
		}
		t.warnings = append(t.warnings, &input.Error{File: path, Line: storm.rows[0].Line, Fix: "if it is not, correct it with weather.wind_factor",
			Problem: "the storm has no USA_WIND, so WMO_WIND is taken, as a mean over " + mean})
	}
	for i, row := range storm.rows {
		c := &cellReader{path: path, row: row}
		f := fix{lat: c.degrees(ibLat, "", 90), lon: c.degrees(ibLon, "", 360)}
		if c.intensity(&f, wind, pressure, ibRadius); c.err != nil {
			return nil, c.err
		}
		f.wind *= toOneMinute
		t.add(storm.times[i], f, row.Line)
	}
	return t, nil
}
