package input

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Statement is what a file says of the unit of some values.
type Statement struct {
	Unit  string // "" if the file names none that is known
	Datum string
	// Unknown is text that stands where a unit would, and is none of the right dimension.
	Unknown string
	Below   bool // the values count downwards

	Text string // the heading or the note, for messages
	Line int

	wrong     bool    // Unknown is a unit of another dimension
	overruled Written // a note or a cell with another unit
	unused    unusedNote
}

// unusedNote may give a unit of that size. With the size 0 it gives a factor.
type unusedNote struct {
	Written
	size float64
}

// Warnings warns of what the file says against reading the values in a unit of that size.
func (st Statement) Warnings(file string, size float64) (warnings []*Error) {
	if other := st.overruled; other.Line > 0 {
		warnings = append(warnings, &Error{File: file, Line: st.Line, Fix: "the first is used",
			Problem: fmt.Sprintf("this line says %s, but line %d says %s", Quote(st.Text), other.Line, Quote(other.Text))})
	}
	if note := st.unused; note.Line > 0 && (note.size == 0 || st.Unit == "" && math.Abs(note.size/size-1) > 1e-5) {
		warnings = append(warnings, &Error{File: file, Line: note.Line, Fix: `if it bears on the values, put their unit in their heading, as in "(ft)" or "(0.01 m)"`,
			Problem: fmt.Sprintf("the file says %s, which is not applied", Quote(note.Text))})
	}
	return warnings
}

// StateUnit reads a cell or an attribute that holds only a unit, such as "cm" or "m above CD".
func StateUnit(text string, line int, d Dimension) Statement {
	st := stateRemarks([]remark{{text: text}}, d)
	st.Text, st.Line = text, line
	return st
}

// Detached returns st with copies of its text, which then hold no file in memory.
func (st Statement) Detached() Statement {
	for _, text := range []*string{&st.Unit, &st.Datum, &st.Unknown, &st.Text, &st.overruled.Text, &st.unused.Text} {
		*text = strings.Clone(*text)
	}
	return st
}

// StateHeading reads what a heading says of a unit of that dimension.
func StateHeading(cell string, line int, d Dimension) Statement {
	st := stateRemarks(readLabel(cell).remarks, d)
	st.Text, st.Line = cell, line
	return st
}

// scaleWord is a factor on the values, such as x100.
var scaleWord = regexp.MustCompile(`^(?i:[x×*/]10+|[x×*]|10\^-?\d+|1e-?\d+|thousands?|tenths?|hundredths?)$`)

func stateRemarks(remarks []remark, d Dimension) (st Statement) {
	factor, unclear := 0.0, ""
	for _, r := range remarks {
		all := words(r.text)
		for i := 0; i < len(all); i++ {
			word, times := Fold(all[i]), ""
			if _, ok := unitAt(all, i+1); ok && (IsNumber(all[i]) || multiples[all[i]] != 0) {
				times, i = all[i], i+1
			}
			u, isUnit := unitAt(all, i)
			switch {
			case isUnit && u.dimension != d && times != "": // a height or an interval, such as 10 m or 6 min
			case isUnit && u.dimension != d:
				st.Unknown, st.wrong = r.text, true
			case isUnit && (times != "" && multiples[times] == 0 || factor != 0 && factor != u.factor), scaleWord.MatchString(all[i]):
				unclear = r.text
			case isUnit:
				st.Unit, st.Datum, factor = strings.TrimSpace(times+" "+u.name), cmp.Or(st.Datum, u.datum), u.factor
			case isDatum(all[i]):
				st.Datum = all[i]
			case word == "below" || word == "down" || word == "unter":
				st.Below = true
			case !links[word] && !asides[word] && !leadIns[word] && word != "" && (st.Datum == "" || !IsNumber(word)):
				st.Unknown = cmp.Or(st.Unknown, r.text)
			}
			i += max(u.words-1, 0)
		}
	}
	if unclear != "" {
		st.Unit = ""
	}
	if st.Unit != "" || unclear != "" {
		st.Unknown, st.wrong = unclear, false
	}
	return st
}

// Stated returns what the table says of a column's unit: its heading, or else the notes.
func (t *Table) Stated(column int, d Dimension) Statement {
	return StateHeading(t.Header.Cell(column), t.Header.Line, d).over(t.Noted(column, d), d)
}

// UnitHeadings are those of a column that gives each row's unit.
var UnitHeadings = []string{"unit", "units", "unit name", "uom", "eenheid", "eenheid code", "einheit", "unité", "unidad", "unità", "enhet"}

