package dg

import (
	"swe-da/adjoint"
	"swe-da/internal/numeric/block"
	"swe-da/internal/numeric/kernel"
)

// gang is how many batches share one call of the friction law.
const gang = len(kernel.Flow{}.Depth)

// openDepth is the depth, in units of α, from which all gates are wide open; sillScale in the equations.
const openDepth = 20.1

// nodalScratch is one worker's room.
type nodalScratch struct {
	states   [gang]kernel.State
	flow     kernel.Flow
	drag     kernel.Drag
	stream   kernel.Stream
	stepping kernel.Stepping
	corners  kernel.Corners
	balance  kernel.Balance
	matrix   kernel.NodeBlocks
	coupled  kernel.Coupled
	result   kernel.State

	shape kernel.Port
	input kernel.PortInput
	port  kernel.PortTerms

	warmth float64 // keeps the compiler from dropping warm
	worker int
	tile   tile
}

// nodalJob runs a method of the scheme on every part. Its fields are that method's arguments.
type nodalJob struct {
	model *coastal
	body  func(m *coastal, p *nodalPart, s *nodalScratch)

	step               *stepData // whose sources are set
	derivative         *coastalDerivative
	z, residual, scale []float64
	jacobian           *block.Matrix // may be nil
	past               []adjoint.Columns
	params             adjoint.Columns // may be nil
	state              adjoint.Columns // of a wide sweep
	columns            span
	transposed         bool
	continuous         bool // whether z is
}

// Do implements team.Job.
func (j *nodalJob) Do(i, worker int) {
	p := &j.model.halo
	if i < len(j.model.parts) {
		p = &j.model.parts[i]
	}
	j.body(j.model, p, j.model.scratch[worker])
}

func (m *coastal) eachPart(body func(m *coastal, p *nodalPart, s *nodalScratch)) {
	m.job.body = body
	m.team.Run(len(m.parts), &m.job)
}

// withHalo is eachPart, and takes the copies of other ranks' nodes too.
func (m *coastal) withHalo(body func(m *coastal, p *nodalPart, s *nodalScratch)) {
	m.job.body = body
	m.team.Run(len(m.parts)+min(m.halo.nodes.len(), 1), &m.job)
}

// cellKernels are the equations of one kind of batch.
type cellKernels struct {
	stream   func(*kernel.Stream, *kernel.Triangle, *kernel.State)
	balance  func(*kernel.Balance, *kernel.Triangle, *kernel.State, *kernel.Corners, *kernel.Stepping)
	jacobian func(*kernel.NodeBlocks, *kernel.Triangle, *kernel.State, *kernel.Corners, *kernel.Stepping)
	coupled  func(*kernel.Coupled, *kernel.Triangle, *kernel.State, *kernel.Corners, *kernel.Stepping)
}

var (
	openWater = cellKernels{kernel.OpenStream, kernel.OpenBalance, kernel.OpenJacobian, kernel.OpenCoupled}
	shore     = cellKernels{kernel.ShoreStream, kernel.ShoreBalance, kernel.ShoreJacobian, kernel.ShoreCoupled}
)

// batchVisitor is given a batch of a part, whose inputs are z, s.corners and s.stepping.
type batchVisitor func(m *coastal, p *nodalPart, s *nodalScratch, batch int, z *kernel.State, kernels *cellKernels)

// eachBatch gathers the inputs of some of a part's batches from the job.
func (m *coastal) eachBatch(p *nodalPart, batches span, s *nodalScratch, visit batchVisitor) {
	step := m.job.step
	s.stepping.PerStep = kernel.Fill(1 / m.config.Step)
	for age := range step.rate {
		s.stepping.Rate[age], s.stepping.Carry[age] = kernel.Fill(step.rate[age]), kernel.Fill(step.carry[age])
	}
	if !m.focus.on && batches == p.batches {
		s.warmth = warm(m.sources[9*p.nodes.lo:9*p.nodes.hi]) + warm(m.job.z[3*p.nodes.lo:3*p.nodes.hi])
	}
	for next := batches.lo; next < batches.hi; {
		var kinds [gang]*cellKernels
		var chosen [gang]int
		n := 0
		for ; n < gang && next < batches.hi; next++ {
			if !m.focus.on || m.focus.touches(&m.batches[next], p.nodes) {
				chosen[n], n = next, n+1
			}
		}
		for q, batch := range chosen[:n] {
			t := &m.triangles[batch]
			if kinds[q] = &shore; block.GatherNodes(&s.states[q], m.job.z, &m.batches[batch].nodes) > m.openFrom {
				kinds[q] = &openWater
			}
			kinds[q].stream(&s.stream, t, &s.states[q])
			s.flow.Depth[q], s.flow.Speed[q], s.flow.Friction[q] = s.stream.Depth, s.stream.Speed, t.Friction
		}
		if m.drag != nil {
			m.drag(&s.drag, &s.flow)
		}
		for q, batch := range chosen[:n] {
			s.stepping.Tau, s.stepping.ByDepth = s.drag.Tau[q], s.drag.ByDepth[q]
			s.stepping.BySpeed, s.stepping.ByFriction = s.drag.BySpeed[q], s.drag.ByFriction[q]
			gatherSources(&s.corners, m.sources, &m.batches[batch])
			visit(m, p, s, batch, &s.states[q], kinds[q])
		}
	}
}

// warm reads x into the cache in order, which is far quicker than the cells would, here and there.
func warm(x []float64) (sum float64) {
	for i := 0; i < len(x); i += 8 {
		sum += x[i]
	}
	return sum
}

func gatherSources(dst *kernel.Corners, sources []float64, b *cellBatch) {
	for i := range b.nodes {
		block.Gather(&dst.Node[i], sources, b.nodes[i][:])
	}
}

