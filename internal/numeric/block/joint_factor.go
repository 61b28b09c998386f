package block

import (
	"slices"

	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/simd"
)

// jointWork is a Frontal's room for the joints. Each one's columns take the place
// of the front before it, and the mail that of all the fronts below that.
type jointWork struct {
	mail    []float32   // the updates on their way
	pivots  []float32   // the columns that are being eliminated
	vectors [][]float32 // by joint
	dealt   []float32   // a vector's entries at the caller's columns

	// The elimination under way.
	owner   *Frontal
	joint   *joint
	strip   columnRange
	inverse [9*stripNodes*stripNodes + 2*lanes]float32
}

// mailLen is the room that the joints' updates need on their way.
func (p *plan) mailLen() (n int) {
	for i := range p.joints {
		sent, received := p.joints[i].traffic()
		total := 0
		for _, values := range slices.Concat(sent, received) {
			total += values
		}
		n = max(n, withSlack(total))
	}
	return n
}

// factoriseJoints goes on from the part's last front to the root, with the other ranks.
func (w *Frontal) factoriseJoints() {
	last := w.pattern.last()
	dense, height, own := w.top().matrix, last.height, last.own
	column := func(node int) int { return last.own + 3*node }
	for i := range w.pattern.joints {
		j := &w.pattern.joints[i]
		w.joints.assemble(j, dense, func(node int) []float32 { return dense[column(node)*height+own:] }, height)
		w.joints.eliminate(j, dense)
		w.factors.store(j.columnsAt, dense[:j.height*j.ownColumns])
		w.storeRows(j.rows(), dense[j.height*j.ownColumns:], j.height, 0)
		height, own, column = j.height, j.own, func(node int) int { return j.column(j.own/3 + node) }
	}
}

// assemble sets dense to the caller's columns of the sum of both halves' updates.
// update gives a node's columns of its own half's, which lie ld apart and may be in dense.
func (w *jointWork) assemble(j *joint, dense []float32, update func(node int) []float32, ld int) {
	g, me, rest := j.group, j.group.Rank(), w.mail
	sent, received := j.traffic()
	out, in := make([][]float32, g.Size()), make([][]float32, g.Size())
	for rank := range out {
		out[rank], in[rank], rest = rest[:0], rest[sent[rank]:], rest[sent[rank]+received[rank]:]
	}
	mine := &j.halves[j.side]
	for node, at := range mine.places {
		for k, to := 0, j.holder(int(at)); k < 3 && mine.holder(node) == me; k++ {
			out[to] = append(out[to], update(node)[k*ld:][:3*len(mine.places)]...)
		}
	}
	for rank := range out {
		if rank != me {
			ranks.Send(g, rank, out[rank])
			ranks.Receive(g, rank, in[rank][:received[rank]])
		}
	}
	g.Exchange()

	in[me] = out[me][:cap(out[me])]
	clear(dense[:j.height*j.allColumns])
	for _, h := range j.halves {
		rows := 3 * len(h.places)
		for node, at := range h.places {
			if j.holder(int(at)) != me {
				continue
			}
			from, to := &in[h.holder(node)], dense[j.column(int(at))*j.height:]
			for _, r := range h.runs {
				addMatrix(int(r.n), 3, (*from)[r.from:], rows, to[r.to:], j.height)
			}
			*from = (*from)[3*rows:]
		}
	}
}

// eliminate takes a strip at a time. Its rank sends it as it is, and each inverts its diagonal
// block, which is quicker than waiting for one to carry that through the strip's whole height.
func (w *jointWork) eliminate(j *joint, dense []float32) {
	w.joint = j
	for lo := 0; lo < j.own; lo += 3 * stripNodes {
		w.strip = columnRange{lo, min(lo+3*stripNodes, j.own)}
		pivots, holder := w.pivots[:j.height*(w.strip.hi-lo)], j.holder(lo/3)
		if holder == j.group.Rank() {
			columns := dense[j.column(lo/3)*j.height:][:len(pivots)]
			copy(pivots, columns)
			clear(columns)
			w.setIdentity(columns)
		}
		ranks.Broadcast(j.group, holder, pivots)
		w.invert(pivots)
		w.owner.team.Run(w.owner.team.Size(), w)
	}
}

// setIdentity puts ones on the diagonal of the strip's columns.
func (w *jointWork) setIdentity(columns []float32) {
	for i := range w.strip.hi - w.strip.lo {
		columns[i*w.joint.height+w.strip.lo+i] = 1
	}
}

// invert sets w.inverse to minus the inverse of the strip's diagonal block, and leaves the identity in that block's place.
func (w *jointWork) invert(pivots []float32) {
	defer simd.FlushDenormals().Restore()
	k := w.strip.hi - w.strip.lo
	moveRows(k, k, pivots[w.strip.lo:], w.joint.height, w.inverse[:], padded(k))
	w.setIdentity(pivots)
	e := w.owner.newElimination(w.inverse[:], padded(k), 0)
	e.invert(0, k)
}

// Do implements team.Job, for a share of the caller's columns.
func (w *jointWork) Do(share, worker int) {
	defer simd.FlushDenormals().Restore()
	j, shares, k := w.joint, w.owner.team.Size(), w.strip.hi-w.strip.lo
	lo, hi := 3*(j.allColumns/3*share/shares), 3*(j.allColumns/3*(share+1)/shares)
	if lo == hi {
		return
	}
	columns, n, ld := w.owner.top().matrix[lo*j.height:], hi-lo, padded(k)
	rows := w.owner.scratch(worker).matrix
	weights := rows[ld*n:][:ld*n]
	moveRows(k, n, columns[w.strip.lo:], j.height, rows, ld)
	clear(weights)
	gemm(ld, n, k, w.inverse[:], ld, strided{rows, 1, ld}, weights, ld)
	gemm(j.height, n, k, w.pivots, j.height, strided{weights, 1, ld}, columns, j.height)
}
