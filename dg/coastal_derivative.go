package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// coastalDerivative is a step of the Coastal scheme. A change of the earlier states and of θ
// becomes one of each node's sources, and the cells and the ports take that to the equations.
type coastalDerivative struct {
	*stepData
	model *coastal
	at    adjoint.Clock
	z     []float64
}

func (m *coastal) newDerivative() derivative {
	return &coastalDerivative{stepData: m.newStepData(), model: m, z: m.Vector()}
}

func (l *coastalDerivative) take(at adjoint.Clock, z []float64, past [][]float64) {
	l.at = at
	l.model.loadState(l.z, z, true)
	l.model.setPast(l.stepData, at, past)
}

func (l *coastalDerivative) assemble(a *block.Matrix) {
	m := l.model
	m.sigma = 0
	m.setForcings(l.stepData, l.at)
	m.setSources(l.stepData)
	m.assembleStep(l.stepData, l.z, m.update[0], a)
}

func (l *coastalDerivative) store(z, src []float64) {
	m := l.model
	m.job.derivative, m.job.z, m.job.residual = l, z, src
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		for _, n := range p.inState {
			node := int(n)
			v := at3(m.job.residual, node)
			m.setCorners(m.job.z, node, v[0]/m.slopeAt(node, m.job.derivative.z[3*node]), v[1], v[2])
		}
	})
}

func (l *coastalDerivative) loadSeed(dst, seed []float64) {
	m := l.model
	m.job.derivative, m.job.z, m.job.residual = l, seed, dst
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		seed := m.job.z
		for _, n := range p.inState {
			node := int(n)
			var h, u, v float64
			for _, corner := range m.cornersOf(node) {
				c := at3(seed, int(corner))
				h, u, v = h+c[0], u+c[1], v+c[2]
			}
			dst := at3(m.job.residual, node)
			dst[0], dst[1], dst[2] = h/m.slopeAt(node, m.job.derivative.z[3*node]), u, v
		}
	})
}

func (l *coastalDerivative) bytes() int { return 4*8*len(l.z) + l.now.bytes() + l.midway.bytes() }

// ready sets the job for some columns.
func (l *coastalDerivative) ready(past []adjoint.Columns, params adjoint.Columns, columns span, transposed bool) *coastal {
	m := l.model
	if m.job.step != l.stepData {
		m.setSources(l.stepData)
	}
	m.job.derivative, m.job.z, m.job.past, m.job.params, m.job.columns, m.job.transposed = l, l.z, past, params, columns, transposed
	if !m.forced() {
		return m
	}
	m.forcingChanges(columns.len())
	l.eachForcing(func(f *forcing, change *Forcing, params []float64) {
		if transposed {
			change.clear()
		} else {
			m.forcingTangent(change, f, params)
		}
	})
	return m
}

func (m *coastal) forced() bool { return m.job.params != nil && m.forcedByParams() }

// eachForcing visits each of the step's forcings in each column, if θ changes them.
func (l *coastalDerivative) eachForcing(visit func(f *forcing, change *Forcing, params []float64)) {
	m := l.model
	for j := 0; j < m.job.columns.len() && m.forced(); j++ {
		visit(l.now, &m.changes[j], m.job.params[m.job.columns.lo+j])
		if l.midway != l.now {
			visit(l.midway, &m.midwayChanges[j], m.job.params[m.job.columns.lo+j])
		}
	}
}

func (l *coastalDerivative) pullForcing() {
	l.eachForcing(func(f *forcing, change *Forcing, params []float64) { l.model.forcingAdjoint(params, f, change) })
}

// roomForSources lets each of the job's columns have the changes of its sources in changed.
func (m *coastal) roomForSources() {
	for len(m.changed) < m.job.columns.len() {
		m.changed = append(m.changed, make([]float64, 9*len(m.Order)))
	}
}

func (l *coastalDerivative) push(past []adjoint.Columns, params adjoint.Columns, columns span) {
	m := l.ready(past, params, columns, false)
	m.roomForSources()
	m.withHalo((*coastal).pushSources)
	m.eachPart(func(m *coastal, p *nodalPart, s *nodalScratch) {
		m.eachBatch(p, p.batches, s, (*coastal).pushBatch)
		m.eachPortLink(p, s, (*coastal).coupleColumns)
		for _, rhs := range m.rhs[:m.job.columns.len()] {
			m.scaleRows(p, rhs)
		}
		m.eachGivenLink(p, (*coastal).coupleColumns)
	})
}

