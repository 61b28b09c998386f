package sweep

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"swe-da/internal/format/results"
)

// heading says what the figures are.
func (t *Table) heading() string {
	label := strings.ToUpper(t.Score.Label[:1]) + t.Score.Label[1:]
	if t.Plan.Seeds == 1 {
		return label
	}
	return fmt.Sprintf("%s: median and quartiles over %d seeds", label, t.Plan.Seeds)
}

// runLabel is a run's name in headings.
func (t *Table) runLabel(run string) string {
	if t.Score.Name == "bound" {
		return "bound"
	}
	return run
}

// Print writes the table for a reader, and then the draws that went wrong.
func (t *Table) Print(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n%s\n\n", t.Title, t.heading())
	columns := tabwriter.NewWriter(&b, 0, 0, 3, ' ', 0)
	runs := t.runs()
	contest := t.Plan.Seeds > 1 && len(slices.DeleteFunc(slices.Clone(runs), func(run string) bool { return run == results.Free })) > 1
	header := t.Plan.Keys()
	for _, run := range runs {
		header = append(header, t.runLabel(run))
	}
	if contest {
		header = append(header, "most often lowest")
	}
	fmt.Fprintln(columns, strings.Join(header, "\t"))
	for _, row := range t.Rows {
		line := slices.Clone(row.Setting)
		for _, run := range runs {
			line = append(line, row.Cell(run).text())
		}
		if contest {
			line = append(line, row.winners())
		}
		fmt.Fprintln(columns, strings.Join(line, "\t"))
	}
	if err := columns.Flush(); err != nil {
		return err
	}
	t.printTroubles(&b)
	_, err := io.WriteString(w, b.String())
	return err
}

func (c *Cell) text() string {
	if c == nil {
		return "-"
	}
	text := short(c.Median)
	if c.Lower != c.Upper && c.Median != failed {
		text += " (" + short(c.Lower) + " to " + short(c.Upper) + ")"
	}
	if c.Median == failed && c.Finished != failed {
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
func (r Row) winners() string {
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
func (t *Table) printTroubles(w io.Writer) {
	const namedWindows = 5
	var failures, unconverged []string
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			for i, o := range cell.Outcomes {
				where := append(t.Plan.Sets(row.Setting), "seed "+strconv.Itoa(row.Seeds[i]), t.runLabel(cell.Run))
				line := strings.Join(where, ", ") + ": " + o.trouble(namedWindows)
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
		fmt.Fprintf(w, "  and %d more; %s names them all\n", len(lines)-shown, drawsFile)
	}
}
