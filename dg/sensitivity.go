package dg

import (
	"unsafe"

	"swe-da/internal/numeric/kernel"
)

// sensitivity is ∂G/∂θ at one step. What no control needs is nil.
type sensitivity struct {
	cells   []kernel.Sensitivity
	outline []outlineSensitivity
	byTide  [][]float64 // by opening, as in signal
}

type outlineSensitivity struct {
	byBed, bySignal [3][3]kernel.Lanes // by the sum of two ends, then equation
}

func (m *Model) newSensitivity() (s sensitivity) {
	c := m.config.Controls
	if c.Friction || c.Bed {
		s.cells = make([]kernel.Sensitivity, len(m.cells))
	}
	if c.Bed || c.Tide {
		s.outline = make([]outlineSensitivity, len(m.outline))
	}
	if c.Tide {
		for _, signal := range m.signals {
			s.byTide = append(s.byTide, make([]float64, len(signal.byTide)))
		}
	}
	return s
}

func (s *sensitivity) sensitivityBytes() int {
	return len(s.cells)*int(unsafe.Sizeof(kernel.Sensitivity{})) + len(s.outline)*int(unsafe.Sizeof(outlineSensitivity{}))
}

// coupling applies the entries of −∂G/∂θ, so that one list of them serves the tangent and the adjoint.
type coupling struct {
	params, equations []float64
	transposed        bool
}

func (c *coupling) entry(equation, param int, value float64) {
	if c.transposed {
		c.params[param] -= value * c.equations[equation]
	} else {
		c.equations[equation] -= value * c.params[param]
	}
}

// coupleOpenings subtracts the open boundaries' part of ∂G/∂θ·params from
// equations or, transposed, the other way round.
func (l *linear) coupleOpenings(params, equations []float64, transposed bool) {
	c := coupling{params, equations, transposed}
	for i := range l.outline {
		if l.model.outline[i].opening != closed {
			l.coupleOutline(&c, i)
		}
	}
}

func (l *linear) coupleOutline(c *coupling, batch int) {
	m := l.model
	b, s := &m.outline[batch], &l.outline[batch]
	o := &m.openings[b.opening]
	for lane, f := range b.faces[:b.n] {
		for j := range 2 {
			node := m.node(f, j)
			var byTide []float64
			if n := 2 * len(o.Tide); l.byTide != nil {
				byTide = l.byTide[b.opening][n*o.index[node]:][:n]
			}
			for k := range 6 {
				i, e := k/3, k%3
				if m.config.Controls.Bed {
					c.entry(f.At(i)+e, m.bed.lo+node, s.byBed[i+j][e][lane])
				}
				for p, derivative := range byTide {
					c.entry(f.At(i)+e, m.tide.lo+2*o.first+p, s.bySignal[i+j][e][lane]*derivative)
				}
			}
		}
	}
}
