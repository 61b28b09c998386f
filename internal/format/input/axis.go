package input

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Axis is the time column of a table, or its columns of date and time of day.
type Axis struct {
	Columns  []int // every column about time, whether it is read or not
	Warnings []*Error

	table *Table
	clock Clock // with the file's zone and order
	given Clock // the case's

	column, date int   // date is -1 unless the day has a column of its own
	parts        []int // the columns of year, month, day and so on, or nil
	zone         int   // a column of time zones, or -1
	zones        map[string]*time.Location
	stated       Written // where the file gives its zone

	unit    float64 // seconds for each unit of a numeric time; 0 for dates
	origin  float64 // of a numeric time, in seconds after the start
	checked bool    // a time has been compared with the case's zone
}

// Axis finds the times of a table that has rows, and reads what the table says
// of their zone and unit. With no other sign they are its first column.
func (t *Table) Axis(c Clock) (*Axis, error) { return t.AxisIn(c, nil) }

// AxisIn is [Table.Axis] for a format whose times are always in that zone, unless it is nil.
func (t *Table) AxisIn(c Clock, zone *time.Location) (*Axis, error) {
	a := &Axis{table: t, clock: c, given: c, zones: map[string]*time.Location{}}
	if t.Header.keys == nil {
		t.Header = t.Header.indexed()
	}
	if w := t.misfit(); w != nil {
		a.warn(w)
	}
	if err := a.findColumns(); err != nil {
		return nil, err
	}
	if numeric, err := a.findUnit(); numeric || err != nil {
		return a, err
	}
	a.findOrder()
	if zone != nil {
		a.clock.Zone = zone
		return a, nil
	}
	return a, a.findZone()
}

// headings returns those of the columns that are read.
func (a *Axis) headings() []string {
	var all []string
	for _, i := range append([]int{a.column, a.date}, a.parts...) {
		if cell := a.table.Header.Cell(i); cell != "" && !slices.Contains(all, cell) {
			all = append(all, cell)
		}
	}
	return all
}

var (
	dayFirstPattern   = regexp.MustCompile(`(?i)(dd?|tt|jj)[-/.]mm?[-/.](yy|jj|aa)`)
	monthFirstPattern = regexp.MustCompile(`(?i)mm?[-/.]dd?[-/.]yy`)
	anyPattern        = regexp.MustCompile(`(?i)^([ymdhsfjt]+([-/.: ]+|$))+(am/pm)?$|iso|24 ?h`)
)

// findOrder takes the order of day and month from a heading such as "Date (dd/mm/yy)", from the case, or from the dates.
func (a *Axis) findOrder() {
	t, text := a.table, strings.Join(a.headings(), " ")+" "+a.table.Note("date format", "time format", "format")
	for pattern, order := range map[*regexp.Regexp]DateOrder{dayFirstPattern: DayFirst, monthFirstPattern: MonthFirst} {
		if found := pattern.FindString(text); found != "" && dayFirstPattern.MatchString(text) != monthFirstPattern.MatchString(text) {
			if a.clock.Order = order; a.given.Order != "" && a.given.Order != order {
				key := a.clock.Key("date_order")
				a.warn(t.Errorf(t.Header, "the file's order is used; remove "+key, "the file says %s, but %s is %q", Quote(found), key, a.given.Order))
			}
		}
	}
	if a.clock.Order != "" || a.parts != nil {
		return
	}
	_ = t.Each(func(row Row) error { // the reader of the rows reports any fault
		st, ok := parseStamp(a.written(row))
		if a.clock.Order = st.shows(); a.clock.Order != "" || ok && (!st.swappable || st.short) {
			return errEnough
		}
		return nil
	})
}

// findZone takes the zone from the headings, or else from the notes. A date's own zone, or its row's, overrides both.
func (a *Axis) findZone() error {
	t := a.table
	if st, _ := parseStamp(a.written(t.Rows[0])); st.zoned || t.Rows[0].Cell(a.zone) != "" {
		if z := zoneIn(strings.Join(a.headings(), " "), false); z.zone != nil {
			a.clock.Zone = z.zone
		}
		return nil
	}
	text := strings.Join(a.headings(), ", ")
	z := zoneIn(text, false)
	if z.Written = (Written{t.Header.Line, text}); z.zone == nil {
		if noted := t.notedZone(); noted.zone != nil || z.name == "" {
			z = noted
		}
	} else if noted := t.notedZone(); noted.zone != nil && offsetAt(noted.zone, a.clock.Start) != offsetAt(z.zone, a.clock.Start) {
		a.warn(t.Errorf(Row{Line: noted.Line}, "the heading's zone is used", "this line says %s, but the header says %s", Quote(noted.Text), Quote(text)))
	}
	if z.name == "" {
		a.warnOfRemarks()
	}
	var err error
	a.stated = z.Written
	a.clock.Zone, err = a.resolve(z)
	return err
}

