package dg

import (
	"unsafe"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// paperDerivative is a step of the Paper scheme. With M = ∂m/∂z,
//
//	A δz_k = −(c₁ M_{k−1} δz_{k−1} + c₂ M_{k−2} δz_{k−2}) / Δt − ∂G/∂θ δθ.
//
// M is always quicker to compute than to fetch.
type paperDerivative struct {
	model   *paper
	at      adjoint.Clock
	weights [3]float64
	z       []float64    // in the pattern's order
	past    [2][]float64 // in the mesh's
	forcing *forcing

	// ∂G/∂θ. What no control needs is nil.
	cells    []kernel.Sensitivity
	boundary []boundarySensitivity
}

type boundarySensitivity struct {
	byBed, bySignal [3][3]kernel.Lanes // by the sum of two ends, then equation
}

func (m *paper) newDerivative() derivative {
	l := &paperDerivative{model: m, z: m.Vector(), past: [2][]float64{m.Vector(), m.Vector()}, forcing: m.newForcing(true)}
	c := m.config.Controls
	if c.Friction || c.Bed || m.correctsStress() {
		l.cells = make([]kernel.Sensitivity, len(m.cells))
	}
	if c.Bed || m.forcedByParams() {
		l.boundary = make([]boundarySensitivity, len(m.boundary))
	}
	return l
}

func (f *fixed) correctsStress() bool { return len(f.corrections) > 0 && f.config.Weather != nil }

func (l *paperDerivative) take(at adjoint.Clock, z []float64, past [][]float64) {
	m := l.model
	m.load(l.z, z)
	for age, z := range past {
		m.space.Add(l.past[age], 0, 1, z)
	}
	m.setOrder(m.wasSecond(at, l.z, past))
	l.at, l.weights = at, m.weights
}

func (l *paperDerivative) assemble(a *block.Matrix) {
	m := l.model
	m.weights = l.weights
	m.setForcing(l.forcing, m.time(l.at))
	m.setOutside(l.forcing)
	m.assembleAll(l.z, nil, a, l)
}

func (l *paperDerivative) store(z, src []float64) { l.model.store(z, src) }

func (l *paperDerivative) loadSeed(dst, seed []float64) { l.model.load(dst, seed) }

func (l *paperDerivative) bytes() int {
	return 3*8*len(l.z) + l.forcing.bytes() + len(l.cells)*int(unsafe.Sizeof(kernel.Sensitivity{})) + len(l.boundary)*int(unsafe.Sizeof(boundarySensitivity{}))
}

// coupling applies the entries of −∂G/∂sources, so that one list of them serves the tangent and the adjoint.
type coupling struct {
	equations  []float64
	transposed bool
}

func (c coupling) entry(equation int, source *float64, value float64) {
	if c.transposed {
		*source -= value * c.equations[equation]
	} else {
		c.equations[equation] -= value * *source
	}
}

// coupleForcing couples the equations to a change of the forcing, and to the bed on the open boundaries.
func (l *paperDerivative) coupleForcing(c coupling, params []float64, change *Forcing) {
	m := l.model
	for i := range l.boundary {
		if m.boundary[i].opening != closed {
			l.coupleBoundary(c, i, params, change)
		}
	}
	for cell := 0; cell < len(m.nodes) && m.correctsStress(); cell++ {
		for j, node := range m.nodes[cell] {
			for k := range 6 {
				i, direction := k/2, k%2
				c.entry(block.Size*cell+3*i+1+direction, &change.Stress[direction][node], l.cells[cell/width].Stress[i][j][cell%width])
			}
		}
	}
}

func (l *paperDerivative) coupleBoundary(c coupling, batch int, params []float64, change *Forcing) {
	m := l.model
	b, s := &m.boundary[batch], &l.boundary[batch]
	o := &m.openings[b.opening]
	for lane, f := range b.faces[:b.n] {
		for j := range 2 {
			node := m.node(f, j)
			place := o.index[node]
			for k := range 6 {
				i, e := k/3, k%3
				if m.config.Controls.Bed {
					c.entry(f.At(i)+e, &params[m.bed.lo+node], s.byBed[i+j][e][lane])
				}
				c.entry(f.At(i)+e, &change.Signal[b.opening][place], o.share[place]*s.bySignal[i+j][e][lane])
			}
		}
	}
}
