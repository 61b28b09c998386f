// Package dg solves the shallow-water equations on triangles, by linear
// discontinuous elements and implicit steps, with an exact tangent and adjoint.
//
// The equations, term by term, are in the folder equations beside this file.
package dg

//go:generate go run -C equations .

import (
	"fmt"
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
	"swe-da/internal/numeric/team"
)

// Model steps the equations
//
//	∂d/∂t + ∇·(d u) = 0
//	∂(d u)/∂t + ∇·(d u⊗u) + g d ∇η + τ u + f d (−v, u) − C_D (ρ_air/ρ_water) |w| w + (d/ρ_water) ∇P = 0
//
// where η = h − b is the level and d(h) the flowing depth of package wetdry.
// The state holds h, u and v at each corner of each cell, at 9·cell + 3·corner.
//
// With m(z) the integrals of (d, d u, d v) and r the other terms, step k solves
//
//	G = (c₀ m(z_k) + c₁ m(z_{k−1}) + c₂ m(z_{k−2})) / Δt + r(z_k, t_k) = 0,
//
// with c = (1, −1, 0) in the first two steps of a run and (3/2, −2, 1/2) after.
// The results are the same to the last bit for any number of threads.
type Model struct {
	*fixed

	params  []float64
	edition int // how often θ has changed
	cells   []kernel.Cell

	// The step in hand.
	weights [3]float64 // c / Δt
	signals []signal
	outside []kernel.Outside // by outline batch
	air     []Air

	shelf   shelf
	team    *team.Team
	loop    loop
	scratch []*scratch // by worker
	*solver            // made on first use
}

var _ adjoint.Model = (*Model)(nil)

// fixed is what a model and its clones share.
type fixed struct {
	*layout
	config      Config
	openings    []opening
	leastAlpha  float64
	coefficient []float64 // of the friction law
	drag        dragFunc  // nil for none

	shape               adjoint.Shape
	friction, bed, tide span // in θ
}

func (s span) of(x []float64) []float64 { return x[s.lo:s.hi] }

// New returns a model. It keeps c's mesh and slices, which must not change.
func New(c Config) (*Model, error) {
	f, err := newFixed(c)
	if err != nil {
		return nil, fmt.Errorf("dg: %w", err)
	}
	m := newModel(f, f.measureCells(&f.config), make([]float64, f.shape.ParamLen()))
	m.applyParams()
	return m, nil
}

func newFixed(c Config) (*fixed, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	if c.Tolerance == 0 {
		c.Tolerance = DefaultTolerance
	}
	nodes := len(c.Mesh.Nodes)
	f := &fixed{config: c, leastAlpha: slices.Min(c.Alpha), shape: adjoint.Shape{State: block.Size * len(c.Mesh.Cells), Levels: 2}}
	var err error
	if c.Friction != nil {
		if f.coefficient, f.drag, err = c.Friction.law(); err != nil {
			return nil, err
		}
		if err := checkField("Friction", f.coefficient, nodes, nonNegative); err != nil {
			return nil, err
		}
	}
	var byEdge []int
	if f.openings, byEdge, err = newOpenings(&c); err != nil {
		return nil, err
	}
	constituents := 0
	for _, b := range c.Boundaries {
		constituents += len(b.Tide)
	}
	f.friction = f.addBlock(c.Controls.Friction, FrictionBlock, nodes)
	f.bed = f.addBlock(c.Controls.Bed, BedBlock, nodes)
	f.tide = f.addBlock(c.Controls.Tide, TideBlock, 2*constituents)
	f.layout = newLayout(c.Mesh, c.Alpha, byEdge)
	return f, nil
}

func (f *fixed) addBlock(wanted bool, name string, n int) span {
	if !wanted || n == 0 {
		return span{}
	}
	lo := f.shape.ParamLen()
	f.shape.Params = append(f.shape.Params, adjoint.Block{Name: name, Len: n})
	return span{lo, lo + n}
}

func newModel(f *fixed, cells []kernel.Cell, params []float64) *Model {
	m := &Model{fixed: f, cells: cells, params: params, outside: make([]kernel.Outside, len(f.outline))}
	for i := range f.openings {
		m.signals = append(m.signals, f.openings[i].newSignal())
	}
	if f.config.Weather != nil {
		m.air = make([]Air, len(f.config.Mesh.Nodes))
	}
	m.team, m.loop.model = team.New(min(f.config.Threads, len(f.parts))), m
	for range m.team.Size() {
		m.scratch = append(m.scratch, new(scratch))
	}
	return m
}

// Clone returns a model with the same θ, for use by another goroutine.
func (m *Model) Clone() *Model {
	return newModel(m.fixed, slices.Clone(m.cells), slices.Clone(m.params))
}

// Shape implements adjoint.Model.
func (m *Model) Shape() adjoint.Shape { return m.shape }

// SetParams implements adjoint.Model. Controls says what θ holds.
func (m *Model) SetParams(params []float64) error {
	if err := checkField("θ", params, len(m.params), finite); err != nil {
		return fmt.Errorf("dg: %w", err)
	}
	if !slices.Equal(m.params, params) {
		copy(m.params, params)
		m.edition++
		m.applyParams()
	}
	return nil
}

func (m *Model) applyParams() {
	factors := m.friction.of(m.params)
	for i := range width * len(m.cells) {
		dst, lane := &m.cells[i/width], i%width
		for k, node := range m.nodes[m.cellAt(i, 0)] {
			dst.Bed[k][lane] = m.bedAt(int(node))
			if len(factors) > 0 {
				dst.Friction[k][lane] = m.coefficient[node] * math.Exp(factors[node])
			} else if m.drag != nil {
				dst.Friction[k][lane] = m.coefficient[node]
			}
		}
	}
}

func (m *Model) bedAt(node int) float64 {
	if m.config.Controls.Bed {
		return m.config.Depth[node] + m.params[m.bed.lo+node]
	}
	return m.config.Depth[node]
}

// Rest returns still water at the given level over Config.Depth.
func (m *Model) Rest(level float64) []float64 {
	z := m.Vector()
	for cell, corners := range m.config.Mesh.Cells {
		for k, node := range corners {
			own(z, cell)[3*k] = m.config.Depth[node] + level
		}
	}
	return z
}

// Volume returns ∫ d, in m³, which is what a closed basin keeps.
func (m *Model) Volume(z []float64) float64 {
	s, total := m.scratch[0], 0.0
	for first := 0; first < m.Cells(); first += width {
		m.gatherTheirs(&s.state, z, first)
		kernel.Mass(&s.result, &m.cells[first/width], &s.state)
		for lane := range min(width, m.Cells()-first) {
			total += s.result.Z[0][0][lane] + s.result.Z[1][0][lane] + s.result.Z[2][0][lane]
		}
	}
	return total
}

// Memory estimates the bytes that a model on a mesh of so many cells takes, and
// those of the derivative of one step.
func Memory(cells int) (model, step int) {
	factors := block.EstimateFactorBytes(cells)
	return factors + cells*5000, stepBytes(cells, factors)
}
