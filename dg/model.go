// Package dg solves the shallow-water equations on triangles, by linear
// elements and implicit steps, with an exact tangent and adjoint.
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
	"swe-da/internal/numeric/domain"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/team"
)

// Model steps the equations
//
//	∂d/∂t + ∇·(d u) = 0
//	∂(d u)/∂t + ∇·(d u⊗u) + g d ∇η + τ u + f d (−v, u) − C_D (ρ_air/ρ_water) |w| w + (d/ρ_water) ∇P = 0
//
// where η = h − b is the level and d(h) the flowing depth of package wetdry.
// Config may add eddy viscosity and the tidal potential.
// The state holds h, u and v at each corner of each cell, at 9·cell + 3·corner.
//
// Each step is implicit and of second order, but for the first one or two of a run.
// The results are the same to the last bit for any number of threads.
type Model struct {
	*fixed
	scheme scheme

	params                 []float64
	edition                int       // how often θ has changed
	air                    []Air     // room for the weather
	changes, midwayChanges []Forcing // room for those of the forcing, by column of a sweep

	cache   factorCache
	team    *team.Team
	*solver // made on first use
}

var _ adjoint.Model = (*Model)(nil)

// fixed is what a model and its clones share.
type fixed struct {
	config             Config
	part               *domain.Part
	group              *ranks.Group
	pattern            *block.Pattern
	most               sizes
	openings           []opening
	openingOf          map[int]int // by edge of the mesh
	leastAlpha         float64
	newtonTolerance    float64
	depth, coefficient []float64 // on the part; the latter is the friction law's
	drag               dragFunc  // nil for none

	shape               adjoint.Shape
	layout              ranks.Layout
	friction, bed, tide span // in θ
	corrections         []span
}

// sizes are the largest of any rank, so that all make the same choices.
type sizes struct {
	unknowns                            int
	matrixBytes, factorBytes, copyBytes int
}

// New returns a model. It keeps c's mesh and slices, which must not change.
func New(c Config) (*Model, error) {
	f, err := newFixed(c)
	if err != nil {
		return nil, fmt.Errorf("dg: %w", err)
	}
	m := newModel(f, make([]float64, f.shape.ParamLen()))
	if c.Scheme == Paper {
		m.scheme, f.pattern = newPaper(m)
	} else {
		m.scheme, f.pattern = newCoastal(m)
	}
	p := f.pattern
	f.most = sizes{ranks.Largest(f.group, p.Len()), ranks.Largest(f.group, p.MatrixBytes()), ranks.Largest(f.group, p.FactorBytes()), ranks.Largest(f.group, p.CopyBytes())}
	m.scheme.applyParams()
	return m, nil
}

func newFixed(c Config) (*fixed, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	newton, leastAlpha := c.Tolerance, slices.Min(c.Alpha)
	switch {
	case c.Tolerance > 0:
	case c.Scheme == Paper:
		c.Tolerance, newton = DefaultTolerance, DefaultTolerance
	default:
		c.Tolerance, newton = coastalTolerance, min(coastalNewton, newtonPerAlpha*leastAlpha)
	}
	if c.Part == nil {
		c.Part = domain.New(nil, c.Mesh, nil)
	}
	nodal := c.Part.Field(1)
	f := &fixed{config: c, part: c.Part, group: c.Part.Group, depth: nodal.Pick(c.Depth), layout: c.Part.Field(3), newtonTolerance: newton, leastAlpha: leastAlpha, shape: adjoint.Shape{State: block.Size * len(c.Mesh.Cells), Levels: 2}}
	if c.Nodal {
		f.shape.State = 3 * len(f.depth)
	}
	var err error
	if c.Friction != nil {
		if f.coefficient, f.drag, err = c.Friction.law(); err != nil {
			return nil, err
		}
		if err := checkField("Friction", f.coefficient, len(c.Mesh.Nodes), nonNegative); err != nil {
			return nil, err
		}
		f.coefficient = nodal.Pick(f.coefficient)
	}
	if f.openings, f.openingOf, err = newOpenings(&c); err != nil {
		return nil, err
	}
	constituents := 0
	for _, b := range c.Boundaries {
		constituents += len(b.Tide)
	}
	f.friction = f.addBlock(c.Controls.Friction, FrictionBlock, c.Part.Segment(1))
	f.bed = f.addBlock(c.Controls.Bed, BedBlock, c.Part.Segment(1))
	f.tide = f.addBlock(c.Controls.Tide, TideBlock, ranks.Copied(f.group, 2*constituents))
	for _, correction := range c.Corrections {
		b := correction.Block()
		f.corrections = append(f.corrections, f.addBlock(true, b.Name, ranks.Copied(f.group, b.Len)))
	}
	return f, nil
}

