package driver

import (
	"math"
	"slices"

	"swe-da/internal/format/ugrid"
)

// peak follows the highest level at each node of the part, and the time of it.
// Both are NaN at a node that has never been wet.
type peak struct {
	level, time []float64
	mean        *ugrid.Nodal // nil where the states are nodal
}

// newPeak goes on from a mark, which at the start has no values.
func newPeak(grid ugrid.Grid, nodes int, mark netcdfMark) *peak {
	p := &peak{level: slices.Clone(mark.MaxLevel), time: slices.Clone(mark.MaxLevelTime)}
	if p.level == nil {
		p.level, p.time = slices.Repeat([]float64{math.NaN()}, nodes), slices.Repeat([]float64{math.NaN()}, nodes)
	}
	if !grid.Nodal {
		p.mean = ugrid.NewNodal(grid)
	}
	return p
}

// raise takes in the state z at time t.
func (p *peak) raise(t float64, z, bed []float64) {
	depths, stride := z, 3
	if p.mean != nil {
		p.mean.SetLevel(z, bed)
		depths, stride = p.mean.Depth, 1
	}
	for i, highest := range p.level {
		if h := depths[stride*i]; h > 0 && !(h-bed[i] <= highest) {
			p.level[i], p.time[i] = h-bed[i], t
		}
	}
}
