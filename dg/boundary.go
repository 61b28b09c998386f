package dg

import (
	"fmt"
	"math"
	"slices"

	"swe-da/internal/numeric/kernel"
	"swe-da/mesh"
	"swe-da/wetdry"
)

// condition is the flux on a part of the outline, and its derivative.
type condition struct {
	residual func(*kernel.Trace, *kernel.Edge, *kernel.Trace, *kernel.Outside)
	jacobian func(*kernel.OutlineMatrix, *kernel.Edge, *kernel.Trace, *kernel.Outside)
}

var (
	wall       = condition{kernel.WallResidual, kernel.WallJacobian}
	conditions = [...]condition{
		Level:     {kernel.LevelResidual, kernel.LevelJacobian},
		Discharge: {kernel.DischargeResidual, kernel.DischargeJacobian},
		Flather:   {kernel.FlatherResidual, kernel.FlatherJacobian},
	}
)

// opening is a Boundary set on the mesh.
type opening struct {
	Boundary
	index map[int]int // from a node of the mesh to its place on the boundary
	share []float64   // by place: the factor on the signal
	first int         // how many constituents the boundaries before it have
}

// newOpenings also returns, for each edge of the mesh, its opening or closed.
func newOpenings(c *Config) (openings []opening, byEdge []int, err error) {
	byEdge = slices.Repeat([]int{closed}, len(c.Mesh.Edges))
	constituents := 0
	for i, b := range c.Boundaries {
		at := slices.IndexFunc(c.Mesh.Boundaries, func(m mesh.Boundary) bool { return m.Name == b.Name })
		if at < 0 || len(c.Mesh.Boundaries[at].Edges) == 0 {
			return nil, nil, fmt.Errorf("the mesh has no boundary %q", b.Name)
		}
		line := c.Mesh.Boundaries[at]
		if err := b.validate(len(line.Nodes)); err != nil {
			return nil, nil, fmt.Errorf("boundary %q: %w", b.Name, err)
		}
		for _, e := range line.Edges {
			if byEdge[e] != closed {
				return nil, nil, fmt.Errorf("boundaries %q and %q share an edge", c.Boundaries[byEdge[e]].Name, b.Name)
			}
			byEdge[e] = i
		}
		o := opening{Boundary: b, index: map[int]int{}, share: slices.Repeat([]float64{1}, len(line.Nodes)), first: constituents}
		for place, node := range line.Nodes {
			o.index[node] = place
		}
		if b.Kind == Discharge {
			o.spread(c, line)
		}
		openings, constituents = append(openings, o), constituents+len(b.Tide)
	}
	return openings, byEdge, nil
}

// spread shares a discharge by Manning's conveyance, so that the shares integrate to one.
func (o *opening) spread(c *Config, line mesh.Boundary) {
	for place, node := range line.Nodes {
		d, _ := wetdry.Depth(c.Depth[node], c.Alpha[node])
		o.share[place] = math.Pow(d, 5.0/3)
	}
	total := 0.0
	for _, e := range line.Edges {
		a, b := c.Mesh.Edges[e].Nodes[0], c.Mesh.Edges[e].Nodes[1]
		length := math.Hypot(c.Mesh.Nodes[b].X-c.Mesh.Nodes[a].X, c.Mesh.Nodes[b].Y-c.Mesh.Nodes[a].Y)
		sa, sb := scaleAt(c.Mesh, a), scaleAt(c.Mesh, b)
		total += length / 6 * (o.share[o.index[a]]*(2*sa+sb) + o.share[o.index[b]]*(sa+2*sb))
	}
	for place := range o.share {
		o.share[place] /= total
	}
}

// signal is an opening's signal at one time, by place on the boundary.
type signal struct {
	value []float64
	// byTide is its derivative by the opening's part of θ: by place, then by
	// constituent, amplitude before phase.
	byTide []float64
}

func (o *opening) newSignal() signal {
	return signal{make([]float64, len(o.share)), make([]float64, 2*len(o.Tide)*len(o.share))}
}

// evaluate sets dst for time t. tide is the tide's block of θ, or empty.
func (o *opening) evaluate(dst signal, t float64, tide []float64) {
	ramp, series := 1.0, 0.0
	if o.Ramp > 0 {
		ramp = math.Tanh(2 * t / o.Ramp)
	}
	if o.Series != nil {
		series = o.Series(t)
	}
	for place, share := range o.share {
		dst.value[place] = share * (o.Mean + ramp*series)
	}
	for i, c := range o.Tide {
		factor, angle := ramp, c.Frequency*t
		if len(tide) > 0 {
			factor, angle = factor*math.Exp(tide[2*(o.first+i)]), angle-tide[2*(o.first+i)+1]
		}
		for place, share := range o.share {
			amplitude := share * factor * c.Amplitude[place%len(c.Amplitude)]
			sin, cos := math.Sincos(angle - c.Phase[place%len(c.Phase)])
			dst.value[place] += amplitude * cos
			at := 2 * (place*len(o.Tide) + i)
			dst.byTide[at], dst.byTide[at+1] = amplitude*cos, amplitude*sin
		}
	}
}

// setBoundaries evaluates the open boundaries at time t.
func (m *Model) setBoundaries(t float64) {
	for i := range m.openings {
		m.openings[i].evaluate(m.signals[i], t, m.tide.of(m.params))
	}
	for i := range m.outline {
		b := &m.outline[i]
		if b.opening == closed {
			continue
		}
		for lane, f := range b.faces {
			for end := range 2 {
				node := m.node(f, end)
				m.outside[i].Bed[end][lane] = m.bedAt(node)
				m.outside[i].Signal[end][lane] = m.signals[b.opening].value[m.openings[b.opening].index[node]]
			}
		}
	}
}
