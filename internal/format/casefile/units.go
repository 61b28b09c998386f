package casefile

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"swe-da/internal/format/input"
)

// Duration is a length of time in seconds.
type Duration float64

// Seconds returns d as a plain number.
func (d Duration) Seconds() float64 { return float64(d) }

// String writes d in the largest unit of which it is a whole number.
func (d Duration) String() string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"d", 86400}, {"h", 3600}, {"min", 60}} {
		if n := float64(d) / unit.seconds; n >= 1 && n == math.Trunc(n) {
			return numberValue(n).text + unit.name
		}
	}
	return strconv.FormatFloat(float64(d), 'g', 12, 64) + "s"
}

func (d *Duration) read(s slot) error {
	const longest = 1e11 // s
	x, err := input.Duration(s.text)
	if s.kind == numberKind {
		if x, err = s.number(); err != nil {
			return err
		}
	}
	switch {
	case err != nil || s.kind != textKind && s.kind != numberKind:
		return s.refuse(`write a number with s, min, h or d, such as "10min"`, "a duration")
	case x > longest:
		return s.refuse("check its unit", "under 3000 years")
	}
	*d = Duration(x)
	return s.inRange(x)
}

func (d *Duration) write() *value { return numberValue(float64(*d)) }

// Bytes is an amount of memory.
type Bytes int64

var byteUnits = map[string]float64{
	"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"k": 1e3, "m": 1e6, "g": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

// String writes b to three figures.
func (b Bytes) String() string {
	size, units := float64(b), []string{"B", "kB", "MB", "GB", "TB", "PB"}
	for ; size >= 999.5 && len(units) > 1; units = units[1:] {
		size /= 1000
	}
	return strconv.FormatFloat(size, 'g', 3, 64) + " " + units[0]
}

func (b *Bytes) read(s slot) error {
	text := strings.ToLower(strings.TrimSpace(strings.ReplaceAll(s.text, "_", "")))
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	x, number := input.Number(strings.TrimSpace(digits))
	unit, known := byteUnits[text[len(digits):]]
	if !number || !known || math.Abs(x*unit) > 1<<53 {
		return s.refuse(`write it as "500MB" or "2GB"`, "an amount of memory")
	}
	*b = Bytes(x * unit)
	return s.inRange(float64(*b))
}

func (b *Bytes) write() *value { return numberValue(float64(*b)) }
