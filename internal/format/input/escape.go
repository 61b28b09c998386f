package input

import "strings"

// Escape guards the user's text for a cell of a CSV file, before the quoting
// that encoding/csv adds. Text that a spreadsheet would run as a formula gets a
// leading apostrophe. So does such text that has apostrophes already, which
// lets [Unescape] restore every string.
func Escape(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// Unescape is the inverse of [Escape].
func Unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

func looksLikeFormula(text string) bool {
	for _, r := range text {
		if r != '\'' && r != ' ' {
			return strings.ContainsRune("=+-@\t\r\n＝＋－＠", r)
		}
	}
	return false
}

// Cell returns the user's text as a finished cell of a CSV file: escaped, and
// in quotes if it holds anything that a reader might split at.
func Cell(text string) string {
	text = Escape(text)
	if strings.ContainsAny(text, ",;\t\"\r\n#") || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
