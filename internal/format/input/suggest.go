package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Fold returns s in lower case with only its letters and digits, so that
// "Water Level" and "water_level" compare equal.
func Fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// Quote puts the user's text in quotes for a message, and cuts it short if it is long.
func Quote(s string) string {
	const most = 60
	n := 0
	for i := range s {
		if n++; n > most {
			return strconv.Quote(s[:i] + "…")
		}
	}
	return strconv.Quote(s)
}

// List quotes names for a message: the first dozen, and a count of the rest.
func List(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	list := strings.Join(quoted, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}

// Suggest is the fix for a word that is none of the choices: the nearest of
// them as a question, or else their list.
func Suggest(word string, choices []string) string {
	if near := Nearest(word, choices); near != "" {
		return fmt.Sprintf("did you mean %s?", Quote(near))
	}
	if len(choices) == 0 {
		return "there is none to choose from"
	}
	return "use one of " + List(choices)
}

// Nearest returns the choice that word is most likely a slip for, or "".
func Nearest(word string, choices []string) string {
	w := []rune(Fold(word))
	if len(w) > 200 {
		return ""
	}
	best, least := "", min((len(w)+1)/3, 3)+1
	for _, choice := range choices {
		c := []rune(Fold(choice))
		if max(len(c)-len(w), len(w)-len(c)) >= least {
			continue
		}
		if d := editDistance(w, c); d < least {
			best, least = choice, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
