package dg

import (
	"errors"
	"fmt"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/ranks"
)

const (
	// The sizes, in bytes, up to which the derivative of a step keeps its
	// matrix, and that matrix's factors, once it is used a second time.
	maxOwnMatrix, maxOwnFactors = 256 << 20, 12 << 20
	// maxSweepValues bounds the values in the columns that are solved at once.
	maxSweepValues, maxSweepColumns = 8 << 20, 32
	// The same for a wide sweep.
	maxWideValues, maxWideColumns = 16 << 20, 48
	// maxIterations is the most that a linear solve may take with fresh factors.
	maxIterations = 100
	// From this tolerance on, a step's own factors are accurate enough with no iteration,
	// and from so many columns on they cost less than iterating with another step's.
	roughTolerance, manyColumns = 0.03, 4
)

// linear is the derivative of one step. A gradient uses each step once, so the
// first use assembles its matrix in the model's own, which is in the cache.
type linear struct {
	derivative
	model   *Model
	edition int // of θ
	at      adjoint.Clock
	size    int // in bytes

	uses    int
	matrix  *block.Matrix
	factors *block.Factors
}

// Linearise implements adjoint.Model. The result holds until θ changes.
func (m *Model) Linearise(reuse adjoint.Linear, at adjoint.Clock, z []float64, past [][]float64) (adjoint.Linear, error) {
	if err := m.prepare(at, z, past); err != nil {
		return nil, err
	}
	l, ok := reuse.(*linear)
	if !ok || l.model != m {
		l = &linear{model: m, derivative: m.scheme.newDerivative()}
		l.size = ranks.Largest(m.group, l.bytes()) + keptBytes(m.most.matrixBytes, m.most.factorBytes)
	}
	l.take(at, z, past)
	l.edition, l.at, l.uses = m.edition, at, 0
	return l, nil
}

// Bytes implements adjoint.Linear. It counts what a second use will take.
func (l *linear) Bytes() int { return l.size }

// keptBytes is what a step keeps of a matrix and of factors of these sizes.
func keptBytes(matrix, factors int) (bytes int) {
	if matrix <= maxOwnMatrix {
		bytes += matrix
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
	if l.uses == 1 || m.most.matrixBytes > maxOwnMatrix {
		l.assemble(m.jacobian)
		return m.jacobian, nil, nil
	}
	if l.matrix == nil {
		if l.matrix = m.pattern.Matrix(); m.most.factorBytes <= maxOwnFactors {
			l.factors = m.pattern.Factors()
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

// Tangent implements adjoint.Linear.
func (l *linear) Tangent(dst adjoint.Columns, past []adjoint.Columns, params adjoint.Columns) error {
	m := l.model
	a, kept, err := l.use()
	if err != nil || l.widely(a, kept, dst, past, params, false) {
		return err
	}
	for group := l.group(0, len(dst)); group.lo < len(dst); group = l.group(group.hi, len(dst)) {
		l.push(past, params, group)
		if err := l.solve(a, kept, group.len(), false); err != nil {
			return err
		}
		m.pattern.Halo.Fill(3, m.solution[:group.len()]...)
		for j, x := range dst[group.lo:group.hi] {
			l.store(x, m.solution[j])
		}
	}
	return nil
}

// Adjoint implements adjoint.Linear.
func (l *linear) Adjoint(past []adjoint.Columns, params, seed adjoint.Columns) error {
	m := l.model
	a, kept, err := l.use()
	if err != nil || l.widely(a, kept, seed, past, params, true) {
		return err
	}
	for group := l.group(0, len(seed)); group.lo < len(seed); group = l.group(group.hi, len(seed)) {
		for j, x := range seed[group.lo:group.hi] {
			l.loadSeed(m.rhs[j], x)
		}
		m.pattern.Halo.Fold(3, m.rhs[:group.len()]...)
		if err := l.solve(a, kept, group.len(), true); err != nil {
			return err
		}
		l.pull(past, params, group)
	}
	return nil
}

// group readies the workspace for the next columns, from lo on, of n.
func (l *linear) group(lo, n int) span {
	m := l.model
	count := min(n-lo, maxSweepColumns, max(maxSweepValues/m.most.unknowns, 1))
	for len(m.rhs) < count {
		m.rhs, m.solution = append(m.rhs, m.pattern.Vector()), append(m.solution, m.pattern.Vector())
	}
	return span{lo, lo + count}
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
			m.refresh.last += cost * float64(solves)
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
		if i, ok := m.cache.nearest(l.at); ok {
			m.refresh.good = false
			done = stale(m.cache.copies[i])
			m.cache.failed[i] = !done && n == 1
		} else {
			done = m.refresh.good && stale(m.factors)
		}
		if !done {
			m.factorise(a, transposed)
			done = iterate(m.factors, maxIterations)
		}
		m.refresh.endSolve()
	}
	if !done {
		return fmt.Errorf("the linearised step to t = %g s cannot be solved; try a shorter time step or a larger wetting and drying α", m.time(l.at))
	}
	return nil
}

// widely takes the columns through a wide sweep, with the step's own factors, and reports whether that serves.
func (l *linear) widely(a *block.Matrix, factors *block.Factors, state adjoint.Columns, past []adjoint.Columns, params adjoint.Columns, transposed bool) bool {
	m := l.model
	d, ok := l.derivative.(*coastalDerivative)
	if !ok || !m.config.Nodal || m.config.Tolerance < roughTolerance || len(state) < manyColumns {
		return false
	}
	if factors == nil {
		m.factorise(a, transposed)
		factors = m.factors
	}
	most := min(maxWideColumns, max(maxWideValues/m.most.unknowns&^7, 8))
	for lo := 0; lo < len(state); lo += most {
		d.widely(state, past, params, span{lo, min(lo+most, len(state))}, factors, transposed)
		m.count.solves++
	}
	return true
}
