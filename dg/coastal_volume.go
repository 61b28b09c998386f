package dg

import (
	"math"
	"slices"

	"swe-da/wetdry"
)

func (m *coastal) volume(z []float64) (total float64) {
	for node, area := range m.area[:m.Owned] {
		h, _, _ := m.read(z, node, false)
		d, _ := wetdry.Depth(h, m.alpha[node])
		total += area * d
	}
	return m.group.Total(total)
}

func (m *coastal) inflow() float64 { return m.group.Total(m.ownInflow()) }

// ownInflow is what the nodes of given level lack to balance their cells, less what the ports of the others let out.
func (m *coastal) ownInflow() (total float64) {
	job, s := &m.job, m.scratch[0]
	if job.step != m.step {
		return math.NaN() // a sweep has taken the step's place
	}
	job.z, job.residual, job.scale, job.jacobian = m.z, m.update[0], m.step.scale, nil
	for i := range m.parts {
		p := &m.parts[i]
		if p.given.len()+p.ports.len() == 0 {
			continue
		}
		m.sumTerms(p, span{p.batches.lo, p.rim}, s)
		for _, g := range m.given[p.given.lo:p.given.hi] {
			total += job.residual[3*g.node]
		}
		m.sumTerms(p, span{}, s)
		m.assemblePorts(p, s)
		for _, g := range m.given[p.given.lo:p.given.hi] {
			job.residual[3*g.node] = 0
		}
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			total -= job.residual[3*node]
		}
	}
	return total
}

// conserve acts where no sea holds the level, since errors in volume would add up there. It
// shares the error out by how much each depth has just changed, so that still water stays still.
func (m *coastal) conserve() {
	if slices.ContainsFunc(m.openings, func(o opening) bool { return o.Kind != Discharge }) {
		return
	}
	m.Halo.Fill(3, m.z)
	before := m.step.past[0]
	share := func(node int) float64 { return min(math.Abs(m.z[3*node]-before[3*node]), m.z[3*node]) }
	excess, total := -m.ownInflow()*m.config.Step, 0.0
	for node, area := range m.area[:m.Owned] {
		excess, total = excess+area*(m.z[3*node]-before[3*node]), total+area*share(node)
	}
	if excess, total = m.group.Total(excess), m.group.Total(total); total == 0 {
		return
	}
	factor := max(-0.5, min(excess/total, 0.5))
	for node := range m.area[:m.Owned] {
		m.z[3*node] -= factor * share(node)
	}
}
