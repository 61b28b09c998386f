package dg

import (
	"math"
	"slices"

	"swe-da/internal/numeric/kernel"
	"swe-da/mesh"
)

// port is where water enters or leaves at a node, on an open boundary or over a weir.
type port struct {
	nodes          [2]int32 // the second is the first again, but across an internal weir
	opening, place int      // opening is closed for a weir
	length         float64
	normal         [2]float64 // outward
	weir           mesh.WeirNode
}

// portBatch holds ports of one opening, or of weirs. Its nodes are in the pattern's order.
type portBatch struct {
	n       int
	opening int
	places  [width]int
	nodes   [2][width]int32
	blocks  [width][2][2]int32
	shape   kernel.Port // without the bed
}

var portKernels = [...]func(*kernel.PortTerms, *kernel.Port, *kernel.PortInput){
	Level: kernel.LevelPort, Discharge: kernel.DischargePort, Flather: kernel.FlatherPort,
}

// listPorts returns them opening by opening, and then the weirs', with the mesh's numbers.
func listPorts(f *fixed) (ports []port) {
	m := f.config.Mesh
	for i, o := range f.openings {
		first := len(ports)
		for place, node := range o.line.Nodes {
			ports = append(ports, port{nodes: [2]int32{int32(node), int32(node)}, opening: i, place: place})
		}
		for _, e := range o.line.Edges {
			ends := m.Edges[e].Nodes
			a, b := m.Nodes[ends[0]], m.Nodes[ends[1]]
			for end, node := range ends {
				p := &ports[first+o.index[node]]
				p.length += halfLength(m, node, ends[1-end])
				p.normal = [2]float64{p.normal[0] + b.Y - a.Y, p.normal[1] + a.X - b.X}
			}
		}
	}
	for _, w := range f.config.Weirs {
		for i, n := range w.Nodes {
			p := port{nodes: [2]int32{int32(n.Node), int32(n.Node)}, opening: closed, weir: n}
			for _, next := range w.Nodes[max(i-1, 0):min(i+2, len(w.Nodes))] {
				if w.Internal {
					p.length += (halfLength(m, n.Node, next.Node) + halfLength(m, n.Pair, next.Pair)) / 2
				} else {
					p.length += halfLength(m, n.Node, next.Node)
				}
			}
			if w.Internal {
				p.nodes[1] = int32(n.Pair)
			}
			if !w.Internal || n.Pair != n.Node { // a weir may end in a node that both sides share
				ports = append(ports, p)
			}
		}
	}
	return ports
}

func (l *nodalLayout) addPorts(ports []port, c *Config) (added span) {
	added.lo = len(l.ports)
	for len(ports) > 0 {
		b := portBatch{n: min(len(ports), width), opening: ports[0].opening}
		if other := slices.IndexFunc(ports[:b.n], func(p port) bool { return p.opening != b.opening }); other >= 0 {
			b.n = other
		}
		for lane := range width {
			l.setPort(&b, lane, ports[min(lane, b.n-1)], c)
		}
		l.ports, ports = append(l.ports, b), ports[b.n:]
	}
	added.hi = len(l.ports)
	return added
}

func (l *nodalLayout) setPort(b *portBatch, lane int, p port, c *Config) {
	s, size := &b.shape, max(math.Hypot(p.normal[0], p.normal[1]), math.SmallestNonzeroFloat64)
	b.places[lane], s.Length[lane] = p.place, p.length
	for i, node := range p.nodes {
		b.nodes[i][lane], s.Alpha[i][lane], s.Normal[i][lane] = l.rank[node], c.Alpha[node], p.normal[i]/size
		for j, other := range p.nodes {
			b.blocks[lane][i][j] = l.BlockAt(l.rank[node], l.rank[other])
		}
	}
	w := p.weir
	s.Crest[lane], s.Subcritical[lane], s.Supercritical[lane] = w.Crest, w.Subcritical, w.Supercritical
	if p.nodes[0] != p.nodes[1] {
		s.Internal[lane] = 1
		s.CulvertHeight[lane], s.CulvertLoss[lane], s.CulvertArea[lane] = w.CulvertHeight, w.CulvertCoefficient, math.Pi/4*w.CulvertDiameter*w.CulvertDiameter
	}
}

// portTerms evaluates a batch of ports into s.port.
func (m *coastal) portTerms(b *portBatch, step *stepData, z []float64, s *nodalScratch) {
	s.shape, s.input.Newest = b.shape, kernel.Fill(step.carry[0])
	for lane := range width {
		for i := range 2 {
			node := b.nodes[i][lane]
			s.shape.Bed[i][lane] = m.bedAt(int(m.Order[node]))
			s.input.Carried[i][lane] = step.carry[1]*step.past[0][3*node] + step.carry[2]*step.past[1][3*node]
			for k := range 3 {
				s.input.Z[i][k][lane] = z[3*int(node)+k]
			}
		}
		if b.opening != closed {
			s.input.Signal[lane] = m.openings[b.opening].share[b.places[lane]] * step.midway.Signal[b.opening][b.places[lane]]
		}
	}
	if b.opening == closed {
		kernel.WeirPort(&s.port, &s.shape, &s.input)
	} else {
		portKernels[m.openings[b.opening].Kind](&s.port, &s.shape, &s.input)
	}
}

// assemblePorts adds a part's ports to the job's residual, diagonal and Jacobian.
func (m *coastal) assemblePorts(p *nodalPart, s *nodalScratch) {
	job := &m.job
	for i := p.ports.lo; i < p.ports.hi; i++ {
		b := &m.ports[i]
		m.portTerms(b, job.step, job.z, s)
		for lane := range b.n {
			for side := range 2 {
				node := int(b.nodes[side][lane])
				if !p.nodes.has(node) {
					continue
				}
				for e := range 3 {
					row := 3*side + e
					job.residual[3*node+e] += s.port.Z[row][lane]
					job.scale[3*node+e] += math.Abs(s.port.A[row][row][lane])
					for column := 0; column < 6 && job.jacobian != nil; column++ {
						job.jacobian.Blocks()[b.blocks[lane][side][column/3]][3*(column%3)+e] += s.port.A[column][row][lane]
					}
				}
			}
		}
	}
}
