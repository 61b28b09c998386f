package scan

import (
	"strconv"
	"strings"

	"swe-da/internal/format/input"
)

// The kinds of byte in a line.
const (
	plain   = iota
	space   // separates values
	comment // ends them
	special // needs the slower path
)

var kinds = [256]byte{
	' ': space, '\t': space, '\r': space, '\v': space, '\f': space, ';': space,
	'!': comment, '=': comment, '#': comment,
	',': special, '*': special, '/': special, '"': special, 0xc2: special,
}

// split appends the values of a line to dst. Blanks, commas and semicolons
// separate them, 3*0.5 stands for three values, and a slash after a number ends the line.
func split(dst []string, line string) []string {
	start, simple := -1, true
	end := len(line)
	for i := range len(line) {
		kind := kinds[line[i]]
		if kind == comment {
			end = i
			break
		}
		switch {
		case kind != space:
			simple = simple && kind == plain
			if start < 0 {
				start = i
			}
		case start >= 0:
			dst, start = append(dst, line[start:i]), -1
		}
	}
	if !simple {
		return splitSpecial(dst[:0], line[:end])
	}
	if start >= 0 {
		dst = append(dst, line[start:end])
	}
	return dst
}

// maxRepeat bounds what one value such as 3*0.5 may expand to.
const maxRepeat = 16

var unquote = strings.NewReplacer(";", " ", `"`, "")

func splitSpecial(dst []string, line string) []string {
	words := strings.Fields(unquote.Replace(line))
	decimal := hasDecimalCommas(words)
	for _, word := range words {
		if decimal {
			word = strings.Replace(word, ",", ".", 1)
		}
		for value := range strings.SplitSeq(word, ",") {
			last := false
			if before, _, cut := strings.Cut(value, "/"); cut && (before == "" || isNumber(before)) {
				value, last = before, true
			}
			dst = appendRepeated(dst, value)
			if last {
				return dst
			}
		}
	}
	return dst
}

func appendRepeated(dst []string, value string) []string {
	if value == "" {
		return dst
	}
	if count, repeated, ok := strings.Cut(value, "*"); ok && isNumber(repeated) {
		if n, err := strconv.Atoi(count); err == nil && n > 0 && n <= maxRepeat {
			for range n {
				dst = append(dst, repeated)
			}
			return dst
		}
	}
	return append(dst, value)
}

// hasDecimalCommas reports whether something other than commas separates the
// line's numbers, and every comma stands between digits in place of a point.
func hasDecimalCommas(words []string) bool {
	numbers, commas := 0, 0
	for _, word := range words {
		whole, fraction, cut := strings.Cut(word, ",")
		switch {
		case !cut && isNumber(word):
			if strings.Contains(word, ".") {
				return false
			}
			numbers++
		case cut && whole != "" && fraction != "" && isNumber(whole+"."+fraction):
			numbers++
			commas++
		case cut && isNumber(whole):
			return false
		case numbers == 0:
			numbers++ // a keyword
		}
	}
	return commas > 0 && numbers > 1
}

func isNumber(s string) bool {
	_, ok := input.Number(s)
	return ok
}
