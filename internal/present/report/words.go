package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"swe-da/internal/format/results"
)

var (
	runNames   = map[string]string{results.Truth: "Truth", results.Free: "Free run", "4dvar": "4D-Var", "dc": "DC", "dc-wme": "DC-WME"}
	modelNames = map[string]string{"lorenz63": "Lorenz-63", "lorenz96": "Lorenz-96"}
)

func label(run *results.Run) string { return cmp.Or(runNames[run.Name], run.Name) }

// quantity names what the stations observe, and its unit.
func quantity(r *results.Results) (name, unit string) { return quantityNamed(r.Quantity) }

func quantityNamed(key string) (name, unit string) {
	switch key {
	case "depth":
		return "Water depth", "m"
	case "u", "v":
		return "Velocity " + key, "m/s"
	case "state":
		return "Value", ""
	}
	return "Water level", "m"
}

// withUnit labels an axis or a column.
func withUnit(name, unit string) string { return name + " (" + cmp.Or(unit, "dimensionless") + ")" }

// amount is a number and its unit, for a sentence.
func amount(x float64, unit string) string { return strings.TrimSpace(figures(x, 3) + " " + unit) }

const noValue = "–"

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// fixed writes x with so many decimals, a true minus sign and no "−0".
func fixed(x float64, decimals int) string {
	if !finite(x) {
		return noValue
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if math.Abs(x) >= 1e7 || decimals > 8 {
		text = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'g', 3, 64))
	}
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return strings.ReplaceAll(text, "-", "−")
}

// decimalsFor is how many decimals show x to n significant figures.
func decimalsFor(x float64, n int) int {
	if x == 0 || !finite(x) {
		return n - 1
	}
	return max(0, n-1-int(math.Floor(math.Log10(math.Abs(x)))))
}

// figures writes x to n significant figures.
func figures(x float64, n int) string { return fixed(x, decimalsFor(x, n)) }

func seconds(run *results.Run) string { return fixed(run.Seconds, min(decimalsFor(run.Seconds, 2), 3)) }

// plain writes a setting much as it was typed.
func plain(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

func percent(fraction float64) string {
	if math.Abs(fraction) < 0.0995 || math.Abs(fraction-1) < 0.01 && fraction != 1 {
		return fixed(100*fraction, 1) + "%"
	}
	return fixed(100*fraction, 0) + "%"
}

// grouped writes n with a comma between the thousands.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

// list joins names as a sentence would, counting those past the fifth.
func list(names []string) string {
	const most = 5
	switch n := len(names); {
	case n > most+1:
		return strings.Join(names[:most], ", ") + " and " + grouped(n-most) + " more"
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}

// clip cuts text short after so many characters.
func clip(text string, limit int) string {
	for i := range text {
		if limit--; limit < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
