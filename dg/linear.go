package dg

import (
	"errors"
	"fmt"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
)

const (
	// The sizes, in bytes, up to which the derivative of a step keeps its
	// matrix, and that matrix's factors, once it is used a second time.
	maxOwnMatrix, maxOwnFactors = 256 << 20, 12 << 20
	// maxSweepValues bounds the values in the columns that are solved at once.
	maxSweepValues, maxSweepColumns = 8 << 20, 32
	// maxIterations is the most that a linear solve may take with fresh factors.
	maxIterations = 100
)

// linear is the derivative of one step. With A = ∂G/∂z_k and M = ∂m/∂z,
//
//	A δz_k = −(c₁ M_{k−1} δz_{k−1} + c₂ M_{k−2} δz_{k−2}) / Δt − ∂G/∂θ δθ.
//
// A gradient uses each step once, so the first use assembles A in the model's
// own matrix, which is in the cache. M is always quicker to compute than to fetch.
type linear struct {
	model   *Model
	edition int // of θ
	at      adjoint.Clock
	weights [3]float64
	z       []float64    // in the pattern's order
	past    [2][]float64 // in the mesh's

	uses    int
	matrix  *block.Matrix
	factors *block.Factors
	sensitivity
}

// Linearise implements adjoint.Model. The result holds until θ changes.
func (m *Model) Linearise(reuse adjoint.Linear, at adjoint.Clock, z []float64, past [][]float64) (adjoint.Linear, error) {
	if err := m.prepare(at, z, past); err != nil {
		return nil, err
	}
	l, ok := reuse.(*linear)
	if !ok || l.model != m {
		l = &linear{model: m, z: m.Vector(), past: [2][]float64{m.Vector(), m.Vector()}, sensitivity: m.newSensitivity()}
	}
	m.loop.z, m.loop.states, m.loop.linear = z, past, l
	m.eachPart(func(m *Model, p *part, _ *scratch) {
		for cell := p.cells.lo; cell < p.cells.hi; cell++ {
			set(own(m.loop.linear.z, cell), m.theirs(m.loop.z, cell))
		}
		for age, z := range m.loop.states {
			copy(m.loop.linear.past[age][block.Size*p.cells.lo:], z[block.Size*p.cells.lo:block.Size*p.cells.hi])
		}
	})
	m.recoverOrder(at, l.z, past)
	l.edition, l.at, l.weights, l.uses = m.edition, at, m.weights, 0
	return l, nil
}

// Bytes implements adjoint.Linear. It counts what a second use will take.
func (l *linear) Bytes() int {
	return stepBytes(l.model.Cells(), l.model.FactorBytes()) + l.sensitivityBytes()
}

func stepBytes(cells, factors int) int {
	bytes := 3 * 8 * block.Size * cells
	if cells*block.RowBytes <= maxOwnMatrix {
		bytes += cells * block.RowBytes
	}
	if factors <= maxOwnFactors {
		bytes += factors
	}
	return bytes
}

// use returns A, and its factors if the step keeps them.
func (l *linear) use() (*block.Matrix, *block.Factors, error) {
	m := l.model
	if l.edition != m.edition {
		return nil, nil, errors.New("dg: θ has changed since the step was linearised")
	}
	l.uses++
	if l.uses == 1 || m.Cells()*block.RowBytes > maxOwnMatrix {
		l.assemble(m.jacobian)
		return m.jacobian, nil, nil
	}
	if l.matrix == nil {
		if l.matrix = m.Matrix(); m.FactorBytes() <= maxOwnFactors {
			l.factors = m.Factors()
		}
	}
	if l.uses == 2 {
		if l.assemble(l.matrix); l.factors != nil {
			m.frontal.Factorise(l.factors, l.matrix, false)
			m.count.factorisations++
		}
	}
	return l.matrix, l.factors, nil
}