// warnOfRemarks quotes what a heading of dates says in brackets, if that is neither a zone nor a pattern.
func (a *Axis) warnOfRemarks() {
	for _, heading := range a.headings() {
		for _, r := range readLabel(heading).remarks {
			if r.bracketed && a.parts == nil && a.given.Zone != nil && !anyPattern.MatchString(r.text) && !asides[Fold(r.text)] {
				a.warn(a.table.Errorf(a.table.Header, "check that "+a.clock.Key("timezone")+" is right",
					"%s in the heading %s is no time zone that is known, so the times are read in %s", Quote(r.text), Quote(heading), a.given.Zone))
			}
		}
	}
}

func (a *Axis) resolve(z statedZone) (*time.Location, error) {
	zone, warning, err := z.resolve(a.given, a.table.File, a.table.Named.Time != "")
	if warning != nil {
		a.warn(warning)
	}
	return zone, err
}

func (a *Axis) warn(w *Error) {
	if len(a.Warnings) < 8 {
		a.Warnings = append(a.Warnings, w)
	}
}

var (
	sinceWord = regexp.MustCompile(`(?i)(\pL+)[ _](?:since|after|from|seit|sinds|depuis|desde)[ _](\d[^()\[\],;]*)`)
	unixWord  = regexp.MustCompile(`(?i)unix|posix|epoch`)
)

// findUnit decides whether the times are numbers, and of what.
func (a *Axis) findUnit() (numeric bool, err error) {
	t, row := a.table, a.table.Rows[0]
	first, _, numeric := plainNumber(row.Cell(a.column))
	if !numeric || a.parts != nil || a.date >= 0 {
		return false, nil
	}
	heading := t.Header.Cell(a.column)
	for _, note := range append([]Written{{t.Header.Line, heading}}, t.notes...) {
		if m := sinceWord.FindStringSubmatch(note.Text); m != nil {
			if a.unit, err = Unit(m[1], Span); err == nil {
				return true, a.findOrigin(Written{note.Line, strings.TrimSpace(m[2])})
			}
		}
	}
	name, remark := Heading(heading)
	stated := StateHeading(heading, t.Header.Line, Span)
	if unixWord.MatchString(heading) && (stated.Unit != "" || first < 1e10) {
		a.unit, _ = Unit(cmp.Or(stated.Unit, "s"), Span) // what is stated is known
		return true, a.findOrigin(Written{t.Header.Line, "1970-01-01T00:00Z"})
	}
	if a.unit, err = Unit(cmp.Or(stated.Unit, name), Span); err == nil {
		return true, nil
	}
	if st, ok := parseStamp(row.Cell(a.column)); ok {
		if _, ok := st.wall(""); ok {
			return false, nil // such as 202401311830
		}
	}
	if a.unit, err = Unit(t.Noted(a.column, Span).Unit, Span); err == nil && remark == "" {
		return true, nil
	}
	// Spreadsheets count days from 1900, and Unix counts seconds from 1970.
	const serial = 10000
	fix := `call the column "time_s" for seconds after the start, or write dates such as 2024-01-31 18:30`
	switch {
	case stated.Unknown != "":
		return true, t.Errorf(row, fix, "the time %s is a bare number, and %s has no unit of time that is known", Quote(row.Cell(a.column)), Quote(heading))
	case remark != "" || math.Abs(first) >= serial || strings.Contains(Fold(name), "date"):
		return true, t.Errorf(row, fix, "the time %s is a bare number, which may be a spreadsheet's serial date", Quote(row.Cell(a.column)))
	}
	a.unit = 1
	a.warn(t.Errorf(row, `head the column "time_s" to confirm that, or "time (h)" for hours`, "the times have no unit, and are read as seconds after the start"))
	return true, nil
}