// StatedThroughout is [Table.Stated] for a table of one series, whose rows may
// have a unit each. It refuses one in which that changes.
func (t *Table) StatedThroughout(column int, d Dimension) (Statement, error) {
	units := t.Column(UnitHeadings...)
	if units < 0 {
		return t.Stated(column, d), nil
	}
	var first Statement
	err := t.Each(func(row Row) error {
		switch cell := row.Cell(units); {
		case cell == "" || strings.EqualFold(cell, first.Text):
		case first.Text == "":
			first = StateUnit(cell, row.Line, d)
		default:
			return t.Errorf(row, "give all rows one unit", "the unit changes from %s to %s", Quote(first.Text), Quote(cell))
		}
		return nil
	})
	return StateHeading(t.Header.Cell(column), t.Header.Line, d).over(first, d).over(t.Noted(column, d), d), err
}

// over is Or, and notes where the two disagree.
func (st Statement) over(other Statement, d Dimension) Statement {
	own, _ := Unit(st.Unit, d) // 0 where there is none
	if size, _ := Unit(other.Unit, d); own*size != 0 && own != size {
		st.overruled = Written{other.Line, other.Text}
	}
	return st.Or(other)
}

// Or returns st, or other if st has no unit. What is unknown in st gives way
// to a unit in other, unless it is a unit of something else.
func (st Statement) Or(other Statement) Statement {
	datum, below, unused := cmp.Or(st.Datum, other.Datum), st.Below, cmp.Or(st.unused, other.unused)
	if st.Unit == "" && !st.wrong && (other.Unit != "" || st.Unknown == "" && other.Unknown != "") {
		st = other
	}
	st.Datum, st.Below, st.unused = datum, below || st.Below, unused
	return st
}

// IsOther reports whether the statement is of a unit of another dimension.
func (st Statement) IsOther() bool { return st.wrong }

// Measure is what the case brings to the choice of a unit.
type Measure struct {
	Dimension Dimension
	What      string // the values, as in "the wind"
	Given     string // the case's unit, or ""
	Default   bool   // with no unit anywhere, the values are in SI units
	Named     bool   // the case names the column, so its unit counts where the file's is not known
}

// Settle returns the unit of some values and its size in SI units. The file's
// unit overrides the case's, with a warning.
func (c Clock) Settle(file string, st Statement, m Measure) (unit string, factor float64, warnings []*Error, err error) {
	if unit, factor, warnings, err = c.chooseUnit(file, st, m); err != nil {
		return "", 0, nil, err
	}
	return unit, factor, append(warnings, st.Warnings(file, factor)...), nil
}

func (c Clock) chooseUnit(file string, st Statement, m Measure) (unit string, factor float64, warnings []*Error, err error) {
	d, key := m.Dimension, c.Key("units")
	fault := func(fix, format string, args ...any) *Error {
		return &Error{File: file, Line: st.Line, Problem: fmt.Sprintf(format, args...), Fix: fix}
	}
	given, givenErr := Unit(m.Given, d)
	switch {
	case st.Unit != "":
		if factor, err = Unit(st.Unit, d); err == nil && givenErr == nil && math.Abs(given/factor-1) > 1e-5 {
			warnings = append(warnings, fault("the file's unit is used; remove or correct "+key, "the file says %s, but %s is %s", Quote(st.Text), key, Quote(m.Given)))
		}
		return st.Unit, factor, warnings, At(err, file, st.Line)
	case st.wrong:
		return "", 0, nil, fault("name the right column in "+c.Key("columns"), "the file says %s, which is no unit of %s, as that of %s must be", Quote(st.Text), d, m.What)
	case st.Unknown != "" && (!m.Named || m.Given == ""):
		return "", 0, nil, fault(fmt.Sprintf("write a unit such as %s there, or name the column in %s and set %s", Quote(d.SI()), c.Key("columns"), key),
			"the file says %s, and %s is no unit of %s that is known", Quote(st.Text), Quote(st.Unknown), d)
	case m.Given == "" && m.Default:
		return d.SI(), 1, nil, nil
	case m.Given == "":
		other := map[Dimension]string{Length: "ft", Speed: "knots", Discharge: "ft3/s"}[d]
		return "", 0, nil, fault(fmt.Sprintf("set %s, for example to %s or %s", key, Quote(d.SI()), Quote(other)), "the file does not say in which unit %s is", m.What)
	case givenErr != nil:
		return "", 0, nil, fault(fmt.Sprintf("set %s to one such as %s", key, Quote(d.SI())), "the file holds %s, but %s is no unit of %s", m.What, Quote(m.Given), d)
	case st.Unknown != "":
		warnings = append(warnings, fault("check that they agree", "%s is no unit that is known, so %s is read in %s, as %s says", Quote(st.Text), m.What, m.Given, key))
	}
	return m.Given, given, warnings, nil
}
