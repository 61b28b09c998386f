package input

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Verdict is what a file says of the worth of a value.
type Verdict uint8

// The verdicts, from the best to the worst.
const (
	Good      Verdict = iota
	Estimated         // inferred or interpolated, and not measured
	Doubtful
	Absent
)

var (
	flagWord = regexp.MustCompile(`(?i)(^|[^\pL])(qc|qf|qa|qartod|flags?|quality|qual|qualité|qualität|kwaliteit\pL*|calidad|validity|validation|status)($|[^\pL])`)
	// flagWords holds the beginnings of words for a flag, in the order in which they are sought.
	flagWords = []struct {
		verdict Verdict
		words   *regexp.Regexp
	}{
		{Absent, regexp.MustCompile(`^(missing|nodata|hiaat)`)},
		{Doubtful, regexp.MustCompile(`^(probably)?(bad|suspect|fail|doubt|poor|invalid|erroneous|error|reject|questionable|spike|wrong|unusable|donotuse|notuse|notvalid|notgood|douteu|mauvais|fehlerhaft|zweifelhaft)`)},
		{Estimated, regexp.MustCompile(`^(estimat|interpolat|inferred|infill|filled|geïnterpoleerd)`)},
		{Good, regexp.MustCompile(`^(probably)?(good|ok|correct|pass|valid|approved|verified|provisional|preliminary|unchecked|notevaluated|noqc|fair|normal)`)},
	}
)

// IsFlag reports whether a column holds quality flags. One with fractions in it is a station such as Flag Point.
func (t *Table) IsFlag(column int) bool {
	if t.answers(column) != nil {
		return true
	}
	return IsFlag(t.Header.Cell(column)) && !slices.ContainsFunc(t.Rows, func(row Row) bool {
		v, _, ok := plainNumber(row.Cell(column))
		return ok && v != math.Trunc(v)
	})
}

var (
	// questions are the headings of columns that say yes or no, and the verdict of a yes.
	questions = map[string]Verdict{"use": Good, "usable": Good, "used": Good, "usedinanalysis": Good, "valid": Good, "good": Good, "ok": Good, "accepted": Good,
		"bad": Doubtful, "invalid": Doubtful, "suspect": Doubtful, "rejected": Doubtful, "outlier": Doubtful, "flagged": Doubtful}
	yes, no = set("1 1.0 true t yes y"), set("0 0.0 false f no n")
)

// answers returns the verdict of each yes and no under a heading such as "use" or "is_bad", or nil for any other column.
func (t *Table) answers(column int) map[string]Verdict {
	ofYes, asks := questions[strings.TrimSuffix(strings.TrimPrefix(Fold(t.Header.Cell(column)), "is"), "flag")]
	if !asks || slices.ContainsFunc(t.Rows, func(row Row) bool {
		cell := strings.ToLower(row.Cell(column))
		return cell != "" && !yes[cell] && !no[cell]
	}) {
		return nil
	}
	verdicts := map[string]Verdict{}
	for word := range yes {
		verdicts[word] = ofYes
	}
	for word := range no {
		verdicts[word] = Doubtful - ofYes
	}
	return verdicts
}

var legendEntry = regexp.MustCompile(`(?:^|[\s,;:(])(\d{1,3}|[A-Z])\s*[-=:]\s*(\pL[\pL _]*)`)

// legend returns the verdicts that notes such as "flag: 0 = good, 1 = suspect" give, less those that they give two ways.
func (t *Table) legend() map[string]Verdict {
	verdicts, disputed := map[string]Verdict{}, map[string]bool{}
	begun := false
	for _, note := range t.notes {
		if begun = begun || flagWord.MatchString(note.Text); !begun {
			continue
		}
		for _, m := range legendEntry.FindAllStringSubmatch(note.Text, -1) {
			if v, known := Judge(m[2]); known {
				code := strings.ToLower(m[1])
				old, seen := verdicts[code]
				verdicts[code], disputed[code] = v, disputed[code] || seen && old != v
			}
		}
	}
	maps.DeleteFunc(verdicts, func(code string, _ Verdict) bool { return disputed[code] })
	return verdicts
}

