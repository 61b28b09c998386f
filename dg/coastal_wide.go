package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/numeric/simd"
)

// A wide sweep takes many columns through a step of a Nodal model at once, in single
// precision, with one use of the step's own factors. It does what push, solve and pull
// do a column at a time, but a cell's coupling is then a product of small matrices.

// wideWork is the room for that.
type wideWork struct {
	unknowns, sources block.Wide
	squares           [][3]block.Squares // by worker and corner: a row for each source, a column for each equation
	cell              [][]float32        // by worker: a cell's nine equations
}

// tileNodes is how many nodes pass between the columns and a wide vector at a time, within the first cache.
const tileNodes = 32

// widely is Tangent, or Adjoint if transposed, where state is its dst or its seed.
func (l *coastalDerivative) widely(state adjoint.Columns, past []adjoint.Columns, params adjoint.Columns, columns span, factors *block.Factors, transposed bool) {
	m := l.ready(past, params, columns, transposed)
	w := &m.wide
	m.job.state = state
	w.unknowns.Resize(3*len(m.Order), columns.len())
	w.sources.Resize(9*len(m.Order), columns.len())
	for len(w.cell) < m.team.Size() {
		w.squares, w.cell = append(w.squares, [3]block.Squares{}), append(w.cell, make([]float32, 9*maxWideColumns))
	}
	if transposed {
		m.eachTile((*coastal).widenSeeds)
		ranks.Fold(m.Halo, 3*w.unknowns.Width, w.unknowns.Values)
		m.frontal.SolveWide(&w.unknowns, factors, true)
		m.eachPart(func(m *coastal, p *nodalPart, _ *nodalScratch) {
			clear(m.wide.sources.Entries(9*p.nodes.lo, 9*p.nodes.len()))
			m.eachGivenLink(p, (*coastal).coupleWide)
			m.scaleWide(p)
		})
		ranks.Fill(m.Halo, 3*w.unknowns.Width, w.unknowns.Values)
		m.eachPart((*coastal).coupleWidely)
		m.eachTile((*coastal).narrowSources)
		l.pullForcing()
		return
	}
	m.eachTile((*coastal).widenSources)
	m.eachPart(func(m *coastal, p *nodalPart, s *nodalScratch) {
		m.coupleWidely(p, s)
		m.scaleWide(p)
		m.eachGivenLink(p, (*coastal).coupleWide)
	})
	m.frontal.SolveWide(&w.unknowns, factors, false)
	ranks.Fill(m.Halo, 3*w.unknowns.Width, w.unknowns.Values)
	m.eachTile((*coastal).narrowSolutions)
}

// coupleWidely adds +∂G/∂sources, or its transpose. The wide solve turns the sign.
func (m *coastal) coupleWidely(p *nodalPart, s *nodalScratch) {
	defer simd.FlushDenormals().Restore()
	m.eachBatch(p, p.batches, s, (*coastal).coupleBatchWidely)
	m.eachPortLink(p, s, (*coastal).coupleWide)
}

// meanSources and ownSources are the places of those of kernel.Coupled.
var (
	meanSources = [len(kernel.Coupled{}.Mean)]int{byFriction, carried, stressX, stressX + 1}
	ownSources  = [len(kernel.Coupled{}.Own[0])]int{byBed, newerU, newerU + 1, olderU, olderU + 1}
)

// third is a corner's share in a cell's mean. The wide sources that act by their means are multiplied by it.
const third = 1.0 / 3

func (m *coastal) coupleBatchWidely(p *nodalPart, s *nodalScratch, batch int, z *kernel.State, kernels *cellKernels) {
	b, w := &m.batches[batch], &m.wide
	kernels.coupled(&s.coupled, &m.triangles[batch], z, &s.corners, &s.stepping)
	squares, cell, three := &w.squares[s.worker], w.cell[s.worker][:9*w.unknowns.Width], 3*w.unknowns.Width
	for i := range squares {
		for k, source := range meanSources {
			squares[i].SetRow(source, &s.coupled.Mean[k])
		}
		for k, source := range ownSources {
			squares[i].SetRow(source, &s.coupled.Own[i][k])
		}
	}
	for lane := range b.n {
		nodes := [3]int{int(b.nodes[0][lane]), int(b.nodes[1][lane]), int(b.nodes[2][lane])}
		if !m.job.transposed {
			clear(cell)
		}
		for i, node := range nodes {
			if m.job.transposed {
				copy(cell[i*three:], w.unknowns.Entries(3*node, 3))
			} else {
				squares[i].AddProduct(cell, w.sources.Entries(9*node, 9), lane, true)
			}
		}
		for i, node := range nodes {
			switch {
			case !p.nodes.has(node):
			case m.job.transposed:
				squares[i].AddProduct(w.sources.Entries(9*node, 9), cell, lane, false)
			default:
				block.AddEntries(w.unknowns.Entries(3*node, 3), cell[i*three:][:three])
			}
		}
	}
}

func (m *coastal) coupleWide(k link) {
	equation := m.wide.unknowns.Entries(k.equation, 1)[:m.job.columns.len()]
	if k.source < 0 {
		for j := range equation {
			if signal := m.signalOf(k, j); m.job.transposed {
				*signal += k.value * float64(equation[j])
			} else {
				equation[j] += float32(k.value * *signal)
			}
		}
		return
	}
	dst, src := equation, m.wide.sources.Entries(k.source, 1)
	if k.source%9 == carried {
		k.value /= third
	}
	if m.job.transposed {
		dst, src = src, dst
	}
	for j := range equation {
		dst[j] += float32(k.value) * src[j]
	}
}

func (m *coastal) scaleWide(p *nodalPart) {
	defer simd.FlushDenormals().Restore()
	for i := 3 * p.nodes.lo; i < 3*p.nodes.hi; i++ {
		m.wide.unknowns.Scale(i, float32(m.job.step.scale[i]))
	}
}
