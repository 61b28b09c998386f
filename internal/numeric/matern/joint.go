package matern

import (
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
)

// joint ties the front of a separator to the other half of its group. Each half has eliminated its own side, with the
// same bits on all its ranks. They swap what that leaves and add the two, so from there on the whole group has the same bits.
type joint struct {
	group        *ranks.Group
	from         int     // the rank that the caller hears from
	to           []int   // those that hear from it
	ours, theirs []int32 // the rows of each half's border
	places       []int32 // of theirs in the front
}

func newJoint(s domain.Separator, rowOf []int32) *joint {
	firsts, sizes, side := [2]int{0, s.Middle}, [2]int{s.Middle, s.Group.Size() - s.Middle}, 0
	if s.Group.Rank() >= s.Middle {
		side = 1
	}
	other, place := 1-side, s.Group.Rank()-firsts[side]
	j := &joint{group: s.Group, from: firsts[other] + place%sizes[other], ours: pick(rowOf, s.Halves[side]), theirs: pick(rowOf, s.Halves[other])}
	for ; place < sizes[other]; place += sizes[side] {
		j.to = append(j.to, firsts[other]+place)
	}
	return j
}

func (j *joint) swap(ours, theirs []float64) {
	for _, rank := range j.to {
		ranks.Send(j.group, rank, ours)
	}
	ranks.Receive(j.group, j.from, theirs)
	j.group.Exchange()
}
