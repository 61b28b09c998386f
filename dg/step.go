package dg

import (
	"fmt"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
)

// RestartEvery is how often the solver forgets what it has learnt from earlier
// steps. It does so at the start of a run, and after every step whose K is a
// multiple of this. A new Model that goes on from there gives the same bits.
const RestartEvery = 48

// Step implements adjoint.Model. If it finds no solution it returns a *StepError.
func (m *Model) Step(dst []float64, at adjoint.Clock, past [][]float64) error {
	if err := m.prepare(at, dst, past); err != nil {
		return err
	}
	if (at.K-1)%RestartEvery == 0 {
		m.upkeep, m.trend.next = upkeep{}, adjoint.Clock{}
	}
	factorisations := m.count.factorisations
	m.setForcing(at)
	m.loop.states = past
	m.eachPart((*Model).setHistory)
	m.predict(at)
	if !m.newton(m.config.Tolerance) && !m.relax(0) && !m.firstOrder(at, past) {
		return m.failure(at)
	}
	m.upkeep.endSolve()
	m.shelve(at, m.count.factorisations > factorisations)

	m.loop.z = dst
	m.eachPart(func(m *Model, p *part, _ *scratch) {
		for cell := p.cells.lo; cell < p.cells.hi; cell++ {
			set(m.theirs(m.loop.z, cell), own(m.z, cell))
		}
	})
	return nil
}

// prepare checks the arguments of a step, and sets its order.
func (m *Model) prepare(at adjoint.Clock, z []float64, past [][]float64) error {
	if at.K < 1 || len(past) != min(at.K, 2) {
		return fmt.Errorf("dg: step %d of a run cannot follow from %d states", at.K, len(past))
	}
	if n := m.shape.State; len(z) != n || len(past[0]) != n || len(past[len(past)-1]) != n {
		return fmt.Errorf("dg: every state needs %d values", n)
	}
	if m.solver == nil {
		m.solver = newSolver(m.Pattern, m.team, m.config.Tolerance)
	}
	m.setOrder(at.K > 2)
	return nil
}

func (m *Model) setForcing(at adjoint.Clock) {
	m.setBoundaries(m.time(at))
	m.setWeather(m.time(at))
}

// setOrder chooses between BDF2 and backward Euler.
func (m *Model) setOrder(second bool) {
	dt := m.config.Step
	m.weights = [3]float64{1 / dt, -1 / dt, 0}
	if second {
		m.weights = [3]float64{1.5 / dt, -2 / dt, 0.5 / dt}
	}
}

func (m *Model) time(at adjoint.Clock) float64 { return float64(at.Start+at.K) * m.config.Step }

// setHistory sets the part of G that the earlier states give.
func (m *Model) setHistory(p *part, s *scratch) {
	clear(m.history[block.Size*p.cells.lo : block.Size*p.cells.hi])
	for first := p.cells.lo; first < p.cells.hi; first += width {
		for age, z := range m.loop.states {
			if weight := m.weights[age+1]; weight != 0 {
				m.gatherTheirs(&s.state, z, first)
				m.addMass(weight, s, first)
			}
		}
	}
}
