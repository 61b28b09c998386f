package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// condition is the flux on a part of the boundary, and its derivative.
type condition struct {
	residual func(*kernel.Trace, *kernel.Edge, *kernel.Trace, *kernel.Outside)
	jacobian func(*kernel.BoundaryMatrix, *kernel.Edge, *kernel.Trace, *kernel.Outside)
}

var (
	wall       = condition{kernel.WallResidual, kernel.WallJacobian}
	conditions = [...]condition{
		Level:     {kernel.LevelResidual, kernel.LevelJacobian},
		Discharge: {kernel.DischargeResidual, kernel.DischargeJacobian},
		Flather:   {kernel.FlatherResidual, kernel.FlatherJacobian},
	}
)

// scratch is one worker's room for a batch.
type scratch struct {
	state, result  kernel.State
	terms          kernel.Terms
	air            kernel.Air
	cell           kernel.CellMatrix
	inertia        kernel.Inertia
	sources        kernel.Sources
	traces, fluxes kernel.Traces
	edge           kernel.EdgeMatrix
	trace, flux    kernel.Trace
	boundary       kernel.BoundaryMatrix
}

// loop runs a method of the model on every part. Its fields are that method's arguments.
type loop struct {
	model *paper
	body  func(m *paper, p *part, s *scratch)

	z, residual []float64     // in the pattern's order; residual may be nil
	jacobian    *block.Matrix // may be nil
	linear      *paperDerivative
	forcing     *forcing
	past        []adjoint.Columns
	params      adjoint.Columns // may be nil
	columns     span
}

// Do implements team.Job.
func (l *loop) Do(i, worker int) { l.body(l.model, &l.model.parts[i], l.model.scratch[worker]) }

func (m *paper) eachPart(body func(m *paper, p *part, s *scratch)) {
	m.loop.body = body
	m.team.Run(len(m.parts), &m.loop)
}

func (m *paper) assemble(z, residual []float64, jacobian *block.Matrix) {
	m.assembleAll(z, residual, jacobian, nil)
}

// assembleAll also leaves the derivatives by θ in keep, unless that is nil.
func (m *paper) assembleAll(z, residual []float64, jacobian *block.Matrix, keep *paperDerivative) {
	m.loop.z, m.loop.residual, m.loop.jacobian, m.loop.linear = z, residual, jacobian, keep
	m.eachPart(func(m *paper, p *part, s *scratch) {
		m.assembleCells(p.cells, s)
		m.assembleEdges(p.edges, s)
		m.assembleBoundary(p.boundary, s)
	})
}

func (m *paper) assembleCells(cells span, s *scratch) {
	job := &m.loop
	s.terms.Rate = kernel.Fill(m.weights[0])
	for first := cells.lo; first < cells.hi; first += width {
		c, n := &m.cells[first/width], min(width, cells.hi-first)
		m.gather(&s.state, job.z, first)
		kernel.CellFlow(&s.terms.Flow, c, &s.state)
		if m.drag != nil {
			m.drag(&s.terms.Drag, &s.terms.Flow)
		}
		if job.forcing.head != nil {
			m.gatherAir(&s.air, first)
			kernel.Weather(&s.terms.Force, c, &s.terms.Flow, &s.air)
		}
		if job.residual != nil {
			kernel.CellResidual(&s.result, c, &s.state, &s.terms)
			m.scatter(job.residual, m.history, 1, &s.result, first)
		}
		if job.jacobian != nil {
			kernel.CellJacobian(&s.cell, c, &s.state, &s.terms)
			job.jacobian.SetOwn(&s.cell.A, first, n)
		}
		if job.linear != nil && job.linear.cells != nil {
			kernel.CellSensitivity(&job.linear.cells[first/width], c, &s.state, &s.terms)
		}
	}
}

func (m *paper) assembleEdges(batches span, s *scratch) {
	job := &m.loop
	for i := batches.lo; i < batches.hi; i++ {
		b := &m.edges[i]
		for side := range 2 {
			gatherTrace(&s.traces.Z[side], job.z, &b.faces[side])
		}
		if job.residual != nil {
			kernel.EdgeResidual(&s.fluxes, &m.shapes[i], &s.traces)
			for side := range b.owned {
				addTrace(job.residual, &s.fluxes.Z[side], &b.faces[side], b.n)
			}
		}
		if job.jacobian != nil {
			kernel.EdgeJacobian(&s.edge, &m.shapes[i], &s.traces)
			for side := range b.owned {
				job.jacobian.AddOwn(&s.edge.A[side][side], b.faces[side][:b.n])
				job.jacobian.SetAcross(&s.edge.A[1-side][side], b.faces[side][:b.n], side == 1)
			}
		}
	}
}

func (m *paper) assembleBoundary(batches span, s *scratch) {
	job := &m.loop
	for i := batches.lo; i < batches.hi; i++ {
		b, shape, c := &m.boundary[i], &m.shapes[len(m.edges)+i], wall
		if b.opening != closed {
			c = conditions[m.openings[b.opening].Kind]
		}
		gatherTrace(&s.trace.Z, job.z, &b.faces)
		if job.residual != nil {
			c.residual(&s.flux, shape, &s.trace, &m.outside[i])
			addTrace(job.residual, &s.flux.Z, &b.faces, b.n)
		}
		if job.jacobian != nil {
			c.jacobian(&s.boundary, shape, &s.trace, &m.outside[i])
			job.jacobian.AddOwn(&s.boundary.A, b.faces[:b.n])
		}
		if job.linear != nil && job.linear.boundary != nil {
			job.linear.boundary[i] = boundarySensitivity{s.boundary.ByBed, s.boundary.BySignal}
		}
	}
}

// addMass adds a·m(state) to a batch of the history.
func (m *paper) addMass(a float64, s *scratch, first int) {
	kernel.Mass(&s.result, &m.cells[first/width], &s.state)
	m.scatter(m.history, m.history, a, &s.result, first)
}

// gatherAir fills a batch from the forcing in hand.
func (m *paper) gatherAir(dst *kernel.Air, first int) {
	f := m.loop.forcing
	for lane := range width {
		for k, node := range m.nodes[m.cellAt(first, lane)] {
			if dst.Pressure[k][lane] = f.head[node]; f.Stress[0] != nil {
				dst.Stress[0][k][lane], dst.Stress[1][k][lane] = f.Stress[0][node], f.Stress[1][node]
			}
		}
	}
}

// setOutside makes f the forcing in hand.
func (m *paper) setOutside(f *forcing) {
	m.loop.forcing = f
	for i := range m.boundary {
		b := &m.boundary[i]
		if b.opening == closed {
			continue
		}
		o := &m.openings[b.opening]
		for lane, face := range b.faces {
			for end := range 2 {
				node := m.node(face, end)
				m.outside[i].Bed[end][lane] = m.bedAt(node)
				m.outside[i].Signal[end][lane] = o.share[o.index[node]] * f.Signal[b.opening][o.index[node]]
			}
		}
	}
}