func (l *linear) assemble(a *block.Matrix) {
	m := l.model
	m.weights = l.weights
	m.setForcing(l.at)
	for i := range l.byTide {
		copy(l.byTide[i], m.signals[i].byTide)
	}
	m.assemble(l.z, nil, a, l)
}

// Tangent implements adjoint.Linear.
func (l *linear) Tangent(dst adjoint.Columns, past []adjoint.Columns, params adjoint.Columns) error {
	m := l.model
	a, kept, err := l.use()
	if err != nil {
		return err
	}
	for group := l.group(0, len(dst)); group.lo < len(dst); group = l.group(group.hi, len(dst)) {
		l.push(past, params)
		if err := l.solve(a, kept, group.hi-group.lo, false); err != nil {
			return err
		}
		m.loop.states = dst[group.lo:group.hi]
		m.eachPart(func(m *Model, p *part, _ *scratch) {
			for j, x := range m.loop.states {
				for cell := p.cells.lo; cell < p.cells.hi; cell++ {
					set(m.theirs(x, cell), own(m.solution[j], cell))
				}
			}
		})
	}
	return nil
}

// Adjoint implements adjoint.Linear.
func (l *linear) Adjoint(past []adjoint.Columns, params, seed adjoint.Columns) error {
	m := l.model
	a, kept, err := l.use()
	if err != nil {
		return err
	}
	for group := l.group(0, len(seed)); group.lo < len(seed); group = l.group(group.hi, len(seed)) {
		m.loop.states = seed[group.lo:group.hi]
		m.eachPart(func(m *Model, p *part, _ *scratch) {
			for j, x := range m.loop.states {
				for cell := p.cells.lo; cell < p.cells.hi; cell++ {
					set(own(m.rhs[j], cell), m.theirs(x, cell))
				}
			}
		})
		if err := l.solve(a, kept, group.hi-group.lo, true); err != nil {
			return err
		}
		l.pull(past, params)
	}
	return nil
}

// group readies the workspace for the next columns, from lo on, of n.
func (l *linear) group(lo, n int) span {
	m := l.model
	count := min(n-lo, maxSweepColumns, max(maxSweepValues/m.shape.State, 1))
	for len(m.rhs) < count {
		m.rhs, m.solution = append(m.rhs, m.Vector()), append(m.solution, m.Vector())
	}
	m.loop.linear, m.loop.columns = l, span{lo, lo + count}
	return m.loop.columns
}

// solve sets the solutions from the right-hand sides. The matrix is always this
// step's own. Where kept is nil, the factors that precondition it may be another step's.
func (l *linear) solve(a *block.Matrix, kept *block.Factors, n int, transposed bool) error {
	m := l.model
	m.gmres.Start(m.solution[:n], m.rhs[:n], a, transposed)
	cost := min(float64(n), 1.5+0.4*float64(n)) // of an iteration, against one of a single column
	iterate := func(f *block.Factors, limit int) bool {
		solves, done := m.gmres.Iterate(f, limit)
		m.count.solves += solves
		if f == m.factors {
			m.upkeep.last += cost * float64(solves)
		}
		return done
	}

	stale := func(f *block.Factors) bool {
		return cost < m.factorCost/2 && iterate(f, 4+int(1.5*m.factorCost/cost))
	}

	var done bool
	if kept != nil {
		done = iterate(kept, maxIterations)
	} else {
		if i, ok := m.shelf.nearest(l.at); ok {
			m.upkeep.good = false
			done = stale(m.shelf.copies[i])
			m.shelf.failed[i] = !done && n == 1
		} else {
			done = m.upkeep.good && stale(m.factors)
		}
		if !done {
			m.factorise(a, transposed)
			done = iterate(m.factors, maxIterations)
		}
		m.upkeep.endSolve()
	}
	if !done {
		return fmt.Errorf("the linearised step to t = %g s cannot be solved; try a shorter time step or a larger wetting and drying α", m.time(l.at))
	}
	return nil
}
