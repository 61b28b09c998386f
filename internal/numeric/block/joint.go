package block

import (
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
)

// stripNodes is how many nodes' columns of a joint are dealt to a rank at a time.
const stripNodes = 16

// joint is the front of a separator between ranks. Its columns are dealt to all the
// ranks on either side, in strips: those of its own nodes from the first rank up, and
// those of its border from the last down. So the largest fronts have the most ranks.
type joint struct {
	front
	group *ranks.Group
	// The caller's strips, among its own unknowns and on its border. It stores their columns end to end.
	ownStrips, borderStrips []columnRange
	ownColumns, allColumns  int

	halves [2]half
	side   int // the caller's half
	// The nodes of the separator that the caller owns: in the pattern, and their places in the front.
	owned   []int32
	ownedAt []int
}

// columnRange is the unknowns of a front from lo up to hi.
type columnRange struct{ lo, hi int }

// half is the ranks on one side of a separator, and the border of their last front.
type half struct {
	first, ranks int
	places       []int32 // of that border's nodes in the joint
	runs         []run   // the same, by unknowns
}

// dealtDown is the rank, among so many, that has the columns of a node of a border.
func dealtDown(node, ranks int) int { return ranks - 1 - node/stripNodes%ranks }

// holder is the rank that has the columns of one of the joint's nodes.
func (j *joint) holder(node int) int {
	if own := j.own / 3; node >= own {
		return dealtDown(node-own, j.group.Size())
	}
	return node / stripNodes % j.group.Size()
}

// column is where the caller stores the first column of a node that it holds.
func (j *joint) column(node int) (first int) {
	if own := j.own / 3; node >= own {
		node, first = node-own, j.ownColumns
	}
	return first + 3*(node/stripNodes/j.group.Size()*stripNodes+node%stripNodes)
}

// holder is the rank that has the columns of a node of the half's border.
func (h *half) holder(node int) int { return h.first + dealtDown(node, h.ranks) }

func (j *joint) columns() panel { return panel{j.columnsAt, j.height, j.size, j.ownColumns} }

func (j *joint) rows() panel {
	return panel{j.rowsAt, padded(j.own), j.own, j.allColumns - j.ownColumns}
}

// planJoints adds a joint for each of a part's separators. rank takes its nodes to the pattern's.
func (p *plan) planJoints(part *domain.Part, rank []int32) {
	for _, s := range part.Separators {
		j := joint{front: front{own: 3 * len(s.Nodes), size: 3 * (len(s.Nodes) + len(s.Border))}, group: s.Group}
		j.pad()
		at := map[int32]int32{}
		for i, node := range s.Nodes {
			if at[node] = int32(i); part.Owns(int(node)) {
				j.owned, j.ownedAt = append(j.owned, rank[part.Local(int(node))]), append(j.ownedAt, i)
			}
		}
		for i, node := range s.Border {
			at[node] = int32(len(s.Nodes) + i)
		}
		j.halves = [2]half{{first: 0, ranks: s.Middle}, {first: s.Middle, ranks: s.Group.Size() - s.Middle}}
		for side, border := range s.Halves {
			h := &j.halves[side]
			for _, node := range border {
				h.places = append(h.places, at[node])
			}
			if h.runs = runsOf(0, h.places); s.Group.Rank() >= h.first {
				j.side = side
			}
		}
		j.ownStrips = j.deal(columnRange{0, j.own})
		j.ownColumns = j.allColumns
		j.borderStrips = j.deal(columnRange{j.own, j.size})

		j.columnsAt, j.rowsAt = p.stored, p.stored+j.height*j.ownColumns
		p.stored = j.rowsAt + j.rows().ld*j.rows().n
		p.work += float64(j.height) * float64(j.allColumns) * float64(j.own)
		p.joints = append(p.joints, j)
	}
}

// deal returns the caller's strips of some of the unknowns, and counts their columns.
func (j *joint) deal(all columnRange) (held []columnRange) {
	for lo := all.lo; lo < all.hi; lo += 3 * stripNodes {
		if s := (columnRange{lo, min(lo+3*stripNodes, all.hi)}); j.holder(lo/3) == j.group.Rank() {
			held, j.allColumns = append(held, s), j.allColumns+s.hi-s.lo
		}
	}
	return held
}

// traffic counts the values of the halves' updates that the caller sends to each rank, and receives from each.
func (j *joint) traffic() (sent, received []int) {
	me := j.group.Rank()
	sent, received = make([]int, j.group.Size()), make([]int, j.group.Size())
	for _, h := range j.halves {
		for node, at := range h.places {
			from, to := h.holder(node), j.holder(int(at))
			if from == me {
				sent[to] += 9 * len(h.places)
			} else if to == me {
				received[from] += 9 * len(h.places)
			}
		}
	}
	return sent, received
}
