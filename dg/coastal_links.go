package dg

// link is an entry of ∂G/∂sources that a port or a given level makes. There are few,
// so one list of them serves the tangent and the adjoint, narrow and wide.
type link struct {
	equation int
	source   int // 9·node + its place, or −1 for a signal
	value    float64

	midway         bool // whether the signal is that in the middle of the step
	opening, place int
}

// signalOf is the change of a link's signal in a column.
func (m *coastal) signalOf(k link, column int) *float64 {
	if k.midway {
		return &m.midwayChanges[column].Signal[k.opening][k.place]
	}
	return &m.changes[column].Signal[k.opening][k.place]
}

// eachPortLink visits those that write to a part's own nodes, in the job's direction.
func (m *coastal) eachPortLink(p *nodalPart, s *nodalScratch, visit func(*coastal, link)) {
	for i := p.ports.lo; i < p.ports.hi; i++ {
		b := &m.ports[i]
		m.portTerms(b, m.job.step, m.job.z, s)
		signalled := b.opening != closed && m.forced() && m.job.step.midway != m.job.step.now
		for lane := range b.n {
			for k := range 12 {
				row, side := k/2, k%2
				node, source := int(b.nodes[row/3][lane]), int(b.nodes[side][lane])
				if !m.job.transposed && !p.nodes.has(node) || m.job.transposed && !p.nodes.has(source) {
					continue
				}
				equation := 3*node + row%3
				links := [3]link{
					{equation: equation, source: 9*source + carried, value: s.port.ByCarried[side][row][lane]},
					{equation: equation, source: 9*source + byBed, value: s.port.ByBed[side][row][lane]},
				}
				if place := b.places[lane]; side == 0 && signalled {
					links[2] = link{equation, -1, m.openings[b.opening].share[place] * s.port.BySignal[row][lane], true, b.opening, place}
				}
				for _, k := range links {
					if k.value != 0 {
						visit(m, k)
					}
				}
			}
		}
	}
}

// eachGivenLink visits those from the nodes of the level boundaries to their bed and their level. Their equations have no scale.
func (m *coastal) eachGivenLink(p *nodalPart, visit func(*coastal, link)) {
	for _, g := range m.given[p.given.lo:p.given.hi] {
		_, slope := m.givenDepth(g, m.job.step)
		visit(m, link{equation: 3 * int(g.node), source: 9*int(g.node) + byBed, value: -slope})
		if m.forced() {
			visit(m, link{3 * int(g.node), -1, -slope, false, g.opening, g.place})
		}
	}
}

// coupleColumns applies a link to the columns of push or pull.
func (m *coastal) coupleColumns(k link) {
	for j := range m.job.columns.len() {
		c := coupling{m.rhs[j], m.job.transposed}
		if c.transposed {
			c.equations = m.solution[j]
		}
		if k.source < 0 {
			c.entry(k.equation, m.signalOf(k, j), k.value)
		} else {
			c.entry(k.equation, &m.changed[j][k.source], k.value)
		}
	}
}
