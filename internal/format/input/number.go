package input

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Number reads a finite decimal number as people and Fortran write it: "1.5",
// "+.5", "1.5D3", "1.5-101" (an exponent with no letter) or "−2" (a true minus
// sign). It refuses NaN, infinities and decimal commas.
func Number(s string) (float64, bool) {
	s = strings.TrimSpace(s)
	if s == "" || s[0] > '9' && s[0] < utf8.RuneSelf {
		return 0, false // spares the cost of an error for each word
	}
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		v, err = strconv.ParseFloat(respell(s), 64)
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || goSyntax(s) {
		return 0, false
	}
	return v, true
}

// goSyntax reports whether a number is hexadecimal or has underscores, which ParseFloat may take.
func goSyntax(s string) bool {
	for i := range len(s) {
		if c := s[i]; c > '9' && (c == 'x' || c == 'X' || c == '_') {
			return true
		}
	}
	return false
}

var otherSpellings = strings.NewReplacer("D", "e", "d", "e", "Q", "e", "q", "e", "−", "-", "–", "-")

func respell(s string) string {
	s = otherSpellings.Replace(s)
	// Fortran drops the letter only from an exponent of three digits. To ask
	// for a point as well keeps a range such as "1-100" from passing.
	if i := strings.LastIndexAny(s, "+-"); i > 0 && i == len(s)-4 && strings.Contains(s, ".") && !strings.ContainsAny(s, "eE") {
		s = s[:i] + "e" + s[i:]
	}
	return s
}

// Integer reads a whole number, also where it is written as "12." or "1.2E1".
func Integer(s string) (int, bool) {
	if n, err := strconv.Atoi(s); err == nil {
		return n, true
	}
	v, ok := Number(s)
	if !ok || v != math.Trunc(v) || math.Abs(v) > 1<<53 {
		return 0, false
	}
	return int(v), true
}
