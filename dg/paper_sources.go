package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

func (l *paperDerivative) push(past []adjoint.Columns, params adjoint.Columns, columns span) {
	m := l.model
	m.loop.linear, m.loop.past, m.loop.params, m.loop.columns = l, past, params, columns
	m.eachPart((*paper).pushCells)
	for j := columns.lo; j < columns.hi && params != nil; j++ {
		change := &m.forcingChanges(1)[0]
		m.forcingTangent(change, l.forcing, params[j])
		l.coupleForcing(coupling{m.rhs[j-columns.lo], false}, params[j], change)
	}
}

// Parts share nodes, so each leaves its cells' terms for θ in the spent right-hand sides, to be added up here.
func (l *paperDerivative) pull(past []adjoint.Columns, params adjoint.Columns, columns span) {
	m := l.model
	m.loop.linear, m.loop.past, m.loop.params, m.loop.columns = l, past, params, columns
	m.eachPart((*paper).pullCells)
	for j := columns.lo; j < columns.hi && params != nil; j++ {
		for i, field := range m.fields(params[j]) {
			for cell := 0; cell < len(m.nodes) && len(field) > 0; cell++ {
				nodes, terms := &m.nodes[cell], cellAt(m.rhs[j-columns.lo], cell)[3*i:][:3]
				field[nodes[0]] += terms[0]
				field[nodes[1]] += terms[1]
				field[nodes[2]] += terms[2]
			}
		}
		seed := &m.forcingChanges(1)[0]
		seed.clear()
		l.coupleForcing(coupling{m.solution[j-columns.lo], true}, params[j], seed)
		m.forcingAdjoint(params[j], l.forcing, seed)
	}
}

// fields returns the nodal blocks of θ. One that is no control is empty.
func (f *fixed) fields(params []float64) [2][]float64 {
	return [2][]float64{f.friction.of(params), f.bed.of(params)}
}

// fieldLanes returns the same two among the sources.
func (s *scratch) fieldLanes() [2]*[3]kernel.Lanes {
	return [2]*[3]kernel.Lanes{&s.sources.Friction, &s.sources.Bed}
}

var insensitive kernel.Sensitivity

// prepareSources sets s.inertia for a batch, and returns its derivatives by θ.
// A first step has no older state, and the newer stands in with no weight.
func (m *paper) prepareSources(s *scratch, first int) *kernel.Sensitivity {
	l := m.loop.linear
	for age, mass := range [2]*kernel.MassMatrix{&s.inertia.Newer, &s.inertia.Older} {
		m.gatherState(&s.state, l.past[min(age, len(m.loop.past)-1)], first)
		kernel.MassJacobian(mass, &m.cells[first/width], &s.state)
		s.inertia.Weight[age] = kernel.Fill(l.weights[age+1])
	}
	if l.cells == nil {
		return &insensitive
	}
	return &l.cells[first/width]
}

func (m *paper) pushCells(p *part, s *scratch) {
	job := &m.loop
	s.sources = kernel.Sources{}
	for _, rhs := range m.rhs[:job.columns.hi-job.columns.lo] {
		clear(rhs[block.Size*p.cells.lo : block.Size*p.cells.hi])
	}
	for first := p.cells.lo; first < p.cells.hi; first += width {
		byParams := m.prepareSources(s, first)
		for j := job.columns.lo; j < job.columns.hi; j++ {
			m.gatherState(&s.sources.Newer, job.past[0][j], first)
			m.gatherState(&s.sources.Older, job.past[len(job.past)-1][j], first)
			if job.params != nil {
				m.gatherFields(s, job.params[j], first)
			}
			kernel.Push(&s.result, &s.inertia, byParams, &m.cells[first/width], &s.sources)
			rhs := m.rhs[j-job.columns.lo]
			m.scatter(rhs, rhs, 1, &s.result, first)
		}
	}
}

func (m *paper) gatherFields(s *scratch, params []float64, first int) {
	nodes := m.nodes[first:][:len(m.batch(first))]
	for i, field := range m.fields(params) {
		for lane, dst := 0, s.fieldLanes()[i]; lane < len(nodes) && lane < width && len(field) > 0; lane++ {
			dst[0][lane], dst[1][lane], dst[2][lane] = field[nodes[lane][0]], field[nodes[lane][1]], field[nodes[lane][2]]
		}
	}
}

func (m *paper) pullCells(p *part, s *scratch) {
	job := &m.loop
	for first := p.cells.lo; first < p.cells.hi; first += width {
		byParams := m.prepareSources(s, first)
		for j := job.columns.lo; j < job.columns.hi; j++ {
			m.gather(&s.state, m.solution[j-job.columns.lo], first)
			kernel.Pull(&s.sources, &s.inertia, byParams, &m.cells[first/width], &s.state)
			m.addToState(job.past[0][j], &s.sources.Newer, first)
			if len(job.past) > 1 {
				m.addToState(job.past[1][j], &s.sources.Older, first)
			}
			if job.params == nil {
				continue
			}
			friction, bed := &s.sources.Friction, &s.sources.Bed
			for lane := range min(width, p.cells.hi-first) {
				terms := cellAt(m.rhs[j-job.columns.lo], first+lane)
				terms[0], terms[1], terms[2] = friction[0][lane], friction[1][lane], friction[2][lane]
				terms[3], terms[4], terms[5] = bed[0][lane], bed[1][lane], bed[2][lane]
			}
		}
	}
}