func (f *fixed) addBlock(wanted bool, name string, s ranks.Segment) span {
	if !wanted || s.Items == 0 {
		return span{}
	}
	lo := f.shape.ParamLen()
	f.shape.Params = append(f.shape.Params, adjoint.Block{Name: name, Len: s.Held})
	f.layout.Segments = append(f.layout.Segments, s)
	return span{lo, lo + s.Held}
}

func newModel(f *fixed, params []float64) *Model {
	m := &Model{fixed: f, params: params, team: team.New(min(f.config.Threads, (len(f.part.Cells)+partCells-1)/partCells))}
	if f.config.Weather != nil {
		m.air = make([]Air, len(f.depth))
	}
	return m
}

// Clone returns a model with the same θ, for use by another goroutine.
func (m *Model) Clone() *Model {
	twin := newModel(m.fixed, slices.Clone(m.params))
	twin.scheme = m.scheme.clone(twin)
	return twin
}

// Shape implements adjoint.Model.
func (m *Model) Shape() adjoint.Shape { return m.shape }

// SetParams implements adjoint.Model. Controls says what θ holds.
func (m *Model) SetParams(params []float64) error {
	if err := m.group.Agree(checkField("θ", params, len(m.params), finite)); err != nil {
		return fmt.Errorf("dg: %w", err)
	}
	if m.group.Any(!slices.Equal(m.params, params)) {
		copy(m.params, params)
		m.edition++
		m.scheme.applyParams()
	}
	return nil
}

// bedAt is the depth of the bed at a node of the part.
func (m *Model) bedAt(node int) float64 {
	if m.config.Controls.Bed {
		return m.depth[node] + m.params[m.bed.lo+node]
	}
	return m.depth[node]
}

// frictionAt is the friction law's coefficient at a node.
func (m *Model) frictionAt(node int) float64 {
	switch {
	case m.config.Controls.Friction:
		return m.coefficient[node] * math.Exp(m.params[m.friction.lo+node])
	case m.drag != nil:
		return m.coefficient[node]
	}
	return 0
}

// forcingChanges returns room for the changes of the forcing in n columns.
func (m *Model) forcingChanges(n int) []Forcing {
	for len(m.changes) < n {
		m.changes, m.midwayChanges = append(m.changes, m.zeroForcing(true)), append(m.midwayChanges, m.zeroForcing(false))
	}
	return m.changes[:n]
}

// Rest returns still water at the given level over Config.Depth.
func (m *Model) Rest(level float64) []float64 {
	z := make([]float64, m.shape.State)
	for _, cell := range m.part.Cells {
		for k, node := range m.config.Mesh.Cells[cell] {
			z[m.stateAt(int(cell), k)] = m.config.Depth[node] + level
		}
	}
	return z
}

// stateAt is where a state has h, u and v at a corner of a cell.
func (f *fixed) stateAt(cell, corner int) int {
	if f.config.Nodal {
		return 3 * f.part.Local(f.config.Mesh.Cells[cell][corner])
	}
	return block.Size*cell + 3*corner
}

// Volume returns ∫ d, in m³, which is what a closed basin keeps.
func (m *Model) Volume(z []float64) float64 { return m.scheme.volume(z) }

// Inflow returns the mean flow in through all boundaries over the step just taken, in m³/s.
// Times the step, it is the change of Volume. It is NaN under the Paper scheme.
func (m *Model) Inflow() float64 { return m.scheme.inflow() }

// Memory estimates the bytes that a model of the Paper scheme on a mesh of so many cells takes, and
// those of the derivative of one step.
func Memory(cells int) (model, step int) {
	factors := block.EstimateFactorBytes(cells)
	return factors + cells*5000, 3*8*block.Size*cells + keptBytes(cells*block.RowBytes, factors)
}

// Layout is for the command: it says what this rank holds of the state, and then of each block of θ.
func (m *Model) Layout() ranks.Layout { return m.layout }
