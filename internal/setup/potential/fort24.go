package potential

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/mesh"
)

// ReadLoading sets the waves' Loading from a fort.24, at some nodes or, for nil, at all. For each constituent that
// file has four lines, of which the last is its name, and then each node's number, amplitude in metres and Greenwich lag in degrees.
func ReadLoading(path string, m *mesh.File, nodes []int, waves []Wave) ([]*input.Error, error) {
	s, err := scan.Open(path, input.MaxData)
	if err != nil {
		return nil, err
	}
	for s.Next() {
		for range 3 {
			s.Need("a constituent's name")
		}
		if s.Numbers() > 0 {
			s.Fail("give each constituent a title, its frequency, 1 and its name, and then a line for every node of this mesh",
				"a constituent's name should be here, but the line is %s", s.Quoted())
		}
		if !s.OK() {
			break
		}
		name := s.Fields[0]
		loading := readNodes(s, m, name)
		if i := slices.IndexFunc(waves, func(w Wave) bool { return strings.EqualFold(w.Name, name) }); i >= 0 {
			if waves[i].Loading = loading; nodes != nil {
				waves[i].Loading = input.Pick(loading, nodes)
			}
		}
	}
	for _, w := range waves {
		if w.Loading == nil {
			s.WarnAt(0, "it has the equilibrium tide alone", "the file has no self-attraction and loading for %s", w.Name)
		}
	}
	return s.Warnings, s.Err()
}

func readNodes(s *scan.Scanner, m *mesh.File, name string) []complex128 {
	loading, seen := make([]complex128, len(m.IDs)), make([]bool, len(m.IDs))
	for i := 0; i < len(m.IDs)+len(m.Unused) && s.Need("the last node of "+name); i++ {
		id, amplitude, lag := s.Int(0, "the node's number"), s.Float(1, "the amplitude"), s.Float(2, "the phase")
		if math.Abs(amplitude) > 1 {
			s.Fail("give it in metres", "a loading tide of %g m cannot be", amplitude)
		}
		if n, used := m.Node(id); used {
			loading[n], seen[n] = cmplx.Rect(amplitude, -lag*degree), true
		}
	}
	if n := slices.Index(seen, false); n >= 0 {
		s.Fail("use the fort.24 that was made for this mesh", "%s has no value for node %d", name, m.IDs[n])
	}
	return loading
}