func (m *coastal) assemble(z, residual []float64, jacobian *block.Matrix) {
	m.Halo.Fill(3, z)
	m.assembleStep(m.step, z, residual, jacobian)
}

// assembleStep is assemble for any step whose sources are set, and a z whose halo is. It also sets the step's scale.
func (m *coastal) assembleStep(step *stepData, z, residual []float64, jacobian *block.Matrix) {
	m.job.step, m.job.z, m.job.residual, m.job.scale, m.job.jacobian = step, z, residual, step.scale, jacobian
	m.withHalo(func(m *coastal, p *nodalPart, s *nodalScratch) {
		if p != &m.halo || m.job.jacobian != nil {
			m.sumTerms(p, p.batches, s)
			m.assemblePorts(p, s)
		}
		if p != &m.halo {
			m.finishRows(p)
		}
	})
	if jacobian != nil { // a rank has every term of the halo's rows in its own columns, but not their scale
		m.Halo.Fill(3, step.scale)
		for node := m.halo.nodes.lo; node < m.halo.nodes.hi; node++ {
			m.scaleRow(node, at3(step.scale, node), 0, 0)
		}
	}
}

// sumTerms sets a part's rows to the terms of some of its batches.
func (m *coastal) sumTerms(p *nodalPart, batches span, s *nodalScratch) {
	job := &m.job
	clear(job.residual[3*p.nodes.lo : 3*p.nodes.hi])
	clear(job.scale[3*p.nodes.lo : 3*p.nodes.hi])
	if job.jacobian != nil && p.nodes.len() > 0 {
		lo, _ := m.RowBlocks(p.nodes.lo)
		_, hi := m.RowBlocks(p.nodes.hi - 1)
		clear(job.jacobian.Blocks()[lo:hi])
	}
	m.eachBatch(p, batches, s, (*coastal).assembleBatch)
}

func (m *coastal) assembleBatch(_ *nodalPart, s *nodalScratch, batch int, z *kernel.State, kernels *cellKernels) {
	job, b, t := &m.job, &m.batches[batch], &m.triangles[batch]
	kernels.balance(&s.balance, t, z, &s.corners, &s.stepping)
	b.addToNodes(job.residual, &s.balance.Z)
	for i := range b.foreign {
		b.clearForeign(i, s.balance.Diagonal[i][:])
	}
	block.AddPairsToNodes(job.scale, &b.rows, &s.balance.Diagonal)
	if job.jacobian == nil {
		return
	}
	kernels.jacobian(&s.matrix, t, z, &s.corners, &s.stepping)
	for i := range b.blocks {
		for j := range b.blocks[i] {
			b.add(job.jacobian.Values(), &b.blocks[i][j], i, &s.matrix.A[i][j])
		}
	}
}

// finishRows turns a part's diagonals into scales and applies them. The continuity
// equation of a node whose level is given has a scale of 0, and h = b + level in its place.
func (m *coastal) finishRows(p *nodalPart) {
	job := &m.job
	given := m.given[p.given.lo:p.given.hi]
	for node := p.nodes.lo; node < p.nodes.hi; node++ {
		r, scale := at3(job.residual, node), at3(job.scale, node)
		var storage, inertia float64                                // to add to the diagonal, once scaled
		if m.area[node] == 0 || m.focus.on && !m.focus.near[node] { // no cell has the node, or it is solved
			r[0], r[1], r[2], scale[0], scale[1], scale[2], storage, inertia = 0, 0, 0, 1, 1, 1, 1, 1
		} else {
			if m.sigma > 0 {
				storage, inertia = m.holdNode(node, r, scale)
			}
			water, momentum := 1/scale[0], 1/(scale[1]+scale[2])
			scale[0], scale[1], scale[2] = water, momentum, momentum
			r[0], r[1], r[2], storage, inertia = water*r[0], momentum*r[1], momentum*r[2], water*storage, momentum*inertia
		}
		if len(given) > 0 && int(given[0].node) == node {
			d, _ := m.givenDepth(given[0], job.step)
			r[0], scale[0], storage, given = job.z[3*node]-d, 0, 1, given[1:]
		}
		if job.jacobian != nil {
			m.scaleRow(node, scale, storage, inertia)
		}
	}
}

// holdNode adds the terms of hold to a node's equations and diagonal, and returns their derivatives.
func (m *coastal) holdNode(node int, r, diagonal *nodeValues) (storage, inertia float64) {
	z, anchor := at3(m.job.z, node), at3(m.anchor, node)
	storage, inertia = m.sigma*m.area[node], m.sigma*m.area[node]*anchor[0]
	r[0], r[1], r[2] = r[0]+storage*(z[0]-anchor[0]), r[1]+inertia*(z[1]-anchor[1]), r[2]+inertia*(z[2]-anchor[2])
	diagonal[0], diagonal[1] = diagonal[0]+storage, diagonal[1]+inertia
	return storage, inertia
}

func (m *coastal) scaleRow(node int, scale *nodeValues, storage, inertia float64) {
	blocks := m.job.jacobian.Blocks()
	lo, hi := m.RowBlocks(node)
	water, momentum := scale[0], scale[1]
	for i := lo; i < hi; i++ {
		a := &blocks[i]
		a[0], a[1], a[2] = water*a[0], momentum*a[1], momentum*a[2]
		a[3], a[4], a[5] = water*a[3], momentum*a[4], momentum*a[5]
		a[6], a[7], a[8] = water*a[6], momentum*a[7], momentum*a[8]
	}
	if storage != 0 {
		a := &blocks[m.BlockAt(int32(node), int32(node))]
		a[0], a[4], a[8] = a[0]+storage, a[4]+inertia, a[8]+inertia
	}
}
