package dg

import (
	"math"
	"slices"

	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
	"swe-da/wetdry"
)

// coastal is the Coastal scheme, whose unknowns are (d, u, v) at the nodes.
//
// Momentum takes BDF2 steps. Water moves with the flow in the middle of the
// step, (9 z_k + 6 z_{k−1} + z_{k−2}) / 16, through the gates of its end. That is
// of second order too, damps what the step cannot resolve, and unlike BDF2 never
// takes more from a node than it holds. A run's first step is backward Euler.
//
// Each equation is divided by about its diagonal, which changes by orders of
// magnitude as a node floods. So old factors still serve where the shore has moved.
type coastal struct {
	*Model
	*nodalLayout
	triangles    []kernel.Triangle
	coefficients []float64 // of the friction law, by node

	step    *stepData
	sources []float64 // nine for each node, as kernel.Corners has them
	trend   nodalTrend
	focus   focus
	sigma   float64 // of hold, with its anchor
	anchor  []float64
	changed [][]float64 // room for the sources' changes, by column of a sweep

	wide wideWork

	job     nodalJob
	tiles   tileJob
	scratch []*nodalScratch // by worker
	sums    []size          // by part
}

// stepData is what a step's equations read beside its unknowns.
type stepData struct {
	past        [2][]float64
	rate, carry [3]float64 // the weights of z_k, z_{k−1} and z_{k−2} in ∂u/∂t, and in the flow that carries water
	now, midway *forcing   // the second gives only the flows through the boundaries
	scale       []float64  // 1 over each equation's diagonal, as last assembled
}

// The places of a node's sources; see kernel.Corners.
const (
	held, carried, newerU, olderU, stressX, headAbove = 0, 1, 2, 4, 6, 8
	byFriction, byBed                                 = held, headAbove
)

func newCoastal(m *Model) (scheme, *block.Pattern) {
	l, triangles := newNodalLayout(m.fixed, m.team)
	return newCoastalOn(m, l, triangles), l.Pattern
}

func (m *coastal) clone(model *Model) scheme {
	twin := newCoastalOn(model, m.nodalLayout, slices.Clone(m.triangles))
	twin.coefficients = m.coefficients
	return twin
}

func newCoastalOn(model *Model, l *nodalLayout, triangles []kernel.Triangle) *coastal {
	m := &coastal{Model: model, nodalLayout: l, triangles: triangles, sources: make([]float64, 9*len(l.Order)), sums: make([]size, len(l.parts))}
	m.job.model, m.step = m, m.newStepData()
	for worker := range model.team.Size() {
		m.scratch = append(m.scratch, &nodalScratch{worker: worker})
	}
	return m
}

func (m *coastal) newStepData() *stepData {
	s := &stepData{past: [2][]float64{m.Vector(), m.Vector()}, scale: m.Vector(), now: m.newForcing(true)}
	if s.midway = s.now; slices.ContainsFunc(m.openings, func(o opening) bool { return o.Kind != Level }) {
		s.midway = m.newForcing(false)
	}
	return s
}

func (m *coastal) applyParams() {
	bed, friction := make([]float64, len(m.Order)), make([]float64, len(m.Order))
	for i, node := range m.Order {
		bed[i], friction[i] = m.bedAt(int(node)), m.frictionAt(int(node))
	}
	m.coefficients = friction
	for i := range m.batches {
		dst := &m.triangles[i]
		dst.Friction = kernel.Lanes{}
		for k, nodes := range &m.batches[i].nodes {
			for lane, node := range nodes {
				dst.Bed[k][lane] = bed[node]
				dst.Friction[lane] += friction[node] / 3
			}
		}
	}
}

type nodeValues = [3]float64

func at3(x []float64, i int) *nodeValues { return (*nodeValues)(x[3*i:]) }

// read returns a state's values at a node. The scheme's own states are continuous, so one corner
// serves. Of any other it takes the mean, which is exactly their value where the corners agree.
func (l *nodalLayout) read(z []float64, node int, continuous bool) (h, u, v float64) {
	corners := l.cornersOf(node)
	if len(corners) == 0 {
		return 0, 0, 0
	}
	first := at3(z, int(corners[0]))
	if continuous {
		return first[0], first[1], first[2]
	}
	for _, corner := range corners[1:] {
		c := at3(z, int(corner))
		h, u, v = h+(c[0]-first[0]), u+(c[1]-first[1]), v+(c[2]-first[2])
	}
	share := 1 / float64(len(corners))
	return first[0] + share*h, first[1] + share*u, first[2] + share*v
}

func (l *nodalLayout) setCorners(z []float64, node int, h, u, v float64) {
	for _, corner := range l.cornersOf(node) {
		c := at3(z, int(corner))
		c[0], c[1], c[2] = h, u, v
	}
}

// slopeAt is ∂d/∂h at a node whose flowing depth is d.
func (l *nodalLayout) slopeAt(node int, d float64) float64 {
	return d * d / (d*d + l.alpha[node]*l.alpha[node]/4)
}

