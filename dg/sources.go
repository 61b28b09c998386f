package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// push sets the tangent's right-hand sides, for the columns in hand, from the
// changes of the earlier states and of θ.
func (l *linear) push(past []adjoint.Columns, params adjoint.Columns) {
	m := l.model
	m.loop.past, m.loop.params = past, params
	m.eachPart((*Model).pushCells)
	for j := m.loop.columns.lo; j < m.loop.columns.hi && params != nil; j++ {
		l.coupleOpenings(params[j], m.rhs[j-m.loop.columns.lo], false)
	}
}

// pull is the transpose of push, applied to the solutions. Parts share nodes, so
// each leaves its cells' terms for θ in the spent right-hand sides, to be added up here.
func (l *linear) pull(past []adjoint.Columns, params adjoint.Columns) {
	m := l.model
	m.loop.past, m.loop.params = past, params
	m.eachPart((*Model).pullCells)
	for j := m.loop.columns.lo; j < m.loop.columns.hi && params != nil; j++ {
		for i, field := range m.fields(params[j]) {
			for cell := 0; cell < len(m.nodes) && len(field) > 0; cell++ {
				nodes, terms := &m.nodes[cell], own(m.rhs[j-m.loop.columns.lo], cell)[3*i:][:3]
				field[nodes[0]] += terms[0]
				field[nodes[1]] += terms[1]
				field[nodes[2]] += terms[2]
			}
		}
		l.coupleOpenings(params[j], m.solution[j-m.loop.columns.lo], true)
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
func (m *Model) prepareSources(s *scratch, first int) *kernel.Sensitivity {
	l := m.loop.linear
	for age, mass := range [2]*kernel.MassMatrix{&s.inertia.Newer, &s.inertia.Older} {
		m.gatherTheirs(&s.state, l.past[min(age, len(m.loop.past)-1)], first)
		kernel.MassJacobian(mass, &m.cells[first/width], &s.state)
		s.inertia.Weight[age] = kernel.Fill(l.weights[age+1])
	}
	if l.cells == nil {
		return &insensitive
	}
	return &l.cells[first/width]
}

func (m *Model) pushCells(p *part, s *scratch) {
	job := &m.loop
	s.sources = kernel.Sources{}
	for _, rhs := range m.rhs[:job.columns.hi-job.columns.lo] {
		clear(rhs[block.Size*p.cells.lo : block.Size*p.cells.hi])
	}
	for first := p.cells.lo; first < p.cells.hi; first += width {
		byParams := m.prepareSources(s, first)
		for j := job.columns.lo; j < job.columns.hi; j++ {
			m.gatherTheirs(&s.sources.Newer, job.past[0][j], first)
			m.gatherTheirs(&s.sources.Older, job.past[len(job.past)-1][j], first)
			if job.params != nil {
				m.gatherFields(s, job.params[j], first)
			}
			kernel.Push(&s.result, &s.inertia, byParams, &m.cells[first/width], &s.sources)
			rhs := m.rhs[j-job.columns.lo]
			m.scatter(rhs, rhs, 1, &s.result, first)
		}
	}
}

func (m *Model) gatherFields(s *scratch, params []float64, first int) {
	nodes := m.nodes[first:][:len(m.batch(first))]
	for i, field := range m.fields(params) {
		for lane, dst := 0, s.fieldLanes()[i]; lane < len(nodes) && lane < width && len(field) > 0; lane++ {
			dst[0][lane], dst[1][lane], dst[2][lane] = field[nodes[lane][0]], field[nodes[lane][1]], field[nodes[lane][2]]
		}
	}
}

func (m *Model) pullCells(p *part, s *scratch) {
	job := &m.loop
	for first := p.cells.lo; first < p.cells.hi; first += width {
		byParams := m.prepareSources(s, first)
		for j := job.columns.lo; j < job.columns.hi; j++ {
			m.gather(&s.state, m.solution[j-job.columns.lo], first)
			kernel.Pull(&s.sources, &s.inertia, byParams, &m.cells[first/width], &s.state)
			m.addTheirs(job.past[0][j], &s.sources.Newer, first)
			if len(job.past) > 1 {
				m.addTheirs(job.past[1][j], &s.sources.Older, first)
			}
			if job.params == nil {
				continue
			}
			friction, bed := &s.sources.Friction, &s.sources.Bed
			for lane := range min(width, p.cells.hi-first) {
				terms := own(m.rhs[j-job.columns.lo], first+lane)
				terms[0], terms[1], terms[2] = friction[0][lane], friction[1][lane], friction[2][lane]
				terms[3], terms[4], terms[5] = bed[0][lane], bed[1][lane], bed[2][lane]
			}
		}
	}
}
