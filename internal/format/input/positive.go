package input

import (
	"regexp"
	"strings"
)

var (
	heightWord = regexp.MustCompile(`(?i)elevation|height|altitude|(bed|bottom)[ _]?level|höhe|hoogte`)
	depthWord  = regexp.MustCompile(`(?i)depth|tiefe|diepte|profond|profund`)
	// statedSign matches "positive up", "negative values are below the datum" and "down is positive".
	statedSign = regexp.MustCompile(`(?i)(positive|negative)(?:[ _:=]+(?:values?|numbers?|depths?|z|is|are|means?|lie))*[ _:=]*(up|down|above|below)|` +
		`\b(up|down)(?:wards?)?(?: is)? (positive|negative)`)
	upWord = regexp.MustCompile(`(?i)(^|[^a-z])(above|negative)([^a-z]|$)`)
)

// Positive returns "up" if a bed's description calls it a height, "down" if it
// calls it a depth, and "" if it does neither or both.
func Positive(description string) string {
	switch up := heightWord.MatchString(description); {
	case up == depthWord.MatchString(description):
		return ""
	case up:
		return "up"
	}
	return "down"
}

// SpelledSign returns "up" or "down" if a text says which way is positive, and else "".
func SpelledSign(text string) string {
	m := statedSign.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return ""
	}
	way := m[2] + m[3]
	return map[bool]string{true: "up", false: "down"}[(m[1]+m[4] == "positive") == (way == "up" || way == "above")]
}

// Positive is the function [Positive] for a column. A sign that its heading or a
// note spells out counts first, then the heading's words, then those before a note's unit.
func (t *Table) Positive(column int) string {
	heading := t.Header.Cell(column)
	for _, text := range append([]Written{{Text: heading}}, t.notes...) {
		if sign := SpelledSign(text.Text); sign != "" {
			return sign
		}
	}
	if sign := Positive(heading); sign != "" && !strings.Contains(Fold(heading), "negative") {
		return sign
	}
	if upWord.MatchString(heading) {
		return "up"
	}
	if noted := t.Noted(column, Length); !noted.Below {
		return Positive(noted.Text)
	}
	return ""
}
