package cycle

import (
	"slices"
	"testing"
)

func TestSpans(t *testing.T) {
	for _, c := range []struct {
		first, last, length, slide int
		want                       []Span
	}{
		{2, 11, 4, 0, []Span{{2, 6, 2, 6, false}, {6, 10, 6, 10, false}, {10, 11, 10, 11, true}}},
		{0, 8, 5, 2, []Span{{0, 2, 0, 0, false}, {0, 4, 2, 1, false}, {1, 6, 4, 3, false}, {3, 8, 6, 5, false}}},
		{0, 3, 10, 0, []Span{{0, 3, 0, 3, true}}},
	} {
		if got := Spans(c.first, c.last, c.length, c.slide); !slices.Equal(got, c.want) {
			t.Errorf("Spans(%d, %d, %d, %d) = %v, want %v", c.first, c.last, c.length, c.slide, got, c.want)
		}
	}
}