func (l *coastalDerivative) pull(past []adjoint.Columns, params adjoint.Columns, columns span) {
	m := l.ready(past, params, columns, true)
	m.roomForSources()
	m.eachPart(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		for _, changed := range m.changed[:m.job.columns.len()] {
			clear(changed[9*p.nodes.lo : 9*p.nodes.hi])
		}
		m.eachGivenLink(p, (*coastal).coupleColumns)
		for _, solution := range m.solution[:m.job.columns.len()] {
			m.scaleRows(p, solution)
		}
	})
	m.Halo.Fill(3, m.solution[:columns.len()]...)
	m.eachPart(func(m *coastal, p *nodalPart, s *nodalScratch) {
		m.eachBatch(p, p.batches, s, (*coastal).pullBatch)
		m.eachPortLink(p, s, (*coastal).coupleColumns)
		m.pullSources(p)
	})
	l.pullForcing()
}

func (m *coastal) scaleRows(p *nodalPart, x []float64) {
	x = x[3*p.nodes.lo : 3*p.nodes.hi]
	for i, scale := range m.job.step.scale[3*p.nodes.lo:][:len(x)] {
		x[i] *= scale
	}
}

// fieldsOf returns a column's friction, bed and stress. What is held fixed is empty.
func (m *coastal) fieldsOf(column int) (friction, bed []float64, stress [2][]float64) {
	if m.job.params == nil {
		return nil, nil, stress
	}
	if m.correctsStress() {
		stress = m.changes[column].Stress
	}
	params := m.job.params[m.job.columns.lo+column]
	return m.friction.of(params), m.bed.of(params), stress
}

// pushSources sets the changes of the sources, and starts the right-hand sides with the water held before.
func (m *coastal) pushSources(p *nodalPart, _ *nodalScratch) {
	job, l := &m.job, m.job.derivative
	for j := range job.columns.len() {
		friction, bed, stress := m.fieldsOf(j)
		pastNewer, pastOlder := job.past[0][job.columns.lo+j], job.past[len(job.past)-1][job.columns.lo+j]
		for _, n := range p.inState {
			node := int(n)
			dst, i := cellAt(m.changed[j], node), m.Order[node]
			var newer, older float64
			clear(dst[:])
			newer, dst[newerU], dst[newerU+1] = m.read(pastNewer, node, stepped(l.at, 0))
			older, dst[olderU], dst[olderU+1] = m.read(pastOlder, node, stepped(l.at, 1))
			newer, older = newer*m.slopeAt(node, l.past[0][3*node]), older*m.slopeAt(node, l.past[1][3*node])
			rhs := at3(m.rhs[j], node)
			dst[carried], rhs[0], rhs[1], rhs[2] = l.carry[1]*newer+l.carry[2]*older, m.area[node]/m.config.Step*newer, 0, 0
			if len(friction) > 0 {
				dst[byFriction] = m.coefficients[node] * friction[i]
			}
			if len(bed) > 0 {
				dst[byBed] = bed[i]
			}
			if stress[0] != nil {
				dst[stressX], dst[stressX+1] = stress[0][i], stress[1][i]
			}
		}
	}
}

// pullSources is the transpose of pushSources.
func (m *coastal) pullSources(p *nodalPart) {
	job, l := &m.job, m.job.derivative
	for j := range job.columns.len() {
		friction, bed, stress := m.fieldsOf(j)
		for _, n := range p.inState {
			node := int(n)
			src, i := cellAt(m.changed[j], node), m.Order[node]
			stored := m.area[node] / m.config.Step * m.solution[j][3*node]
			for age := range l.past {
				past := job.past[min(age, len(job.past)-1)]
				h := m.slopeAt(node, l.past[age][3*node]) * (stored + l.carry[1+age]*src[carried])
				m.addToCorners(past[job.columns.lo+j], node, stepped(l.at, age), h, src[newerU+2*age], src[newerU+2*age+1])
				stored = 0
			}
			if len(friction) > 0 {
				friction[i] += m.coefficients[node] * src[byFriction]
			}
			if len(bed) > 0 {
				bed[i] += src[byBed]
			}
			if stress[0] != nil {
				stress[0][i], stress[1][i] = src[stressX], src[stressX+1]
			}
		}
	}
}

func (m *coastal) pushBatch(_ *nodalPart, s *nodalScratch, batch int, z *kernel.State, kernels *cellKernels) {
	b := &m.batches[batch]
	kernels.coupled(&s.coupled, &m.triangles[batch], z, &s.corners, &s.stepping)
	for j := range m.job.columns.len() {
		gatherSources(&s.corners, m.changed[j], b)
		kernel.PushNodes(&s.result, &s.coupled, &s.corners)
		b.addToNodes(m.rhs[j], &s.result.Z)
	}
}

func (m *coastal) pullBatch(_ *nodalPart, s *nodalScratch, batch int, z *kernel.State, kernels *cellKernels) {
	b := &m.batches[batch]
	kernels.coupled(&s.coupled, &m.triangles[batch], z, &s.corners, &s.stepping)
	for j := range m.job.columns.len() {
		block.GatherNodes(&s.result, m.solution[j], &b.nodes)
		kernel.PullNodes(&s.corners, &s.coupled, &s.result)
		for i := range b.rows {
			b.add(m.changed[j], &b.rows[i], i, &s.corners.Node[i])
		}
	}
}
