package weather

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

// The columns of an ATCF row.
const (
	atcfBasin, atcfNumber, atcfDate, atcfMinutes, atcfKind, atcfLead = 0, 1, 2, 3, 4, 5
	atcfLat, atcfLon, atcfWind, atcfPressure, atcfRadius             = 6, 7, 8, 9, 19
)

var atcfRow = regexp.MustCompile(`(?m)^[ "]*[A-Za-z]{2}[ "]*[,;\t][ "]*\d+[ "]*[,;\t][ "]*\d{10}\b`)

// atcfEntry is a row. Its date may be the time of its fix, or the time from which its lead counts.
type atcfEntry struct {
	fix
	kind string
	date time.Time
	lead time.Duration
	line int
}

// ATCFSpan returns the date of the first row of an ATCF file, and the forecast hours of its first and last rows, in seconds.
func ATCFSpan(path string) (date time.Time, first, last float64, err error) {
	text, err := input.ReadText(path, input.MaxTable)
	if err != nil {
		return date, 0, 0, err
	}
	rows, err := readATCF(path, text)
	if err != nil {
		return date, 0, 0, err
	}
	return rows[0].date, rows[0].lead.Seconds(), rows[len(rows)-1].lead.Seconds(), nil
}

// parseATCF reads a best track, a forecast, or the one followed by the other.
func parseATCF(path, text string, o Options) (*track, error) {
	rows, err := readATCF(path, text)
	if err == nil {
		err = o.NeedStart(path, rows[0].line, rows[0].date)
	}
	if err != nil {
		return nil, err
	}
	t := &track{}
	if o.First != nil && rows[0].lead != rows[len(rows)-1].lead { // as ADCIRC times NWS 19 and 20
		for i, row := range rows {
			if i == 0 || row.lead != rows[i-1].lead {
				t.add(row.lead.Seconds(), row.fix, row.line)
			}
		}
		return t, nil
	}
	best := slices.DeleteFunc(slices.Clone(rows), func(row atcfEntry) bool { return row.kind != "BEST" })
	forecast := slices.DeleteFunc(rows, func(row atcfEntry) bool { return row.kind == "BEST" })
	oneDate := !slices.ContainsFunc(best, func(row atcfEntry) bool { return !row.date.Equal(best[0].date) })
	leads := oneDate && len(best) > 0 && best[0].lead != best[len(best)-1].lead
	for _, row := range best {
		if leads {
			row.date = row.date.Add(row.lead)
		}
		t.add(o.Since(row.date), row.fix, row.line)
	}
	times, second := forecastTimes(forecast, best)
	if second > 0 {
		fault := &input.Error{File: path, Line: second, Problem: "a second forecast starts here", Fix: "keep one forecast, or use the best track (the b-deck)"}
		if len(best) == 0 {
			return nil, fault
		}
		t.cut = fault
		return t, nil
	}
	hindcast := slices.Clone(t.times)
	for i, row := range forecast {
		if when := o.Since(times[i]); len(best) == 0 || when > slices.Max(hindcast) {
			t.add(when, row.fix, row.line)
		}
	}
	return t, nil
}

// forecastTimes returns the time at which each row of a forecast holds, or else the line of a second forecast.
// The dates of a forecast stand still, as it is issued, or keep pace with its hours, as ADCIRC's tools write it.
func forecastTimes(rows, best []atcfEntry) (times []time.Time, second int) {
	if len(rows) == 0 {
		return nil, 0
	}
	keepsPace := func(a, b atcfEntry) bool { return a.lead != b.lead && b.date.Sub(a.date) == b.lead-a.lead }
	first := rows[0].date.Add(rows[0].lead)
	if next := slices.IndexFunc(rows, func(row atcfEntry) bool { return row.lead != rows[0].lead }); next > 0 && keepsPace(rows[0], rows[next]) ||
		next < 0 && len(best) > 0 && keepsPace(best[len(best)-1], rows[0]) {
		first = rows[0].date
	}
	times = append(times, first)
	for i, row := range rows[1:] {
		before, step := rows[i], row.lead-rows[i].lead
		switch {
		case row.calm && row.lead == 0, before.calm && row.lead == 0:
			times = append(times, row.date)
		case row.kind != before.kind && !row.calm && !before.calm, !row.date.Equal(before.date) && !keepsPace(before, row):
			return nil, row.line
		default:
			times = append(times, times[i].Add(step))
		}
	}
	return times, 0
}

// readATCF returns the rows of the file's one storm.
func readATCF(path, text string) (entries []atcfEntry, err error) {
	start := atcfRow.FindStringIndex(text)
	if start == nil {
		return nil, &input.Error{File: path, Problem: "no row is in the ATCF format", Fix: "use a best track with rows such as AL, 14, 2018101012, , BEST, 0, 290N, 863W, 125, 934"}
	}
	delimiter := delimiterAt(text, start[0])
	var first input.Row
	for n, line := range input.Lines(text) {
		row := splitRow(n, line, delimiter)
		if !atcfRow.MatchString(line) && (entries == nil || isRemark(row)) {
			continue
		}
		if entries == nil {
			first = row
		}
		c := &cellReader{path: path, row: row}
		differs := func(column int) bool { return row.Cell(column) != first.Cell(column) }
		switch {
		case len(row.Cells) <= atcfPressure:
			c.fail("if the file was cut short, download it again", "the row has %d fields, and a track needs the first %d", len(row.Cells), atcfPressure+1)
		case differs(atcfNumber) && differs(atcfBasin), differs(atcfNumber) && row.Cell(atcfNumber) < "70" && first.Cell(atcfNumber) < "70":
			c.fail("keep the rows of one storm", "a second storm, %s, starts here", input.Quote(row.Cell(atcfBasin)+row.Cell(atcfNumber)))
		}
		if entries = append(entries, c.atcfEntry()); c.err != nil {
			return nil, c.err
		}
	}
	return entries, nil
}

func (c *cellReader) atcfEntry() atcfEntry {
	e := atcfEntry{kind: c.row.Cell(atcfKind), line: c.row.Line}
	var err error
	if e.date, err = time.Parse("2006010215", c.row.Cell(atcfDate)); err != nil {
		c.fail("write it as YYYYMMDDHH", "%s is no date", input.Quote(c.row.Cell(atcfDate)))
	}
	e.lead = time.Duration(c.number(atcfLead, "the forecast hour", -24, 9999) * float64(time.Hour))
	if e.kind == "BEST" {
		e.date = e.date.Add(time.Duration(c.number(atcfMinutes, "the minute", 0, 59) * float64(time.Minute)))
	}
	if e.calm = e.kind == "CALM"; !e.calm {
		e.lat, e.lon = c.tenths(atcfLat, "NS", 90), c.tenths(atcfLon, "EW", 360)
		c.intensity(&e.fix, atcfWind, atcfPressure, atcfRadius)
	}
	return e
}

// tenths reads a latitude or a longitude such as 290N.
func (c *cellReader) tenths(column int, hemispheres string, most float64) float64 {
	cell := c.row.Cell(column)
	tenths, ok := input.Integer(strings.TrimRight(cell, hemispheres))
	if !ok || !strings.ContainsAny(cell, hemispheres) || tenths < 0 || float64(tenths) > 10*most {
		c.fail(fmt.Sprintf("write tenths of a degree and a hemisphere, such as 290%c", hemispheres[0]), "%s is no position", input.Quote(cell))
	}
	if strings.HasSuffix(cell, hemispheres[1:]) {
		tenths = -tenths
	}
	return float64(tenths) / 10
}
