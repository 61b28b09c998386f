package dg

import (
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/ranks"
)

// nodalOrder is the highest degree of polynomial that the Coastal scheme's first guess extrapolates.
const nodalOrder = 3

// velocityWeight is the change of level, in m, that counts as much as one of 1 m/s.
const velocityWeight = 0.1

// nodalTrend is the table of backward differences of the recent states, by node, from the first on.
type nodalTrend struct {
	table  [][nodalOrder + 1]nodeValues
	misses [][nodalOrder + 1]float64 // by part: the sum of squares of each difference
	order  int                       // of the guess in hand
	known  int                       // how many entries hold differences
	next   adjoint.Clock             // the step that would follow on
}

func (m *coastal) forget() { m.trend.next = adjoint.Clock{} }

// predict sets z to a first guess.
func (m *coastal) predict(at adjoint.Clock) {
	t := &m.trend
	if t.table == nil {
		t.table = make([][nodalOrder + 1]nodeValues, len(m.Order))
		t.misses = make([][nodalOrder + 1]float64, len(m.parts))
	}
	switch {
	case at == t.next:
		t.known = min(t.known+1, nodalOrder+1)
	case at.K > 3: // far enough from the start, which may be out of balance
		t.known = 1
	default:
		t.known = 0
	}
	t.next = adjoint.Clock{Start: at.Start, K: at.K + 1}
	m.eachPart((*coastal).enterDifferences)

	// Difference j is how far the sum of those before it missed the newest state. One order
	// serves all nodes: with long steps the equations feel a rough level far more than a wrong one.
	var misses [nodalOrder + 1]float64
	for _, part := range t.misses {
		for j := range misses {
			misses[j] += part[j]
		}
	}
	ranks.Sum(m.group, misses[:])
	if t.order = 0; t.known > 0 {
		t.order = max(slices.Index(misses[:], slices.Min(misses[:t.known])), 0)
	}
	if t.order == t.known-1 && t.known <= nodalOrder {
		t.order++
	}
	m.eachPart((*coastal).extrapolate)
	m.confine(m.z)
}

// settled reports whether a node was wet in both earlier states.
func (m *coastal) settled(node int) bool {
	return min(m.step.past[0][3*node], m.step.past[1][3*node]) > m.alpha[node]/2
}

func (m *coastal) enterDifferences(p *nodalPart, _ *nodalScratch) {
	t, past := &m.trend, m.step.past
	var misses [nodalOrder + 1]float64
	for node := p.nodes.lo; node < p.nodes.hi; node++ {
		table, newer, older := &t.table[node], at3(past[0], node), at3(past[1], node)
		if !m.settled(node) {
			clear(table[:])
			continue
		}
		h, u, v := newer[0]-older[0], newer[1]-older[1], newer[2]-older[2]
		for j := range t.known {
			misses[j] += h*h + u*u + v*v
			d := &table[j]
			d[0], d[1], d[2], h, u, v = h, u, v, h-d[0], u-d[1], v-d[2]
		}
	}
	t.misses[p.index] = misses
}

func (m *coastal) extrapolate(p *nodalPart, _ *nodalScratch) {
	t := &m.trend
	for node := p.nodes.lo; node < p.nodes.hi; node++ {
		last, z := at3(m.step.past[0], node), at3(m.z, node)
		h, u, v := last[0], last[1], last[2]
		for j := range t.order {
			d := &t.table[node][j]
			h, u, v = h+d[0], u+d[1], v+d[2]
		}
		z[0], z[1], z[2] = max(h, last[0]/4), u, v
	}
}

// leastDepth is what a node keeps whatever the flow: the residue of the equations, or less if it had less before.
func (m *coastal) leastDepth(node int) float64 {
	return min(m.step.past[0][3*node], (math.Sqrt2-1)/2*m.alpha[node])
}

// temper keeps Newton's method from draining a node in one go. Changes count for less at the shore, which α blurs anyway.
func (m *coastal) temper(z []float64) (total size) {
	m.job.z = z
	m.eachPart(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		var sum, largest float64
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			step, now := at3(m.update[0], node), at3(m.job.z, node)
			level, flow := step[0]*step[0], velocityWeight*velocityWeight*(step[1]*step[1]+step[2]*step[2])
			if open := openDepth * m.alpha[node]; now[0] < open {
				weight := now[0] * now[0] / (open * open)
				level, flow = max(weight, 0.1)*level, weight*flow
			}
			if sum += level + flow; level > largest {
				largest = level
			}
			if flow > largest {
				largest = flow
			}
			step[0], step[1], step[2] = -step[0], -step[1], -step[2]
			if most := 0.8 * (m.leastDepth(node) - now[0]); step[0] < most && m.step.scale[3*node] != 0 {
				step[0] = min(most, 0)
			}
		}
		m.sums[p.index] = size{sum, largest}
	})
	for _, s := range m.sums {
		total = size{total.length + s.length, max(total.largest, s.largest)}
	}
	if total.length, total.largest = m.group.TotalAndLargest(total.length, total.largest); !finite(total.length) {
		return size{math.Inf(1), math.Inf(1)}
	}
	return size{math.Sqrt(total.length), math.Sqrt(total.largest)}
}

// confine keeps the depths of an iterate within the bound that the solution has. A given level may lie below leastDepth.
func (m *coastal) confine(z []float64) {
	m.job.z = z
	m.eachPart(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		given := m.given[p.given.lo:p.given.hi]
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			least := m.leastDepth(node)
			if len(given) > 0 && int(given[0].node) == node {
				d, _ := m.givenDepth(given[0], m.step)
				least, given = min(least, d), given[1:]
			}
			if m.job.z[3*node] < least {
				m.job.z[3*node] = least
			}
		}
	})
}
