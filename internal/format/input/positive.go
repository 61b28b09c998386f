package input

import (
	"slices"
	"strings"
)

// Positive returns "up" if a bed's description calls it a height, "down" if it
// calls it a depth, and "" if it does neither or both.
func Positive(description string) string {
	description = strings.ToLower(description)
	up := slices.ContainsFunc([]string{"elevation", "height", "altitude"}, func(word string) bool { return strings.Contains(description, word) })
	switch down := strings.Contains(description, "depth"); {
	case up == down:
		return ""
	case up:
		return "up"
	}
	return "down"
}
