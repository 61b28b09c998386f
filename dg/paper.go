package dg

import (
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// paper is the Paper scheme, whose unknowns are the state's own. With m(z) the
// integrals of (d, d u, d v) and r the other terms, step k solves
//
//	G = (c₀ m(z_k) + c₁ m(z_{k−1}) + c₂ m(z_{k−2})) / Δt + r(z_k, t_k) = 0,
//
// with c = (1, −1, 0) in the first two steps of a run and (3/2, −2, 1/2) after.
type paper struct {
	*Model
	*layout
	cells []kernel.Cell

	// The step in hand.
	second  bool       // whether it is of second order
	weights [3]float64 // c / Δt
	past    [][]float64
	history []float64 // the part of G that does not depend on z
	forcing *forcing
	outside []kernel.Outside // by boundary batch
	trend   trend

	loop    loop
	scratch []*scratch // by worker
}

func newPaper(m *Model) (scheme, *block.Pattern) {
	l := newLayout(m.config.Mesh, m.part, m.config.Alpha, m.openingOf)
	return (&paper{layout: l, cells: l.measureCells(&m.config)}).clone(m), l.Pattern
}

func (m *paper) clone(model *Model) scheme {
	twin := &paper{Model: model, layout: m.layout, cells: slices.Clone(m.cells), forcing: model.newForcing(true), outside: make([]kernel.Outside, len(m.boundary))}
	twin.loop.model = twin
	for range model.team.Size() {
		twin.scratch = append(twin.scratch, new(scratch))
	}
	return twin
}

func (m *paper) applyParams() {
	for i := range width * len(m.cells) {
		dst, lane := &m.cells[i/width], i%width
		for k, node := range m.nodes[m.cellAt(i, 0)] {
			dst.Bed[k][lane], dst.Friction[k][lane] = m.bedAt(int(node)), m.frictionAt(int(node))
		}
	}
}

func (m *paper) load(dst, z []float64) {
	m.loop.z, m.loop.residual = z, dst
	m.eachPart(func(m *paper, p *part, _ *scratch) {
		for cell := p.cells.lo; cell < p.cells.hi; cell++ {
			set(cellAt(m.loop.residual, cell), m.inState(m.loop.z, cell))
		}
	})
}

func (m *paper) store(z, src []float64) {
	m.loop.z, m.loop.residual = z, src
	m.eachPart(func(m *paper, p *part, _ *scratch) {
		for cell := p.cells.lo; cell < p.cells.hi; cell++ {
			set(m.inState(m.loop.z, cell), cellAt(m.loop.residual, cell))
		}
	})
}

func (m *paper) begin(at adjoint.Clock, past [][]float64) {
	m.setForcing(m.forcing, m.time(at))
	m.setOutside(m.forcing)
	m.setPast(at.K > 2, past)
	m.predict(at)
}

func (m *paper) forget() { m.trend.next = adjoint.Clock{} }

// setPast sets the order of the step, and the part of G that the earlier states give.
func (m *paper) setPast(second bool, past [][]float64) {
	if m.history == nil {
		m.history = m.Vector()
	}
	m.setOrder(second)
	m.past = past
	m.eachPart((*paper).setHistory)
}

// setOrder chooses between BDF2 and backward Euler.
func (m *paper) setOrder(second bool) {
	dt := m.config.Step
	m.second = second
	m.weights = [3]float64{1 / dt, -1 / dt, 0}
	if second {
		m.weights = [3]float64{1.5 / dt, -2 / dt, 0.5 / dt}
	}
}

// setHistory sets the part of G that the earlier states give.
func (m *paper) setHistory(p *part, s *scratch) {
	clear(m.history[block.Size*p.cells.lo : block.Size*p.cells.hi])
	for first := p.cells.lo; first < p.cells.hi; first += width {
		for age, z := range m.past {
			if weight := m.weights[age+1]; weight != 0 {
				m.gatherState(&s.state, z, first)
				m.addMass(weight, s, first)
			}
		}
	}
}

func (m *paper) hold(sigma float64, anchor []float64) {
	m.setPast(m.second, m.past)
	for first, s := 0, m.scratch[0]; first < m.Cells(); first += width {
		m.gather(&s.state, anchor, first)
		m.addMass(-sigma, s, first)
	}
	m.weights[0] += sigma
}

func (m *paper) temper(z []float64) size {
	m.loop.z = z
	m.eachPart((*paper).limitDraining)
	length, largest := m.space.Norms(m.update[0])
	return size{length, largest}
}

// limitDraining turns the solve's result round, and limits how far it may drain a
// corner. On dry land d hardly changes with h, so a step that asks for a little
// less water there would send h far below anything that Newton recovers from.
func (m *paper) limitDraining(p *part, _ *scratch) {
	for cell := p.cells.lo; cell < p.cells.hi; cell++ {
		step := cellAt(m.update[0], cell)
		for k := range 3 {
			fall := step[3*k]
			if fall > m.leastAlpha/2 {
				h, alpha := cellAt(m.loop.z, cell)[3*k], m.cells[cell/width].Alpha[k][cell%width]
				fall = min(fall, max(h, 0)+(math.Abs(h)+alpha)/2)
			}
			step[3*k], step[3*k+1], step[3*k+2] = -fall, -step[3*k+1], -step[3*k+2]
		}
	}
}

func (m *paper) reassemble(z, _, residual []float64, _ float64) { m.assemble(z, residual, nil) }

func (*paper) conserve() {}

func (m *paper) imbalance(i int, residual float64) float64 {
	cell := i / block.Size
	return math.Abs(residual) / m.cells[cell/width].Area[cell%width]
}

func (m *paper) cellOf(i int) int { return int(m.Order[i/block.Size]) }

func (m *paper) volume(z []float64) float64 {
	s, total := m.scratch[0], 0.0
	for first := 0; first < m.Cells(); first += width {
		m.gatherState(&s.state, z, first)
		kernel.Mass(&s.result, &m.cells[first/width], &s.state)
		for lane := range min(width, m.Cells()-first) {
			total += s.result.Z[0][0][lane] + s.result.Z[1][0][lane] + s.result.Z[2][0][lane]
		}
	}
	return total
}

func (*paper) inflow() float64 { return math.NaN() }

func (*paper) confine([]float64) {}
