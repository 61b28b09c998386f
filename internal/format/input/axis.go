package input

import (
	"cmp"
	"math"
	"strings"
)

var timeHeadings = []string{"time_s", "time", "date time", "timestamp", "date and time", "obs date", "date", "t", "seconds", "elapsed time", "hours", "days"}

// HasTime reports whether a row has a heading for times.
func HasTime(header Row) bool { return header.Column(timeHeadings...) >= 0 }

// Axis is the time column of a table, or its columns of date and time of day.
type Axis struct {
	Columns  []int // every column about time, whether it is read or not
	Warnings []*Error

	table        *Table
	clock        Clock
	column, date int     // date is -1 unless the day has a column of its own
	zone         int     // a column of time zones, or -1
	unit         float64 // seconds for each unit of a numeric time; 0 for dates
}

// Axis finds the times of a table that has rows. With no header they are its first column.
func (t *Table) Axis(c Clock) (*Axis, error) {
	a := &Axis{table: t, clock: c, column: max(t.Column(timeHeadings...), 0), date: t.Column("date"), zone: t.Column("time zone", "tz")}
	if a.date == a.column || !clockCell.MatchString(t.Rows[0].Cell(a.column)) {
		a.date = -1
	}
	a.Columns = []int{a.column}
	for i, cell := range t.Header.Cells {
		if i != a.column && (Row{Cells: []string{cell}}).Column("time", "date", "date time", "timestamp", "time zone", "tz") == 0 {
			a.Columns = append(a.Columns, i)
		}
	}
	if err := t.Unique(a.column); err != nil {
		return nil, err
	}
	name, unit := Heading(t.Header.Cell(a.column))
	if zone, err := Zone(cmp.Or(unit, t.Rows[0].Cell(a.zone))); err == nil {
		a.clock.Zone = zone
	}
	if err := a.findUnit(name, unit); err != nil {
		return nil, err
	}
	if a.unit == 0 {
		a.clock = a.clock.Learn(a.written(t.Rows))
	}
	return a, nil
}

// findUnit decides whether the times are numbers, and of what.
func (a *Axis) findUnit(name, unit string) error {
	t, row := a.table, a.table.Rows[0]
	first, _, numeric := plainNumber(row.Cell(a.column))
	if !numeric {
		return nil
	}
	if factor, err := Unit(cmp.Or(unit, name), Span); err == nil {
		a.unit = factor
		return nil
	}
	if st, ok := parseStamp(row.Cell(a.column)); ok {
		if _, ok := st.wall(""); ok {
			return nil // such as 202401311830
		}
	}
	// Spreadsheets count days from 1900, and Unix counts seconds from 1970.
	const serial = 10000
	fix := `call the column "time_s" for seconds after the start, or write dates such as 2024-01-31 18:30`
	if unit != "" || math.Abs(first) >= serial || strings.Contains(Fold(name), "date") {
		return t.Errorf(row, fix, "the time %s is a bare number, which may be a spreadsheet's serial date", Quote(row.Cell(a.column)))
	}
	a.unit = 1
	a.Warnings = append(a.Warnings, t.Errorf(row, `head the column "time_s" to confirm that, or "time (h)" for hours`,
		"the times have no unit, and are read as seconds after the start"))
	return nil
}

// Dated reports whether the times are dates, and not counted from the start.
func (a *Axis) Dated() bool { return a.unit == 0 }

func (a *Axis) written(rows []Row) []Written {
	dates := make([]Written, len(rows))
	for i, row := range rows {
		dates[i] = Written{row.Line, row.Cell(a.column)}
		if a.date >= 0 {
			dates[i].Text = row.Cell(a.date) + " " + dates[i].Text
		}
		if _, fixed := fixedZone(row.Cell(a.zone)); fixed && !strings.HasSuffix(dates[i].Text, "Z") {
			dates[i].Text += " " + row.Cell(a.zone)
		}
	}
	return dates
}

// Seconds returns the times of the rows of one series, in seconds after the start.
func (a *Axis) Seconds(rows []Row) ([]float64, error) {
	if a.Dated() {
		return a.clock.Seconds(a.table.File, a.written(rows))
	}
	seconds := make([]float64, len(rows))
	for i, row := range rows {
		v, err := a.table.Number(row, a.column)
		if err != nil {
			return nil, err
		}
		if seconds[i] = v * a.unit; math.Abs(seconds[i]) > 1e12 {
			return nil, a.table.Errorf(row, "correct it, or remove the row", "the time %s is thousands of years from the start", Quote(row.Cell(a.column)))
		}
	}
	return seconds, nil
}
