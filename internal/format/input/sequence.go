package input

import (
	"cmp"
	"fmt"
	"slices"
)

// Sequence puts a series in order of time. It returns the indices to keep, and
// warns of rows out of order and of a time that is repeated with the same
// values. It refuses a time that is repeated with others. What names the series.
func (c Clock) Sequence(file, what string, times []float64, lines []int, same func(i, j int) bool) ([]int, []*Error, error) {
	order := make([]int, len(times))
	var backward []int
	for i := range order {
		if order[i] = i; i > 0 && times[i] < times[i-1] {
			backward = append(backward, i)
		}
	}
	var warnings []*Error
	if len(backward) > 0 && len(backward) < len(times)-1 {
		warnings = append(warnings, &Error{File: file, Line: lines[backward[0]],
			Problem: fmt.Sprintf("the time of %s goes back to %s, so the rows were sorted", what, c.Format(times[backward[0]])), Fix: "check that this time is right"})
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
	var kept []int
	warned := false
	for _, i := range order {
		if len(kept) == 0 || times[i] != times[kept[len(kept)-1]] {
			kept = append(kept, i)
			continue
		}
		first := kept[len(kept)-1]
		if warned && same(first, i) {
			continue
		}
		fault := &Error{File: file, Line: lines[i], Problem: fmt.Sprintf("the time %s of %s is repeated from line %d", c.Format(times[i]), what, lines[first])}
		if !same(first, i) {
			fault.Problem += ", with another value"
			fault.Fix = fmt.Sprintf(`remove one of the rows or, if the clocks went back, set %s to a place such as "Europe/London"`, c.Key("timezone"))
			return nil, nil, fault
		}
		fault.Problem += ", with the same value"
		fault.Fix = "each such repeat counts once"
		warnings, warned = append(warnings, fault), true
	}
	return kept, warnings, nil
}

// Gaps warns of the longest gap in a forcing's rising times during a run of that
// duration, if it is over three usual intervals long. Lines may be nil.
func (c Clock) Gaps(file string, times []float64, lines []int, duration float64) []*Error {
	if len(times) < 3 {
		return nil
	}
	intervals := make([]float64, len(times)-1)
	at, longest := 0, 0.0
	for i := range intervals {
		if intervals[i] = times[i+1] - times[i]; intervals[i] > longest && times[i+1] > 0 && times[i] < duration {
			at, longest = i, intervals[i]
		}
	}
	slices.Sort(intervals)
	usual := intervals[(len(intervals)-1)/2]
	if longest <= 3.001*usual {
		return nil
	}
	gap := &Error{File: file, Fix: "a straight line bridges it, so fill it in if that will not do",
		Problem: fmt.Sprintf("the series has a gap of %s after %s, where its usual interval is %s", FormatDuration(longest), c.Format(times[at]), FormatDuration(usual))}
	if lines != nil {
		gap.Line = lines[at+1]
	}
	return []*Error{gap}
}

// Pick returns the entries of all at the indices that [Clock.Sequence] gave.
func Pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = all[i]
	}
	return picked
}
