package cycle

// A Span places a window in steps.
type Span struct {
	Start, End int
	// The window takes the observations after Fresh, since earlier windows have
	// had the others. Fresh is Start unless the windows overlap.
	Fresh int
	// Next is where the following window starts.
	Next int
	// Short is set where the end of the run cuts the window short.
	Short bool
}

// Spans covers the steps from first to last with windows of the given length,
// whose ends lie slide apart; 0 for no overlap. Overlapping windows grow from
// the first step until they have their length.
func Spans(first, last, length, slide int) []Span {
	if slide == 0 {
		slide = length
	}
	var spans []Span
	for fresh := first; fresh < last; fresh += slide {
		end := min(fresh+slide, last)
		spans = append(spans, Span{
			Start: max(first, fresh+slide-length),
			End:   end,
			Fresh: fresh,
			Next:  min(max(first, fresh+2*slide-length), end),
			Short: end < fresh+slide,
		})
	}
	return spans
}
