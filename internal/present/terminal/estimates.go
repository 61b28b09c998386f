package terminal

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"swe-da/internal/format/results"
)

// maxPrinted is the most single numbers of one control that are listed.
const maxPrinted = 30

// printEstimates writes a table of what a run estimated, or nothing if it estimated no parameter.
func printEstimates(w io.Writer, run *results.Run) {
	if len(run.Estimates)+len(run.Fields) == 0 {
		return
	}
	fmt.Fprintf(w, "\nEstimated by %s, ± one standard deviation\n", run.Name)
	rows := [][]string{{"", "first guess", "estimate", "unit"}}
	for _, f := range run.Fields {
		rows = append(rows, []string{f.Name + ", mean of nodes", fmt.Sprintf("%.4g", f.PriorMean),
			fmt.Sprintf("%s, from %.3g to %.3g", plusMinus(f.Mean, f.MeanDeviation), f.Min, f.Max), f.Unit})
	}
	count, hidden := map[string]int{}, 0
	for _, e := range run.Estimates {
		if count[e.Control]++; count[e.Control] > maxPrinted {
			hidden++
			continue
		}
		name := e.Name
		if e.Control == "datum" {
			name = "offset of " + name
		}
		rows = append(rows, []string{name, plusMinus(e.Prior, e.PriorDeviation), plusMinus(e.Value, e.Deviation), e.Unit})
	}
	align(w, 2, rows)
	if hidden > 0 {
		fmt.Fprintf(w, "and %d more in summary.json\n", hidden)
	}
}

// plusMinus writes a value to the place of its deviation's second figure.
func plusMinus(value, deviation float64) string {
	if !(deviation > 0) {
		return strconv.FormatFloat(value, 'g', 4, 64)
	}
	places := min(max(1-int(math.Floor(math.Log10(deviation))), 0), 9)
	return fmt.Sprintf("%.*f ± %.*f", places, value, places, deviation)
}
