package input

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A table's notes are its titles and its comments, wherever they stand.

func (t *Table) addNote(line int, text string) {
	const longest = 1000
	if strings.Contains(text, "|*|") { // ZRXP has several keys on a line, each joined to its value
		for field := range strings.SplitSeq(strings.TrimLeft(text[:min(len(text), longest)], "#"), "|*|") {
			for _, key := range [][2]string{{"CUNIT", "unit"}, {"TZ", "time zone"}, {"RINVAL", "missing value"}, {"SNAME", "station"}} {
				if value, ok := strings.CutPrefix(field, key[0]); ok {
					t.addNote(line, key[1]+": "+value)
				}
			}
		}
		return
	}
	if text = strings.Trim(text[:min(len(text), longest)], "#*%!/ \t\n,;"); text != "" && len(t.notes) < 2*headRows {
		t.notes = append(t.notes, Written{line, strings.ReplaceAll(norm.NFKC.String(text), `"`, "")})
	}
}

// noteComments takes the comments among and under the rows.
func (t *Table) noteComments(body scanner) {
	for text, line := body.text, body.line+1; len(t.notes) < 2*headRows; {
		i := strings.Index(text, "\n#")
		if i < 0 {
			return
		}
		line, text = line+strings.Count(text[:i+1], "\n"), text[i+1:]
		if comment, _, _ := strings.Cut(text, "\n"); startsComment(text) && !shaped(text, "#0") {
			t.addNote(line, comment)
		}
	}
}

// keyed splits a note such as "Datum: CD" into its key and its value.
func keyed(note string) (key, value string, ok bool) {
	i := strings.IndexAny(note, ":=,;\t|")
	if i < 0 {
		return note, "", false
	}
	return strings.TrimSpace(note[:i]), strings.Trim(note[i+1:], ":=,; \t|"), true
}

// Note returns the value of the first note that has one of these keys, or "".
func (t *Table) Note(keys ...string) string {
	for _, want := range keys {
		for _, note := range t.notes {
			if key, value, _ := keyed(note.Text); value != "" && Fold(key) == Fold(want) {
				return value
			}
		}
	}
	return ""
}

// Notes returns the titles and the comments.
func (t *Table) Notes() []Written { return t.notes }

// mention is a unit that a note speaks of.
type mention struct {
	unitWord
	note    Written
	subject []string // the folded words before it
	sure    bool     // it is set off as a unit, and does not merely follow a comma
	unknown string   // the value of a key for units that is no unit
	below   bool
}

var (
	unitKey = regexp.MustCompile(`(?i)(^|[ _.])(units?|unités?|unites?|einheit(en)?|maßeinheit|eenheid|unidad(es)?|unidades?|unità|enhet|enhed|yksikkö|jednostka|uom|単位|单位)($|[ _:(])`)
	token   = regexp.MustCompile(`[()\[\],;:=\t|]|[^\s_()\[\],;:=|]+`)
	// dateFields stand beside the "mm" of a date's pattern.
	dateFields = set("yyyy yy dd hh ss jjjj tt")
	systems    = map[string]string{"si": "m", "metric": "m", "english": "ft", "imperial": "ft"}
)

