package watch

import (
	"math"

	"swe-da/dg"
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
)

// A survey finds the extremes of a state. Each rank looks at the nodes that it owns.
type survey struct {
	part  *domain.Part
	alpha []float64 // a field on the part
	// places has the node, in such a field, of each h, u and v of a state.
	places       []int32
	rivers, seas []opening // the discharge boundaries, and the level ones
}

// opening is what a rank sees of an open boundary: the ends of its edges.
type opening struct {
	name string
	ends []end
}

type end struct {
	at, place      int // in a state, and in a field
	dx, dy, length float64
}

func (e end) inward(z []float64) float64 { return (z[e.at+2]*e.dx - z[e.at+1]*e.dy) / e.length }

func newSurvey(c dg.Config) survey {
	s := survey{part: c.Part}
	if s.part == nil {
		s.part = domain.New(nil, c.Mesh, nil)
	}
	s.alpha = s.part.Field(1).Pick(c.Alpha)
	if c.Nodal {
		s.places = make([]int32, s.part.Owned)
		for i := range s.places {
			s.places[i] = int32(i)
		}
	} else {
		s.places = make([]int32, 0, 3*len(c.Mesh.Cells))
		for _, nodes := range c.Mesh.Cells {
			s.places = append(s.places, int32(nodes[0]), int32(nodes[1]), int32(nodes[2]))
		}
	}
	for _, b := range c.Boundaries {
		switch b.Kind {
		case dg.Discharge:
			s.rivers = append(s.rivers, s.opening(c, b.Name))
		case dg.Level:
			s.seas = append(s.seas, s.opening(c, b.Name))
		}
	}
	return s
}

func (s *survey) opening(c dg.Config, name string) opening {
	o, m := opening{name: name}, c.Mesh
	for _, i := range m.Boundary(name).Edges {
		e := m.Edges[i]
		from, to := m.Nodes[e.Nodes[0]], m.Nodes[e.Nodes[1]]
		dx, dy := to.X-from.X, to.Y-from.Y
		for k, node := range e.Nodes {
			at, place := 9*e.Left+3*((e.LeftSide+k)%3), s.part.Local(node)
			if c.Nodal {
				at = 3 * place
			}
			if s.part.Owns(node) {
				o.ends = append(o.ends, end{at, place, dx, dy, math.Hypot(dx, dy)})
			}
		}
	}
	return o
}

// extreme is the largest of something on any rank, and where this rank had its own.
type extreme struct {
	value, own float64
	place      int
}

var none = extreme{own: math.Inf(-1)}

func (e *extreme) see(value float64, place int) {
	if value > e.own {
		e.own, e.place = value, place
	}
}

// compare sets the values from what each rank has seen.
func (s *survey) compare(all []extreme) {
	values := make([]float64, len(all))
	for i, e := range all {
		values[i] = e.own
	}
	ranks.Max(s.part.Group, values)
	for i, value := range values {
		all[i].value = value
	}
}

// nodeOf asks the ranks at which node of the mesh an extreme lies.
func (s *survey) nodeOf(e extreme) int {
	found := []float64{e.own, 0}
	if e.place < len(s.part.Nodes) {
		found[1] = float64(s.part.Nodes[e.place])
	}
	ranks.Worst(s.part.Group, found)
	return int(found[1])
}

// heads returns the highest total head in each river.
func (s *survey) heads(z, bed []float64) []extreme {
	if s.rivers == nil {
		return nil
	}
	heads := make([]extreme, len(s.rivers))
	for i, river := range s.rivers {
		heads[i] = none
		for _, e := range river.ends {
			if inward := e.inward(z); z[e.at] > 0 {
				heads[i].see(z[e.at]-bed[e.place]+inward*inward/(2*gravity), e.place)
			}
		}
	}
	s.compare(heads)
	return heads
}

// extremes are those of the water that is deep enough to judge.
type extremes struct {
	squaredSpeed  extreme
	level, fallen extreme   // the second is of the level's negative
	flows         []extreme // the speeds in and then out, at each of the seas
}

// extremes passes over water as shallow as film, and at the seas as shallow.
func (s *survey) extremes(z, bed []float64, film, shallow float64) extremes {
	speed, level, fallen := extreme{}, none, none
	for i, place := range s.places {
		if c := z[3*i : 3*i+3 : 3*i+3]; c[0] > film && c[0] > s.alpha[place] {
			speed.see(c[1]*c[1]+c[2]*c[2], int(place))
			level.see(c[0]-bed[place], int(place))
			fallen.see(bed[place]-c[0], int(place))
		}
	}
	all := append(make([]extreme, 0, 3+2*len(s.seas)), speed, level, fallen)
	for _, sea := range s.seas {
		var in, out extreme
		for _, e := range sea.ends {
			if inward := e.inward(z); z[e.at] > max(shallow, s.alpha[e.place]) {
				in.see(inward, e.place)
				out.see(-inward, e.place)
			}
		}
		all = append(all, in, out)
	}
	s.compare(all)
	return extremes{all[0], all[1], all[2], all[3:]}
}
