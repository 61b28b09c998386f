package driver

import (
	"slices"

	"swe-da/assim"
	"swe-da/internal/run/score"
	"swe-da/stations"
)

// A twin scores one of a coast's runs against the truth, with dry land at zero
// depth in both, and without the gauges' offsets.
type twin struct {
	r     *run
	coast *coast
	truth truthView
	// corners is how many meet at each owned node, where both states are nodal.
	corners []float64
	// compared has this rank's share of each step that is yet to be scored: the
	// state's squared error, and what the channels see of the run and of the truth.
	compared []float64
	clipped  []float64 // room for a state
}

func (c *coast) newTwin(r *run) *twin {
	t := &twin{r: r, coast: c, truth: truthView{store: c.truths, model: r.Truth, threads: r.threads, anchor: r.TruthAnchor}}
	if !c.Model.Config.Nodal || !c.Truth.Config.Nodal {
		return t
	}
	t.corners = make([]float64, c.Part.Owned)
	for _, cell := range c.Part.Cells {
		for _, node := range c.Mesh.Cells[cell] {
			if c.Part.Owns(node) {
				t.corners[c.Part.Local(node)]++
			}
		}
	}
	return t
}

// release lets go of the memory of a run that has ended, with any model that repeated the truth.
func (t *twin) release() { t.truth.repeat, t.corners, t.clipped = nil, nil, nil }

func (t *twin) compare(step int, z []float64) error {
	truth, err := t.truth.at(step)
	if err != nil {
		return err
	}
	r := t.r
	t.compared = append(t.compared, t.squaredError(z, truth))
	t.observe(r.probes, z, r.Carry.Params)
	seen := t.compared[len(t.compared)-len(r.Channels):]
	for i, ch := range r.Channels {
		if r.Group.Leads() && (ch.Quantity == stations.Level || ch.Quantity == stations.Depth) {
			seen[i] -= t.coast.Controls.Offset(r.Carry.Params, ch.Station)
		}
	}
	t.observe(r.Truth.Probes, truth, nil)
	return nil
}

// observe adds what the probes read in z, once that has no depth below zero.
func (t *twin) observe(probes []assim.Probe, z, params []float64) {
	t.clipped = slices.Grow(t.clipped[:0], len(z))[:len(z)]
	for i := range probes {
		for _, term := range probes[i].State {
			if t.clipped[term.Index] = z[term.Index]; term.Index%3 == 0 {
				t.clipped[term.Index] = clip(z[term.Index])
			}
		}
	}
	t.compared = observe(t.compared, probes, t.clipped, params)
}

func clip(depth float64) float64 {
	if depth < 0 {
		return 0
	}
	return depth
}

// squaredError is the sum over h, u and v at the cells' corners.
func (t *twin) squaredError(z, truth []float64) (sum float64) {
	if t.corners != nil {
		for i, corners := range t.corners {
			sum += corners * addSquares(0, z[3*i:], truth[3*i:])
		}
		return sum
	}
	c := t.coast
	for cell, nodes := range c.Mesh.Cells {
		for corner, node := range nodes {
			at, trueAt := 9*cell+3*corner, 9*cell+3*corner
			if c.Model.Config.Nodal {
				at = 3 * node
			} else if c.Truth.Config.Nodal {
				trueAt = 3 * node
			}
			sum = addSquares(sum, z[at:], truth[trueAt:])
		}
	}
	return sum
}

// addSquares adds those of the differences in the first h, u and v.
func addSquares(sum float64, a, b []float64) float64 {
	v, u, h := a[2]-b[2], a[1]-b[1], clip(a[0])-clip(b[0])
	return sum + h*h + u*u + v*v
}

// score takes in the steps that have been compared, once they are summed over the ranks.
func (t *twin) score() {
	r, n := t.r, len(t.r.Channels)
	for sums := range slices.Chunk(t.compared, 1+2*n) {
		var span *score.Span
		if step := len(r.Errors.Steps); step >= r.Steps {
			span = &r.Errors.Forecast
		} else if step >= r.Spinup {
			span = &r.Errors.Main
		}
		r.Errors.Add(sums[0]/float64(9*len(t.coast.Mesh.Cells)), sums[1:1+n], sums[1+n:], span)
	}
	t.compared = t.compared[:0]
}
