package domain

import (
	"cmp"
	"slices"

	"swe-da/internal/numeric/ranks"
)

// smallest is the least group, among so many ranks, that holds a reach. Its cut has the node, unless it is one rank.
func (r reach) smallest(size int) span {
	s := span{0, int32(size)}
	for s.hi-s.lo > 1 {
		switch mid := s.middle(); {
		case r.last < mid:
			s.hi = mid
		case r.first >= mid:
			s.lo = mid
		default:
			return s
		}
	}
	return s
}

// separate finds the rim and the separators. Within a cut the nodes go by the parts
// that they lie between, so that a later cut's border takes them in a few runs.
func (p *Part) separate(reach []reach) {
	g, me := p.Group, int32(p.Group.Rank())
	cut := func(node int32) span { return reach[node].smallest(g.Size()) }
	byTurn := func(a, b int32) int {
		s, t := cut(a), cut(b)
		return cmp.Or(cmp.Compare(s.hi-s.lo, t.hi-t.lo), cmp.Compare(reach[a].first, reach[b].first), cmp.Compare(reach[a].last, reach[b].last), cmp.Compare(a, b))
	}
	for _, node := range p.Nodes {
		if s := cut(node); s.hi-s.lo > 1 && s.lo <= me && me < s.hi {
			p.Rim = append(p.Rim, node)
		}
	}
	slices.SortFunc(p.Rim, byTurn)

	border := p.Rim
	for _, s := range slices.Backward(path(g)) {
		next := Separator{Group: g.Within(int(s.lo), int(s.hi)), Middle: int(s.middle() - s.lo)}
		next.Halves = [2][]int32{ranks.Share(next.Group, 0, border), ranks.Share(next.Group, next.Middle, border)}
		both := slices.Concat(next.Halves[:]...)
		slices.SortFunc(both, byTurn)
		both = slices.Compact(both)
		own := 0
		for own < len(both) && cut(both[own]) == s {
			own++
		}
		next.Nodes, next.Border, border = both[:own], both[own:], both[own:]
		p.Separators = append(p.Separators, next)
	}
}