// givenDepth is d, and its derivative by the level, at a node of a level boundary.
func (m *coastal) givenDepth(g givenLevel, s *stepData) (d, slope float64) {
	return wetdry.Depth(m.bedAt(int(m.Order[g.node]))+s.now.Signal[g.opening][g.place], m.alpha[g.node])
}

// addToCorners is the transpose of read.
func (l *nodalLayout) addToCorners(z []float64, node int, continuous bool, h, u, v float64) {
	corners := l.cornersOf(node)
	if continuous {
		corners = corners[:min(len(corners), 1)]
	} else {
		share := 1 / float64(len(corners))
		h, u, v = share*h, share*u, share*v
	}
	for _, corner := range corners {
		c := at3(z, int(corner))
		c[0], c[1], c[2] = c[0]+h, c[1]+u, c[2]+v
	}
}

// stepped reports whether a state of some age, 0 for the last, came from a step of the same run.
func stepped(at adjoint.Clock, age int) bool { return age < at.K-1 }

func (m *coastal) load(dst, z []float64) { m.loadState(dst, z, false) }

func (m *coastal) loadState(dst, z []float64, continuous bool) {
	m.job.z, m.job.residual, m.job.continuous = z, dst, continuous
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		for _, n := range p.inState {
			node := int(n)
			dst := at3(m.job.residual, node)
			dst[0], dst[1], dst[2] = m.read(m.job.z, node, m.job.continuous)
		}
		for node := p.nodes.lo; node < p.nodes.hi; node++ { // apart, so that the roots need not wait for memory
			h := &m.job.residual[3*node]
			*h, _ = wetdry.Depth(*h, m.alpha[node])
		}
	})
}

func (m *coastal) store(z, src []float64) {
	m.Halo.Fill(3, src)
	m.job.z, m.job.residual = z, src
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		for _, n := range p.inState {
			node := int(n)
			v, alpha := at3(m.job.residual, node), m.alpha[node]
			m.setCorners(m.job.z, node, v[0]-alpha*alpha/(4*v[0]), v[1], v[2])
		}
	})
}

func (m *coastal) begin(at adjoint.Clock, past [][]float64) {
	m.setPast(m.step, at, past)
	m.setForcings(m.step, at)
	m.setSources(m.step)
	m.sigma = 0
	if at.K == 2 { // the first step's weights were others
		m.refresh.good = false
	}
	m.predict(at)
}

// setPast sets a step's earlier states and their weights. In a first step the older has none.
func (m *coastal) setPast(s *stepData, at adjoint.Clock, past [][]float64) {
	for age := range s.past {
		m.loadState(s.past[age], past[min(age, len(past)-1)], stepped(at, age))
	}
	dt := m.config.Step
	s.rate, s.carry = [3]float64{1 / dt, -1 / dt, 0}, [3]float64{1, 0, 0}
	if at.K > 1 {
		s.rate, s.carry = [3]float64{1.5 / dt, -2 / dt, 0.5 / dt}, [3]float64{9.0 / 16, 6.0 / 16, 1.0 / 16}
	}
}

func (m *coastal) setForcings(s *stepData, at adjoint.Clock) {
	m.setForcing(s.now, m.time(at))
	if s.midway != s.now {
		m.setSignals(s.midway, m.time(at)-m.config.Step/2)
	}
}

// setSources makes s the step whose sources the cells read.
func (m *coastal) setSources(s *stepData) {
	m.job.step = s
	m.withHalo(func(m *coastal, p *nodalPart, _ *nodalScratch) {
		s := m.job.step
		for node := p.nodes.lo; node < p.nodes.hi; node++ {
			dst, newer, older := cellAt(m.sources, node), at3(s.past[0], node), at3(s.past[1], node)
			dst[held], dst[carried] = newer[0], s.carry[1]*newer[0]+s.carry[2]*older[0]
			dst[newerU], dst[newerU+1], dst[olderU], dst[olderU+1] = newer[1], newer[2], older[1], older[2]
			if s.now.head != nil {
				dst[headAbove] = s.now.head[m.Order[node]]
			}
			if s.now.Stress[0] != nil {
				dst[stressX], dst[stressX+1] = s.now.Stress[0][m.Order[node]], s.now.Stress[1][m.Order[node]]
			}
		}
	})
}

func (m *coastal) hold(sigma float64, anchor []float64) { m.sigma, m.anchor = sigma, anchor }

func (*coastal) fallBack(adjoint.Clock, [][]float64) bool { return false }

func (*coastal) imbalance(_ int, residual float64) float64 { return math.Abs(residual) }

func (m *coastal) cellOf(i int) int {
	for _, cell := range m.part.Cells {
		if slices.ContainsFunc(m.config.Mesh.Cells[cell][:], func(node int) bool { return int(m.rank[node]) == i/3 }) {
			return int(cell)
		}
	}
	return -1
}