// mentionsIn finds the units in a note, but not those of a number, as in "3 m above the bed".
func mentionsIn(note Written) []mention {
	key, value, _ := keyed(note.Text)
	isKeyed := value != "" && len(words(key)) <= 4 && unitKey.MatchString(key)
	all := token.FindAllString(note.Text, -1)
	var found []mention
	var subject []string
	for i := 0; i < len(all); i++ {
		u, ok := unitAt(all, i)
		if !ok || !isKeyed && !standsAsUnit(all, i, u) || strings.HasPrefix(all[i], "Ft.") && i+1 < len(all) {
			if word := Fold(all[i]); word != "" {
				subject = append(subject, word)
			}
			continue
		}
		lead, before, after := i-1, "", slices.DeleteFunc(slices.Clone(all[i+u.words:]), func(word string) bool { return Fold(word) == "" })
		if lead > 0 && multiples[all[lead]] != 0 && (isKeyed || leadIns[strings.ToLower(all[lead-1])]) {
			u.name, lead = all[lead]+" "+u.name, lead-1
		}
		if lead >= 0 {
			before = strings.ToLower(all[lead])
		}
		m := mention{unitWord: u, note: note, subject: subject, sure: isKeyed || leadIns[before] || before == "(" || before == "[" || unitKey.MatchString(before) || before == "are"}
		if i == 0 { // the note may be a unit and its datum alone
			m.sure = m.sure || StateUnit(note.Text, 0, u.dimension).Unit != "" && !slices.ContainsFunc(after, func(word string) bool { return !endsUnit([]string{word}, 0) })
		}
		for _, word := range after[:min(len(after), 4)] {
			if m.below = m.below || Fold(word) == "below"; m.datum == "" && isDatum(word) {
				m.datum = word
			}
		}
		ofNumber := IsNumber(before) || len(after) > 0 && IsNumber(after[0]) && !isKeyed
		ofDate := len(after) > 0 && dateFields[Fold(after[0])] || len(subject) > 0 && dateFields[subject[len(subject)-1]]
		if !ofNumber && !ofDate && (m.sure || len(u.name) > 1 || before == ":" || before == "=") {
			found = append(found, m)
		}
		subject, i = nil, i+u.words-1
	}
	if isKeyed && len(found) == 0 {
		m := mention{note: note, subject: words(strings.ToLower(key)), sure: true, unknown: value}
		if name := systems[Fold(value)]; name != "" {
			m.unitWord, m.unknown = unitWord{knownUnit: unitsByName[name], name: name}, ""
		}
		if !slices.Contains([]string{"waterlevel", "waterlevelastro"}, Fold(value)) && !IsNumber(value) { // NOOS names the quantity here, and a logger its number
			found = append(found, m)
		}
	}
	return found
}

// standsAsUnit tells the unit in "in feet reduced to CD" from the word in "at Ft Myers".
func standsAsUnit(all []string, i int, u unitWord) bool {
	led := i > 0 && leadIns[strings.ToLower(all[i-1])] && len(u.name) > 1 && (u.name == strings.ToLower(u.name) || len(u.name) > 3)
	return led || endsUnit(all, i+u.words) || strings.HasSuffix(all[i+u.words-1], ".")
}

func (t *Table) allMentions() []mention {
	const most = 200
	if t.mentions != nil {
		return t.mentions
	}
	t.mentions = []mention{}
	for i, note := range t.notes {
		for _, m := range mentionsIn(note) {
			// A logger puts the column's name on the line above its unit.
			if i > 0 && len(m.subject) == 1 && unitKey.MatchString(m.subject[0]) && len(words(t.notes[i-1].Text)) <= 2 {
				m.subject = []string{Fold(t.notes[i-1].Text)}
			}
			if len(t.mentions) < most {
				t.mentions = append(t.mentions, m)
			}
		}
	}
	return t.mentions
}

var (
	valueWords = map[Dimension]map[string]bool{
		Length: set("level levels waterlevel height heights depth depths elevation elevations stage tide tides value values data amplitude amplitudes sounding soundings z vertical " +
			"bathymetry wasserstand wasserstände tiefe tiefen waterstand waterhoogte diepte niveau hauteur hauteurs profondeur nivel livello"),
		Speed:     set("wind winds speed speeds velocity velocities current currents value values data"),
		Discharge: set("discharge discharges flow flows value values data abfluss débit afvoer caudal"),
		Span:      set("time times t zeit tijd temps tiempo"),
		Angle:     set("direction directions phase phases"),
	}
	mapWords   = set("x y xy coordinates coordinate easting eastings northing northings horizontal position positions projection crs utm")
	otherWords = set("wave waves swell altitude distance accuracy precision resolution uncertainty offset sensor anemometer spacing interval sampling step period " +
		"temperature pressure salinity conductivity battery rain rainfall precipitation visibility gust gusts latitude longitude")
)