// IsFlag reports whether a heading is that of a column of quality flags.
func IsFlag(heading string) bool {
	return flagWord.MatchString(heading) || strings.HasSuffix(heading, "QC") || strings.HasSuffix(heading, "Flag")
}

// Judge reads a flag that is a word, such as "suspect" or "bad_data".
func Judge(word string) (v Verdict, known bool) {
	word = Fold(word)
	for _, f := range flagWords {
		if f.words.MatchString(word) {
			return f.verdict, true
		}
	}
	return Good, false
}

// JudgeCode reads a flag on the scale that Copernicus, SeaDataNet and QARTOD share.
func JudgeCode(code int) (v Verdict, known bool) {
	v, known = map[int]Verdict{1: Good, 2: Good, 3: Doubtful, 4: Doubtful, 5: Good, 8: Estimated, 9: Absent}[code]
	return v, known
}

// Flags reads a column of quality flags.
type Flags struct {
	table    *Table
	column   int
	coded    bool               // its numbers are on the scale of JudgeCode
	stated   map[string]Verdict // by the table, in lower case
	verdicts map[string]Verdict // of the flags seen
	unknown  *Written           // the first flag whose meaning is not known
}

// Flags returns, for each column, the flags that bear on it. A column such as
// SLEV_QC belongs to the column that it names, and one that names none to all.
func (t *Table) Flags() func(column int) []*Flags {
	const most = 8
	own := map[int][]*Flags{}
	var common []*Flags
	legend := t.legend()
	for i, heading := range t.Header.Cells {
		if !t.IsFlag(i) {
			continue
		}
		name := readLabel(heading).name
		subject := strings.TrimSuffix(strings.TrimSuffix(flagWord.ReplaceAllString(flagWord.ReplaceAllString(name, " "), " "), "QC"), "Flag")
		subject = strings.TrimSuffix(Fold(subject), "agg")
		lower := strings.ToLower(name)
		f := &Flags{table: t, column: i, verdicts: map[string]Verdict{}, coded: subject != "" && strings.Contains(lower, "qc") || strings.Contains(lower, "qartod")}
		f.stated = legend
		if answers := t.answers(i); answers != nil {
			f.stated, subject = answers, ""
		}
		owners := t.Header.keys[subject]
		switch {
		case subject != "" && len(owners) > 0 && subject != "time":
			own[owners[0]] = append(own[owners[0]], f)
		case len(common) < most && !otherWords[subject] && !mapWords[subject]:
			f.coded = f.coded && (subject == "time" || valueWords[Length][subject])
			common = append(common, f)
		}
	}
	return func(column int) []*Flags { return append(own[column], common...) }
}

// Judge returns the verdict on a row. A flag whose meaning is not known counts as good.
func (f *Flags) Judge(row Row) Verdict {
	cell := row.Cell(f.column)
	v, known := f.verdicts[cell]
	if known {
		return v
	}
	v, known = f.stated[strings.ToLower(cell)]
	switch code, whole := Integer(cell); {
	case known:
	case whole && f.coded:
		v, known = JudgeCode(code)
	default:
		v, known = Judge(cell)
	}
	if !known && (f.unknown == nil || len(f.verdicts) == 1) {
		f.unknown = &Written{row.Line, cell}
	}
	if len(f.verdicts) < 1000 {
		f.verdicts[cell] = v
	}
	return v
}

// Warning follows the last row. It is nil unless some flags are not known, and they vary or are bad on the usual scale.
func (f *Flags) Warning() *Error {
	if f.unknown == nil || len(f.verdicts) < 2 && !slices.Contains([]string{"3", "4", "9"}, f.unknown.Text) {
		return nil
	}
	return f.table.Errorf(Row{Line: f.unknown.Line}, "empty the values that should not be used",
		"the meaning of the flags in %s, such as %s, is not known, so they are not applied", Quote(f.table.Header.Cell(f.column)), Quote(f.unknown.Text))
}