// findOrigin reads the date that numeric times count from. With no zone anywhere it is in UTC, as in the CF conventions.
func (a *Axis) findOrigin(date Written) (err error) {
	c := a.given
	if c.Zone, err = a.resolve(a.table.notedZone()); err != nil {
		return err
	}
	c.Zone = cmp.Or(c.Zone, time.UTC)
	seconds, err := c.Seconds(a.table.File, []Written{date})
	if err == nil {
		a.origin = seconds[0]
	}
	return err
}

// Dated reports whether the times are dates, and not numbers.
func (a *Axis) Dated() bool { return a.unit == 0 }

// written returns a row's date and time as one text.
func (a *Axis) written(row Row) string {
	if a.parts != nil {
		parts := [6]string{3: "00", 4: "00", 5: "00"}
		for k, i := range a.parts {
			parts[k] = row.Cell(i)
			if n, whole := Integer(parts[k]); whole && len(parts[k]) != 2 {
				parts[k] = fmt.Sprintf("%02d", n)
			}
		}
		if len(parts[0]) == 2 && shaped(parts[0], "00") {
			parts[0] = fmt.Sprint(fullYear(digits(parts[0])))
		}
		day := parts[0] + "-" + parts[1] + "-" + parts[2] + " "
		if clock := cmp.Or(row.Cell(a.table.Column("time")), parts[3]); len(a.parts) <= 4 && isClock(clock) {
			return day + clock
		}
		return day + parts[3] + ":" + parts[4] + ":" + parts[5]
	}
	if a.date >= 0 {
		return row.Cell(a.date) + " " + row.Cell(a.column)
	}
	return row.Cell(a.column)
}

// Add reads a row's time into the timeline of its series.
func (a *Axis) Add(l *Timeline, row Row) error {
	t := a.table
	if !a.Dated() {
		v, err := t.Number(row, a.column)
		if v *= a.unit; a.origin != 0 {
			v = math.Round(1000*(v+a.origin)) / 1000 // fractions of a day are not exact
		}
		if l.Add(row.Line, v); math.Abs(v) > 1e12 {
			return t.Errorf(row, "correct it, or remove the row", "the time %s is thousands of years from the start", Quote(row.Cell(a.column)))
		}
		return err
	}
	text, c := a.written(row), a.clock
	st, ok := parseStamp(text)
	if !ok {
		return At(noDate(strings.Clone(text)), t.File, row.Line)
	}
	if cell := row.Cell(a.zone); cell != "" && !st.zoned {
		if c.Zone, ok = a.zones[cell]; !ok {
			var err error
			z := zoneValue(cell)
			z.Written = Written{row.Line, cell}
			if c.Zone, err = a.resolve(z); err != nil {
				return err
			}
			a.zones[cell] = c.Zone
		}
	}
	moments, fault := c.moments(st, text)
	if fault != nil {
		return At(fault, t.File, row.Line)
	}
	if !a.checked {
		a.compareZones(st, row, moments[0])
	}
	return l.addDate(c, t.File, row.Line, moments)
}

// compareZones warns if the case's zone would have put a row at another moment.
func (a *Axis) compareZones(st stamp, row Row, moment time.Time) {
	a.checked = true
	wall, _ := st.wall(cmp.Or(a.clock.Order, st.shows()))
	if a.given.Zone == nil || wall.Sub(moment) == time.Duration(offsetAt(a.given.Zone, moment))*time.Second {
		return
	}
	where := cmp.Or(a.stated, Written{row.Line, strings.TrimSpace(a.written(row) + " " + row.Cell(a.zone))})
	key := a.given.Key("timezone")
	a.warn(a.table.Errorf(Row{Line: where.Line}, "the file's zone is used; remove or correct "+key, "the file's times are at UTC%s (%s), but %s is %q",
		moment.In(time.FixedZone("", int(wall.Sub(moment).Seconds()))).Format("-07:00"), Quote(where.Text), key, a.given.Zone.String()))
}

// Seconds returns the times of the rows of one series, in seconds after the start.
func (a *Axis) Seconds(rows []Row) ([]float64, error) {
	var l Timeline
	for _, row := range rows {
		if err := a.Add(&l, row); err != nil {
			return nil, err
		}
	}
	l.Finish()
	return l.Times, nil
}