// How closely a mention bears on a column.
const (
	elsewhere = iota
	unsure    // it may be no unit at all
	unspecified
	itsKind
	itself
)

func (t *Table) bearing(m mention, column int, own []string, d Dimension) int {
	for i, word := range slices.Backward(m.subject) {
		switch others := t.Header.keys[word]; {
		case otherWords[word] && !slices.Contains(own, word) || mapWords[word] || i > 0 && otherWords[m.subject[i-1]] && !slices.Contains(own, m.subject[i-1]):
			return elsewhere
		case slices.Contains(others, column) || slices.Contains(own, word) && !leadIns[word]:
			return itself
		case len(others) > 0 && (d == Span || !valueWords[Span][word] || m.dimension != d) && len(word) > 1 && word != "station" && word != "unit":
			return elsewhere
		case valueWords[d][word]:
			return itsKind
		}
	}
	switch {
	case d == Span || d == Angle || !m.sure && slices.Contains([]string{"IN", "MM", "CM", "DM", "FM", "KM", "KN"}, m.name): // a state's or a country's code
		return elsewhere
	case !m.sure:
		return unsure
	}
	return unspecified
}

// Noted returns what the notes say of a column's unit. Those that name the
// column count first, then those that name its kind of quantity.
func (t *Table) Noted(column int, d Dimension) Statement {
	unused := t.notedScale()
	if len(t.allMentions()) == 0 {
		return Statement{unused: unused}
	}
	own := words(strings.ToLower(readLabel(t.Header.Cell(column)).name))
	var best, odd Statement
	closest, factor := unspecified, 0.0
	for _, m := range t.mentions {
		st := Statement{Text: m.note.Text, Line: m.note.Line}
		switch bearing := t.bearing(m, column, own, d); {
		case bearing == unsure && m.dimension == d && unused.Line == 0:
			unused = unusedNote{m.note, m.factor}
		case bearing < closest:
		case m.dimension != d:
			if m.unknown != "" || bearing == itself && m.sure && m.dimension != Span && unitKey.MatchString(m.note.Text) {
				st.Unknown, st.wrong = m.unknown+m.name, m.unknown == ""
				odd = st
			}
		case bearing > closest || factor == 0:
			st.Unit, st.Datum, st.Below = m.name, m.datum, m.below && bearing > unspecified
			best, closest, factor = st, bearing, m.factor
		case m.factor != factor && best.Unit != "":
			st.Unknown = best.Unit + " or " + m.name
			if st.Line != best.Line {
				st.Text = best.Text + " … " + st.Text
			}
			best = st
		}
	}
	if best.Line == 0 {
		best = odd
	}
	best.unused = unused
	return best
}

// notedScale returns a note such as "scale factor: 0.01". That of a map is near 1.
func (t *Table) notedScale() unusedNote {
	if t.scale != nil {
		return *t.scale
	}
	t.scale = &unusedNote{}
	for _, note := range t.notes {
		key, value, _ := keyed(note.Text)
		if v, ok := Number(value); ok && math.Abs(v-1) > 0.01 && slices.Contains([]string{"scalefactor", "multiplier", "factor"}, Fold(key)) {
			t.scale.Written = note
		}
	}
	return *t.scale
}

// MapUnit returns the size in metres of a coordinate's unit, from its heading
// or the notes, or 1. Any other remark names the map.
func (t *Table) MapUnit(column int) float64 {
	unit := StateHeading(t.Header.Cell(column), 0, Length).Unit
	for _, m := range t.allMentions() {
		if unit == "" && m.sure && m.dimension == Length && slices.ContainsFunc(m.subject, func(word string) bool { return mapWords[word] }) {
			unit = m.name
		}
	}
	if factor, err := Unit(unit, Length); err == nil {
		return factor
	}
	return 1
}
