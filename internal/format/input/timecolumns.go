package input

import (
	"slices"
	"strings"
)

var (
	timeHeadings = []string{"time_s", "time", "date time", "timestamp", "date and time", "obs date", "date", "t", "seconds", "elapsed time", "hours", "days"}
	// otherTimeHeadings count only over a column of dates or times of day. A "datum" may be a level's.
	otherTimeHeadings = []string{"zeit", "uhrzeit", "tijd", "heure", "hora", "ora", "tid", "klokkeslett", "hour", "datum", "fecha", "data", "dato", "day"}
	zoneHeadings      = []string{"time zone", "tz", "tz cd", "utc offset", "gmt offset", "tz offset", "time zone offset", "zeitzone", "tijdzone", "fuseau", "zona horaria"}
	// partHeadings are those of a date that has a column for each part, from the year to the second.
	partHeadings = [6][]string{
		{"year", "yyyy", "yy", "yr", "jahr", "jaar", "année", "año", "anno"},
		{"month", "mm", "mo", "mon", "monat", "maand", "mois", "mes", "mese"},
		{"day", "dd", "dy", "tag", "dag", "jour", "día", "dia", "giorno"},
		{"hour", "hh", "hr", "stunde", "uur", "heure", "hora", "ora"},
		{"minute", "min", "mn", "mi", "mm", "minuut", "minuto"},
		{"second", "sec", "ss", "sekunde", "seconde", "segundo"},
	}
)

// HasTime reports whether a row has a heading for times.
func HasTime(header Row) bool {
	if header.keys == nil {
		header = header.indexed()
	}
	return header.Column(timeHeadings...) >= 0 || partColumns(header) != nil
}

// partColumns returns the columns of the year, the month, the day and as much of the time as there is, or nil.
func partColumns(header Row) []int {
	var parts []int
	for _, names := range partHeadings {
		column := -1
		for _, name := range names {
			for _, i := range header.keys[Fold(name)] {
				if column < 0 && !slices.Contains(parts, i) && (name != "mm" || i == parts[len(parts)-1]+1) {
					column = i
				}
			}
		}
		if column < 0 {
			break
		}
		parts = append(parts, column)
	}
	if len(parts) < 3 {
		return nil
	}
	return parts
}

// bareParts recognises rows with no header that have a year, a month, a day, a time and one value.
func (t *Table) bareParts() []int {
	width := len(t.Rows[0].Cells)
	if t.Header.Line > 0 || width < 5 || width > 7 {
		return nil
	}
	ranges := [6][2]int{{1800, 2199}, {1, 12}, {1, 31}, {0, 24}, {0, 59}, {0, 59}}
	for _, row := range t.Rows {
		for i, r := range ranges[:width-1] {
			if n, ok := Integer(row.Cell(i)); !ok || n < r[0] || n > r[1] {
				return nil
			}
		}
	}
	return []int{0, 1, 2, 3, 4, 5}[:width-1]
}

// findColumns finds the columns of the time: by the case's names, by their headings, or by what they hold.
func (a *Axis) findColumns() (err error) {
	t, first := a.table, a.table.Rows[0]
	if a.zone = t.Column(zoneHeadings...); a.zone < 0 && zoneIn(first.Cell(t.Column("zone")), true).zone != nil {
		a.zone = t.Column("zone")
	}
	if a.column, err = t.Find(a.clock, "time", t.Named.Time); err != nil {
		return err
	}
	if a.date, err = t.Find(a.clock, "date", t.Named.Date); err != nil {
		return err
	}
	if a.column < 0 && a.date < 0 {
		a.column = a.headedColumn()
		if a.column < 0 || !IsDate(first.Cell(a.column)) && !isClock(first.Cell(a.column)) && t.Column("time_s") < 0 {
			if a.parts = partColumns(t.Header); a.parts == nil {
				a.parts = t.bareParts()
			}
		}
	}
	if a.parts != nil {
		a.column, a.Columns = a.parts[0], slices.Clone(a.parts)
	} else {
		a.pairDateAndClock()
		a.Columns = []int{a.column, a.date}
	}
	a.Columns = slices.DeleteFunc(slices.Concat(a.Columns, t.AllColumns("time", "date", "date time", "timestamp"), t.AllColumns(zoneHeadings...), []int{a.zone}), func(i int) bool { return i < 0 })
	if t.Named.Time != "" || a.parts != nil {
		return nil
	}
	return t.Unique(a.column)
}

// headedColumn prefers, of columns with the same name, one whose heading has a zone.
func (a *Axis) headedColumn() int {
	t := a.table
	for _, name := range timeHeadings {
		all := t.AllColumns(name)
		if i := slices.IndexFunc(all, func(i int) bool { return zoneIn(t.Header.Cells[i], false).zone != nil && IsDate(t.Rows[0].Cell(i)) }); i >= 0 {
			return all[i]
		}
		if len(all) > 0 {
			return all[0]
		}
	}
	return -1
}

// pairDateAndClock gives a column of days its times of day, and the other way round.
func (a *Axis) pairDateAndClock() {
	t, first := a.table, a.table.Rows[0]
	find := func(holds func(string) bool, near int) int {
		for _, i := range slices.Concat(t.AllColumns("date", "time"), t.AllColumns(otherTimeHeadings...), []int{near}) {
			if holds(first.Cell(i)) {
				return i
			}
		}
		return slices.IndexFunc(first.Cells, holds)
	}
	if a.column < 0 && a.date >= 0 {
		a.column, a.date = a.date, -1
	} else if a.column < 0 {
		a.column = max(find(IsDate, 0), 0)
	}
	cell := first.Cell(a.column)
	switch day := t.Column("date"); {
	case a.date >= 0:
	case isClock(cell):
		if a.date = find(isDay, a.column-1); a.date < 0 && day != a.column {
			a.date = day // so that the message quotes it
		}
	case isDay(cell):
		hour := t.Column("hour", "hr", "hh", "hhmm", "stunde", "uur", "heure", "hora")
		if clock := find(isClock, a.column+1); clock >= 0 {
			a.date, a.column = a.column, clock
		} else if hour >= 0 {
			a.date, a.column = a.column, hour
		}
	case day >= 0 && day != a.column && isDay(first.Cell(day)) && len(cell) >= 4 && len(cell) <= 6 && shaped(cell, "000000"[:len(cell)]) && t.Column("time") == a.column:
		a.date = day // the time is such as 1830
	}
}

// isDay reports whether a cell holds a date with no time of day.
func isDay(cell string) bool {
	st, ok := parseStamp(cell)
	if _, real := st.wall(st.shows()); !ok || !real && !st.short {
		return false
	}
	return st.clock == 0 && !strings.Contains(cell, ":") && (!IsNumber(cell) || len(cell) == 8)
}
