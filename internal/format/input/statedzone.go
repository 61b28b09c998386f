package input

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

// statedZone is what a file says of its time zone.
type statedZone struct {
	Written
	name  string         // the words that name the zone; "" if the text has none
	zone  *time.Location // nil if they are not known, or say only that the time is local
	local bool
}

var (
	// spelledZones are searched for in folded text, in this order.
	spelledZones = [][2]string{
		{"australianeasternstandard", "AEST"}, {"australiancentralstandard", "ACST"}, {"australianwesternstandard", "AWST"},
		{"easternstandard", "EST"}, {"easterndaylight", "EDT"}, {"centralstandard", "CST"}, {"centraldaylight", "CDT"},
		{"mountainstandard", "MST"}, {"mountaindaylight", "MDT"}, {"pacificstandard", "PST"}, {"pacificdaylight", "PDT"},
		{"atlanticstandard", "AST"}, {"greenwichmean", "UTC"}, {"universaltime", "UTC"}, {"tempsuniversel", "UTC"}, {"zulu", "UTC"},
		{"centraleuropeansummer", "CEST"}, {"centraleuropeantime", "CET"}, {"britishsummer", "BST"}, {"japanstandard", "JST"}, {"newzealandstandard", "NZST"},
	}
	// summerPairs are zones that are written as their two abbreviations.
	summerPairs = map[string]string{
		"EST EDT": "America/New_York", "CST CDT": "America/Chicago", "MST MDT": "America/Denver", "PST PDT": "America/Los_Angeles", "AST ADT": "America/Halifax",
		"GMT BST": "Europe/London", "CET CEST": "Europe/Paris", "MEZ MESZ": "Europe/Berlin", "MET MEST": "Europe/Amsterdam", "EET EEST": "Europe/Athens",
		"AEST AEDT": "Australia/Sydney", "NZST NZDT": "Pacific/Auckland",
	}
	// otherSenses are the hours that an abbreviation stands for outside North America.
	otherSenses = map[string][]float64{"CST": {8, 9.5}, "AST": {3}, "BST": {6}, "PST": {8}, "EST": {10}, "IST": {5.5, 1, 2}}

	offsetInText   = regexp.MustCompile(`(?i)(?:(?:^|[^a-z])((?:UTC|GMT|UT|TU|Z) ?[-+−] ?\d[\d:.]*)|(?:^|[(\[])([-+−]\d\d?(?::?\d\d)?)(?:$|[)\]]))`)
	unsignedOffset = regexp.MustCompile(`(?i)\b(UTC|GMT) ?(0?[1-9]|1[0-4])(:\d\d)?\b`)
	placeInText    = regexp.MustCompile(`(?i)\b(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)/[a-z][\w/+-]+`)
	localInText    = regexp.MustCompile(`(?i)(?:^|[^a-z])(lst[/_]ldt|lst|ldt|lt|local[ _]standard|local|locale|lokal|lokale|ortszeit|légale|winterzeit|sommerzeit)(?:$|[^a-z])`)
	letters        = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+`)
	abbreviation   = regexp.MustCompile(`^[A-Z]{2,4}[TZ]$`)
	namedTime      = regexp.MustCompile(`(?i)\pL+ (standard|daylight|summer) time|(eastern|central|mountain|pacific|beijing) time`)
	notZones       = set("START FIRST LAST TEXT FLOAT INT OUT UNIT SHORT EVENT POINT INPUT NEXT TEST ZEIT SHEET COUNT EXACT NOT AT PORT EAST WEST WET INLET CHART FEET FOOT SET LAT")
)

// zoneIn finds the zone in a heading or a note. With capitals, an abbreviation must be written in them.
func zoneIn(text string, capitals bool) statedZone {
	named := func(name string) statedZone {
		zone, _ := Zone(name) // nil where it is not known
		return statedZone{name: name, zone: zone}
	}
	if m := offsetInText.FindStringSubmatch(text); m != nil {
		return named(strings.TrimRight(m[1]+m[2], ".:"))
	}
	if name := unsignedOffset.FindString(text); name != "" && !capitals {
		return statedZone{name: name}
	}
	if place := placeInText.FindString(text); place != "" {
		return named(place)
	}
	var known, unknown []string
	for _, word := range letters.FindAllString(text, -1) {
		upper := strings.ToUpper(word)
		if _, ok := fixedZone(upper); capitals && word != upper && upper != "UTC" && upper != "GMT" || notZones[upper] && Fold(text) != Fold("time"+word) {
			continue
		} else if ok && !slices.Contains(known, upper) && (len(upper) > 2 || !capitals && word == upper) {
			known = append(known, upper)
		} else if !ok && abbreviation.MatchString(upper) && !notZones[upper] {
			unknown = append(unknown, word)
		}
	}
	if len(known) == 2 && named(known[0]).zone == named(known[1]).zone {
		known = known[:1]
	}
	if names := strings.Join(known, " "); summerPairs[names] != "" {
		return named(summerPairs[names])
	} else if names != "" {
		return named(names)
	}
	for _, spelled := range spelledZones {
		if strings.Contains(Fold(text), spelled[0]) {
			return named(spelled[1])
		}
	}
	if m := localInText.FindStringSubmatch(text); m != nil {
		return statedZone{name: m[1], local: true}
	}
	if len(unknown) > 0 {
		return statedZone{name: unknown[0]}
	}
	return statedZone{name: namedTime.FindString(text)}
}

// zoneValue reads a cell or a note's value that must be a zone.
func zoneValue(text string) statedZone {
	if zone, err := Zone(text); err == nil {
		return statedZone{name: text, zone: zone}
	}
	if hours, ok := Number(text); ok && math.Abs(hours) <= 14 && math.Mod(hours, 0.25) == 0 {
		return statedZone{name: text, zone: time.FixedZone(text, int(3600*hours))}
	}
	if z := zoneIn(text, false); z.name != "" {
		return z
	}
	return statedZone{name: text}
}

var (
	zoneKey = regexp.MustCompile(`^(timezone|tz|zone|timezonehours|timezoneoffset|timeoffset|(utc|gmt)offset|offsetfrom(utc|gmt)|time(reference|standard|system|datum)|` +
		`fuseau|fuseauhoraire|zeitzone|zeitbezug|tijdzone|zonahoraria|husohorario|fusoorario|fusohorário|tidszon|tidszone|tidssone|aikavyöhyke|时区)$`)
	aboutTime = regexp.MustCompile(`(?i)(^|[^\pL])(times?|timestamps?|dates?|clock|zeit(en|angaben)?|tijd(en)?|heures?|horas?|timezone)($|[^\pL])`)
	setOff    = regexp.MustCompile(`(?:[(\[,]| in) ?((?:UTC|GMT)[-+ \d:.]*|[A-Z]{2,3}T|MES?Z)(?:[)\].]|$)|\b((?:UTC|GMT) ?[-+] ?\d[\d:]*)|^(UTC|[A-Z]{2,3}T|MES?Z|\pL+/\w+)$`)
	hasClock  = regexp.MustCompile(`(^|[^-+−\d])\d\d?:\d\d`)
)

// notedZone returns the zone of a note with a key for it, or else of a sentence
// about the times. The time at which a file was made says nothing of its rows.
func (t *Table) notedZone() statedZone {
	var found statedZone
	for _, note := range t.notes {
		key, value, _ := keyed(note.Text)
		name, _ := Heading(key)
		switch {
		case value != "" && (zoneKey.MatchString(Fold(key)) || zoneKey.MatchString(Fold(name))) && (Fold(key) != "zone" || zoneIn(value, true).zone != nil):
			found = zoneValue(value)
			found.Written = note
			return found
		case found.zone != nil || hasClock.MatchString(note.Text) || strings.Contains(note.Text, "UTM"):
		case aboutTime.MatchString(note.Text):
			if z := zoneIn(note.Text, true); z.zone != nil || z.name != "" && found.name == "" && (z.local || note.Text != strings.ToUpper(note.Text)) {
				found = z
				found.Written = note
			}
		default:
			if m := setOff.FindStringSubmatch(note.Text); m != nil && zoneIn(m[1]+m[2]+m[3], true).zone != nil {
				found = zoneIn(m[1]+m[2]+m[3], true)
				found.Written = note
			}
		}
	}
	return found
}

// LocalNote returns a note that puts the table in a time zone other than UTC. Its Line is 0 if there is none.
func (t *Table) LocalNote() Written {
	if z := t.notedZone(); z.name != "" && (z.zone == nil || z.zone != time.UTC && offsetAt(z.zone, time.Unix(1e9, 0)) != 0) {
		return z.Written
	}
	return Written{}
}

// resolve returns the zone that z stands for, which may be nil. The case's zone
// settles a local time and an abbreviation that several countries share. It
// stands in for an unknown zone too, unless it is UTC and the case does not name the column.
func (z statedZone) resolve(c Clock, file string, named bool) (*time.Location, *Error, error) {
	fault := func(fix, format string, args ...any) *Error {
		return &Error{File: file, Line: z.Line, Problem: fmt.Sprintf(format, args...), Fix: fix}
	}
	key, name := c.Key("timezone"), strings.ToUpper(z.name)
	if z.name == "" || z.local && c.Zone == nil {
		return c.Zone, nil, nil
	}
	standard, summer := math.MaxInt, math.MinInt
	for _, month := range []time.Month{time.January, time.July} {
		if c.Zone == nil {
			break
		}
		abbreviation, offset := time.Date(max(c.Start.Year(), 1970), month, 1, 0, 0, 0, 0, c.Zone).Zone()
		if z.zone == nil && abbreviation == name || slices.Contains(otherSenses[name], float64(offset)/3600) {
			return time.FixedZone(z.name, offset), nil, nil
		}
		standard, summer = min(standard, offset), max(summer, offset)
	}
	switch {
	case z.zone != nil:
		return z.zone, nil, nil
	case z.local && c.Zone == time.UTC:
		return c.Zone, fault("if the place keeps another time, correct "+key, "the file says %s, but %s is UTC", Quote(z.Text), key), nil
	case slices.Contains([]string{"lst", "localstandard", "winterzeit"}, Fold(name)):
		return time.FixedZone(z.name, standard), nil, nil
	case name == "LDT" || name == "SOMMERZEIT":
		return time.FixedZone(z.name, summer), nil, nil
	case z.local:
		return c.Zone, nil, nil
	case c.Zone == nil || c.Zone == time.UTC && !named:
		fix := fmt.Sprintf(`set %s to its offset or place, such as "+05:30" or "Asia/Kolkata"; if it is UTC, also name the column in %s`, key, c.Key("columns.time"))
		return nil, nil, fault(fix, "the file says %s, and the time zone %s is not known", Quote(z.Text), Quote(z.name))
	}
	return c.Zone, fault("check that they agree", "the time zone in %s is not known, so the times are read in %s, as %s says", Quote(z.Text), c.Zone, key), nil
}
