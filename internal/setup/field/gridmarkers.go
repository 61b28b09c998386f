package field

import (
	"maps"
	"math"
	"slices"
)

// markers finds the values that stand for gaps in a grid that does not declare
// them. Some can be nothing else. Others, such as −999, are also real depths:
// they are markers if the grid jumps to them more often than it slopes to them.
type markers struct {
	removed  map[float64]int // how often each was left out
	suspects map[float64]*suspect
}

type suspect struct {
	jumps, slopes int
	condemned     bool
}

// judge returns whether v is surely a marker and, if it only may be, the share of it that makes a step a jump.
func judge(v float64) (sure bool, jump float64) {
	switch size := math.Abs(v); float32(size) {
	case 32767, 32768, 65535, 99999, 999999, 9999999, 99999999:
		return true, 0
	case 999, 999.9, 9999, 9999.9, 9999.99:
		return false, 0.25
	case 99, 99.9, 99.99, 255:
		return false, 0.75
	default:
		return size >= 999999999, 0
	}
}

// screen puts NaN in place of the known markers among rows of that width, and weighs the suspects.
func (m *markers) screen(values []float64, width int) {
	if m.removed == nil {
		m.removed, m.suspects = map[float64]int{}, map[float64]*suspect{}
	}
	for i, v := range values {
		if !(v >= 99 || v <= -99) {
			continue
		}
		sure, jump := judge(v)
		if jump > 0 && m.suspects[v] == nil {
			m.suspects[v] = &suspect{}
		}
		switch {
		case sure || jump > 0 && m.suspects[v].condemned:
			if values[i] = math.NaN(); len(m.removed) < 8 || m.removed[v] > 0 {
				m.removed[v]++
			}
		case jump > 0:
			m.suspects[v].weigh(values, i, width, jump)
		}
	}
}

func (s *suspect) weigh(values []float64, i, width int, jump float64) {
	for _, j := range []int{i - width, i + width, i - min(i%width, 1), i + min(width-1-i%width, 1)} {
		if j < 0 || j >= len(values) {
			continue
		}
		if step := math.Abs(values[j]/values[i] - 1); step > jump {
			s.jumps++
		} else if step > 0 {
			s.slopes++
		}
	}
}

// settle condemns the suspects that have proved to be markers, and reports whether
// there are new ones, so that the grid must be read again.
func (m *markers) settle() (again bool) {
	for v, s := range m.suspects {
		if !s.condemned && (s.jumps > s.slopes || s.slopes == 0 && math.Abs(v) >= 9999) {
			s.condemned, again = true, true
		}
	}
	if again {
		clear(m.removed)
	}
	return again
}

func (m *markers) found() []float64 { return slices.Sorted(maps.Keys(m.removed)) }
