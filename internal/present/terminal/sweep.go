package terminal

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/results"
	"swe-da/internal/run/sweep"
)

// PrintSweep writes a sweep's table, and then the draws that went wrong.
func PrintSweep(w io.Writer, t *sweep.Table) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n%s", t.Title, strings.ToUpper(t.Score.Label[:1])+t.Score.Label[1:])
	if t.Plan.Seeds > 1 {
		fmt.Fprintf(&b, ": median and quartiles over %d seeds", t.Plan.Seeds)
	}
	b.WriteString("\n\n")
	runs := t.Runs()
	contest := t.Plan.Seeds > 1 && len(slices.DeleteFunc(slices.Clone(runs), func(run string) bool { return run == results.Free })) > 1
	header := t.Plan.Keys()
	for _, run := range runs {
		header = append(header, t.Label(run))
	}
	if contest {
		header = append(header, "most often lowest")
	}
	lines := [][]string{header}
	for _, row := range t.Rows {
		line := slices.Clone(row.Setting)
		for _, run := range runs {
			line = append(line, cellText(row.Cell(run)))
		}
		if contest {
			line = append(line, winners(row))
		}
		lines = append(lines, line)
	}
	align(&b, 3, lines)
	printTroubles(&b, t)
	_, err := io.WriteString(w, b.String())
	return err
}

func cellText(c *sweep.Cell) string {
	if c == nil {
		return "-"
	}
	text := short(c.Median)
	if c.Lower != c.Upper && c.Median != sweep.Failed {
		text += " (" + short(c.Lower) + " to " + short(c.Upper) + ")"
	}
	if c.Median == sweep.Failed && c.Finished != sweep.Failed {
		text += fmt.Sprintf(" [%d failed; median of the rest %s]", c.Failed, short(c.Finished))
	} else if c.Failed > 0 && len(c.Scores) > 1 {
		text += fmt.Sprintf(" [%d failed]", c.Failed)
	}
	if c.Unconverged > 0 {
		text += fmt.Sprintf(" [%d unconverged]", c.Unconverged)
	}
	return text
}

// short gives a score to four figures.
func short(score float64) string {
	if math.IsInf(score, 0) {
		return "failed"
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.4g", score), ".")
}

// winners names the methods that were lowest in the most draws.
func winners(r sweep.Row) string {
	most := 0
	for _, cell := range r.Cells {
		most = max(most, cell.Lowest)
	}
	if most == 0 {
		return "-"
	}
	var names []string
	for _, cell := range r.Cells {
		if cell.Lowest == most {
			names = append(names, cell.Run)
		}
	}
	return fmt.Sprintf("%s, in %d of %d", strings.Join(names, " and "), most, len(r.Seeds))
}

// printTroubles names the failed draws, and then the unconverged ones.
func printTroubles(w io.Writer, t *sweep.Table) {
	const namedWindows = 5
	var failures, unconverged []string
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			for i, o := range cell.Outcomes {
				where := append(t.Plan.Sets(row.Setting), "seed "+strconv.Itoa(row.Seeds[i]), t.Label(cell.Run))
				line := strings.Join(where, ", ") + ": " + o.Trouble(namedWindows)
				if o.Failure != "" {
					failures = append(failures, line)
				} else if len(o.Unconverged) > 0 {
					unconverged = append(unconverged, line)
				}
			}
		}
	}
	printList(w, "Runs that failed (%d). Each counts as worse than any that finished.", failures)
	printList(w, "Runs in which the minimiser gave up (%d). They go on from the best point found, and their scores count.", unconverged)
}

func printList(w io.Writer, heading string, lines []string) {
	const shown = 10
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(w, "\n"+heading+"\n", len(lines))
	for _, line := range lines[:min(shown, len(lines))] {
		fmt.Fprintln(w, " ", line)
	}
	if len(lines) > shown {
		fmt.Fprintf(w, "  and %d more; %s names them all\n", len(lines)-shown, sweep.DrawsFile)
	}
}
