package dg

import (
	"fmt"
	"math"
	"slices"

	"swe-da/mesh"
	"swe-da/wetdry"
)

// closed stands for the opening of an edge that has none.
const closed = -1

// opening is a Boundary set on the mesh.
type opening struct {
	Boundary
	line  mesh.Boundary
	index map[int]int // from a node of the mesh to its place on the boundary
	share []float64   // by place: the factor on the signal
	first int         // how many constituents the boundaries before it have
}

// newOpenings also returns the opening of each edge that has one.
func newOpenings(c *Config) (openings []opening, byEdge map[int]int, err error) {
	byEdge = map[int]int{}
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
			if other, taken := byEdge[e]; taken {
				return nil, nil, fmt.Errorf("boundaries %q and %q share an edge", c.Boundaries[other].Name, b.Name)
			}
			byEdge[e] = i
		}
		o := opening{Boundary: b, line: line, index: map[int]int{}, share: slices.Repeat([]float64{1}, len(line.Nodes)), first: constituents}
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
		total += o.share[o.index[a]]*halfLength(c.Mesh, a, b) + o.share[o.index[b]]*halfLength(c.Mesh, b, a)
	}
	for place := range o.share {
		o.share[place] /= total
	}
}

// ofTide returns the opening's part of the tide's block of θ.
func (o *opening) ofTide(tide []float64) []float64 { return tide[2*o.first:][:2*len(o.Tide)] }

// evaluate sets the signal at time t, by place on the boundary. Where the tide
// is a control, tide is its part of θ, and byTide receives the derivatives by that.
func (o *opening) evaluate(signal, byTide []float64, t float64, tide []float64) {
	ramp, series := 1.0, 0.0
	if o.Ramp > 0 {
		ramp = max(0, math.Tanh(2*(t-o.RampStart)/o.Ramp))
	}
	if o.Series != nil {
		series = o.Series(t)
	}
	for place := range signal {
		signal[place] = o.Mean + ramp*series
	}
	if o.Nodal != nil {
		o.Nodal(signal, t)
	}
	for i, c := range o.Tide {
		factor, angle := ramp, c.Frequency*t
		if len(tide) > 0 {
			factor, angle = factor*math.Exp(tide[2*i]), angle-tide[2*i+1]
		}
		for place := range signal {
			amplitude := factor * c.Amplitude[place%len(c.Amplitude)]
			sin, cos := math.Sincos(angle - c.Phase[place%len(c.Phase)])
			signal[place] += amplitude * cos
			if at := 2 * (place*len(o.Tide) + i); len(tide) > 0 {
				byTide[at], byTide[at+1] = amplitude*cos, amplitude*sin
			}
		}
	}
}
