package casefile

import (
	"regexp"
	"strings"
)

var (
	typography   = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "\u00a0", " ", "−", "-", "\ufeff", "")
	capitalBool  = regexp.MustCompile(`(?i)=\s*(true|false|nan|inf)\s*($|[,}#])`)
	decimalComma = regexp.MustCompile(`(=\s*[-+]?\d+),(\d+)`)
	thousands    = regexp.MustCompile(`=\s*[-+]?[1-9]\d{0,2},\d{3}(\D|$)`)
	barePoint    = regexp.MustCompile(`([=\[,]\s*[-+]?)\.(\d)`)
	endPoint     = regexp.MustCompile(`([=\[,]\s*[-+]?\d+)\.(\s*($|[,}\]#]))`)
	bareWord     = regexp.MustCompile(`=\s*[^\s"'\[{]*[A-Za-z/]`)
)

// mend respells a line that the parser refused, where what was meant is beyond doubt.
func mend(line string) string {
	if plain := typography.Replace(line); plain != line {
		return plain
	}
	return outsideQuotes(line, func(s string) string {
		s = capitalBool.ReplaceAllStringFunc(s, strings.ToLower)
		s = barePoint.ReplaceAllString(s, "${1}0.$2")
		s = endPoint.ReplaceAllString(s, "$1.0$2")
		if thousands.MatchString(s) {
			return s
		}
		return decimalComma.ReplaceAllString(s, "$1.$2")
	})
}

var quotedOrComment = regexp.MustCompile(`"(\\.|[^"\\])*"|'[^']*'|#.*`)

// outsideQuotes applies change to the parts of a line that are neither text nor comment.
func outsideQuotes(line string, change func(string) string) string {
	var b strings.Builder
	from := 0
	for _, span := range quotedOrComment.FindAllStringIndex(line, -1) {
		b.WriteString(change(line[from:span[0]]) + line[span[0]:span[1]])
		from = span[1]
	}
	return b.String() + change(line[from:])
}

// hint guesses what to do about a line that is no TOML.
func hint(line, message string) string {
	code := strings.TrimSpace(quotedOrComment.ReplaceAllString(line, `""`))
	switch {
	case strings.Contains(message, "already"):
		return "give each key and each [table] once"
	case strings.Contains(line, `\`) && strings.Contains(message, "escape"):
		return `write a path with / in place of \, or put it in single quotes`
	case thousands.MatchString(code):
		return "the comma may mark decimals or thousands: write 1.500 or 1500"
	case strings.Count(code, `"`)%2 == 1:
		return "close the quotes"
	case strings.Count(code, "{")+strings.Count(code, "[") != strings.Count(code, "}")+strings.Count(code, "]"):
		return "check that every bracket is closed"
	case !strings.Contains(code, "=") && !strings.HasPrefix(code, "["):
		return "write key = value, or start the line with # to make it a comment"
	case bareWord.MatchString(code):
		return `put text, durations and file names in quotes, as in step = "600s"`
	}
	return "write key = value, with # before a comment, and check that brackets on earlier lines are closed"
}
