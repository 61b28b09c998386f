package experiment

import (
	"slices"
	"testing"
)

func TestCover(t *testing.T) {
	window := func(start, end, fresh, next int, short bool) Window {
		return Window{Start: start, End: end, Fresh: fresh, Next: next, Short: short}
	}
	for _, c := range []struct {
		first, last, length, slide int
		want                       []Window
	}{
		{2, 11, 4, 0, []Window{window(2, 6, 2, 6, false), window(6, 10, 6, 10, false), window(10, 11, 10, 11, true)}},
		{0, 8, 5, 2, []Window{window(0, 2, 0, 0, false), window(0, 4, 2, 1, false), window(1, 6, 4, 3, false), window(3, 8, 6, 5, false)}},
		{0, 3, 10, 0, []Window{window(0, 3, 0, 3, true)}},
	} {
		if got := cover(c.first, c.last, c.length, c.slide); !slices.Equal(got, c.want) {
			t.Errorf("cover(%d, %d, %d, %d) = %v, want %v", c.first, c.last, c.length, c.slide, got, c.want)
		}
	}
}
