package casefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"swe-da/internal/format/input"
)

// number reads a finite number within the field's range. Quotes round it do no harm.
func (s slot) number() (float64, error) {
	if s.kind != numberKind && s.kind != textKind {
		return 0, s.refuse("", "a number")
	}
	text := strings.TrimSpace(s.text)
	if s.kind == numberKind {
		text = strings.ReplaceAll(text, "_", "")
	}
	x, ok := input.Number(text)
	if !ok {
		n, err := strconv.ParseInt(text, 0, 64) // hexadecimal and the like
		if err != nil {
			return 0, s.refuse("write one such as 0.5, with a point and no unit", "a finite number")
		}
		x = float64(n)
	}
	return x, s.inRange(x)
}

// inRange applies the field's check tag.
func (s slot) inRange(x float64) error {
	for rule := range strings.SplitSeq(s.tag.Get("check"), ",") {
		name, text, _ := strings.Cut(rule, "=")
		bound, _ := input.Number(text)
		switch {
		case name == "positive" && x <= 0:
			return s.refuse("", "above zero")
		case name == "nonnegative" && x < 0:
			return s.refuse("", "zero or more")
		case name == "min" && x < bound:
			return s.refuse("", "at least "+text)
		case name == "max" && x > bound:
			return s.refuse("", "at most "+text)
		}
	}
	return nil
}

func (s slot) integer() (int64, error) {
	x, err := s.number()
	if err == nil && (x != math.Trunc(x) || math.Abs(x) > 1<<53) {
		return 0, s.refuse("", "a whole number of at most 15 digits")
	}
	return int64(x), err
}

func (s slot) boolean() (bool, error) {
	switch strings.ToLower(s.text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, s.refuse("", "true or false")
}

// spellings are other folded spellings of the words that keys allow.
var spellings = map[string]string{"meters": "metres", "degrees": "lonlat", "radiating": "flather", "river": "discharge"}

// word reads text. Where the field allows only some words, it returns our spelling of one.
func (s slot) word() (string, error) {
	if s.kind == tableKind || s.kind == listKind {
		return "", s.refuse("", "text")
	}
	choices := strings.Fields(s.tag.Get("oneof"))
	if len(choices) == 0 {
		return s.text, nil
	}
	folded := input.Fold(s.text)
	for _, choice := range choices {
		if input.Fold(choice) == folded || spellings[folded] == choice {
			return choice, nil
		}
	}
	return "", s.at.fault(input.Suggest(s.text, choices), fmt.Sprintf("%s cannot be %s", s.name, s.describe()))
}

func (s slot) date() (time.Time, error) {
	const fix = `write it as 2024-10-09T00:00:00Z`
	if s.kind != textKind && s.kind != dateKind {
		return time.Time{}, s.refuse(fix, "a date and time")
	}
	t, err := input.Time(s.text, time.UTC)
	if err != nil {
		return t, s.at.fault(fix, fmt.Sprintf("%s: %s", s.name, problemOf(err)))
	}
	return t.UTC(), nil
}

func (n *NumberOr) read(s slot) (err error) {
	if _, number := input.Number(s.text); number || s.kind != textKind {
		n.Number, err = s.number()
	} else if n.Word, err = s.word(); err != nil {
		return s.refuse("", "a number or "+input.List(strings.Fields(s.tag.Get("oneof"))))
	}
	return err
}

func (n *NumberOr) write() *value {
	if n.Word != "" {
		return textValue(n.Word)
	}
	return numberValue(n.Number)
}

func textValue(s string) *value { return &value{kind: textKind, text: s} }

func numberValue(x float64) *value {
	format := byte('g')
	if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
		format = 'f'
	}
	return &value{kind: numberKind, text: strconv.FormatFloat(x, format, -1, 64)}
}
