package control

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"swe-da/internal/format/results"
)

// BandSamples is the value for assim.Window.Bands.
const BandSamples = 16

// maxPrinted is the most single numbers of one control that Print lists.
const maxPrinted = 30

// Print writes a table of what a run estimated, or nothing if it estimated no parameter.
func Print(w io.Writer, run *results.Run) {
	if len(run.Estimates)+len(run.Fields) == 0 {
		return
	}
	fmt.Fprintf(w, "\nEstimated by %s, ± one standard deviation\n", run.Name)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\tfirst guess\testimate\tunit")
	for _, f := range run.Fields {
		fmt.Fprintf(table, "%s, mean of nodes\t%.4g\t%s, from %.3g to %.3g\t%s\n",
			f.Name, f.PriorMean, plusMinus(f.Mean, f.MeanDeviation), f.Min, f.Max, f.Unit)
	}
	count, hidden := map[string]int{}, 0
	for _, e := range run.Estimates {
		if count[e.Control]++; count[e.Control] > maxPrinted {
			hidden++
			continue
		}
		name := e.Name
		if e.Control == DatumBlock {
			name = "offset of " + name
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", name, plusMinus(e.Prior, e.PriorDeviation), plusMinus(e.Value, e.Deviation), e.Unit)
	}
	_ = table.Flush() // as with any message, a closed terminal does not fail the run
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
