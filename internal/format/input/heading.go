package input

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestHeading is the length in bytes beyond which a cell is taken whole.
const longestHeading = 300

// label is a heading taken apart: "Level, feet (MLLW)" has the name "Level" and two remarks.
type label struct {
	text, name string
	remarks    []remark
}

type remark struct {
	text      string
	at        int // where it starts in the label's text, with its bracket
	bracketed bool
}

// lastHump finds the unit or zone of a heading such as LevelFt or TimeUTC.
var lastHump = regexp.MustCompile(`[a-z](\p{Lu}\p{Ll}+|\p{Lu}{2,})$`)

func readLabel(cell string) label {
	l := label{text: cell, name: cell}
	if !isWord(cell) && !strings.ContainsAny(cell, "([_") || len(cell) > longestHeading {
		return l
	}
	l.text = norm.NFKC.String(cell) // wide brackets, no-break spaces and raised digits
	end := len(l.text)
	if i := strings.IndexAny(l.text[min(1, end):], "([{,"); i >= 0 {
		end = i + 1
	}
	for at := end; at < len(l.text); {
		size, opener := len(l.text)-at, strings.IndexByte("([{", l.text[at])
		if i := strings.IndexAny(l.text[at+1:], "([{"); opener < 0 && i >= 0 {
			size = i + 1
		} else if i := strings.IndexByte(l.text[at:], ")]}"[max(opener, 0)]); opener >= 0 && i >= 0 {
			size = i + 1
		}
		if text := strings.Trim(l.text[at:at+size], "()[]{}, _"); text != "" {
			l.remarks = append(l.remarks, remark{text, at, opener >= 0})
		}
		at += size
	}
	if at := tailOf(l.text[:end]); at > 0 {
		l.remarks, end = slices.Insert(l.remarks, 0, remark{text: strings.Trim(l.text[at:end], " _/-"), at: at}), at
	}
	if len(l.remarks) > 0 {
		l.name = strings.TrimRight(l.text[:end], " _/-")
	}
	return l
}

// tailOf returns where a unit, datum or zone starts in a name with no brackets, as in "level_ft_MLLW", or 0.
func tailOf(name string) int {
	all, at := words(name), 0
	for i, word := range all {
		at += strings.Index(name[at:], word)
		if i > 0 && (startsRemark(all, i) || (leadIns[strings.ToLower(word)] || word == "/" || word == "-") && startsRemark(all, i+1)) {
			return at
		}
		at += len(word)
	}
	if i := strings.IndexAny(name, "/-"); i > 0 && startsRemark(words(name[i+1:]), 0) {
		return i
	}
	if m := lastHump.FindStringSubmatchIndex(name); m != nil && startsRemark([]string{name[m[2]:]}, 0) {
		return m[2]
	}
	return 0
}

// words cuts text at spaces, underscores and punctuation that no unit has.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`_()[]{},;="`, r) })
}

func set(list string) map[string]bool {
	all := map[string]bool{}
	for _, word := range strings.Fields(list) {
		all[word] = true
	}
	return all
}

var (
	// leadIns come before a unit, and links between a unit and its datum.
	leadIns = set("in en em i")
	links   = set("above abv over below under unter relative rel to wrt re ref referenced from on at and with since after über ü ue tov boven sobre sur par nad")
	// asides say nothing of a unit or a zone.
	asides = set("avg average mean smp sample inst instantaneous observed obs measured raw corrected verified preliminary filtered " +
		"datum chart local station gauge gage the sea level positive negative up true ts utc gmt")
	datumName = regexp.MustCompile(`^(?:navd|ngvd|igld|cgvd|dvr|rh|nn|egm|dhhn|ign|nzvd|lmsl|msl|mllw|mlw|mhhw|mhw|mtl|mlws|lat|lwd|stnd|` +
		`cd|acd|od|odn|odm|aod|ahd|asl|amsl|nap|taw|nhn|pnp|skn|ngf|zh|tp)(?:\d\d|\d{4})?$`)
)

func isDatum(word string) bool { return len(word) < 16 && datumName.MatchString(Fold(word)) }

// unitWord is a unit as it stands among other words.
type unitWord struct {
	knownUnit
	name  string // as [Unit] reads it
	datum string // joined to it, as in mAOD
	words int    // that it takes up
}

// unitAt reads the longest unit that starts at all[i].
func unitAt(all []string, i int) (unitWord, bool) {
	if i >= len(all) || strings.EqualFold(all[i], "in") && i+1 < len(all) && !isDatum(all[i+1]) {
		return unitWord{}, false
	}
	for n := min(len(all)-i, 4); n > 0; n-- {
		for _, joint := range []string{"/", " "}[2-min(n, 2):] {
			name := strings.Join(all[i:i+n], joint)
			if u, ok := lookUpUnit(name); ok && (n == 1 || Fold(all[i]) != "" || all[i] == "°") {
				return unitWord{u, name, "", n}, true
			}
		}
	}
	for _, name := range []string{"mm", "cm", "ft", "m"} {
		if word := all[i]; len(word) > len(name) && strings.EqualFold(word[:len(name)], name) && !isDatum(word) {
			if datum := strings.TrimLeft(word[len(name):], "+-.üÜ"); isDatum(datum) {
				return unitWord{unitsByName[name], name, datum, 1}, true
			}
		}
	}
	return unitWord{}, false
}

// endsUnit reports whether the words after a unit leave it one. "Ft Myers" is none.
func endsUnit(all []string, next int) bool {
	return next >= len(all) || Fold(all[next]) == "" || isDatum(all[next]) || links[Fold(all[next])] || asides[Fold(all[next])]
}

// startsRemark reports whether a unit, a datum or a zone starts at all[i].
func startsRemark(all []string, i int) bool {
	if i >= len(all) {
		return false
	}
	if u, ok := unitAt(all, i); ok {
		return endsUnit(all, i+u.words)
	}
	word := strings.ToUpper(all[i])
	if _, zone := fixedZone(word); zone && len(word) > 2 && word != "WEST" && word != "WET" && word != "MET" && isWord(word) {
		return true
	}
	return len(word) > 2 && word != "LAT" && isDatum(word) && endsUnit(all, i+1)
}

// Heading splits "Level (ft)", "level [ft MLLW]", "Level, feet" or "level_ft" into
// a name and a unit. With no unit that is known it returns the last remark, or "".
func Heading(cell string) (name, unit string) {
	l := readLabel(cell)
	for _, r := range l.remarks {
		all := words(r.text)
		for i := range all {
			if u, ok := unitAt(all, i); ok && (i == 0 || leadIns[strings.ToLower(all[i-1])]) {
				return l.name, u.name
			}
		}
		unit = r.text
	}
	return l.name, unit
}

// Subject returns a heading less its unit of that dimension, for a column that
// is named after a place. "Dover (east)" and "Pier M" stay whole.
func Subject(cell string, d Dimension) (name string, hasUnit bool) {
	l := readLabel(cell)
	for _, r := range l.remarks {
		unit := stateRemarks([]remark{r}, d).Unit
		if unit != "" && (r.bracketed || len(unit) > 1 || unit == strings.ToLower(unit)) {
			return strings.TrimRight(l.text[:r.at], " _/-"), true
		}
	}
	return cell, false
}

// HasRemark reports whether a heading has a remark in brackets.
func HasRemark(cell string) bool {
	return slices.ContainsFunc(readLabel(cell).remarks, func(r remark) bool { return r.bracketed })
}
