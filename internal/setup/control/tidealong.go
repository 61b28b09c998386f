package control

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"swe-da/adjoint"
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/mesh"
)

// tideAlong corrects the tide by amounts that vary along each open boundary. A
// constituent A cos ψ gains A (a cos ψ + b sin ψ), so that a is nearly a relative
// change of its amplitude and b a lag. Each has a value of a for every node, then one of b.
type tideAlong struct {
	*site
	waves []wave
	root  stack
}

// wave is a constituent that is corrected.
type wave struct {
	harmonic
	index    int       // among harmonics
	first    int       // of its values
	cos, sin []float64 // A cos φ and A sin φ at each node
}

func newTideAlong(s *site, t *casefile.TideControl, chosen []bool) (control, error) {
	c, first := &tideAlong{site: s}, 0
	for i, h := range harmonics(s.Model.Config) {
		b := s.Model.Config.Boundaries[h.boundary]
		if !chosen[i] || b.Kind == dg.Discharge {
			continue
		}
		w, points := wave{harmonic: h, index: i, first: first}, s.boundaryPoints(b.Name)
		for node := range points {
			sin, cos := math.Sincos(h.Phase[node%len(h.Phase)])
			amplitude := h.Amplitude[node%len(h.Amplitude)]
			w.cos, w.sin = append(w.cos, amplitude*cos), append(w.sin, amplitude*sin)
		}
		smooth := explicit{bumps(points, t.Length)}
		c.root = append(c.root, scale(smooth, t.SigmaAmplitude), scale(smooth, t.SigmaPhase*degree))
		c.waves, first = append(c.waves, w), first+2*len(points)
	}
	if len(c.waves) == 0 {
		return nil, s.Case.Errorf("assimilation.tide.length", "remove it", "only a level can be corrected along its boundary, and these constituents are of a discharge")
	}
	return c, nil
}

// boundaryPoints gives the nodes of a boundary of the model, in metres on the ground.
func (s *site) boundaryPoints(name string) (points []mesh.Point) {
	m, scale := s.Model.Config.Mesh, s.groundScale()
	for _, node := range m.Boundaries[slices.IndexFunc(m.Boundaries, func(b mesh.Boundary) bool { return b.Name == name })].Nodes {
		points = append(points, mesh.Point{X: scale * m.Nodes[node].X, Y: scale * m.Nodes[node].Y})
	}
	return points
}

func (w *wave) parts(values []float64) (a, b []float64) {
	n := len(w.cos)
	return values[w.first:][:n], values[w.first+n:][:n]
}

func (c *tideAlong) prior() spread        { return c.root }
func (c *tideAlong) enable(on *dg.Config) { on.Corrections = append(on.Corrections, c) }

// Block implements dg.Correction.
func (c *tideAlong) Block() adjoint.Block {
	return adjoint.Block{Name: dg.TideBlock, Len: c.root.rows()}
}

// turn is the sine and cosine of a wave's angle at time t, times its boundary's ramp.
func (c *tideAlong) turn(w *wave, t float64) (sin, cos float64) {
	sin, cos = math.Sincos(w.Frequency * t)
	r := ramp(c.Model.Config.Boundaries[w.boundary], t)
	return r * sin, r * cos
}

// Apply implements dg.Correction.
func (c *tideAlong) Apply(dst, _ *dg.Forcing, t float64, params []float64) {
	for i := range c.waves {
		w := &c.waves[i]
		sin, cos := c.turn(w, t)
		a, b := w.parts(params)
		for node := range a {
			dst.Signal[w.boundary][node] += a[node]*(cos*w.cos[node]+sin*w.sin[node]) + b[node]*(sin*w.cos[node]-cos*w.sin[node])
		}
	}
}

// Transpose implements dg.Correction.
func (c *tideAlong) Transpose(params []float64, _, seed *dg.Forcing, t float64) {
	for i := range c.waves {
		w := &c.waves[i]
		sin, cos := c.turn(w, t)
		a, b := w.parts(params)
		for node, s := range seed.Signal[w.boundary] {
			a[node] += s * (cos*w.cos[node] + sin*w.sin[node])
			b[node] += s * (sin*w.cos[node] - cos*w.sin[node])
		}
	}
}

// shift returns the factor on a wave's amplitude at each node, and its lag.
func (w *wave) shift(values []float64) (factor, lag []float64) {
	a, b := w.parts(values)
	for node := range a {
		r, angle := cmplx.Polar(complex(1+a[node], b[node]))
		factor, lag = append(factor, r), append(lag, angle)
	}
	return factor, lag
}

// estimate gives the means along the boundary, with their deviations to first order.
func (c *tideAlong) estimate(out *estimates, p posterior) {
	written := writtenTide(c.WrittenBoundaries())
	for _, w := range c.waves {
		factor, lag := w.shift(p.values)
		given, nodes := written[w.index], float64(len(factor))
		amplitude, _ := shiftHarmonic(given.Amplitude, given.Phase, factor, lag, degree)
		weights := make([]float64, len(p.values))
		a, b := w.parts(weights)
		for node := range a {
			a[node] = given.Amplitude[node%len(given.Amplitude)] / nodes
		}
		if before, after := p.deviationsOf(weights); before > 0 {
			out.scalars = append(out.scalars, w.amplitude(stat.Mean(given.Amplitude, nil), before, stat.Mean(amplitude, nil), after))
		}
		clear(a)
		floats.AddConst(1/nodes, b)
		if before, after := p.deviationsOf(weights); before > 0 {
			out.scalars = append(out.scalars, w.phase(meanAngle(given.Phase), before, stat.Mean(lag, nil), after))
		}
	}
}

func (c *tideAlong) export(out *calibrated, values []float64) {
	for _, w := range c.waves {
		factor, lag := w.shift(values)
		out.shiftTide(w.index, factor, lag)
	}
}
