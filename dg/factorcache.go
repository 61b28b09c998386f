package dg

import (
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
)

// factorCache holds copies of the factors that Newton's method made in a recorded run. A
// sweep through that run finds some from a step or two away, and need not make its own.
type factorCache struct {
	copies []*block.Factors
	made   []int  // the step at which each was made, ascending
	failed []bool // whether a sweep has found it too stale
	room   int

	start, steps int // of the run, as far as it is to be cached
	served       int // its last step that was solved with these
}

var _ adjoint.Keeper = (*Model)(nil)

// Keep implements adjoint.Keeper.
func (m *Model) Keep(start, steps, bytes int) int {
	s, room := &m.cache, min(steps, bytes/m.most.copyBytes)
	*s = factorCache{
		copies: slices.Delete(s.copies, min(room, len(s.copies)), len(s.copies)),
		made:   s.made[:0], failed: s.failed[:0], room: room,
		start: start, steps: steps,
	}
	return room * m.most.copyBytes
}

// cacheFactors ends a step, in which the model made new factors if fresh.
func (m *Model) cacheFactors(at adjoint.Clock, fresh bool) {
	s, n := &m.cache, len(m.cache.made)
	if at != (adjoint.Clock{Start: s.start, K: s.served + 1}) || at.K > s.steps || fresh && n == s.room {
		s.steps = s.served
		return
	}
	if s.served++; !fresh {
		return
	}
	if n == len(s.copies) {
		s.copies = append(s.copies, m.pattern.Copies(s.room-n)...)
	}
	m.space.Copy(s.copies[n], m.factors)
	s.made, s.failed = append(s.made, at.K), append(s.failed, false)
}

// nearest finds the factors that were made closest to a step, and reports whether they are worth a try.
func (s *factorCache) nearest(at adjoint.Clock) (i int, ok bool) {
	if at.Start != s.start || at.K > s.served || len(s.made) == 0 {
		return 0, false
	}
	i, _ = slices.BinarySearch(s.made, at.K)
	if i == len(s.made) || i > 0 && at.K-s.made[i-1] < s.made[i]-at.K {
		i--
	}
	return i, !s.failed[i]
}
