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
	return c.SequenceUntil(0, file, what, times, func(i int) int { return lines[i] }, same)
}

// SequenceUntil is [Clock.Sequence] for a run that ends at end, unless that is
// 0. Outside the run, a time that is repeated with other values is only a warning.
func (c Clock) SequenceUntil(end float64, file, what string, times []float64, line func(i int) int, same func(i, j int) bool) ([]int, []*Error, error) {
	order := make([]int, len(times))
	backward, firstBack := 0, 0
	for i := range order {
		if order[i] = i; i > 0 && times[i] < times[i-1] {
			backward, firstBack = backward+1, cmp.Or(firstBack, i)
		}
	}
	var warnings []*Error
	if backward > 0 && backward < len(times)-1 {
		warnings = append(warnings, &Error{File: file, Line: line(firstBack),
			Problem: fmt.Sprintf("the time of %s goes back to %s, so the rows were sorted", what, c.Format(times[firstBack])), Fix: "check that this time is right"})
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(times[i], times[j]), i-j) })
	kept := order[:0]
	warned := map[bool]bool{} // by whether the values agree
	for _, i := range order {
		if len(kept) == 0 || times[i] != times[kept[len(kept)-1]] {
			kept = append(kept, i)
			continue
		}
		first := kept[len(kept)-1]
		agree, outside := same(first, i), end > 0 && (times[i] < 0 || times[i] > end)
		if warned[agree] && (agree || outside) {
			continue
		}
		fault := &Error{File: file, Line: line(i), Problem: fmt.Sprintf("the time %s of %s is repeated from line %d, with ", c.Format(times[i]), what, line(first))}
		switch {
		case agree:
			fault.Problem, fault.Fix = fault.Problem+"the same value", "each such repeat counts once"
		case outside:
			fault.Problem, fault.Fix = fault.Problem+"another value", "it lies outside the run, and the first of each such pair is kept"
		default:
			fault.Problem += "another value"
			fault.Fix = fmt.Sprintf(`remove one of the rows or, if the clocks went back, set %s to a place such as "Europe/London"`, c.Key("timezone"))
			return nil, nil, fault
		}
		warnings, warned[agree] = append(warnings, fault), true
	}
	return kept, warnings, nil
}

// Skipped notes the rows without a value that lie nearest to a run, before and after it.
type Skipped struct {
	before, after struct {
		time float64
		line int
	}
}

// Note takes a row that has no usable value, for a run of that duration.
func (s *Skipped) Note(line int, time, duration float64) {
	if time <= 0 && (s.before.line == 0 || time > s.before.time) {
		s.before.time, s.before.line = time, line
	}
	if time >= duration && (s.after.line == 0 || time < s.after.time) {
		s.after.time, s.after.line = time, line
	}
}

// Cover is [Clock.Cover], but names the row that would have covered the run if it had a value.
func (s Skipped) Cover(c Clock, file string, first, last, duration float64) error {
	err, row := c.Cover(file, first, last, duration), s.after
	if first > 0 {
		row = s.before
	}
	if err == nil || row.line == 0 {
		return err
	}
	return &Error{File: file, Line: row.line, Fix: "fill it in, or change time.start or time.duration",
		Problem: fmt.Sprintf("the value on line %d, at %s, is missing or flagged, so the values cover %s to %s, but the run needs %s to %s",
			row.line, c.Format(row.time), c.Format(first), c.Format(last), c.Format(0), c.Format(duration))}
}

// Gaps warns of the longest gap in a forcing's rising times during a run of that
// duration, if it is over three usual intervals long. Lines may be nil.
func (c Clock) Gaps(file string, times []float64, lines []int, duration float64) []*Error {
	if lines == nil {
		return c.GapsAt(file, times, func(int) int { return 0 }, duration)
	}
	return c.GapsAt(file, times, func(i int) int { return lines[i] }, duration)
}

// GapsAt is [Clock.Gaps] with a function for the line of each time.
func (c Clock) GapsAt(file string, times []float64, line func(i int) int, duration float64) []*Error {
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
	return []*Error{{File: file, Line: line(at + 1), Fix: "a straight line bridges it, so fill it in if that will not do",
		Problem: fmt.Sprintf("the series has a gap of %s after %s, where its usual interval is %s", FormatDuration(longest), c.Format(times[at]), FormatDuration(usual))}}
}

// Pick returns the entries of all at the indices that [Clock.Sequence] gave.
func Pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = all[i]
	}
	return picked
}
