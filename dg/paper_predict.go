package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
)

// maxOrder is the highest degree of polynomial that a step's first guess extrapolates.
const maxOrder = 5

// differences are a cell's backward differences of one order. They only serve a guess.
type differences = [block.Size]float32

// trend is the table of backward differences of the recent states, by cell, from the first on.
type trend struct {
	table [][maxOrder]differences
	known int           // how many entries hold differences
	next  adjoint.Clock // the step that would follow on
	seed  bool          // whether the table begins in the middle of a run
}

// predict sets z to a first guess from the states in m.past.
func (m *paper) predict(at adjoint.Clock) {
	t := &m.trend
	if t.seed = false; t.table == nil {
		t.table = make([][maxOrder]differences, m.Cells())
	}
	switch {
	case at == t.next:
		t.known = min(t.known+1, maxOrder)
	case at.K > 3: // far enough from the start, which may be out of balance
		t.known, t.seed = 1, true
	default:
		t.known = 0
	}
	t.next = adjoint.Clock{Start: at.Start, K: at.K + 1}
	m.eachPart((*paper).extrapolate)
}

// extrapolate enters the newest state in the table. Difference j is how far the
// sum of those before it missed that state, so each cell sums its differences
// for as long as they shrink: many in a smooth tide, and few at a moving shore.
func (m *paper) extrapolate(p *part, _ *scratch) {
	t := &m.trend
	for cell := p.cells.lo; cell < p.cells.hi; cell++ {
		table, guess := &t.table[cell], cellAt(m.z, cell)
		if set(guess, m.inState(m.past[0], cell)); t.known == 0 {
			continue
		}
		var difference differences
		var size [maxOrder + 1]float32
		for i, old := range m.inState(m.past[1], cell) {
			difference[i] = float32(guess[i] - old)
			size[1] += difference[i] * difference[i]
		}
		for j := 1; j < t.known; j++ {
			var sum float32
			for i, old := range &table[j-1] {
				table[j-1][i] = difference[i]
				difference[i] -= old
				sum += difference[i] * difference[i]
			}
			size[j+1] = sum
		}
		table[t.known-1] = difference

		order := 0 // the one that did best last time
		for j := 1; j < t.known; j++ {
			if size[j+1] < size[order+1] {
				order = j
			}
		}
		if t.seed || order > 0 && order == t.known-1 && 4*size[order+1] < size[order] {
			order++
		}
		for j := range order {
			for i, d := range &table[j] {
				guess[i] += float64(d)
			}
		}
	}
}
