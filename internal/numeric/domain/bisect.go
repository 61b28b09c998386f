package domain

import (
	"swe-da/internal/numeric/ranks"
	"swe-da/mesh"
)

// span is the ranks from lo up to hi.
type span struct{ lo, hi int32 }

func (s span) middle() int32 { return (s.lo + s.hi) / 2 }

// path lists the ever smaller groups that the caller is in, from all ranks down to two or three.
func path(g *ranks.Group) (groups []span) {
	for s := (span{0, int32(g.Size())}); s.hi-s.lo > 1; {
		if groups = append(groups, s); int32(g.Rank()) < s.middle() {
			s.hi = s.middle()
		} else {
			s.lo = s.middle()
		}
	}
	return groups
}

// bisect returns the rank of each cell. The first rank of a group cuts its cells, and hands the second half's on.
func bisect(g *ranks.Group, m *mesh.Mesh) []int32 {
	var cells, places []int32 // the caller's, once it has been given some, and those of them that it still has
	var c *Cutter
	if g.Leads() {
		cells = upTo(len(m.Cells))
	}
	pick := func(places []int32) []int32 {
		picked := make([]int32, len(places))
		for i, place := range places {
			picked[i] = cells[place]
		}
		return picked
	}
	for _, s := range path(g) {
		switch mid := s.middle(); int32(g.Rank()) {
		case s.lo:
			if c == nil {
				c, places = NewCutter(Neighbours(m, cells)), upTo(len(cells))
			}
			var right []int32
			places, right = c.Share(places, float64(mid-s.lo)/float64(s.hi-s.lo))
			ranks.Hand(g, int(mid), pick(right))
		case mid:
			cells = ranks.Take[int32](g, int(s.lo))
		}
	}
	if c != nil {
		cells = pick(places)
	}
	rankOf := make([]int32, len(m.Cells))
	for rank, cells := range ranks.Gather(g, cells) {
		for _, cell := range cells {
			rankOf[cell] = int32(rank)
		}
	}
	ranks.Broadcast(g, 0, rankOf)
	return rankOf
}
